// The loaded files and the imports between them, which the map, outlines and the search all start from.
import * as Effect from "effect/Effect"
import { isTestPath, type SourcePath } from "../nodes.js"
import { selectRows } from "../queries.js"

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

export const withSlashes = (path: string): string => path.replaceAll("\\", "/")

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

/** From file to file. An inline module's imports count as its file's. */
export const fileImports = Effect.map(
  selectRows<"from" | "to", "fromFile" | "toFile">(
    `SELECT * { ?from code:importsModule ?to OPTIONAL { ?from code:definedIn ?fromFile } OPTIONAL { ?to code:definedIn ?toFile } }`
  ),
  (rows) => edgesOf(rows.map(({ from, fromFile = from, to, toFile = to }) => ({ from: fromFile, to: toFile })))
)
