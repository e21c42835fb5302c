// Counts the uses that find_references shows in neither of its blocks, by a language's oracle.
// npm run bench:hidden -- language folder… [--misses]
import * as Effect from "effect/Effect"
import { blindSpots } from "../../layers/insight/blindSpots.js"
import { spellingOf } from "../../layers/insight/mentions.js"
import { findReferences } from "../../layers/insight/references.js"
import { sitesOf } from "../../layers/insight/sites.js"
import { MayRead } from "../../layers/insight/sourceText.js"
import { TextIndexCache } from "../../layers/insight/textMentions.js"
import { Application, CodeGraph, GraphStore } from "../../src/index.js"
import { type Graph, load } from "./graph.js"
import { label } from "./measures.js"
import type { Line, Oracle, References } from "./Oracle.js"

const keyOf = ({ line, path }: Line) => `${path}:${line}`

/** The lines of the first block, with those of relatives, and all the places of the second. */
const answerFor = (symbol: string, graph: Graph) =>
  Effect.gen(function* () {
    const { declarations, node, relatives } = yield* findReferences({ symbol, limit: 0 })
    const definitions = [...declarations, ...relatives.map((each) => each.node)]
    const [names, targets] = [[spellingOf(node)], new Set<string>(definitions.map(({ iri }) => iri))]
    const sites = yield* sitesOf(yield* GraphStore.GraphStore, { targets, names })
    const { mentions } = yield* blindSpots({
      names,
      sites,
      definitions,
      unused: sites.proven.length === 0 ? [node] : [],
      namesInText: names,
      subjects: [node],
      inDetail: { names, places: Infinity }
    })
    return {
      first: new Set([
        ...graph.sites.filter(({ target }) => targets.has(target)).map(keyOf),
        ...definitions.map(({ relativePath, startLine }) => `${relativePath}:${startLine}`)
      ]),
      second: new Set(mentions.flatMap(({ places }) => places.map((each) => `${each.relativePath}:${each.line}`)))
    }
  })

const score = (title: string, graph: Graph, { uses }: References) =>
  Effect.gen(function* () {
    const proven = new Set(graph.sites.map((site) => `${site.target} ${keyOf(site)}`))
    const sizes: Array<number> = []
    let [all, listed, hidden, nodeless] = [0, 0, 0, 0]
    for (const [target, lines] of uses) {
      const node = graph.nodeAt(target)
      const missed = lines.filter((line) => !proven.has(`${node} ${keyOf(line)}`))
      all += lines.length
      if (node === undefined) nodeless += missed.length
      if (node === undefined || missed.length === 0) continue
      const { first, second } = yield* answerFor(node, graph)
      sizes.push(second.size)
      for (const line of missed.filter((each) => !first.has(keyOf(each)))) {
        if (second.has(keyOf(line))) listed++
        else if (++hidden && showsMisses)
          console.log(`hidden (${title}) ${keyOf(line)} -> ${label(target)} | ${graph.textAt(line.path, line.line)}`)
      }
    }
    const sizeAt = (share: number) => sizes.sort((a, b) => a - b)[Math.floor(sizes.length * share)] ?? 0
    console.log(
      `${graph.root}, ${title}: of ${all} lines, ${listed} only in the second block, ${hidden} in neither, and ${nodeless} ` +
        `of what has no node; the second block's median is ${sizeAt(0.5)} places, and its 90th percentile ${sizeAt(0.9)}`
    )
  })

const showsMisses = process.argv.includes("--misses")

const [language, ...roots] = process.argv.slice(2).filter((each) => each !== "--misses")
if (language === undefined || roots.length === 0) throw new Error("Give a language and at least one folder.")
const { oracle }: { oracle: Oracle } = await import(`./${language}.js`)

for (const root of roots) {
  const graph = await load(root, language)
  await Effect.gen(function* () {
    yield* (yield* CodeGraph.CodeGraph).load(root, { language })
    if (oracle.references) yield* score("oracle", graph, oracle.references(root, graph.paths))
    if (oracle.editorReferences) yield* score("editor", graph, oracle.editorReferences(root, graph.paths))
  }).pipe(
    Effect.provideService(TextIndexCache, {}),
    Effect.provideService(MayRead, () => true),
    Effect.provide(Application.layerMemory({ follow: "never" })),
    Effect.runPromise
  )
}
