import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { bin, stdioServer } from "../support/client.js"
import { folderWith, writeFiles } from "../support/files.js"

const CALLS = `SELECT ?edge { ?a code:calls ?b ; code:name ?x . ?b code:name ?y BIND(CONCAT(?x, ">", ?y) AS ?edge) }`

it.scopedLive("answers the same after a restart, and sees what changed while it was off", () =>
  Effect.gen(function* () {
    const root = yield* folderWith({ "a.py": "def f(): pass\ndef g(): f()\n" })
    const ask = Effect.scoped(Effect.flatMap(stdioServer(root), ({ column }) => column(CALLS)))
    const loaded = yield* Effect.scoped(
      Effect.flatMap(stdioServer(root), ({ call }) => call("load_code", { path: "." }))
    )
    expect(loaded.text).toContain("2 functions")
    expect(yield* ask).toEqual(["g>f"])
    writeFiles(root, { "b.py": "from a import g\ndef h(): g()\n" })
    expect(yield* ask).toEqual(["g>f", "h>g"])
  })
)

it.scopedLive("two servers that watch one root agree, and stop writing", () =>
  Effect.gen(function* () {
    const root = yield* folderWith({ "a.py": "def f(): pass\n" })
    const servers = yield* Effect.all([stdioServer(root), stdioServer(root)], { concurrency: 2 })
    for (const { call } of servers) yield* call("load_code", { path: "." })
    writeFiles(root, { "a.py": "def f(): f()\n" })
    const ask = Effect.delay(
      Effect.forEach(servers, ({ column }) => column(CALLS)),
      500
    )
    const stored = () => readFileSync(join(root, "oxigraph_data/store.mdb"))
    expect(yield* ask).toEqual([["f>f"], ["f>f"]])
    const settled = stored()
    yield* ask
    expect(stored().equals(settled)).toBe(true)
  })
)

it.scopedLive("exits when its client is killed", () =>
  Effect.gen(function* () {
    // The server shares the client's stdout, so that stream closes only when both have gone.
    const script = `child_process.spawn(process.execPath, [${JSON.stringify(bin)}], { stdio: ["pipe", 1, 2] }).stdin.write('{"jsonrpc":"2.0","id":1,"method":"ping"}\\n')`
    const client = spawn(process.execPath, ["-e", script], { cwd: yield* folderWith() })
    const [reply] = yield* Effect.promise(() => once(client.stdout, "data"))
    expect(JSON.parse(reply)).toEqual({ jsonrpc: "2.0", id: 1, result: {} })
    client.kill("SIGKILL")
    yield* Effect.promise(() => once(client.stdout.resume(), "close"))
  })
)
