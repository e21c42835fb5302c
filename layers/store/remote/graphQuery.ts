// A server may cut the result of a CONSTRUCT or a DESCRIBE without saying so, and what is left is still valid. So the
// same pattern is asked as a SELECT, whose rows can be counted, and the result is checked against that.

import * as Effect from "effect/Effect"
import { messageOf, SparqlError, StoreError } from "../../../schemas/errors.js"
import { outline } from "../../sparql/outline.js"
import { keyword, prologueOf, type Scanned } from "../../sparql/tokens.js"
import { instantiator, templateOf, variablesOf } from "../embedded/engine/template.js"
import type { QueryRequest, QueryResult } from "../GraphStore.js"
import { withNotes } from "../notes.js"
import { converted } from "./documents.js"
import type { EndpointFailure, Parameters } from "./Endpoint.js"
import { toNTriples } from "../solutions.js"
import { CutShort, isRound, type Server } from "./Server.js"

const rowsOf = (server: Server, select: string, dataset: Parameters) =>
  Effect.map(server.solve(select, dataset), (results) => (typeof results === "boolean" ? [] : results.rows))

/** The text of a query's FROM clauses, and of its pattern with all that follows. */
const clausesOf = ({ text, tokens }: Scanned) => {
  const shape = outline(tokens)
  const where = shape && shape.open - Number(keyword(tokens[shape.open - 1]) === "WHERE")
  const from = tokens.findIndex((token) => keyword(token) === "FROM")
  const offset = (at: number | undefined) => tokens[at ?? tokens.length]?.start ?? text.length
  return {
    shape,
    head: tokens.slice(0, from < 0 ? where : from),
    from: from < 0 ? "" : `${text.slice(offset(from), offset(where))}\n`,
    body: shape && `${text.slice(offset(shape.open))}\n`,
    isSliced: ["LIMIT", "OFFSET"].some((clause) => shape?.clauses.has(clause))
  }
}

/** The triples of a CONSTRUCT, from its solutions. */
const constructed = (server: Server, query: Scanned, dataset: Parameters) =>
  Effect.gen(function* () {
    const { shape, head, from, body, isSliced } = clausesOf(query)
    if (shape === undefined) return []
    const hasTemplate = keyword(query.tokens[shape.form + 1]) === "{"
    const clause = hasTemplate ? head.slice(shape.form + 2, -1) : query.tokens.slice(shape.open + 1, shape.close)
    const template = yield* Effect.try({
      try: () => templateOf(clause, prologueOf(query), undefined),
      catch: (thrown) => new SparqlError({ reason: messageOf(thrown) })
    })
    const variables = [...new Set(variablesOf(template))]
    const everySolutionCounts = isSliced || template.flat(2).some((token) => token[0] === "_")
    const projection = `${everySolutionCounts ? "" : "DISTINCT"} ${variables.join(" ") || "(1 AS ?_one)"}`
    const rows = yield* rowsOf(server, `${prologueOf(query)} SELECT ${projection} ${from} WHERE ${body}`, dataset)
    const instantiate = instantiator(template, variables, undefined, () => {})
    return rows.flatMap((row) => instantiate(variables.map((name) => toNTriples(row[name.slice(1)]))))
  })

/** What any server's description holds: the triples whose subject is a described resource. */
const described = (server: Server, query: Scanned, dataset: Parameters) => {
  const { head, from, body = "{}", shape } = clausesOf(query)
  const targets = head.slice(head.findIndex((token) => keyword(token) === "DESCRIBE") + 1)
  const named = targets[0]?.text === "*" ? query.tokens.slice(shape?.open, shape?.close) : targets
  const isTarget = (kind: string) => kind === "variable" || (named === targets && (kind === "iri" || kind === "name"))
  const resources = [...new Set(named.filter(({ kind }) => isTarget(kind)).map(({ text }) => text))].map((target) =>
    /^[?$]/.test(target)
      ? `{ { SELECT (${target} AS ?_s) WHERE ${body} } FILTER(BOUND(?_s)) }`
      : `{ VALUES ?_s { ${target} } }`
  )
  const select = `${prologueOf(query)} SELECT DISTINCT ?_s ?_p ?_o ${from} { { ${resources.join(" UNION ")} } ?_s ?_p ?_o }`
  return Effect.map(rowsOf(server, select, dataset), (rows) =>
    rows.map(({ _s, _p, _o }) => `${toNTriples(_s)} ${toNTriples(_p)} ${toNTriples(_o)} .`)
  )
}

const UNCHECKED = "The server could not confirm that this result is whole."

/** The whole result of a CONSTRUCT or a DESCRIBE, or an error. */
export const graphQuery = (
  server: Server,
  query: Scanned,
  dataset: Parameters,
  format: NonNullable<QueryRequest["graphFormat"]>
): Effect.Effect<QueryResult, EndpointFailure> =>
  Effect.gen(function* () {
    const convert = (text: string) => converted(text, "turtle", format, "default")
    const result = (body: string, notes: ReadonlyArray<string> = []) =>
      withNotes({ form: "graph", body } as const, notes)
    const given = yield* convert(yield* server.construct(query.text, dataset))
    const isDescribe = query.tokens.some((token) => keyword(token) === "DESCRIBE")
    const lines = yield* Effect.catchIf(
      (isDescribe ? described : constructed)(server, query, dataset),
      (failure) => !(failure instanceof CutShort),
      () => Effect.succeed(undefined)
    )
    if (lines === undefined) return result(given.text, [...(given.notes ?? []), UNCHECKED])
    // A description may hold more than `described` finds, so one that ends at a round number may still be cut.
    if (isDescribe && isRound(given.triples - (given.triples % 2))) {
      yield* rowsOf(server, `SELECT * { ?s ?p ?o } LIMIT ${given.triples + 1}`, dataset)
    }
    const distinct = [...new Set(lines)]
    if (distinct.length <= given.triples) return result(given.text, given.notes)
    // Literals of equal value are one triple to the engine, so the two are counted alike.
    const expected = yield* convert(distinct.join("\n"))
    if (expected.triples <= given.triples) return result(given.text, given.notes)
    // With a LIMIT the two requests may have met different solutions, and either result is right.
    if (clausesOf(query).isSliced) return result(expected.text, expected.notes)
    return yield* new StoreError({
      reason: `The SPARQL server at ${server.endpoint.location} cut its results at ${given.triples} of ${expected.triples} triples, so they are not given.`,
      advice: "Ask for less, or raise the server's limit."
    })
  })
