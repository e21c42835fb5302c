// Start to first answer on an empty store, against the peer; then a restart, against bare Oxigraph.
import { spawnSync } from "node:child_process"
import { rmSync } from "node:fs"
import { join } from "node:path"
import { compare, median, repeated, start, timed } from "../support/measure.js"
import { peer, PEER_ENVIRONMENT } from "../support/peer.js"
import { scratch } from "../support/scratch.js"
import { coldLoad, copyOf, FIRST_QUESTION, PROJECTS, RUNS } from "./projects.js"

const BARE_LOAD = `const store = new (require("oxigraph").Store)()
const fs = require("node:fs"), file = fs.openSync(process.argv[1])
store.load((function* () {
  for (let piece = Buffer.alloc(2 ** 20), size; (size = fs.readSync(file, piece)) > 0; ) yield piece.subarray(0, size)
})(), { format: "nt", lenient: true, no_transaction: true })`

const run = (command: string, args: ReadonlyArray<string>, cwd?: string) => {
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", command, ...args], {
    cwd,
    env: PEER_ENVIRONMENT,
    encoding: "utf8"
  })
  if (status !== 0) throw new Error(stderr)
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number)
  return { millis: seconds! * 1000, megabytes: kilobytes! / 1024 }
}

export const peerLoad = (folder: string) => {
  const result = run(peer(), ["init"], folder)
  rmSync(join(folder, ".codegraph"), { recursive: true })
  return result
}

const restart = async (name: string, store: string) => {
  const dump = join(scratch(), "all.nt")
  const pairs = await repeated(RUNS, async (index) => {
    let server: Awaited<ReturnType<typeof start>> | undefined
    const ours = await timed(async () => (server = await start({ OXIGRAPH_STORE_PATH: store })).query(FIRST_QUESTION))
    if (index === 0) await server!.call("export_rdf", { path: dump })
    await server!.stop()
    return { ours, bare: run(process.execPath, ["-e", BARE_LOAD, dump]).millis }
  })
  const [ours, bare] = [median(pairs.map((pair) => pair.ours)), median(pairs.map((pair) => pair.bare))]
  compare(`${name}, restart to first answer, and bare Oxigraph`, ours, bare, "ms", 1.2)
}

export const cold = async () => {
  for (const { isLarge, name, source } of PROJECTS) {
    const path = copyOf(source)
    const pairs = await repeated(RUNS, async () => [await coldLoad(path), peerLoad(path)] as const)
    const both = (measure: "millis" | "megabytes") =>
      [0, 1].map((side) => median(pairs.map((pair) => pair[side]![measure]))) as [number, number]
    compare(`${name}, start to first answer`, ...both("millis"), "ms", isLarge ? 0.5 : 0.75)
    compare(`${name}, peak memory`, ...both("megabytes"), "MB", 1)
    if (isLarge) await restart(name, pairs[0]![0].store)
  }
}
