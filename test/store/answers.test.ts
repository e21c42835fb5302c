// Answers that the engine, or a server, would get wrong without a word.

import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import { randomUUID } from "node:crypto"
import { Application, Settings, Sparql } from "../../src/index.js"
import { app } from "../support/app.js"
import { httpServer, TOKEN } from "../support/serve.js"
import { said, Tools } from "../support/tools.js"

const remote = (url, credentials?) =>
  Layer.provideMerge(
    Application.layer,
    Settings.layer({ remote: { url: Redacted.make(url), graph: `urn:x:${randomUUID()}`, credentials } })
  )
const onServe = Layer.unwrapScoped(
  Effect.map(httpServer(), (address) => remote(`${address}/sparql`, { secret: Redacted.make(TOKEN) }))
)
const { VIRTUOSO_URL } = process.env

const NS = `urn:x:${randomUUID()}:`
const PREFIX = `PREFIX : <${NS}> `
const update = (text) => said(Tools.sparqlUpdate, { update: PREFIX + text })
const ask = (query, options = {}) => said(Tools.sparqlQuery, { query: PREFIX + query, format: "csv", ...options })
const count = (from, pattern, options = {}) =>
  Effect.map(ask(`SELECT (COUNT(*) AS ?n) ${from} { ${pattern} }`, options), (text) => Number(text.slice(1)))

const OVERLAPPING = "INSERT DATA { :s :p :o GRAPH :a { :s :p :o . :s :q 1 } GRAPH :b { :s :p :o . :o :p :z } }"

