// Forces the moments at which processes that share a store can harm each other: one is suspended inside LMDB while
// others carry on. RACES_BIN names another build's dist/bin.js to put to the same tests.

import { afterAll, beforeAll, expect, it } from "@effect/vitest"
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { bin as ownBin, connected } from "../support/client.js"
import { folderWith } from "../support/files.js"

const bin = process.env.RACES_BIN ?? ownBin
const build = mkdtempSync(join(tmpdir(), "oxigraph-mcp-"))
const preload = join(build, "suspend.so")

beforeAll(() => void execFileSync("cc", ["-shared", "-fPIC", "-o", preload, join(import.meta.dirname, "suspend.c")]))
afterAll(() => rmSync(build, { recursive: true }))

const insert = (value) => `INSERT DATA { <urn:x:s> <urn:x:p> ${value} }`

/** A server that is ready to answer. If the store does not exist yet, the server opens it on a later request. */
const server = (store) =>
  Effect.gen(function* () {
    const env = { OXIGRAPH_STORE_PATH: store }
    const { call, column } = yield* connected(new StdioClientTransport({ command: process.execPath, args: [bin], env }))
    const values = column("SELECT ?value { ?s ?p ?value }")
    yield* values
    return { values, write: (value, options?) => call("sparql_update", { update: insert(value) }, options) }
  })

/** Runs Node with `args` until it is suspended at `moment`. */
const suspended = (store, moment, args) =>
  Effect.gen(function* () {
    const env = { OXIGRAPH_STORE_PATH: store, LD_PRELOAD: preload, SUSPEND_WHILE: moment }
    const child = yield* Effect.acquireRelease(
      Effect.sync(() => spawn(process.execPath, args, { env, stdio: ["ignore", "ignore", "inherit"] })),
      (child) => Effect.sync(() => child.kill("SIGKILL"))
    )
    const exit = once(child, "exit")
    do {
      yield* Effect.sleep(10)
      expect(child.exitCode ?? child.signalCode, `it ended without ${moment}`).toBeNull()
    } while (!readFileSync(`/proc/${child.pid}/status`, "utf8").includes("(stopped)"))
    const send = (signal) => Effect.promise(() => (child.kill(signal), exit))
    return { resume: Effect.map(send("SIGCONT"), ([status]) => expect(status).toBe(0)), kill: send("SIGKILL") }
  })

/** Lets `request` get as far as it can, runs `release`, and gives the request's result. */
const across = (request, release) =>
  Effect.gen(function* () {
    const running = yield* Effect.fork(request)
    yield* Effect.timeoutOption(Fiber.await(running), 1000)
    yield* release
    return yield* Fiber.join(running)
  })

const test = (name, body) =>
  it.scopedLive(name, () => Effect.flatMap(folderWith(), (folder) => Effect.gen(() => body(join(folder, "store")))))

const [READ, WRITE] = [
  [bin, "query", "ASK {}"],
  [bin, "update", insert(1)]
]
const abandon = (ending) => [join(import.meta.dirname, "abandon.mjs"), join(bin, "../index.js"), ending]

test("keeps a write that is made while another process opens the store", function* (store) {
  const writer = yield* server(store)
  yield* writer.write(1)
  const opener = yield* suspended(store, "opening", READ)
  yield* across(writer.write(2), opener.resume)
  yield* writer.write(3)
  expect(yield* (yield* server(store)).values).toEqual(["1", "2", "3"])
})

for (const [closer, args] of Object.entries({
  "closes it": WRITE,
  "exits without closing it": abandon("process"),
  "is a thread that is being ended": abandon("thread")
})) {
  test(`opens the store while its last user ${closer}`, function* (store) {
    const opener = yield* server(store)
    const { resume } = yield* suspended(store, "closing", args)
    expect(yield* across(opener.values, resume)).toEqual(["1"])
    yield* opener.write(2)
    expect(yield* (yield* server(store)).values).toEqual(["1", "2"])
  })
}

test("reads and writes a store that another process is creating", function* (store) {
  const other = yield* server(store)
  const creator = yield* suspended(store, "creating", WRITE)
  expect(yield* other.values).toEqual([])
  yield* across(other.write(2), creator.resume)
  expect(yield* other.values).toEqual(["1", "2"])
})

for (const [moment, kept] of Object.entries({ creating: [], opening: [], committing: [], closing: ["1"] })) {
  test(`goes on when a process is killed while ${moment}`, function* (store) {
    const other = yield* server(store)
    const { kill } = yield* suspended(store, moment, WRITE)
    yield* across(other.write(2), kill)
    expect(yield* other.values).toEqual([...kept, "2"])
  })
}

test("answers queries while its own write waits for a suspended process", function* (store) {
  const other = yield* server(store)
  yield* other.write(0)
  const { resume } = yield* suspended(store, "committing", WRITE)
  const read = Effect.timeout(other.values, "20 seconds")
  yield* across(
    other.write(2),
    Effect.flatMap(read, (values) => (expect(values).toEqual(["0"]), resume))
  )
  expect(yield* other.values).toEqual(["0", "1", "2"])
})

test("leaves no trace of a write that is cancelled while it waits", function* (store) {
  const other = yield* server(store)
  yield* other.write(0)
  const { resume } = yield* suspended(store, "committing", WRITE)
  yield* Effect.exit(other.write(2, { signal: AbortSignal.timeout(500) }))
  yield* Effect.timeout(other.values, "20 seconds")
  yield* resume
  yield* other.write(3)
  expect(yield* other.values).toEqual(["0", "1", "3"])
})
