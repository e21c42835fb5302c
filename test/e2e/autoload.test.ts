import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { existsSync, mkdirSync, readdirSync } from "node:fs"
import { join } from "node:path"
import { Progress } from "../../src/index.js"
import { makeCaller } from "../../src/tools/autoload.js"
import { app, lines } from "../support/app.js"
import { stdioServer } from "../support/client.js"
import { folderWith } from "../support/files.js"
import { commit, repository } from "../support/git.js"
import { Tools } from "../support/tools.js"
import { nextClient, nextOverStdio, rootedClient } from "./clients.js"

const CODE = { "a.py": "def f(): pass\ndef g(): f()\n" }
const project = folderWith({ ...CODE, "pyproject.toml": "" })
const committed = Effect.tap(repository, (root) => void commit(root, "one", CODE))
const kinds = lines("SELECT DISTINCT ?kind { VALUES ?kind { code:Function code:Commit } ?x a ?kind }")
const ask = (root, call = makeCaller()) => call(Tools.findSymbol, { name: "f" }, [root])
const test = (name, settings, body) =>
  it.scopedLive(name, () => Effect.provide(Effect.gen(body), app({ autoload: true, follow: "check", ...settings })))

test("concurrent first questions load code and history once, and each sees the progress", {}, function* () {
  const [root, call, heard] = [yield* committed, makeCaller(), new Set()]
  const replies = yield* Effect.forEach(
    [1, 2, 3],
    (n) => Effect.provideService(ask(root, call), Progress, () => heard.add(n)),
    { concurrency: 3 }
  )
  expect(replies.map(({ text }) => text.split(" ")[0])).toEqual(["a.py:1", "a.py:1", "a.py:1"])
  expect(replies.flatMap(({ notes }) => notes).filter((note) => note.startsWith("Loaded"))).toEqual([
    `Loaded 1 file from ${root}.`,
    `Loaded 1 commit from ${root}.`
  ])
  expect(heard.size).toBe(3)
})

test("the next question finishes a load that was cancelled before the history", {}, function* () {
  const [root, call] = [yield* committed, makeCaller()]
  const onStep = ({ message }) => /history/.test(message) && first.unsafeInterruptAsFork(first.id())
  const first = yield* Effect.fork(Effect.provideService(ask(root, call), Progress, onStep))
  yield* Fiber.await(first)
  expect(yield* kinds).toHaveLength(1)
  yield* ask(root, call)
  expect(yield* kinds).toHaveLength(2)
})

test("a refusal says why", {}, function* () {
  const root = yield* committed
  mkdirSync(join(root, "part"))
  expect((yield* ask(yield* folderWith(CODE))).text).toMatch(/no manifest .* and is not a git repository/)
  expect((yield* ask(join(root, "part"))).text).toContain(`only a part of the repository ${root}`)
  expect((yield* ask("/")).text).toContain("home folder")
  expect(yield* kinds).toEqual([])
})

test("a query, a question with bad arguments, and a tool called directly load nothing", {}, function* () {
  const [root, call] = [yield* project, makeCaller()]
  yield* call(Tools.sparqlQuery, { query: "ASK {}" }, [root])
  yield* Effect.flip(call(Tools.findSymbol, {}, [root]))
  yield* Tools.findSymbol.call({ name: "f" })
  expect(yield* kinds).toEqual([])
})

for (const [settings, reason] of [
  [{ readOnly: true }, "read-only"],
  [{ autoload: false }, "Call load_code"],
  [{ allowedRoots: ["/nowhere"] }, "outside the allowed roots"]
]) {
  test(`nothing is loaded with ${JSON.stringify(settings)}`, settings, function* () {
    expect((yield* ask(yield* project)).text).toContain(reason)
    expect(yield* kinds).toEqual([])
  })
}

const starts = {
  "2025-11-25": (home, root) => stdioServer(home, { HOME: home }, rootedClient(root)),
  "2026-07-28": (home, root) => nextOverStdio(home, { HOME: home }, nextClient({ roots: [root] }))
}

for (const [revision, start] of Object.entries(starts)) {
  it.scopedLive(`started in the home folder, a server of ${revision} works in the client's root`, () =>
    Effect.gen(function* () {
      const [home, root] = [yield* folderWith(), yield* project]
      const { call } = yield* start(home, root)
      expect((yield* call("trace_calls", { symbol: "f", direction: "callers" })).text).toContain("a.py:2")
      expect((yield* call("load_code", { path: "." })).text).toContain(`from ${root}:`)
      expect([readdirSync(home), existsSync(join(root, "oxigraph_data"))]).toEqual([[], true])
    })
  )
}

// Not even root can write in /proc.
it.scopedLive.runIf(process.platform === "linux")(
  "where the working directory cannot be written, the store is in the data folder, and the reply says so",
  () =>
    Effect.gen(function* () {
      const data = yield* folderWith()
      const { call } = yield* stdioServer("/proc", { XDG_DATA_HOME: data })
      const { notes } = yield* call("sparql_update", { update: "INSERT DATA { <urn:x:a> <urn:x:p> 1 }" })
      expect(readdirSync(/The store is in (.*), because/.exec(notes)[1])).toContain("store.mdb")
      expect(notes).toContain(join(data, "oxigraph-mcp"))
    })
)
