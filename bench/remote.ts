// Django in the SPARQL server at VIRTUOSO_URL, against the embedded store.
// scripts/with-virtuoso.sh npm run bench:remote
import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { debianPython, present } from "./support/corpus.js"
import { median, repeated, start, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const NAMES = ["slugify", "get_object_or_404", "import_string", "mark_safe", "force_str", "render_to_string", "urlize"]
const url = process.env.VIRTUOSO_URL ?? assert.fail("Set VIRTUOSO_URL.")

const measure = async (name: string, env: Record<string, string>) => {
  const [server, dump] = [await start(env), join(scratch(), "all.nt")]
  const millis = await timed(() => server.call("load_code", { path: present(debianPython("django")) }))
  const latency = async (tool: string, input: (name: string) => Record<string, string>) =>
    median(
      await repeated(3 * NAMES.length, (at) => timed(() => server.call(tool, input(NAMES[at % NAMES.length]!))))
    ).toFixed(0)
  const [find, trace] = [
    await latency("find_symbol", (name) => ({ name })),
    await latency("trace_calls", (symbol) => ({ symbol, direction: "callers" }))
  ]
  await server.call("export_rdf", { path: dump, graph: "default" })
  await server.stop()
  const triples = readFileSync(dump, "utf8").trim().split("\n")
  console.log(
    `${name}: ${triples.length} triples at ${((1000 * triples.length) / millis).toFixed(0)} a second; find_symbol ${find} ms, trace_calls ${trace} ms`
  )
  return triples.filter((triple) => /#(type|calls|qualifiedName|startLine|endLine|definedIn)> /.test(triple)).sort()
}

const embedded = await measure("embedded", { OXIGRAPH_STORE_PATH: scratch() })
const remote = await measure("remote", { OXIGRAPH_STORE_URL: url, OXIGRAPH_STORE_GRAPH: `urn:x:bench:${Date.now()}` })
assert.ok(String(embedded) === String(remote), "the two stores differ")
console.log(`Both hold the same ${remote.length} triples of definitions and calls.`)
