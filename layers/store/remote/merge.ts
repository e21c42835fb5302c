import * as Effect from "effect/Effect"
import { withDistinctMatches } from "../../sparql/distinct.js"
import { datasetClauses, outline } from "../../sparql/outline.js"
import { prologueOf, scan, type Scanned } from "../../sparql/tokens.js"
import type { Parameters } from "./Endpoint.js"
import type { Server } from "./Server.js"

const REPEATS = "{ SELECT ?s ?p ?o { ?s ?p ?o } GROUP BY ?s ?p ?o HAVING(COUNT(*) > 1) }"

const WARNING =
  "This server may match a triple once for each of the default graphs that holds it, so rows may repeat and counts be too high. Use DISTINCT, or query one graph."

/**
 * A default graph made of several is their merge, but some servers match a triple once for each graph. If this one
 * does so for the query's graphs, the query is rewritten; where it cannot be, `warn` is told.
 */
export const withDistinctTriples = (
  server: Server,
  query: Scanned,
  dataset: Parameters,
  warn: (warning: string) => void
): Effect.Effect<Scanned> =>
  Effect.gen(function* () {
    const chosen = dataset.filter(([name]) => name === "default-graph-uri").length
    const from = chosen > 0 ? [] : (datasetClauses(query)?.from ?? [])
    // A DESCRIBE with no pattern has no solutions to repeat.
    if (chosen + from.length < 2 || outline(query.tokens) === undefined) return query
    const probe = `${prologueOf(query)} SELECT ?s ${from.map((graph) => `FROM ${graph}`).join(" ")} { ${REPEATS} } LIMIT 1`
    const repeats = yield* Effect.match(server.solve(probe, dataset), {
      onSuccess: (results) => typeof results === "boolean" || results.rows.length > 0,
      onFailure: () => true
    })
    if (!repeats) return query
    const rewritten = withDistinctMatches(query)
    if (rewritten === undefined) warn(WARNING)
    return rewritten === undefined ? query : scan(rewritten)
  })
