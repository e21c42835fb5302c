// The loaded files and the imports between them, which the map, outlines and the search all start from.
import * as Effect from "effect/Effect"
import { isTestPath, type SourcePath } from "../nodes.js"
import { selectForNodes, selectRows } from "../queries.js"

export interface SourceFile extends SourcePath {
  readonly module: string
  readonly lines: number
  readonly language: string
}

export const loadedFiles = Effect.map(
  selectRows<"module" | "file" | "relativePath" | "lines" | "language", "isTest">(
    `SELECT * { ?module code:relativePath ?relativePath ; code:filePath ?file ; code:endLine ?lines ; code:language ?language
      OPTIONAL { ?module code:isTest ?isTest } }`
  ),
  (rows): ReadonlyArray<SourceFile> =>
    rows
      .map((row) => ({
        ...row,
        lines: Number(row.lines),
        isTest: row.isTest !== undefined || isTestPath(row.relativePath)
      }))
      .sort((a, b) => (a.file < b.file ? -1 : 1))
)

export const rootOf = ({ file, relativePath }: SourcePath): string => file.slice(0, -relativePath.length - 1)

export const linesIn = (files: ReadonlyArray<SourceFile>): number => files.reduce((sum, { lines }) => sum + lines, 0)

/** Each node with those that it leads to. */
export type Edges = ReadonlyMap<string, ReadonlySet<string>>

export const edgesOf = (pairs: Iterable<{ readonly from: string; readonly to: string }>): Edges => {
  const edges = new Map<string, Set<string>>()
  for (const { from, to } of pairs) if (from !== to) edges.set(from, (edges.get(from) ?? new Set<string>()).add(to))
  return edges
}

/** A node, and all that it leads to, nearest first. */
export const reachedFrom = (edges: Edges, start: string): ReadonlySet<string> => {
  const reached = new Set([start])
  for (const node of reached) for (const next of edges.get(node) ?? []) reached.add(next)
  return reached
}

const [LINES_PER_QUERY, MIN_LINES] = [15_000, 50]

/** Files in groups that are small enough for a remote store, which cuts a result of many rows. */
export const batchesOf = (files: ReadonlyArray<SourceFile>): ReadonlyArray<ReadonlyArray<SourceFile>> => {
  const batches: Array<Array<SourceFile>> = []
  let room = 0
  for (const file of files) {
    const size = Math.max(file.lines, MIN_LINES)
    if (size > room) {
      batches.push([])
      room = LINES_PER_QUERY
    }
    batches.at(-1)!.push(file)
    room -= size
  }
  return batches
}

/** Matches a pattern about `?node` with each file and each thing defined in it. `?module` is the file. */
export const selectInFiles = <Bound extends string, Optional extends string = never>(
  files: ReadonlyArray<SourceFile>,
  pattern: string
) =>
  Effect.map(
    Effect.forEach(batchesOf(files), (batch) => {
      const modules = batch.map(({ module }) => module)
      return Effect.zipWith(
        selectForNodes<Bound | "node", Optional>(modules, (rows) => `SELECT * { VALUES ?node ${rows} ${pattern} }`),
        selectForNodes<Bound | "node" | "module", Optional>(
          modules,
          (rows) => `SELECT * { VALUES ?module ${rows} ?node code:definedIn ?module . ${pattern} }`
        ),
        (own, inside) => [...own.map((row) => ({ ...row, module: row.node })), ...inside]
      )
    }),
    (found) => found.flat()
  )

/** From file to file. An inline module's imports count as its file's. */
export const fileImports = (
  files: ReadonlyArray<SourceFile>,
  property: "code:importsModule" | "code:importsAtRunTime" = "code:importsModule"
) =>
  Effect.gen(function* () {
    const inline = yield* selectRows<"node" | "module">("SELECT * { ?node a code:Module ; code:definedIn ?module }")
    const fileOf = new Map(inline.map(({ module, node }) => [node, module]))
    const rows = yield* selectForNodes<"from" | "to">(
      [...files.map(({ module }) => module), ...fileOf.keys()],
      (modules) => `SELECT * { VALUES ?from ${modules} ?from ${property} ?to }`
    )
    return edgesOf(rows.map(({ from, to }) => ({ from: fileOf.get(from) ?? from, to: fileOf.get(to) ?? to })))
  })
