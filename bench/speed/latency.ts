// What a client waits for on a loaded store: `initialize`, and a small query.
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { Store } from "oxigraph"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { debianPython } from "../support/corpus.js"
import { compare, median, repeated, start, timed } from "../support/measure.js"
import { scratch } from "../support/scratch.js"
import { copyOf, loaded, RUNS } from "./projects.js"

const MINIMAL_SERVER = `import { Server } from "@modelcontextprotocol/sdk/server/index.js"
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js"
await new Server({ name: "minimal", version: "1" }, { capabilities: {} }).connect(new StdioServerTransport())`

const untilInitialized = async (store: string, args?: Array<string>) => {
  let server: Awaited<ReturnType<typeof start>> | undefined
  const millis = await timed(async () => (server = await start({ OXIGRAPH_STORE_PATH: store }, args)))
  await server!.stop()
  return millis
}

export const latency = async () => {
  const { server, store } = await loaded(copyOf(debianPython("django")))
  const starts = await repeated(2 * RUNS + 1, async () => ({
    ours: await untilInitialized(store),
    minimal: await untilInitialized(store, ["--input-type=module", "-e", MINIMAL_SERVER])
  }))
  compare(
    "start to initialize",
    median(starts.map(({ ours }) => ours)),
    median(starts.map(({ minimal }) => minimal)),
    "ms",
    1.2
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
