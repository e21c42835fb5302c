import { Client } from "@modelcontextprotocol/sdk/client/index.js"
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js"
import { readFileSync } from "node:fs"
import { packageFile } from "../../layers/files/packageFile.js"

export const median = (values: ReadonlyArray<number>): number => values.toSorted((a, b) => a - b)[values.length >> 1]!

/** In milliseconds. */
export const timed = async (work: () => unknown): Promise<number> => {
  const started = performance.now()
  await work()
  return performance.now() - started
}

export const repeated = async <A>(times: number, work: (index: number) => Promise<A>): Promise<Array<A>> => {
  const results: Array<A> = []
  for (let index = 0; index < times; index++) results.push(await work(index))
  return results
}

/** A process's resident memory in MB on Linux: its peak, or `VmRSS` for now. */
export const megabytes = (pid: number | string, field = "VmHWM"): number =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]) / 1024

export const bin = packageFile("dist/bin.js")

/** Starts a server, by default ours, and connects to it as a client does. */
export const start = async (env: Record<string, string>, args = [bin]) => {
  const transport = new StdioClientTransport({ command: process.execPath, args, env })
  const client = new Client({ name: "bench", version: "1" })
  await client.connect(transport)
  const call = async (name: string, input: Record<string, unknown> = {}): Promise<string> => {
    const { content, isError } = await client.callTool({ name, arguments: input }, undefined, { timeout: 3_600_000 })
    const [{ text }] = content as [{ text: string }]
    if (isError) throw new Error(text)
    return text
  }
  return {
    pid: transport.pid!,
    call,
    query: (query: string) => call("sparql_query", { query, format: "csv" }),
    peak: () => megabytes(transport.pid!),
    stop: () => client.close()
  }
}

const figure = (value: number) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3))

/** Prints a measure beside what it is compared with, and whether their ratio is within the target. */
export const compare = (measure: string, ours: number, other: number, unit: string, target: number): void =>
  console.log(
    `${measure}: ${figure(ours)} against ${figure(other)} ${unit}, ratio ${(ours / other).toFixed(3)} (target ${target}${ours / other > target ? ", MISSED" : ""})`
  )
