import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import iconv from "iconv-lite"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { gzipSync } from "node:zlib"
import { asUtf8 } from "../../layers/rdf/encoding.js"
import { app, lines } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"

const RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
const OWL = "http://www.w3.org/2002/07/owl#"
const DOCUMENTS = {
  turtle: '@prefix x: <urn:x:> .\nx:s x:p "o" .\n',
  nquads: '<urn:x:s> <urn:x:p> "o" <urn:x:g> .\n'.repeat(2),
  trig: '@prefix x: <urn:x:> .\nx:g { x:s x:p "o" }\n',
  rdfxml: `<rdf:RDF ${RDF} xmlns:x="urn:x:"><rdf:Description rdf:about="urn:x:s" x:p="o"/></rdf:RDF>`,
  jsonld: '{ "@id": "urn:x:s", "urn:x:p": "o" }'
}
const objects = lines("SELECT ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }")
const saved = (name, content) => Effect.map(folderWith({ [name]: content }), (folder) => join(folder, name))

it.layer(app(), { excludeTestServices: true })("load_rdf", (it) => {
  const test = (name, body) =>
    it.scoped(name, () => Effect.zipRight(Tools.sparqlUpdate.call({ update: "DROP ALL" }), Effect.gen(body)))

  for (const [format, content] of Object.entries(DOCUMENTS)) {
    test(`reads ${format} under any extension`, function* () {
      for (const extension of ["owl", "ttl", "nt", "nq", "trig", "jsonld", "csv"]) {
        yield* Tools.sparqlUpdate.call({ update: "DROP ALL" })
        yield* Tools.loadRdf.call({ input: yield* saved(`a.${extension}`, content) })
        expect(yield* objects, extension).toEqual(["o"])
      }
    })
  }

  test("says when the extension misled", function* () {
    expect(yield* said(Tools.loadRdf, { input: yield* saved("a.owl", DOCUMENTS.turtle) })).toContain("holds turtle")
  })

  test("says when Windows line endings become part of a value", function* () {
    const input = (value) => `<urn:x:s> <urn:x:p> """${value}""" .\r\n`
    expect(yield* said(Tools.loadRdf, { input: input("a\r\nb") })).toContain("CRLF")
    expect(yield* said(Tools.loadRdf, { input: input("a") })).not.toContain("CRLF")
  })

  test("refuses a slip, though another dialect would allow it", function* () {
    const slips = {
      "a.nt": "<urn:x:s> <urn:x:p> <urn:x:o>, <urn:x:o2> .\n",
      "a.ttl": "<urn:x:s> <urn:x:p> <urn:x:o> <urn:x:o2> .\n"
    }
    for (const [name, content] of Object.entries(slips)) {
      expect(yield* refusal(Tools.loadRdf, { input: yield* saved(name, content) })).toContain("line 1")
    }
  })

  test("keeps to a format that was asked for", function* () {
    expect(yield* refusal(Tools.loadRdf, { input: DOCUMENTS.turtle, format: "ntriples" })).toContain("line 1")
  })

  for (const [what, content, name = "a.owl"] of [
    ["OWL/XML", `<?xml version="1.0"?>\n<!-- c -->\n<Ontology xmlns="${OWL}" ${RDF}><Declaration/></Ontology>`],
    ["OWL functional syntax", "# c\nPrefix(:=<urn:x:>)\nOntology()"],
    ["OWL Manchester syntax", "Prefix: : <urn:x:>\nOntology: <urn:x:o>"],
    ["OBO", "format-version: 1.2\n"],
    ["TriX", '<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/"/>'],
    ["RDF/JSON", '{ "urn:x:s": { "urn:x:p": [{ "type": "literal", "value": "o" }] } }'],
    ["the result of a SELECT", '{ "head": { "vars": [] }, "results": { "bindings": [] } }'],
    ["an HTML page", "<!DOCTYPE html>\n<html></html>"],
    ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\n"],
    ["a ZIP archive", Buffer.from("PK\x03\x04\x14\0\0\0", "latin1")],
    ["a tar archive", gzipSync(`${"a.ttl".padEnd(257, "\0")}ustar\x0000`)],
    ["CSV", "name,age\nann,3\n", "a.csv"]
  ]) {
    test(`names ${what}, which it does not read`, function* () {
      expect(yield* refusal(Tools.loadRdf, { input: yield* saved(name, content) })).toContain(`it is ${what}`)
    })
  }

  test("takes an owl:Ontology at the root for RDF/XML", function* () {
    yield* Tools.loadRdf.call({ input: `<owl:Ontology xmlns:owl="${OWL}" ${RDF} rdf:about="urn:x:o"/>` })
    expect(yield* objects).toEqual([`${OWL}Ontology`])
  })

  for (const context of ['"urn:x:context"', '["urn:x:context", {}]', '{ "@import": "urn:x:context" }']) {
    test(`says to inline the context ${context}`, function* () {
      const input = `{ "@context": ${context}, "@id": "urn:x:s", "name": "o" }`
      expect(yield* refusal(Tools.loadRdf, { input })).toContain("Inline it")
    })
  }

  test("says why plain JSON gives no statements", function* () {
    expect(yield* said(Tools.loadRdf, { input: yield* saved("a.jsonld", '{ "name": "o" }') })).toContain("@context")
  })

  test("reads a code page, and LOAD too names the guess", function* () {
    const path = yield* saved("a.nt", iconv.encode('<urn:x:s> <urn:x:p> "Сервер для заказов" .', "cp1251"))
    const reply = yield* said(Tools.sparqlUpdate, { update: `LOAD <${pathToFileURL(path)}>` })
    expect(reply).toMatch(/a\.nt: .*Windows-1251/)
    expect(yield* objects).toEqual(["Сервер для заказов"])
  })
})

const streamed = async (bytes, chunkBytes) => {
  const chunks = (async function* () {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes)
  })()
  const [pieces, warnings] = [[], []]
  for await (const piece of asUtf8(chunks, (warning) => warnings.push(warning))) pieces.push(piece)
  return { text: Buffer.concat(pieces).toString(), warnings }
}

const LONG = `${"# ascii\n".repeat(400)}${"サーバーを起動して応答を待つ x\n".repeat(3000)}`

it.each([
  ["utf-8", 0],
  ["utf-16le", 0],
  ["cp932", 1]
])("decodes %s whose characters are split between chunks", async (encoding, warned) => {
  const { text, warnings } = await streamed(iconv.encode(LONG, encoding), 1001)
  expect([text === LONG, warnings.length]).toEqual([true, warned])
})

it("names the line of a stray byte far into a document", async () => {
  const { text, warnings } = await streamed(Buffer.concat([Buffer.from(LONG), Buffer.of(0xe9, 0x0a, 0xe9)]), 1001)
  expect([text === `${LONG}\uFFFD\n\uFFFD`, warnings]).toEqual([true, [expect.stringMatching(/line 3401$/)]])
})
