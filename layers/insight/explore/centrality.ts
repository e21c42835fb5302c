// How much the rest of the code leans on a definition.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { type CodeNode, describeNodes, roleOf } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { batchesOf, type Edges, edgesOf, selectInFiles, type SourceFile } from "./files.js"

export interface Central {
  readonly node: CodeNode
  /** How many other files use it or its members. */
  readonly files: number
}

const [DAMPING, ROUNDS] = [0.5, 20]

/** PageRank. The damping is low, or else small helpers at the end of every chain would gather all the rank. */
const pageRank = (edges: Edges): ReadonlyMap<string, number> => {
  let ranks = new Map<string, number>()
  for (let round = 0; round < ROUNDS; round++) {
    const next = new Map<string, number>()
    for (const [from, targets] of edges) {
      const share = (1 + DAMPING * (ranks.get(from) ?? 0)) / targets.size
      for (const to of targets) next.set(to, (next.get(to) ?? 0) + share)
    }
    ranks = next
  }
  return ranks
}

/** For each definition in these files, the outermost one around it; and the lines of each of those, members included. */
const outermostIn = (files: ReadonlyArray<SourceFile>) =>
  Effect.gen(function* () {
    const rows = yield* selectInFiles<"start" | "end", "owner">(
      files,
      `?node code:startLine ?start ; code:endLine ?end ; code:qualifiedName [] FILTER NOT EXISTS { ?node a code:Module }
      OPTIONAL { ?owner code:contains|code:hasFunction ?node FILTER NOT EXISTS { ?owner a code:Module } }`
    )
    const definitions = new Map(
      rows.map((row) => [row.node, { ...row, start: Number(row.start), end: Number(row.end) }])
    )
    const lines = new Map<string, number>()
    const outermost = new Map<string, string>()
    for (const definition of definitions.values()) {
      const around = new Set([definition])
      for (const { owner = "" } of around) if (definitions.has(owner)) around.add(definitions.get(owner)!)
      const [{ end, module, start }, owner, top] = [definition, [...around][1], [...around].at(-1)!]
      // Rust's and Go's methods stand apart from their type.
      const isInside = owner?.module === module && owner.start <= start && end <= owner.end
      if (!isInside) lines.set(top.node, (lines.get(top.node) ?? 0) + end - start + 1)
      outermost.set(definition.node, top.node)
    }
    return { outermost, lines, homes: new Map(rows.map(({ module, node }) => [node, module])) }
  })

/** Each file of tests or examples is one user. What they use is the public interface, on which little else may lean. */
const usesByOthers = (files: ReadonlyArray<SourceFile>) =>
  Effect.forEach(batchesOf(files), (batch) =>
    selectForNodes<"module" | "to">(
      batch.map(({ module }) => module),
      (rows) => `SELECT DISTINCT ?module ?to { { VALUES ?module ${rows} ?module code:calls|code:references ?to } UNION
        { VALUES ?module ${rows} ?user code:definedIn ?module ; code:calls|code:references ?to } }`
    )
  ).pipe(Effect.map((found) => found.flat().map((row) => ({ ...row, node: row.module }))))

const usesAcrossFiles = (files: ReadonlyArray<SourceFile>) =>
  selectInFiles<"to" | "other">(files, "?node code:calls|code:references ?to . ?to code:definedIn ?other").pipe(
    Effect.map((rows) => rows.filter(({ module, other }) => other !== module))
  )

/** The outermost definitions of the project's own code that the rest leans on most. A use of a member counts for its type. */
export const centralIn = (files: ReadonlyArray<SourceFile>, limit: number) =>
  Effect.gen(function* () {
    const [others, own] = Array.partition(files, (file) => roleOf(file) === 0)
    const { homes, lines, outermost } = yield* outermostIn(own)
    const uses = [...(yield* usesAcrossFiles(own)), ...(yield* usesByOthers(others))].flatMap(({ module, node, to }) =>
      outermost.has(to) ? { module, from: outermost.get(node) ?? node, to: outermost.get(to)! } : []
    )
    const [byTarget, byUser] = [Array.groupBy(uses, ({ to }) => to), Array.groupBy(uses, ({ from }) => from)]
    const filesUsed = (iri: string) => new Set(byUser[iri]?.map(({ to }) => homes.get(to))).size
    const filesUsing = (iri: string) => new Set(byTarget[iri]!.map(({ module }) => module)).size
    // Rank alone would favour what one large file uses many times, and aliases of one line over the classes that do the work.
    const scoreOf = (iri: string, rank: number) =>
      Math.round(1000 * rank * (filesUsing(iri) + filesUsed(iri) / 2) * Math.sqrt(lines.get(iri)!))
    const best = Array.fromIterable(pageRank(edgesOf(uses)))
      .map(([iri, rank]) => ({ iri, score: scoreOf(iri, rank) }))
      .sort((a, b) => b.score - a.score || (a.iri < b.iri ? -1 : 1))
      .slice(0, limit)
    const nodes = yield* describeNodes(best.map(({ iri }) => iri))
    return best.map(({ iri }): Central => ({ node: nodes.get(iri)!, files: filesUsing(iri) }))
  })

/** Makes a function that says how many definitions provably use one of these. */
export const userCounts = (iris: Iterable<string>) =>
  Effect.map(
    selectForNodes<"node" | "count">(
      iris,
      (rows) =>
        `SELECT ?node (COUNT(DISTINCT ?user) AS ?count) { VALUES ?node ${rows} ?user code:calls|code:references ?node } GROUP BY ?node`
    ),
    (rows) => {
      const counts = new Map(rows.map(({ count, node }) => [node, Number(count)]))
      return (iri: string): number => counts.get(iri) ?? 0
    }
  )
