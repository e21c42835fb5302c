// What leaves the store must be safe for, and mean the same to, whatever reads it.

import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { statSync } from "node:fs"
import { join } from "node:path"
import { SaxesParser } from "@rubensworks/saxes"
import { explain, literal, Sparql } from "../../src/index.js"
import { app, lines } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"

const holding = (turtle) =>
  Effect.zipRight(Tools.sparqlUpdate.call({ update: "DROP ALL" }), Tools.loadRdf.call({ input: turtle }))
const protocol = (request) => Effect.flatMap(Sparql.Sparql, (sparql) => sparql.query(request))
const CONSTRUCT = { query: "CONSTRUCT WHERE { ?s ?p ?o }", graphFormat: "rdfxml" }
const SELECT = { query: "SELECT ?o { ?s ?p ?o }", resultFormat: "xml" }

/** The texts and the attributes that a strict parser finds. It throws on what is ill-formed. */
const parsed = (xml) => {
  const [parser, found] = [new SaxesParser({ xmlns: true }), []]
  parser.on("text", (text) => found.push(text))
  parser.on("attribute", ({ name, value }) => found.push(`${name}=${value}`))
  parser.write(xml).close()
  return found
}

layer(app(), { excludeTestServices: true })((it) => {
  const test = (name, body) => it.scoped(name, () => Effect.gen(body))

  for (const [triple, reason] of [
    ['<a:s> <a:p> "x\\u001B" .', "U+001B"],
    ['<a:s> <a:p> "\\u0000" .', "U+0000"],
    ['<a:s> <a:p> "\\f" .', "U+000C"],
    ['<a:s> <a:p> "\\uFFFF" .', "U+FFFF"],
    ['<a:s> <a:p> <<( <a:s> <a:p> "\\b" )>> .', "U+0008"],
    ['<a:s> <http://example.org/1> "x" .', "XML name"],
    ['<a:s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#li> "x" .', "reserved"],
    ['<a:s> <http://www.w3.org/2000/xmlns/p> "x" .', "reserved"]
  ]) {
    test(`RDF/XML refuses ${triple}`, function* () {
      yield* holding(`<a:a> <a:p> "\\\\u001B" . ${triple} <a:z> <a:p> "fine" .`)
      const texts = [
        yield* refusal(Tools.exportRdf, { format: "rdfxml" }),
        explain(yield* Effect.flip(protocol(CONSTRUCT)))
      ]
      for (const text of texts) expect([text.includes(triple), text.includes(reason)], text).toEqual([true, true])
    })
  }

  test("results in XML refuse a control character, and name its variable", function* () {
    yield* holding('<a:s> <a:p> "x\\u001B" .')
    expect(explain(yield* Effect.flip(protocol(SELECT)))).toContain('U+001B, which is in ?o = "x\\u001b"')
  })

  for (const value of ["a\r\nb\rc\n", " \t ", "]]> <&'\"", "\u0085\u2028\u007f😀", ' rdf:nodeID="1"']) {
    test(`${JSON.stringify(value)} survives another XML parser, and ours`, function* () {
      yield* holding(`<a:s> <a:p> ${literal(value)} .`)
      const exported = yield* said(Tools.exportRdf, { format: "rdfxml" })
      for (const xml of [exported, (yield* protocol(CONSTRUCT)).body, (yield* protocol(SELECT)).body]) {
        expect(parsed(xml)).toContain(value)
      }
      yield* holding(exported)
      expect(yield* lines("SELECT ?o { ?s ?p ?o }")).toEqual([value])
    })
  }

  test("RDF/XML holds any class, and gives blank nodes XML names", function* () {
    yield* holding(Array.from({ length: 30 }, (_, at) => `[] a <http://example.org/${at}> ; <a:p> [] .`).join("\n"))
    const xml = yield* said(Tools.exportRdf, { format: "rdfxml" })
    expect(parsed(xml).filter((text) => /^rdf:nodeID=[a-z_]/.test(text))).toHaveLength(60)
    yield* holding(xml)
    expect(new Set(yield* lines("SELECT ?c { [] a ?c ; <a:p> [] }")).size).toBe(30)
  })

  test("an exported file is private to its user, even in place of one that was not", function* () {
    const folder = yield* folderWith({ "old.ttl": "" })
    for (const path of [join(folder, "new.nq.gz"), join(folder, "old.ttl")]) {
      yield* Tools.exportRdf.call({ path, overwrite: true })
      if (process.platform !== "win32") expect(statSync(path).mode & 0o777).toBe(0o600)
    }
  })

  for (const [value, cell] of [
    ["=HYPERLINK(1)", "'=HYPERLINK(1)"],
    ["+A1", "'+A1"],
    ["-1+A1", "'-1+A1"],
    ["@SUM(1)", "'@SUM(1)"],
    [" \n=A1", `"' \n=A1"`],
    ["a;=A1", '"a;=A1"'],
    ['a",=A1', '"a"",=A1"'],
    ["a\u001b[2J\u009b", "a\\u001B[2J\\u009B"],
    ["-1.5", "-1.5"]
  ]) {
    test(`a spreadsheet gets ${JSON.stringify(value)} as text, and CSV gets it exactly`, function* () {
      const query = `SELECT ?v ?none { BIND(${literal(value)} AS ?v) }`
      expect(yield* said(Tools.sparqlQuery, { query, format: "spreadsheet" })).toBe(`v,none\r\n${cell},\r\n`)
      expect(yield* said(Tools.sparqlQuery, { query, format: "csv" })).toContain(value.replaceAll('"', '""'))
    })
  }

  test("a spreadsheet gets a triple in three cells", function* () {
    const query = 'CONSTRUCT { <a:s> <a:p> "a,=A1" } {}'
    expect(yield* said(Tools.sparqlQuery, { query, format: "spreadsheet" })).toContain('<a:s>,<a:p>,"""a,=A1"""\r\n')
  })

  test("a table holds nothing that a terminal acts on", function* () {
    const query = 'SELECT ("\\u001B\\u009B\\u007F\\u202E" AS ?v) {}'
    expect(yield* said(Tools.sparqlQuery, { query, format: "table" })).toMatch(/^v\n[ -~]+$/)
  })
})
