// Import cycles that exist when a program starts: not through types alone, nor through imports that wait for a call.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import * as Graph from "effect/Graph"
import { definitionsAround, describeNodes } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { sourceReader } from "../sourceText.js"
import { type Edges, edgesOf, reachedFrom, type SourceFile } from "./files.js"

export interface Cycle {
  /** A shortest loop: each imports the next, and the last the first. */
  readonly loop: ReadonlyArray<SourceFile>
  /** How many files all lead to one another, these among them. */
  readonly size: number
}

/** Elsewhere, as in Rust, imports are only names. */
const RUNS_IMPORTS = new Set(["python", "typescript", "javascript"])
const MAX_STARTS = 50

const components = (edges: Edges): ReadonlyArray<ReadonlyArray<string>> => {
  const nodes = [...edges.keys()].sort()
  const graph = Graph.directed<string, undefined>((mutable) => {
    const indices = new Map(nodes.map((node) => [node, Graph.addNode(mutable, node)]))
    for (const [from, targets] of edges)
      for (const to of targets)
        if (indices.has(to)) Graph.addEdge(mutable, indices.get(from)!, indices.get(to)!, undefined)
  })
  return Graph.stronglyConnectedComponents(graph)
    .filter((component) => component.length > 1)
    .map((component) => component.map((at) => nodes[at]!).sort())
}

const loopThrough = (edges: Edges, start: string): ReadonlyArray<string> => {
  const paths = new Map([[start, [start]]])
  for (const [node, path] of paths) {
    if (edges.get(node)?.has(start)) return path
    for (const next of [...(edges.get(node) ?? [])].sort()) if (!paths.has(next)) paths.set(next, [...path, next])
  }
  return []
}

/** What an import of this file spells last: for a package's own file, its folder. */
const stemOf = ({ relativePath }: SourceFile): string =>
  relativePath.replace(/(\/(index|__init__))?\.\w+$/, "").replace(/.*\//, "")

/**
 * The graph says which files a file imports, and what each import names in the end, which a re-export may put in
 * another file. Such an import is taken to be of the imported file that leads there and that its path spells.
 */
const importsAtStart = (files: ReadonlyMap<string, SourceFile>, imports: Edges) =>
  Effect.gen(function* () {
    const rows = yield* selectForNodes<"from" | "path" | "line" | "target", "file" | "type">(
      files.keys(),
      (values) => `SELECT ?from ?path ?line ?target ?file ?type { VALUES ?from ${values}
        ?import code:definedIn ?from ; code:importPath ?path ; code:startLine ?line ; code:resolvesTo ?target
        FILTER NOT EXISTS { ?import code:isTypeOnly [] }
        OPTIONAL { ?target code:definedIn ?file } OPTIONAL { ?target a ?type FILTER(?type IN (code:Trait, code:TypeAlias)) } }`
    )
    const [around, read] = [yield* definitionsAround(files.keys()), yield* sourceReader]
    const owners = yield* describeNodes(
      rows.flatMap(({ from, line }) => around(from, Number(line)).map(({ iri }) => iri))
    )
    const pairs = Object.entries(Array.groupBy(rows, ({ from }) => from)).flatMap(([from, own]) => {
      const [{ file, language }, imported] = [files.get(from)!, imports.get(from)!]
      const lines = read(file)?.split("\n")
      return own.flatMap(({ line, path, target, file: to = target, type }) => {
        const isErased = type !== undefined && language !== "python"
        const isInFunction = around(from, Number(line)).some(({ iri }) => owners.get(iri)?.kind === "Function")
        if (
          isErased ||
          isInFunction ||
          /\bimport\s*\(\s*(["'`/]|$)/.test(language === "python" ? "" : (lines?.[Number(line) - 1] ?? ""))
        )
          return []
        if (imported.has(to)) return { from, to }
        const leading = [...imported].filter((each) => files.has(each) && reachedFrom(imports, each).has(to))
        const steps = path.split(/[^\w$-]+/)
        const spelled = leading.filter((each) => steps.includes(stemOf(files.get(each)!)))
        const packages = leading.filter(
          (each) => path.startsWith(".") && /\b(index|__init__)\.\w+$/.test(files.get(each)!.file)
        )
        const through = spelled.length > 0 ? spelled : packages
        return through.length === 1 ? { from, to: through[0]! } : []
      })
    })
    return edgesOf(pairs)
  })

/** The largest first. */
export const importCycles = (files: ReadonlyArray<SourceFile>, imports: Edges) =>
  Effect.gen(function* () {
    const byModule = new Map(files.flatMap((file) => (RUNS_IMPORTS.has(file.language) ? [[file.module, file]] : [])))
    const suspects = components(new Map([...imports].filter(([module]) => byModule.has(module)))).flat()
    const edges = yield* importsAtStart(new Map(suspects.map((module) => [module, byModule.get(module)!])), imports)
    return components(edges)
      .toSorted((a, b) => b.length - a.length || (a[0]! < b[0]! ? -1 : 1))
      .map((component): Cycle => {
        const loops = component.slice(0, MAX_STARTS).map((start) => loopThrough(edges, start))
        const [loop] = loops.sort((a, b) => a.length - b.length)
        return { loop: loop!.map((module) => byModule.get(module)!), size: component.length }
      })
  })
