// Scores `code:calls` and `code:mayCall` against the calls that Python packages really make.
// npm run bench:runtime -- [package…] [--misses]
import * as Effect from "effect/Effect"
import { execFileSync } from "node:child_process"
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { digest } from "../../layers/files/digest.js"
import { Application, CodeGraph, GraphStore, select } from "../../src/index.js"
import { debianPython, present } from "../support/corpus.js"
import type { Calls, Location } from "./Oracle.js"

const PACKAGES = ["django", "networkx", "docutils", "paramiko"]

const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url))

/** Runs a package's workload in a scratch folder. The trace is kept between runs. */
const traced = (name: string, root: string): Calls["edges"] => {
  const scripts = [beside("python-trace.py"), beside(`python-workloads/${name}.py`)] as const
  const folder = join(tmpdir(), "oxigraph-mcp-bench")
  const output = join(folder, `trace-${name}-${digest(...scripts.map((path) => readFileSync(path)))}.json`)
  if (!existsSync(output)) {
    mkdirSync(folder, { recursive: true })
    const cwd = mkdtempSync(join(folder, "workload-"))
    // Debian's packages belong to Debian's interpreter.
    execFileSync("/usr/bin/python3", ["-B", scripts[0], root, scripts[1], output], { cwd, stdio: ["ignore", 2, 2] })
    rmSync(cwd, { recursive: true })
  }
  return JSON.parse(readFileSync(output, "utf8"))
}

const load = (root: string) =>
  Effect.gen(function* () {
    yield* (yield* CodeGraph.CodeGraph).load(root, { language: "python" })
    const store = yield* GraphStore.GraphStore
    const functions = yield* select<"node" | "path" | "start">(
      store,
      "SELECT * { ?node a code:Function ; code:definedIn/code:relativePath ?path ; code:startLine ?start }"
    )
    const pairs = (property: string) =>
      Effect.map(
        select<"caller" | "callee">(store, `SELECT * { ?caller ${property} ?callee }`),
        (edges) => new Set(edges.map(({ callee, caller }) => `${caller} ${callee}`))
      )
    return { functions, calls: yield* pairs("code:calls"), mayCall: yield* pairs("code:mayCall") }
  }).pipe(Effect.provide(Application.layerMemory({ follow: "never" })), Effect.runPromise)

const score = async (name: string, showsMisses: boolean) => {
  const root = present(debianPython(name))
  const truth = traced(name, root)
  const { calls, functions, mayCall } = await load(root)
  const nodes = new Map(functions.map(({ node, path, start }) => [`${path}:${start}`, node]))
  const nodeAt = ({ line, path }: Location) => nodes.get(`${path}:${line}`) ?? `${path}:${line}`
  const made = [...new Map(truth.map((edge) => [`${nodeAt(edge[0])} ${nodeAt(edge[1])}`, edge]))]
  const missed = made.filter(([pair]) => !calls.has(pair) && !mayCall.has(pair))
  for (const [, [caller, callee, line]] of showsMisses ? missed : []) {
    const text = readFileSync(join(root, caller.path), "utf8").split("\n")[line - 1]
    console.log(`missed ${caller.path}:${line} -> ${callee.path}:${callee.line} ${callee.name} | ${text?.trim()}`)
  }
  const share = (count: number) => (count / made.length).toFixed(3)
  console.log(
    `${name}: ${made.length} edges at run time, recall ${share(made.filter(([pair]) => calls.has(pair)).length)} ` +
      `by calls and ${share(made.length - missed.length)} with mayCall; ${calls.size} calls and ${mayCall.size} ` +
      `mayCall edges, ratio ${(mayCall.size / calls.size).toFixed(2)}`
  )
}

const given = process.argv.slice(2).filter((each) => each !== "--misses")
for (const name of given.length > 0 ? given : PACKAGES) await score(name, process.argv.includes("--misses"))
