import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { stdioServer } from "../support/client.js"
import { folderWith, writeFiles } from "../support/files.js"

const CALLS = `SELECT ?edge { ?a code:calls ?b ; code:name ?x . ?b code:name ?y BIND(CONCAT(?x, ">", ?y) AS ?edge) }`

it.scopedLive("answers the same after a restart, and sees what changed while it was off", () =>
  Effect.gen(function* () {
    const root = yield* folderWith({ "a.py": "def f(): pass\ndef g(): f()\n" })
    const ask = Effect.scoped(Effect.flatMap(stdioServer(root), ({ column }) => column(CALLS)))
    const loaded = yield* Effect.scoped(Effect.flatMap(stdioServer(root), ({ call }) => call("load_code", { path: "." })))
    expect(loaded.text).toContain("2 functions")
    expect(yield* ask).toEqual(["g>f"])
    writeFiles(root, { "b.py": "from a import g\ndef h(): g()\n" })
    expect(yield* ask).toEqual(["g>f", "h>g"])
  })
)
