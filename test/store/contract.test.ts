import { describe, expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import * as Stream from "effect/Stream"
import { randomUUID } from "node:crypto"
import { EmbeddedStore, GraphStore, literal, RemoteStore, select, Settings } from "../../src/index.js"
import { folderWith } from "../support/files.js"
import { httpServer, TOKEN } from "../support/serve.js"

const onServe = (graph?) =>
  Effect.map(httpServer(), (address) =>
    RemoteStore.layer({ url: Redacted.make(`${address}/sparql`), graph, credentials: { secret: Redacted.make(TOKEN) } })
  )

const { VIRTUOSO_URL } = process.env

/** Each store, with the guarantees that it is known to lack. */
const stores = [
  { name: "in memory", layer: Effect.succeed(EmbeddedStore.layerMemory) },
  {
    name: "durable",
    layer: Effect.map(folderWith(), (storePath) => Layer.provide(EmbeddedStore.layer, Settings.layer({ storePath })))
  },
  { name: "remote, on serve's default graph", layer: onServe(), isRemote: true, showsCatalog: true },
  { name: "remote, on a named graph of serve", layer: onServe("urn:x:team"), isRemote: true },
  ...(VIRTUOSO_URL
    ? [
        {
          name: "remote, on Virtuoso",
          layer: Effect.sync(() =>
            RemoteStore.layer({ url: Redacted.make(VIRTUOSO_URL), graph: `urn:x:${randomUUID()}` })
          ),
          isRemote: true
        }
      ]
    : [])
]

const update = (store, text) => store.update({ update: `PREFIX : <urn:x:> ${text}`, open: () => Effect.die("no LOAD") })
const document = (text, format = "turtle") => ({ name: "doc", format, content: Stream.make(Buffer.from(text)) })
const objects = (store) => Effect.map(select(store, "SELECT ?o { ?s ?p ?o }"), (rows) => rows.map(({ o }) => o).sort())
const part = (key, ...values) => ({
  key,
  digest: `${key} ${values}`,
  triples: values.map((value) => `<urn:x:s> <urn:x:p> ${literal(value)} .\n`).join("")
})
const record = (id) => ({
  id,
  kind: "test",
  path: `/${id}`,
  loadedAt: "2026-01-01T00:00:00Z",
  summary: id,
  state: { n: 1 }
})
const putAll = (store, id, parts, restore = false) =>
  store.writeSource({ id, restore }, (transaction) =>
    Effect.all([
      transaction.describe(record(id)),
      transaction.remove([...transaction.held.keys()].filter((key) => !parts.some((each) => each.key === key))),
      transaction.put(parts)
    ])
  )

describe.each(stores)("$name", ({ isRemote = false, layer, showsCatalog = false }) => {
  const check = (name, body, { skip = false } = {}) =>
    it.scopedLive.skipIf(skip)(name, () =>
      Effect.gen(function* () {
        const context = yield* Layer.build(Layer.provide(yield* layer, Settings.layer()))
        const store = yield* Effect.provide(GraphStore.GraphStore, context)
        yield* Effect.addFinalizer(() => Effect.orDie(update(store, "DROP ALL")))
        yield* Effect.gen(() => body(store))
      })
    )

  check("counts what an update really changed", function* (store) {
    expect(yield* update(store, "INSERT DATA { :a :p 1, 2 }")).toEqual({ inserted: 2, deleted: 0 })
    expect(yield* update(store, "INSERT DATA { :a :p 2, 3 }")).toEqual({ inserted: 1, deleted: 0 })
    expect(yield* update(store, "DELETE { :a :p ?n } INSERT { :a :q ?n } WHERE { :a :p ?n FILTER(?n > 1) }")).toEqual({
      inserted: 2,
      deleted: 2
    })
    expect(yield* update(store, "DELETE DATA { :a :p 1, 9 }")).toEqual({ inserted: 0, deleted: 1 })
    expect(yield* objects(store)).toEqual(["2", "3"])
  })

  check("keeps any text as text", function* (store) {
    const texts = ['"} DROP ALL #', "back\\slash \\u0041", "line\nbreak\ttab\r", "é 日本 😀", "'''", " _:b ", ""].sort()
    yield* putAll(store, "a", [part("one", ...texts)])
    expect(yield* objects(store)).toEqual(texts)
    yield* putAll(store, "a", [])
    expect(yield* objects(store)).toEqual([])
  })

  check("answers each form of query, in each format", function* (store) {
    yield* update(store, `INSERT DATA { :a :p "x,y"@en }`)
    const body = (query, resultFormat?) => Effect.map(store.query({ query, resultFormat }), ({ body }) => body)
    expect(JSON.parse(yield* body("SELECT ?o { ?s ?p ?o }")).results.bindings).toEqual([
      { o: { type: "literal", value: "x,y", "xml:lang": "en" } }
    ])
    expect(yield* body("SELECT ?s ?o { ?s ?p ?o }", "csv")).toBe('s,o\r\nurn:x:a,"x,y"\r\n')
    expect(yield* body("SELECT ?s ?o { ?s ?p ?o }", "tsv")).toBe('?s\t?o\n<urn:x:a>\t"x,y"@en\n')
    expect(JSON.parse(yield* body("ASK { ?s ?p 1 }")).boolean).toBe(false)
    expect(yield* body("CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }")).toBe('<urn:x:a> <urn:x:p> "x,y"@en .\n')
    expect(yield* Effect.flip(body("SELECT ?s {\n ?s ?p }"))).toMatchObject({ _tag: "SparqlSyntaxError", line: 2 })
  })

  check("keeps named graphs apart from the default one, and hides its own books", function* (store) {
    yield* putAll(store, "a", [part("one", "default")])
    yield* store.load(document('<urn:x:s> <urn:x:p> "named" .'), "urn:x:g")
    expect(yield* store.graphs).toEqual(["default", "urn:x:g"])
    expect(yield* objects(store)).toEqual(["default"])
    // The protocol cannot choose named graphs and keep a server's own default graph.
    const named = yield* select(store, "SELECT ?g ?o { GRAPH ?g { ?s ?p ?o } }")
    expect(named.filter(({ g }) => !(showsCatalog && g.includes("catalog")))).toEqual([{ g: "urn:x:g", o: "named" }])
    expect(
      (yield* store.query({ query: "SELECT ?o { ?s ?p ?o }", defaultGraphs: ["urn:x:g"], resultFormat: "csv" })).body
    ).toBe("o\r\nnamed\r\n")
    const dumped = yield* Stream.mkString(Stream.decodeText(store.dump("nquads")))
    expect(dumped.trim().split("\n").sort()).toEqual([
      '<urn:x:s> <urn:x:p> "default" .',
      '<urn:x:s> <urn:x:p> "named" <urn:x:g> .'
    ])
    yield* update(store, "MOVE :g TO :h")
    expect(yield* store.graphs).toEqual(["default", "urn:x:h"])
  })

  check("keeps blank nodes joined, and a broken document out", function* (store) {
    expect(yield* store.load(document('<urn:x:a> <urn:x:p> [ <urn:x:q> "inner" ] .'))).toEqual({
      parsed: 2,
      inserted: 2
    })
    expect(yield* select(store, "SELECT ?o { <urn:x:a> <urn:x:p> [ <urn:x:q> ?o ] }")).toEqual([{ o: "inner" }])
    expect(yield* Stream.mkString(Stream.decodeText(store.dump("turtle", "default")))).toContain("_:")
    expect(yield* Effect.flip(store.load(document("<urn:x:b> <urn:x:p> 1 .\nbroken")))).toMatchObject({
      _tag: "ParseError",
      line: 2
    })
    expect(yield* update(store, "DELETE WHERE { ?s ?p ?o }")).toEqual({ inserted: 0, deleted: 2 })
  })

  check("replaces a source's parts, and keeps a triple while any part states it", function* (store) {
    yield* update(store, 'INSERT DATA { :s :p "mine" }')
    yield* putAll(store, "a", [part("one", "1", "both"), part("two", "2")])
    yield* putAll(store, "b", [part("one", "both")])
    yield* putAll(store, "a", [part("one", "1b")])
    expect(yield* objects(store)).toEqual(["1b", "both", "mine"])
    expect(yield* store.removeSources(["b"])).toEqual({ inserted: 0, deleted: 1 })
    expect(yield* store.sources).toEqual([record("a")])
  })

  check("restores what an update removed, and forgets sources with the default graph", function* (store) {
    yield* putAll(store, "a", [part("one", "1", "2")])
    yield* update(store, 'DELETE DATA { :s :p "1" }')
    yield* putAll(store, "a", [part("one", "1", "2")], true)
    expect(yield* objects(store)).toEqual(["1", "2"])
    yield* update(store, "CLEAR DEFAULT")
    expect([yield* store.sources, yield* objects(store)]).toEqual([[], []])
  })

  check("leaves no trace of a load whose body fails", function* (store) {
    const failing = (transaction) =>
      Effect.all([transaction.describe(record("a")), transaction.put([part("one", "1")]), Effect.fail("no")])
    expect(yield* Effect.flip(store.writeSource({ id: "a", restore: false }, failing))).toBe("no")
    expect([yield* store.sources, yield* objects(store)]).toEqual([[], []])
  })

  check(
    "undoes the earlier operations of an update that fails (not on a server)",
    function* (store) {
      yield* Effect.flip(update(store, "INSERT DATA { :a :p 1 } ; COPY :missing TO :g"))
      expect(yield* objects(store)).toEqual([])
    },
    { skip: isRemote }
  )

  check(
    "keeps an empty graph (not on a server)",
    function* (store) {
      yield* update(store, "CREATE GRAPH :g")
      expect(yield* store.graphs).toEqual(["urn:x:g"])
    },
    { skip: isRemote }
  )

  check(
    "keeps a user's triple that a source states too (not on a server)",
    function* (store) {
      yield* putAll(store, "a", [part("one", "1")])
      yield* update(store, 'INSERT DATA { :s :p "1" }')
      yield* store.removeSources(["a"])
      expect(yield* objects(store)).toEqual(["1"])
    },
    { skip: isRemote }
  )
})
