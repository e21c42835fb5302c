import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { readFileSync } from "node:fs"
import { gunzipSync } from "node:zlib"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { onDisk } from "../support/durable.js"
import { folderWith } from "../support/files.js"
import { Tools } from "../support/tools.js"

// Code, history, Ansible and a user's triples. The fixture's make.sh says how it was written.
const fixture = (name) => readFileSync(new URL(`fixtures/release-0.1.0/${name}`, import.meta.url))
const sorted = (text) => text.trim().split("\n").sort()
const QUADS = sorted(gunzipSync(fixture("quads.nq.gz")).toString())

const quads = Effect.map(Tools.exportRdf.call({ format: "nquads" }), ({ text }) => sorted(text))

const test = (name, body) =>
  it.scopedLive(name, () =>
    folderWith({ "format.json": fixture("format.json"), "store.mdb": gunzipSync(fixture("store.mdb.gz")) }).pipe(
      Effect.flatMap((folder) => Effect.gen(() => body(folder)))
    )
  )

test("opens a store of release 0.1.0 with every quad, graph and source as it was", function* (folder) {
  const { graphs, sources } = yield* onDisk(folder)(
    Effect.gen(function* () {
      expect(yield* quads).toEqual(QUADS)
      const store = yield* GraphStore
      return { graphs: yield* store.graphs, sources: yield* store.sources }
    })
  )
  expect(graphs).toEqual(["default", "urn:x:empty", "urn:x:notes"])
  expect(sources).toEqual(JSON.parse(fixture("sources.json").toString()))
})

test("keeps all of such a store when it writes to it", function* (folder) {
  const added = "<urn:x:new> <urn:x:p> <urn:x:o> ."
  yield* onDisk(folder)(Tools.sparqlUpdate.call({ update: `INSERT DATA { ${added} }` }))
  expect(yield* onDisk(folder)(quads)).toEqual([...QUADS, added].sort())
})
