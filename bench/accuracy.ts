// Scores definitions and call edges against independent oracles.
// npm run bench:accuracy -- [definitions|calls] [language [folder]] [--misses]
import * as Effect from "effect/Effect"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { Application, CodeGraph, GraphStore, select } from "../src/index.js"
import type { Location, Oracle } from "./accuracy/Oracle.js"
import { clone, debianCrate, debianPython, effectSources, present } from "./support/corpus.js"

const SUITES = {
  definitions: { python: [debianPython("django")], typescript: [effectSources], rust: [clone("tokio")] },
  calls: {
    typescript: [clone("hono", "src"), clone("zod", "packages/zod/src"), effectSources],
    python: ["django", "flask", "jinja2", "rich"].map(debianPython),
    rust: ["semver", "regex-syntax", "xml-rs", "bytes", "json"].map(debianCrate)
  }
}

const load = (root: string, language: string) =>
  Effect.gen(function* () {
    yield* (yield* CodeGraph.CodeGraph).load(root, { language })
    const store = yield* GraphStore.GraphStore
    const files = yield* select<"path">(store, "SELECT ?path { ?m code:relativePath ?path }")
    const nodes = yield* select<"node" | "path" | "name" | "start" | "end">(
      store,
      `SELECT * { ?node code:qualifiedName [] ; code:definedIn/code:relativePath ?path ; code:name ?name ; code:startLine ?start ; code:endLine ?end }`
    )
    const edges = yield* select<"caller" | "callee">(store, "SELECT * { ?caller code:calls ?callee ; a code:Function }")
    return { paths: files.map(({ path }) => path).sort(), nodes, edges }
  }).pipe(Effect.provide(Application.layerMemory({ follow: "never" })), Effect.runPromise)

const [showsMisses, given] = [
  process.argv.includes("--misses"),
  process.argv.slice(2).filter((each) => each !== "--misses")
]
const ratio = (part: number, whole: number) => (whole === 0 ? 1 : part / whole).toFixed(4)

const score = async (measure: string, language: string, root: string) => {
  const { oracle }: { oracle: Oracle } = await import(`./accuracy/${language}.js`)
  const { edges, nodes, paths } = await load(present(root), language)
  const namesakes = new Map<string, Array<(typeof nodes)[number]>>()
  for (const node of nodes)
    namesakes.set(`${node.path} ${node.name}`, [...(namesakes.get(`${node.path} ${node.name}`) ?? []), node])
  const sourceLines = (path: string) => readFileSync(join(root, path), "utf8").split("\n")
  /** Overloads are one Function, so a signature with no body stands for the namesake beside it. */
  const isOverload = ({ line, path }: Location) =>
    language === "typescript" ||
    sourceLines(path)
      .slice(Math.max(0, line - 4), line)
      .some((text) => /@.*overload/.test(text))
  const nodeAt = (location: Location) => {
    const candidates = namesakes.get(`${location.path} ${location.name}`) ?? []
    const distance = ({ start }: (typeof nodes)[number]) => Math.abs(Number(start) - location.line)
    const around = candidates.filter(({ end, start }) => Number(start) <= location.line && location.line <= Number(end))
    return (around.length > 0 || !isOverload(location) ? around : candidates).toSorted(
      (a, b) => distance(a) - distance(b)
    )[0]?.node
  }
  const label = ({ line, name, path }: Location) => `${path}:${line} ${name}`

  if (measure === "definitions") {
    const wanted = oracle.definitions(root, paths)
    const missed = wanted.filter((each) => nodeAt(each) === undefined)
    if (showsMisses) for (const each of missed) console.log(`missed ${label(each)}`)
    return console.log(
      `${language} ${root}: ${wanted.length - missed.length} of ${wanted.length} definitions, ${ratio(wanted.length - missed.length, wanted.length)}`
    )
  }
  const truth = oracle.calls(root, paths)
  const seen = truth.seen && new Set(truth.seen.map(nodeAt))
  const ours = new Set(
    edges
      .filter(({ callee, caller }) => !seen || (seen.has(caller) && seen.has(callee)))
      .map(({ callee, caller }) => `${caller} ${callee}`)
  )
  const theirs = new Map(
    truth.edges.map((edge) => [`${nodeAt(edge[0]) ?? label(edge[0])} ${nodeAt(edge[1]) ?? label(edge[1])}`, edge])
  )
  const agreed = [...ours].filter((edge) => theirs.has(edge)).length
  for (const edge of showsMisses ? ours : [])
    if (!theirs.has(edge)) console.log(`extra ${edge.replace(/https\S+?function\/[^/]+\//g, "")}`)
  for (const [edge, [caller, callee, line]] of showsMisses ? theirs : []) {
    if (!ours.has(edge))
      console.log(
        `missed ${caller.path}:${line} -> ${label(callee)} | ${sourceLines(caller.path)[line - 1]?.trim().slice(0, 100)}`
      )
  }
  console.log(
    `${language} ${root}: ${theirs.size} edges, precision ${ratio(agreed, ours.size)}, recall ${ratio(agreed, theirs.size)}`
  )
}

for (const [measure, languages] of Object.entries(SUITES)) {
  for (const [language, roots] of Object.entries(languages)) {
    if (measure !== (given[0] ?? measure) || language !== (given[1] ?? language)) continue
    for (const root of given[2] ? [given[2]] : roots) await score(measure, language, root)
  }
}
