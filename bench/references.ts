// How long find_references takes on Django, through MCP, for the symbols that have nearest to 200 uses.
// npm run bench:references
import { debianPython, present } from "./support/corpus.js"
import { median, repeated, start, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const [USES, SYMBOLS, TARGET_MS] = [200, 5, 100]

const server = await start({ OXIGRAPH_STORE_PATH: scratch() })
await server.call("load_code", { path: present(debianPython("django")) })
const mostUsed = await server.query(
  "SELECT ?symbol { ?user code:calls|code:references ?symbol } GROUP BY ?symbol ORDER BY DESC(COUNT(*)) ?symbol LIMIT 40"
)
const symbols = mostUsed.trim().split(/\r?\n/).slice(1)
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
  const millis = median(await repeated(11, () => timed(() => ask(symbol))))
  console.log(
    `${symbol}, ${uses} uses: ${millis.toFixed(0)} ms (target ${TARGET_MS}${millis > TARGET_MS ? ", MISSED" : ""})`
  )
}
await server.stop()
