// How much the rest of the code leans on a definition.
import * as Effect from "effect/Effect"
import { selectForNodes } from "../queries.js"
import { type Edges, selectInFiles, type SourceFile } from "./files.js"

const [DAMPING, ROUNDS] = [0.5, 20]

/** PageRank. The damping is low, or else small helpers at the end of every chain would gather all the rank. */
export const pageRank = (edges: Edges): ReadonlyMap<string, number> => {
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

/** The proven uses, by the definitions in these files, of definitions in other files. */
export const usesAcrossFiles = (files: ReadonlyArray<SourceFile>) =>
  selectInFiles<"to" | "other">(files, "?node code:calls|code:references ?to . ?to code:definedIn ?other").pipe(
    Effect.map((rows) =>
      rows.flatMap(({ module, node, other, to }) => (other === module ? [] : { module, from: node, to }))
    )
  )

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
