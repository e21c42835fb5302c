// Loads a code base, and finds our node for a definition that an oracle names.
import * as Effect from "effect/Effect"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { sitesIn } from "../../layers/insight/sites.js"
import { Application, CodeGraph, GraphStore, select } from "../../src/index.js"
import type { Location } from "./Oracle.js"

const read = (root: string, language: string) =>
  Effect.gen(function* () {
    yield* (yield* CodeGraph.CodeGraph).load(root, { language })
    const store = yield* GraphStore.GraphStore
    const files = yield* select<"module" | "path">(store, "SELECT * { ?module code:relativePath ?path }")
    const nodes = yield* select<"node" | "path" | "name" | "start" | "end" | "qualified">(
      store,
      `SELECT * { ?node code:qualifiedName ?qualified ; code:definedIn/code:relativePath ?path ; code:name ?name ; code:startLine ?start ; code:endLine ?end }`
    )
    const pathOf = new Map(files.map(({ module, path }) => [module, path]))
    const edgesOf = (property: string) =>
      select<"caller" | "callee">(store, `SELECT * { ?caller ${property} ?callee ; a code:Function }`)
    return {
      paths: [...pathOf.values()].sort(),
      nodes,
      calls: yield* edgesOf("code:calls"),
      decorators: yield* select<"node" | "text">(store, "SELECT * { ?node a code:Function ; code:decorator ?text }"),
      overrides: yield* edgesOf("code:overrides"),
      implemented: yield* select<"type" | "trait">(store, "SELECT * { ?type code:implementsTrait ?trait }"),
      mayCall: yield* edgesOf("code:mayCall"),
      sites: (yield* sitesIn(store, pathOf.keys())).map((site) => ({ ...site, path: pathOf.get(site.module)! }))
    }
  }).pipe(Effect.provide(Application.layerMemory({ follow: "never" })), Effect.runPromise)

export const load = async (root: string, language: string) => {
  const graph = await read(root, language)
  const namesakes = new Map<string, Array<(typeof graph.nodes)[number]>>()
  for (const node of graph.nodes) {
    namesakes.set(`${node.path} ${node.name}`, [...(namesakes.get(`${node.path} ${node.name}`) ?? []), node])
  }
  const texts = new Map<string, ReadonlyArray<string>>()
  const linesOf = (path: string) =>
    texts.get(path) ?? texts.set(path, readFileSync(join(root, path), "utf8").split("\n")).get(path)!

  /** Overloads are one Function, so a signature with no body stands for the namesake beside it. */
  const isOverload = ({ line, path }: Location) =>
    language === "typescript" ||
    linesOf(path)
      .slice(Math.max(0, line - 4), line)
      .some((text) => /@.*overload/.test(text))

  const decoratorsOf = (iri: string) => graph.decorators.filter(({ node }) => node === iri).map(({ text }) => text)

  const nodeAt = (location: Location) => {
    const { isNode } = location
    if (isNode)
      return graph.nodes.find(
        ({ name, node, qualified }) => name === location.name && isNode(node, qualified, decoratorsOf(node))
      )?.node
    const candidates = namesakes.get(`${location.path} ${location.name}`) ?? []
    const distance = ({ start }: { start: string }) => Math.abs(Number(start) - location.line)
    const around = candidates.filter(({ end, start }) => Number(start) <= location.line && location.line <= Number(end))
    return (around.length > 0 || !isOverload(location) ? around : candidates).toSorted(
      (a, b) => distance(a) - distance(b)
    )[0]?.node
  }
  const textAt = (path: string, line: number) => (line > 0 ? linesOf(path)[line - 1]?.trim().slice(0, 100) : "")
  return { ...graph, root, nodeAt, textAt }
}

export type Graph = Awaited<ReturnType<typeof load>>
