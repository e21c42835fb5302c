import * as Effect from "effect/Effect"
import { counted } from "../../schemas/wording.js"
import type { QueryFailure, QueryRequest, QueryResult } from "../store/GraphStore.js"
import { limitOf, outline } from "../sparql/outline.js"
import { keyword, type Token } from "../sparql/tokens.js"
import { type Budget, CUT_NOTE_CHARS, fits, less, limitName, mostThatFit } from "../../schemas/budget.js"
import { namespacesOf } from "../sparql/names.js"
import { type AnswerFormat, type Rows, solutionRows, solutionsOf, tripleRows, unboundIn } from "./rows.js"
import { counting, limited, nextOffset, type Outlined, TOTAL } from "../sparql/window.js"

/** Runs complete SPARQL against the dataset that the user chose. */
export type Run = (
  query: string,
  resultFormat?: QueryRequest["resultFormat"]
) => Effect.Effect<QueryResult, QueryFailure>

export interface Fitted {
  readonly text: string
  readonly isEmpty: boolean
  /** What was cut, and the store's own warnings. */
  readonly notes: ReadonlyArray<string>
  /** The variables that some row leaves unbound. */
  readonly unbound: () => ReadonlySet<string>
}

/** Results up to this size are counted without a second run. One more is asked for, and Virtuoso sorts at most 10,000. */
const MIN_FETCHED_ROWS = 9_999
const MAX_FETCHED_ROWS = 250_000
const MAX_COUNTED_ROWS = 10_000_000
/** Triples cannot be counted without building them, so a graph is built whole from up to this many solutions. */
const MAX_CONSTRUCTED_SOLUTIONS = 100_000

export const isTrue = ({ body }: QueryResult): boolean => /"boolean"\s*:\s*true/.test(body)

const countSolutions = (run: Run, query: Outlined, most: number): Effect.Effect<number, QueryFailure> =>
  Effect.map(run(counting(query, most)), ({ body }) => Number(solutionsOf(body).results.bindings[0]?.[TOTAL]?.value))

const totalRows = (run: Run, query: Outlined, fetched: number): Effect.Effect<string> =>
  countSolutions(run, query, MAX_COUNTED_ROWS + 1).pipe(
    Effect.map((total) =>
      total > MAX_COUNTED_ROWS ? `more than ${counted(MAX_COUNTED_ROWS, "row")}` : counted(total, "row")
    ),
    Effect.catchAll((failure) =>
      Effect.succeed(
        `at least ${counted(fetched, "row")} (counting them ${failure._tag === "TimedOut" ? "timed out" : "failed"})`
      )
    )
  )

const cut = (rows: Rows, budget: Budget, total: string, advice: (shown: number) => string) => {
  const shown = mostThatFit(rows.count, rows.first, less(budget, CUT_NOTE_CHARS))
  const next =
    shown === 0 ? "The first alone is too long: select less of it, with SUBSTR for long text." : advice(shown)
  return {
    text: rows.first(shown),
    isEmpty: false,
    note: `Cut to fit ${limitName(budget)}: showing the first ${shown} of ${total}. ${next}`
  }
}

/** Runs a query and gives as much of its result as fits, without building much more than that. */
export const fitted = (
  run: Run,
  { text, all }: { readonly text: string; readonly all: ReadonlyArray<Token> },
  format: AnswerFormat,
  budget: Budget
): Effect.Effect<Fitted, QueryFailure> =>
  Effect.gen(function* () {
    const room = Math.min(budget.chars, budget.bytes)
    const shape = room === Infinity ? undefined : outline(all)
    const query = shape && { text, all, shape }
    const form = keyword(shape && all[shape.form])
    const most = Math.min(MAX_FETCHED_ROWS, Math.max(MIN_FETCHED_ROWS, Math.ceil(room / 4) - 1))
    const resultFormat = form === "ASK" || format === "table" || format === "spreadsheet" ? "json" : format
    const fetch = (source: string) =>
      Effect.map(run(source, resultFormat), (result) => ({
        result,
        rows: (): Rows => (result.form === "graph" ? tripleRows : solutionRows)(result.body, format, namespacesOf(all)),
        fitted: ({ note, ...shown }: Pick<Fitted, "text" | "isEmpty"> & { readonly note?: string }): Fitted => ({
          ...shown,
          notes: [...(note === undefined ? [] : [note]), ...(result.notes ?? [])],
          unbound: () => unboundIn(result, resultFormat)
        })
      }))
    const pageTriples = () =>
      "Narrow the pattern, page it with ORDER BY, LIMIT and OFFSET, or use export_rdf with a path."

    if (query && form === "CONSTRUCT" && limitOf(all, query.shape) > MAX_CONSTRUCTED_SOLUTIONS) {
      const solutions = yield* countSolutions(run, query, MAX_COUNTED_ROWS).pipe(
        Effect.catchTag("SparqlSyntaxError", () => Effect.succeed(0))
      )
      const start = solutions > MAX_CONSTRUCTED_SOLUTIONS ? yield* fetch(limited(query, most)) : undefined
      const rows = start?.rows()
      // Many solutions that make few triples, as when the template repeats itself, are built whole after all.
      if (start && rows && !fits(rows.first(rows.count), budget)) {
        const total = `${solutions === MAX_COUNTED_ROWS ? "at least " : ""}${counted(solutions, "solution")}`
        return start.fitted(cut(rows, budget, `the triples from ${total}`, pageTriples))
      }
    }

    const isWindowed = query !== undefined && form === "SELECT" && limitOf(all, query.shape) > most
    // A syntax error has to come from the text that was given.
    const fetched = yield* isWindowed
      ? Effect.catchTag(fetch(limited(query, most + 1)), "SparqlSyntaxError", () => fetch(text))
      : fetch(text)
    if (fetched.result.form === "boolean") {
      return fetched.fitted({
        text: String(fetched.result.body.trim() === "true" || isTrue(fetched.result)),
        isEmpty: false
      })
    }
    const rows = fetched.rows()
    const whole = rows.first(rows.count)
    const hasMore = isWindowed && rows.count > most
    if (!hasMore && (rows.count === 0 || fits(whole, budget)))
      return fetched.fitted({ text: whole, isEmpty: rows.count === 0 })
    if (fetched.result.form === "graph")
      return fetched.fitted(cut(rows, budget, counted(rows.count, "triple"), pageTriples))
    const total = hasMore ? yield* totalRows(run, query, rows.count) : counted(rows.count, "row")
    const pageRows = (shown: number) => {
      const page = `For the rest, repeat it with LIMIT ${shown} OFFSET ${query ? nextOffset(query, shown) : shown}`
      const order = shape?.clauses.has("ORDER") ? "" : " (ORDER BY keeps pages stable)"
      return `${page}${order}, or narrow or aggregate it.${format === "json" ? ' format: "table" fits more rows.' : ""}`
    }
    return fetched.fitted(cut(rows, budget, total, pageRows))
  })
