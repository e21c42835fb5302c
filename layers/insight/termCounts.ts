import * as Effect from "effect/Effect"
import { shortIri } from "../sparql/shortIri.js"
import { selectRows } from "./queries.js"

/** How often each class and each property is used in the default graph, by prefixed name, most used first. */
export interface TermCounts {
  readonly classes: ReadonlyMap<string, number>
  readonly properties: ReadonlyMap<string, number>
}

const countsOf = (pattern: string) =>
  Effect.map(
    selectRows<"term" | "count">(
      `SELECT ?term (COUNT(*) AS ?count) { ${pattern} } GROUP BY ?term ORDER BY DESC(?count) LIMIT 1000`
    ),
    (rows): ReadonlyMap<string, number> => new Map(rows.map(({ count, term }) => [shortIri(term), Number(count)]))
  )

export const termCounts = Effect.all({ classes: countsOf("?s a ?term"), properties: countsOf("?s ?term ?o") })
