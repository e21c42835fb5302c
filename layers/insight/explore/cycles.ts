// Import cycles that exist when a program starts: not through types alone, nor through imports that wait for a call.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import * as Graph from "effect/Graph"
import * as Record from "effect/Record"
import { definitionsAround, describeNodes } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { sourceReader } from "../sourceText.js"
import { type Edges, edgesOf, fileImports, reachedFrom, type SourceFile } from "./files.js"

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

const DYNAMIC_IMPORT = /\bimport\s*\(\s*(["'`/]|$)/

interface Import {
  readonly path: string
  /** The file of what it names in the end, which a re-export may put beyond the imported one. */
  readonly to: string
  /** It is in a function, is an `import()`, or names a type that the compiler erases. */
  readonly isDeferred: boolean
}

/** By file, the imports of loaded code that are not marked type-only. */
const importsIn = (files: ReadonlyMap<string, SourceFile>) =>
  Effect.gen(function* () {
    const rows = yield* selectForNodes<"from" | "path" | "line" | "target", "file" | "type">(
      files.keys(),
      (values) => `SELECT ?from ?path ?line ?target ?file ?type { VALUES ?from ${values}
        ?import code:definedIn ?from ; code:importPath ?path ; code:startLine ?line ; code:resolvesTo ?target .
        ?target a ?type FILTER NOT EXISTS { ?import code:isTypeOnly [] } OPTIONAL { ?target code:definedIn ?file } }`
    )
    const [around, read] = [yield* definitionsAround(files.keys()), yield* sourceReader]
    const ownersOf = (from: string, line: string) => around(from, Number(line)).map(({ iri }) => iri)
    const owners = yield* describeNodes(rows.flatMap(({ from, line }) => ownersOf(from, line)))
    return Record.map(
      Array.groupBy(rows, ({ from }) => from),
      (own, from) => {
        const { file, language } = files.get(from)!
        const lines = language === "python" ? [] : (read(file)?.split("\n") ?? [])
        return own.map(({ line, path, target, file: to = target, type = "" }): Import => ({
          path,
          to,
          isDeferred:
            (language !== "python" && /#(Trait|TypeAlias)$/.test(type)) ||
            ownersOf(from, line).some((iri) => owners.get(iri)?.kind === "Function") ||
            DYNAMIC_IMPORT.test(lines[Number(line) - 1] ?? "")
        }))
      }
    )
  })

/** The edges between these files, without those that only deferred imports make. */
const withoutDeferred = (files: ReadonlyMap<string, SourceFile>, edges: Edges) =>
  Effect.map(importsIn(files), (imports) => {
    /** The graph does not say which file one import is of: it is one that leads to its target, and that its path spells. */
    const mayBeOf = (from: string, { path, to }: Import): ReadonlyArray<string> => {
      if (edges.get(from)!.has(to)) return [to]
      const leading = [...edges.get(from)!].filter((each) => files.has(each) && reachedFrom(edges, each).has(to))
      const spelled = leading.filter((each) => path.split(/[^\w$-]+/).includes(stemOf(files.get(each)!)))
      return spelled.length > 0 ? spelled : leading
    }
    return edgesOf(
      [...files.keys()].flatMap((from) => {
        const [atStart, deferred] = Array.partition(imports[from] ?? [], ({ isDeferred }) => isDeferred)
        const dropped = new Set(deferred.flatMap((each) => mayBeOf(from, each)))
        if (dropped.size > 0) for (const to of atStart.flatMap((each) => mayBeOf(from, each))) dropped.delete(to)
        return [...edges.get(from)!].flatMap((to) => (dropped.has(to) ? [] : { from, to }))
      })
    )
  })

/** The largest first. */
export const importCycles = (files: ReadonlyArray<SourceFile>) =>
  Effect.gen(function* () {
    const running = files.filter(({ language }) => RUNS_IMPORTS.has(language))
    const byModule = new Map(running.map((file) => [file.module, file]))
    const imports = yield* fileImports(running, "code:importsAtRunTime")
    const suspects = new Set(components(imports).flat())
    const edges = yield* withoutDeferred(new Map([...byModule].filter(([module]) => suspects.has(module))), imports)
    return components(edges)
      .toSorted((a, b) => b.length - a.length || (a[0]! < b[0]! ? -1 : 1))
      .map((component): Cycle => {
        const loops = component.slice(0, MAX_STARTS).map((start) => loopThrough(edges, start))
        const [loop] = loops.sort((a, b) => a.length - b.length)
        return { loop: loop!.map((module) => byModule.get(module)!), size: component.length }
      })
  })
