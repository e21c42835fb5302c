import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { AccessDenied, type Failure, InvalidInput } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { graphName } from "../rdf/graphName.js"
import { type Noted, Rdf } from "../rdf/Rdf.js"
import { Sources } from "../sources/Sources.js"
import {
  type Changed,
  GraphStore,
  type QueryRequest,
  type QueryResult,
  type UpdateRequest
} from "../store/GraphStore.js"
import { firstKeyword, queryForms } from "../sparql/tokens.js"
import { fitted, type Run } from "./answer.js"
import { budgetOf, less } from "../../schemas/budget.js"
import { diagnose } from "./diagnose.js"
import { misspeltTerms, nothingLoaded, overriddenFrom, whyEmpty } from "./hints.js"
import { prepare } from "../sparql/prepare.js"
import { type AnswerFormat, unboundIn } from "./rows.js"
import { whyUnbound } from "./unbound.js"

export interface Question {
  readonly query: string
  /** A named graph's IRI, `"default"` or `"union"`. */
  readonly defaultGraph?: string | undefined
  readonly format?: AnswerFormat | undefined
}

/** SPARQL as users write it: the usual prefixes are predeclared, and errors point into their text. */
export interface Service {
  /** The whole result, as the SPARQL protocol wants it. */
  readonly query: (request: QueryRequest) => Effect.Effect<QueryResult & Noted, Failure>
  /** The result for a reader: cut at a row to the size limit, and with hints. */
  readonly answer: (question: Question) => Effect.Effect<{ readonly text: string } & Noted, Failure>
  readonly update: (request: Omit<UpdateRequest, "open">) => Effect.Effect<Changed & Noted, Failure>
}

export class Sparql extends Context.Tag("oxigraph-mcp/Sparql")<Sparql, Service>() {}

const UPDATE_FORMS = new Set(["INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"])

const prepareQuery = (query: string) =>
  Effect.tap(prepare(query), ({ written }) => {
    const form = firstKeyword(written)
    if (written.trim() === "")
      return new InvalidInput({ reason: "The query is empty. Try SELECT * { ?s ?p ?o } LIMIT 10." })
    if (!UPDATE_FORMS.has(form)) return Effect.void
    return new InvalidInput({ reason: `${form} is an update, and a query never writes. Send it with sparql_update.` })
  })

const prepareUpdate = (update: string) =>
  Effect.tap(prepare(update), ({ written }) => {
    const form = firstKeyword(written)
    if (!queryForms.has(form)) return Effect.void
    return new InvalidInput({ reason: `${form} is a query, not an update. Send it with sparql_query.` })
  })

/** A hint is a courtesy: failing to find one must not fail the answer. */
const orNoHints = Effect.orElseSucceed((): ReadonlyArray<string> => [])

export const make = Effect.gen(function* () {
  const store = yield* GraphStore
  const sources = yield* Sources
  const rdf = yield* Rdf
  const settings = yield* Settings

  return Sparql.of({
    query: (request) =>
      Effect.gen(function* () {
        const prepared = yield* prepareQuery(request.query)
        const notes = yield* sources.settle
        const result = yield* store
          .query({ ...request, query: prepared.text })
          .pipe(
            Effect.catchTag("SparqlSyntaxError", (error) => diagnose(prepared, error, request.baseIri !== undefined))
          )
        const run: Run = (query) => store.query({ ...request, query, resultFormat: "json" })
        const unbound = () => unboundIn(result, request.resultFormat ?? "json")
        const hints = yield* orNoHints(whyUnbound(run, prepared.scanned(), unbound))
        return { ...result, notes: [...(result.notes ?? []), ...hints, ...notes] }
      }),

    answer: ({ query, defaultGraph, format = "json" }) =>
      Effect.gen(function* () {
        const prepared = yield* prepareQuery(query)
        const graph = defaultGraph === "union" ? defaultGraph : yield* graphName("default_graph", defaultGraph)
        const defaultGraphs = graph === undefined ? undefined : [graph]
        const run: Run = (query, resultFormat) => store.query({ query, resultFormat, defaultGraphs })
        const unsettled = yield* sources.settle
        const scanned = prepared.scanned()
        const all = scanned.tokens
        const warnings = [...overriddenFrom(scanned, graph), ...unsettled]
        const misspelt = yield* orNoHints(misspeltTerms(run, all))
        const budget = less(yield* budgetOf(settings.maxResultChars), [...warnings, ...misspelt].join("\n").length)
        const { text, isEmpty, notes, unbound } = yield* fitted(run, { text: prepared.text, all }, format, budget).pipe(
          Effect.catchTag("SparqlSyntaxError", (error) => diagnose(prepared, error, false))
        )
        const reasons = yield* orNoHints(
          isEmpty && misspelt.length === 0 ? whyEmpty(store, run, all, graph) : nothingLoaded(store, all)
        )
        const hints = yield* orNoHints(whyUnbound(run, scanned, unbound))
        return { text, notes: [...notes, ...misspelt, ...hints, ...reasons, ...warnings] }
      }),

    update: (request) =>
      Effect.gen(function* () {
        if (settings.readOnly)
          return yield* new AccessDenied({ reason: "This server is read-only, and takes no updates." })
        const prepared = yield* prepareUpdate(request.update)
        // An update reads too, in its WHERE clauses.
        const notes = new Set(yield* sources.settle)
        const { baseIri, usingGraphs = [], usingNamedGraphs = [] } = request
        const mayProbe = usingGraphs.length + usingNamedGraphs.length === 0 && /SELECT/i.test(prepared.text)
        const run: Run = (query) => store.query({ query, baseIri })
        const hints = mayProbe ? yield* orNoHints(whyUnbound(run, prepared.scanned(), () => new Set())) : []
        const changed = yield* store
          .update({ ...request, update: prepared.text, open: (iri) => rdf.open(iri, (note) => notes.add(note)) })
          .pipe(
            Effect.catchTag("SparqlSyntaxError", (error) => diagnose(prepared, error, request.baseIri !== undefined))
          )
        return { ...changed, notes: [...(changed.notes ?? []), ...hints, ...notes] }
      })
  })
})

export const layer: Layer.Layer<Sparql, never, GraphStore | Sources | Rdf | Settings> = Layer.effect(Sparql, make)
