// Loading and reopening a durable store, against bare Oxigraph's `load` in the same run.
// npm run bench:store -- [millions…]
import { execFileSync } from "node:child_process"
import { appendFileSync } from "node:fs"
import { join } from "node:path"
import { compare, median, repeated, start, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const BARE = `const store = new (require("oxigraph").Store)(), text = fs.readFileSync(process.argv[1]), started = performance.now()
store.load(text, { format: "nt" }); console.log(String(performance.now() - started))`

const generate = (triples: number): string => {
  const file = join(scratch(), "data.nt")
  const line = (n: number) =>
    `<http://example.org/thing/${n >> 3}> <http://example.org/p${n & 7}> ${n & 1 ? `"value ${n}"` : `<http://example.org/thing/${(n * 31) % (triples >> 3)}>`} .\n`
  for (let first = 0; first < triples; first += 100_000)
    appendFileSync(file, Array.from({ length: 100_000 }, (_, at) => line(first + at)).join(""))
  return file
}

const round = async (file: string) => {
  const env = { OXIGRAPH_STORE_PATH: scratch() }
  const first = await start(env)
  const write = async (label: string) =>
    median(
      await repeated(50, (n) =>
        timed(() => first.call("sparql_update", { update: `INSERT DATA { <urn:x:${label}> <urn:x:p> ${n} }` }))
      )
    )
  const small = await write("before")
  const load = await timed(() => first.call("load_rdf", { input: file }))
  const [large, loadPeak] = [await write("after"), first.peak()]
  await first.stop()
  const second = await start(env)
  const reopen = await timed(() => second.query("ASK { ?s ?p ?o }"))
  const peak = Math.max(loadPeak, second.peak())
  await second.stop()
  return { load, reopen, peak, small, large }
}

for (const millions of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 5]) {
  const file = generate(millions * 1e6)
  const bare = () => (millions > 1 ? NaN : Number(execFileSync(process.execPath, ["-e", BARE, file])))
  const rounds = await repeated(millions > 1 ? 1 : 3, async () => ({ ...(await round(file)), bare: bare() }))
  const of = (measure: keyof (typeof rounds)[number]) => median(rounds.map((each) => each[measure]))
  if (millions > 1)
    console.log(`${millions} million: load ${of("load").toFixed(0)} ms, reopen ${of("reopen").toFixed(0)} ms`)
  else
    for (const [measure, target] of [
      ["load", 1.3],
      ["reopen", 1.2]
    ] as const)
      compare(`${millions} million, ${measure}`, of(measure), of("bare"), "ms", target)
  compare(`${millions} million, peak memory`, of("peak"), 2500, "MB", 1)
  compare(`${millions} million, a small write against one to the empty store`, of("large"), of("small"), "ms", 2)
}
