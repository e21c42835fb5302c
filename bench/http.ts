// Fifty clients, half on MCP and half on the SPARQL protocol, read and write on loopback.
// npm run bench:http -- [seconds]
import { Client } from "@modelcontextprotocol/sdk/client/index.js"
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js"
import { setTimeout as sleep } from "node:timers/promises"
import { median, megabytes, repeated, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"
import { served } from "./support/served.js"

const [CLIENTS, SAMPLES, SECONDS] = [50, 6, Number(process.argv[2] ?? 60)]
const READ = "SELECT ?n { <urn:x:counter> <urn:x:at> ?n }"
const WRITE = "DELETE { ?c <urn:x:at> ?n } INSERT { ?c <urn:x:at> ?m } WHERE { ?c <urn:x:at> ?n BIND(?n + 1 AS ?m) }"

const { address, headers, pid } = await served(scratch())
type Send = (kind: "query" | "update", text: string) => Promise<string>

const overProtocol: Send = async (kind, text) => {
  const response = await fetch(`${address}/sparql`, {
    method: "POST",
    body: new URLSearchParams({ [kind]: text }),
    headers: { ...headers, accept: "text/csv" }
  })
  return response.ok ? response.text() : Promise.reject(new Error(await response.text()))
}

const overMcp = async (): Promise<Send> => {
  const client = new Client({ name: "bench", version: "1" })
  await client.connect(new StreamableHTTPClientTransport(new URL(`${address}/mcp`), { requestInit: { headers } }))
  return async (kind, text) => {
    const { content, isError } = await client.callTool({ name: `sparql_${kind}`, arguments: { [kind]: text } })
    return isError ? Promise.reject(new Error(JSON.stringify(content))) : ""
  }
}

await overProtocol("update", "INSERT DATA { <urn:x:counter> <urn:x:at> 0 }")
const [latencies, end] = [[] as Array<number>, performance.now() + SECONDS * 1000]
let [writes, errors] = [0, 0]
const work = async (send: Send) => {
  for (let turn = 0; performance.now() < end; turn++) {
    const request = () => (turn % 4 === 0 ? send("update", WRITE).then(() => writes++) : send("query", READ))
    latencies.push(await timed(() => request().catch((thrown) => errors++ === 0 && console.error(thrown))))
  }
}
const [memory] = await Promise.all([
  repeated(SAMPLES, () => sleep((SECONDS * 1000) / SAMPLES).then(() => megabytes(pid, "VmRSS").toFixed(0))),
  ...Array.from({ length: CLIENTS }, async (_, index) => work(index % 2 === 0 ? overProtocol : await overMcp()))
])
const lost = writes - Number((await overProtocol("query", READ)).split("\r\n")[1])
console.log(
  `${latencies.length} requests, ${writes} of them writes: ${errors} errors, ${lost} lost, median ${median(latencies).toFixed(0)} ms; memory ${memory.join(", ")} MB`
)
process.exit(errors === 0 && lost === 0 ? 0 : 1)