for (const [name, store] of [
  ["embedded", app()],
  ["remote", onServe],
  ...(VIRTUOSO_URL ? [["on Virtuoso", remote(VIRTUOSO_URL)]] : [])
]) {
  layer(store, { excludeTestServices: true })(name, (it) => {
    const test = (title, body) => it.effect(title, () => Effect.zipRight(update(OVERLAPPING), Effect.gen(body)))

    for (const [from, pattern, expected] of [
      ["FROM :a FROM :b", "?s ?p ?o", 3],
      ["FROM :a FROM :a", "?s ?p ?o", 2],
      ["FROM :a FROM :b FROM :absent", ":s :p :o", 1],
      ["FROM :a FROM :b", "?s :p/:p ?o", 1],
      ["FROM :a FROM :b", ":s :p+ ?o", 2],
      ["FROM :a FROM :b", ":s :p :absent", 0],
      ["FROM :a FROM :b", "{ :s :p :o BIND(1 AS ?x) } UNION { :s :p :absent BIND(2 AS ?x) }", 1],
      ["FROM :a FROM :b", "?s :q [] OPTIONAL { ?s :p ?o }", 1],
      ["FROM :a FROM :b", "{ SELECT ?s { ?s :p :o } }", 1],
      ["FROM :a FROM :b FROM NAMED :a FROM NAMED :b", "?s :p :o GRAPH ?g { ?s :p :o }", 2]
    ]) {
      test(`a triple in two graphs counts once with ${from} { ${pattern} }`, function* () {
        expect(yield* count(from, pattern)).toBe(expected)
      })
    }

    test("a triple in three graphs counts once in their union, and once in each graph", function* () {
      expect(yield* count("", "?s :p ?o", { default_graph: "union" })).toBe(2)
      expect(yield* count("", "GRAPH ?g { ?s :p ?o }", { default_graph: "union" })).toBe(3)
      expect(yield* count("", "GRAPH ?g { ?s :p ?o }")).toBe(3)
    })

    test("a triple counts once in the default graphs of a protocol request", function* () {
      const request = { query: "SELECT * { ?s ?p ?o }", defaultGraphs: [`${NS}a`, `${NS}b`, `${NS}a`] }
      const { body } = yield* (yield* Sparql.Sparql).query(request)
      expect(JSON.parse(body).results.bindings).toHaveLength(3)
    })

    test("a triple counts once with USING", function* () {
      yield* update("INSERT { :count :is ?n } USING :a USING :b WHERE { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } }")
      expect(yield* ask("SELECT ?n { :count :is ?n }")).toBe("n\r\n3\r\n")
    })

    test("a merge follows writes, and leaves nothing in the store", function* () {
      const before = yield* said(Tools.exportRdf, { format: "nquads" })
      expect(yield* count("FROM :a FROM :b", "?s ?p ?o")).toBe(3)
      expect((yield* said(Tools.exportRdf, { format: "nquads" })).length).toBe(before.length)
      yield* update("DELETE DATA { GRAPH :b { :o :p :z } }")
      expect(yield* count("FROM :a FROM :b", "?s ?p ?o")).toBe(2)
    })

    test("a graph result is whole, and has each triple once", function* () {
      for (const [query, triples] of [
        ["CONSTRUCT { ?s ?p ?o } FROM :a FROM :b { ?s ?p ?o }", 3],
        ["CONSTRUCT { [] :about ?s } FROM :a FROM :b { ?s :p ?o }", 2],
        ["CONSTRUCT FROM :a WHERE { ?s ?p ?o } LIMIT 1", 1],
        ["DESCRIBE :s FROM :a FROM :b", 2],
        ["DESCRIBE ?s FROM :a { ?s :q 1 }", 2]
      ]) {
        expect((yield* ask(query)).trim().split("\n"), query).toHaveLength(triples)
      }
    })

    test("a load says which literals were rewritten", function* () {
      const input = `${PREFIX} PREFIX x: <http://www.w3.org/2001/XMLSchema#> :n :is "5"^^x:int, "5"^^x:long, 5, "a"^^x:token .`
      expect(yield* said(Tools.loadRdf, { input })).toContain(
        '2 literals, and those of equal value are now one: "5"^^xsd:int became "5"^^xsd:integer; "5"^^xsd:long became'
      )
    })

    test("an update says which literals were rewritten", function* () {
      expect(yield* update('INSERT DATA { :n :is "5"^^xsd:short }')).toContain('"5"^^xsd:short became')
      expect(yield* update("INSERT { :n :is 1.50 } WHERE {}")).toContain('"1.50"^^xsd:decimal became "1.5"')
      expect(yield* update("INSERT DATA { :n :is -7, 1.5, true }")).not.toContain("\n")
    })

    test("an update that names its dataset twice is refused before any of it runs", function* () {
      for (const modify of ["WITH :a DELETE { ?s ?p ?o } WHERE", "DELETE { ?s ?p ?o } USING :a WHERE"]) {
        const text = `${PREFIX} INSERT DATA { :early :is 1 } ; ${modify} { ?s ?p ?o }`
        const refused = yield* Effect.flip((yield* Sparql.Sparql).update({ update: text, usingGraphs: [`${NS}b`] }))
        expect(refused.reason).toContain("cannot also be given using-graph-uri")
      }
      expect(yield* count("", ":early :is 1")).toBe(0)
    })

    test("a FROM that default_graph replaces is reported", function* () {
      expect(yield* ask("ASK FROM :a { :s :q 1 }", { default_graph: `${NS}b` })).toMatch(
        /^false\s+default_graph replaces/
      )
    })

    if (name === "on Virtuoso") return

    if (name === "embedded") {
      const BIG = "VALUES ?x { 2 9000000000000000000 }"
      const OVERFLOW = /9000000000000000000 [-+*/] \S+ is past the engine's range/
      for (const query of [
        `SELECT ?x { ${BIG} FILTER(?x*2 > 0) }`,
        `ASK { ${BIG} FILTER(?x > 2) FILTER isNumeric(?x+?x) }`,
        `SELECT ?y { ${BIG} BIND(?x/0.001 AS ?y) FILTER(?y > 0) }`,
        `CONSTRUCT { :s :p ?y } { ${BIG} BIND(?x*?x AS ?y) }`,
        `SELECT (?x AS ?y) { ${BIG} } ORDER BY DESC(?y*100.5) LIMIT 1`,
        `SELECT ?x { ${BIG} } GROUP BY ?x HAVING(SUM(?x)*2 > 0)`,
        `SELECT (COUNT(?y) AS ?n) { { SELECT (?x*2 AS ?y) { ${BIG} } } }`,
        `SELECT ?x { GRAPH :a { :s :q ?one ${BIG} FILTER(?x*2 > ?one) } }`,
        `SELECT ?x FROM :a FROM :b { :s :q ?one OPTIONAL { ${BIG} FILTER(?x*2 > 0) } }`
      ]) {
        test(`${query} warns of its overflow`, function* () {
          expect(yield* ask(query)).toMatch(OVERFLOW)
        })
      }

      test("an update warns when an overflow leaves a triple out", function* () {
        const where = `{ :s :q 1 ${BIG} BIND(?x*1000 AS ?y) }`
        expect(yield* update(`INSERT { :scaled :is ?y } USING :a WHERE ${where}`)).toMatch(OVERFLOW)
      })

      test("arithmetic that is in range, filtered out or undefined gets no warning of overflow", function* () {
        for (const filter of ["?x-1 > 0", "?x*1.5 > 0", "?x*1e9 > 0", "?x/0 > 0", "?x < 9) FILTER(?x*2 > 0"]) {
          expect(yield* ask(`SELECT ?x { ${BIG} FILTER(${filter}) }`)).not.toContain("range")
        }
      })
    }

    test("a product with a count of 0 is 0, in a query and in an update", function* () {
      const select = "SELECT (COUNT(?c)*0.5 AS ?n) { ?c :nothing ?d }"
      expect(yield* ask(select)).toBe("n\r\n0\r\n")
      expect(yield* update(`INSERT { :half :is ?n } WHERE { ${select} }`)).toContain("Inserted 1 quad")
    })

    test("a triple term comes back as it went in", function* () {
      yield* update('INSERT DATA { :claim :says <<( :s :p <<( _:b :q "a,b"@en--ltr )>> )>> }')
      const query = `${PREFIX} SELECT ?t { :claim :says ?t }`
      const term = /<<\( <\S+:s> <\S+:p> <<\( _:\w+ <\S+:q> "a,b"@en--ltr \)>> \)>>/
      const inFormat = (resultFormat) =>
        Effect.flatMap(Sparql.Sparql, (sparql) => Effect.map(sparql.query({ query, resultFormat }), ({ body }) => body))
      expect(yield* inFormat("tsv")).toMatch(term)
      expect(yield* inFormat("csv")).toMatch(/\n"\S+:s \S+:p _:\w+ \S+:q a,b"/)
      expect(yield* inFormat("xml")).toMatch(/<triple><subject><uri>.*<object><triple><subject><bnode>/)
      expect(yield* said(Tools.exportRdf)).toMatch(term)
      expect(yield* ask("CONSTRUCT WHERE { :claim :says ?t }")).toMatch(term)
      expect(yield* update("DELETE WHERE { :claim :says ?t }")).toContain("deleted 1 quad")
    })

    const SOME = '{ VALUES ?x { "a" UNDEF } }'
    for (const [query, hint, format = "json"] of [
      ...["json", "table", "csv", "tsv"].map((format) => [
        `SELECT (1 AS ?one) (GROUP_CONCAT(?x) AS ?all) ${SOME}`,
        'GROUP_CONCAT(COALESCE(STR(?x), ""))',
        format
      ]),
      ['SELECT (GROUP_CONCAT(DISTINCT ?o; SEPARATOR=",") AS ?all) FROM :a { ?s :p ?o }', "?o is ever not a string"],
      [`SELECT ?n { { SELECT (STRLEN(GROUP_CONCAT(?x)) AS ?n) ${SOME} } FILTER(?n > 0) }`, "?x is ever unbound"],
      ["SELECT ?all { GRAPH :a { SELECT (GROUP_CONCAT(?o) AS ?all) { :s :q ?o } } }", "?o is ever not a string"],
      [`SELECT (COUNT(*) AS ?n) ${SOME} HAVING(MAX(?x) = "a")`, "MAX(COALESCE(?x,"],
      ["SELECT (SUM(?x) AS ?n) { VALUES ?x { 1 UNDEF } }", "SUM(COALESCE("],
      ["SELECT (SUM(?x) AS ?n) { VALUES ?x { 1 9223372036854775807 } }", "past the engine's range"],
      ["SELECT ?n { VALUES ?x { 9223372036854775807 } BIND(ABS(?x+1) AS ?n) }", "past the engine's range"]
    ]) {
      test(`${query}, as ${format}, gets a hint`, function* () {
        expect(yield* ask(query, { format })).toContain(hint)
      })
    }

    test("the hint for an aggregate reaches the protocol and an update too", function* () {
      const query = `SELECT (GROUP_CONCAT(?x) AS ?all) ${SOME}`
      expect((yield* (yield* Sparql.Sparql).query({ query, resultFormat: "xml" })).notes[0]).toContain("COALESCE")
      expect(yield* update(`INSERT { :s :all ?all } WHERE { ${query} }`)).toContain("COALESCE")
    })

    test("the cure works, and gets no hint", function* () {
      expect(yield* ask(`SELECT (GROUP_CONCAT(COALESCE(STR(?x), "")) AS ?all) ${SOME}`)).toMatch(/^all\r\n ?a ?\r\n$/)
    })
  })
}

