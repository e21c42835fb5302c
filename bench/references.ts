// How long find_references takes on Django, through MCP, for the symbols that have nearest to 200 uses.
// npm run bench:references
import { readFileSync } from "node:fs"
import { debianPython, present } from "./support/corpus.js"
import { median, repeated, start, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const [USES, SYMBOLS, TARGET_MS] = [200, 3, 100]

const RUNS = 11

const server = await start({ OXIGRAPH_STORE_PATH: scratch() })
await server.call("load_code", { path: present(debianPython("django")) })
const mostUsed = await server.query(
  "SELECT ?symbol { ?user code:calls|code:references ?symbol } GROUP BY ?symbol ORDER BY DESC(COUNT(*)) ?symbol LIMIT 16"
)
const symbols = mostUsed.trim().split(/\r?\n/).slice(1)
/** Of all the server's threads. Linux counts it in hundredths of a second. */
const cpuMillis = (): number => {
  const fields = readFileSync(`/proc/${server.pid}/stat`, "utf8").split(") ")[1]!.split(" ")
  return 10 * (Number(fields[11]) + Number(fields[12]))
}
const ask = (symbol: string) => server.call("find_references", { symbol, limit: 5000 })

console.log(`the first question, which indexes the strings: ${(await timed(() => ask(symbols.at(-1)!))).toFixed(0)} ms`)
const found = await repeated(symbols.length, async (at) => {
  const [, count, name] = /^([\d,]+) references? to \w+ (\S+)/.exec(await ask(symbols[at]!))!
  const path = symbols[at]!.replace(/^.*?#\w+\/django\/|:.*/g, "")
  return { symbol: `${path}:${name}`, uses: Number(count!.replace(",", "")) }
})
for (const { symbol, uses } of found
  .sort((a, b) => Math.abs(a.uses - USES) - Math.abs(b.uses - USES))
  .slice(0, SYMBOLS)) {
  const before = cpuMillis()
  const millis = median(await repeated(RUNS, () => timed(() => ask(symbol))))
  const cpu = (cpuMillis() - before) / RUNS
  console.log(
    `${symbol}, ${uses} uses: ${millis.toFixed(0)} ms, ${cpu.toFixed(0)} ms of CPU (target ${TARGET_MS}${millis > TARGET_MS ? ", MISSED" : ""})`
  )
}
await server.stop()
