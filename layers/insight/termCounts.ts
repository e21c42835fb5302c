import * as Effect from "effect/Effect"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { shorten } from "../sparql/names.js"
import { ask } from "./nodes.js"

const NAMESPACES = new Map(Object.entries(prefixes))

/** An IRI as a query may write it. */
export const short = (iri: string): string => shorten(iri, NAMESPACES)

const countsOf = (pattern: string) =>
  Effect.map(
    ask<"term" | "count">(
      `SELECT ?term (COUNT(*) AS ?count) { ${pattern} } GROUP BY ?term ORDER BY DESC(?count) LIMIT 1000`
    ),
    (rows): ReadonlyMap<string, number> => new Map(rows.map(({ count, term }) => [short(term), Number(count)]))
  )

/** How often each class and each property is used in the default graph, by prefixed name, most used first. */
export const census = Effect.all({ classes: countsOf("?s a ?term"), properties: countsOf("?s ?term ?o") })
