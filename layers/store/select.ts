import * as Effect from "effect/Effect"
import { PROLOGUE } from "../sparql/names.js"
import type { QueryFailure, Service } from "./GraphStore.js"

/** A solution with each term reduced to its IRI or lexical form. An unbound variable is absent. */
export type Row<Bound extends string, Optional extends string = never> = Readonly<
  Record<Bound, string> & Partial<Record<Optional, string>>
>

interface ResultsJson {
  readonly results: { readonly bindings: ReadonlyArray<Record<string, { readonly value: string }>> }
}

/** Runs one of our own SELECT queries. Text from outside goes into it through `literal` or `asIri` only. */
export const select = <Bound extends string, Optional extends string = never>(
  store: Service,
  query: string
): Effect.Effect<ReadonlyArray<Row<Bound, Optional>>, QueryFailure> =>
  Effect.map(store.query({ query: PROLOGUE + query }), ({ body }) =>
    (JSON.parse(body) as ResultsJson).results.bindings.map((binding) => {
      const row: Record<string, string> = {}
      for (const [variable, term] of Object.entries(binding)) row[variable] = term.value
      return row as Row<Bound, Optional>
    })
  )
