// Whole processes against the peer, in alternating pairs. Prints medians.
// npm run bench -- [cold] [daily] [scale]
import { spawnSync } from "node:child_process"
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync } from "node:fs"
import { basename, join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { Store } from "oxigraph"
import { prefixes } from "../schemas/ontology/vocabulary.js"
import { clone, debianPython, effectSources, present } from "./support/corpus.js"
import { installed } from "./support/installed.js"
import { compare, median, repeated, start, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const PAIRS = Number(process.env.BENCH_PAIRS ?? 3)
const isWanted = (part: string) => process.argv.length === 2 || process.argv.includes(part)

const FIRST_QUESTION = "ASK { ?a code:calls ?b }"
const QUIET = {
  DO_NOT_TRACK: "1",
  CODEGRAPH_TELEMETRY: "0",
  CODEGRAPH_NO_UPDATE_CHECK: "1",
  CODEGRAPH_NO_DAEMON: "1",
  CODEGRAPH_NO_DOWNLOAD: "1"
}

const MINIMAL_SERVER = `import { Server } from "@modelcontextprotocol/sdk/server/index.js"
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js"
await new Server({ name: "minimal", version: "1" }, { capabilities: {} }).connect(new StdioServerTransport())`

const copyOf = (source: string, into = join(scratch(), basename(source))): string => {
  cpSync(present(source), into, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => basename(path) !== ".git"
  })
  return into
}

const coldLoad = async (path: string, store = scratch()) => {
  const started = performance.now()
  const server = await start({ OXIGRAPH_STORE_PATH: store })
  await server.call("load_code", { path })
  await server.query(FIRST_QUESTION)
  const result = { millis: performance.now() - started, megabytes: server.peak() }
  await server.stop()
  return result
}

const peerLoad = (cwd: string) => {
  const peer = installed("@colbymchenry/codegraph", "1.6.1", "codegraph")
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", peer, "init"], {
    cwd,
    env: { ...process.env, ...QUIET },
    encoding: "utf8"
  })
  if (status !== 0) throw new Error(stderr)
  rmSync(join(cwd, ".codegraph"), { recursive: true })
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number)
  return { millis: seconds! * 1000, megabytes: kilobytes! / 1024 }
}

const cold = async () => {
  const projects = {
    Django: debianPython("django"),
    tokio: clone("tokio"),
    effect: effectSources,
    Jinja: debianPython("jinja2")
  }
  for (const [name, source] of Object.entries(projects)) {
    const path = copyOf(source)
    const pairs = await repeated(PAIRS, async () => [await coldLoad(path), peerLoad(path)] as const)
    const both = (measure: "millis" | "megabytes") =>
      [0, 1].map((side) => median(pairs.map((pair) => pair[side]![measure]))) as [number, number]
    compare(`${name}, start to first answer`, ...both("millis"), "ms", name === "Jinja" ? 0.5 : 0.4)
    compare(`${name}, peak memory`, ...both("megabytes"), "MB", 1)
  }
}

const daily = async () => {
  const [path, store] = [copyOf(debianPython("django")), scratch()]
  const env = { OXIGRAPH_STORE_PATH: store }
  const { millis: coldMillis } = await coldLoad(path, store)
  const untilReady = async (args?: Array<string>, question?: string) => {
    let server: Awaited<ReturnType<typeof start>> | undefined
    const millis = await timed(
      async () => ((server = await start(env, args)), question && (await server.query(question)))
    )
    await server!.stop()
    return millis
  }
  const starts = await repeated(
    2 * PAIRS + 1,
    async () => [await untilReady(), await untilReady(["--input-type=module", "-e", MINIMAL_SERVER])] as const
  )
  compare(
    "start to initialize",
    median(starts.map(([ours]) => ours)),
    median(starts.map(([, minimal]) => minimal)),
    "ms",
    1.2
  )
  compare(
    "restart to first answer",
    median(await repeated(PAIRS, () => untilReady(undefined, FIRST_QUESTION))),
    coldMillis,
    "ms",
    0.5
  )

  const server = await start(env)
  await server.query(FIRST_QUESTION)
  await sleep(coldMillis)
  const files = readdirSync(path, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".py"))
    .sort()
  const edits = await repeated(21, (index) => {
    appendFileSync(join(path, files[Math.floor((index * files.length) / 21)]!), `\ndef edit_${index}(): pass\n`)
    return timed(async () => {
      while ((await server.query(`ASK { ?f code:name "edit_${index}" }`)) !== "true");
    })
  })
  compare("one edit to a fresh answer", median(edits), coldMillis, "ms", 0.03)
  console.log(
    `  the first after a restart took ${edits[0]!.toFixed(0)} ms, the slowest of the rest ${Math.max(...edits.slice(1)).toFixed(0)} ms`
  )

  const [bare, dump] = [new Store(), join(scratch(), "all.nt")]
  await server.call("export_rdf", { path: dump })
  bare.load(readFileSync(dump), { format: "nt" })
  const patterns = ['?f code:name "slugify"', "?c code:calls ?f", "?c code:definedIn ?m", "?c a code:Function"]
  const [best, worst] = [patterns, patterns.toReversed()].map((order) => `SELECT ?c ?m { ${order.join(" . ")} }`) as [
    string,
    string
  ]
  const bareQuery = (query: string) => bare.query(`PREFIX code: <${prefixes.code}> ${query}`, { results_format: "csv" })
  const rounds = await repeated(500, async () => [
    await timed(() => server.query(best)),
    await timed(() => bareQuery(best)),
    await timed(() => server.query(worst))
  ])
  const [ours, theirs, oursWorst] = [0, 1, 2].map((column) => median(rounds.map((round) => round[column]!))) as [
    number,
    number,
    number
  ]
  console.log(
    `a point query: ${ours.toFixed(2)} ms through MCP, ${theirs.toFixed(2)} ms bare (target: 2 ms more${ours - theirs > 2 ? ", MISSED" : ""})`
  )
  compare("worst pattern order against best", oursWorst, ours, "ms", 2)
  console.log(`  bare Oxigraph takes ${(await timed(() => bareQuery(worst))).toFixed(1)} ms for the worst`)
  await server.stop()
}

const scale = async () => {
  const [one, ten] = [copyOf(debianPython("django")), scratch()]
  for (let copy = 0; copy < 10; copy++) copyOf(one, join(ten, `copy${copy}`, "django"))
  const [small, large] = [await coldLoad(one), await coldLoad(ten)]
  compare("ten times Django", large.millis, small.millis, "ms", 12)
  compare("ten times Django, peak memory", large.megabytes, 2500, "MB", 1)
}

for (const [part, run] of Object.entries({ cold, daily, scale })) if (isWanted(part)) await run()