layer(app(), { excludeTestServices: true })("the engine", (it) => {
  const test = (title, body) => it.effect(title, () => Effect.zipRight(update("DROP ALL"), Effect.gen(body)))
  const XSD = "http://www.w3.org/2001/XMLSchema#"

  test("merges graphs that are blank nodes, and keeps blank nodes apart", function* () {
    yield* Tools.loadRdf.call({ input: `${PREFIX} _:g { _:a :p 1 . _:b :p 1 } _:h { _:a :p 1 } :i { _:a :p 1 }` })
    expect(yield* count("", "?s ?p ?o", { default_graph: "union" })).toBe(2)
  })

  test("lists a named graph once", function* () {
    yield* update(OVERLAPPING)
    expect(yield* count("FROM NAMED :a FROM NAMED :a", "GRAPH ?g { ?s ?p ?o }")).toBe(2)
  })

  test("names every literal that it does not give back as it was", function* () {
    const integers =
      "byte short int long unsignedByte unsignedShort unsignedInt unsignedLong positiveInteger nonNegativeInteger"
    for (const [value, datatype] of [
      ...integers.split(" ").map((datatype) => ["5", datatype]),
      ["-5", "negativeInteger"],
      ["-5", "nonPositiveInteger"],
      ["+05", "integer"],
      ["1", "boolean"],
      ["1.0E0", "double"],
      ["16777217", "float"],
      ["2020-01-01T24:00:00+00:00", "dateTime"],
      ["2020-01-01T00:00:00Z", "dateTimeStamp"],
      ["24:00:00", "time"],
      ["2020+00:00", "gYear"],
      ["PT60S", "duration"],
      ["P12M", "yearMonthDuration"]
    ]) {
      const input = `<a:s> <a:p> "${value}"^^<${XSD}${datatype}> <a:g> .`
      expect(yield* said(Tools.loadRdf, { input })).toContain(`"${value}"^^xsd:${datatype} became`)
    }
  })

  test("finds rewritten literals in every syntax", function* () {
    for (const input of [
      `{ "@id": "a:s", "a:p": { "@value": "5", "@type": "${XSD}int" } }`,
      `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description><p xmlns="a:" r:datatype="${XSD}int">5</p></r:Description></r:RDF>`,
      `<a:s> <a:p> <<( <a:s> <a:p> "5"^^<${XSD}int> )>> .`
    ]) {
      expect(yield* said(Tools.loadRdf, { input })).toContain('"5"^^xsd:int became')
    }
  })

  test("says that it checked only the start of a large document", function* () {
    const input = `<a:s> <a:p> 01, "${"x".repeat(2 ** 21)}", 02 .`
    expect(yield* said(Tools.loadRdf, { input })).toMatch(/"01"\^\^xsd:integer became.*\nOnly the first 1 MiB/)
  })

  test("warns of a number that it cannot compute with, and of a datatype that it replaces", function* () {
    expect(yield* said(Tools.loadRdf, { input: "<a:s> <a:p> 99999999999999999999 ." })).toContain("out of the engine's")
    expect(yield* ask("ASK { FILTER(1 < 0.1234567890123456789) }")).toContain("out of the engine's")
    expect(yield* ask("ASK { ?s ?p ?o FILTER(DATATYPE(?o) = xsd:int) }")).toContain("xsd:int as xsd:integer")
  })
})
