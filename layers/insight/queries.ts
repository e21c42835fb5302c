import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { asIri, literal } from "../../schemas/terms.js"
import { GraphStore, type QueryFailure } from "../store/GraphStore.js"
import { type Row, select } from "../store/select.js"

export const selectRows = <Bound extends string, Optional extends string = never>(query: string) =>
  Effect.flatMap(GraphStore, (store) => select<Bound, Optional>(store, query))

const TERMS_PER_QUERY = 500

const inBatches =
  (termOf: (value: string) => string | undefined) =>
  <Bound extends string, Optional extends string = never>(
    values: Iterable<string>,
    query: (rows: string) => string
  ): Effect.Effect<ReadonlyArray<Row<Bound, Optional>>, QueryFailure, GraphStore> => {
    const terms = [...new Set(values)].flatMap((value) => termOf(value) ?? [])
    return Effect.map(
      Effect.forEach(Array.chunksOf(terms, TERMS_PER_QUERY), (batch) =>
        selectRows<Bound, Optional>(query(`{ ${batch.join(" ")} }`))
      ),
      Array.flatten
    )
  }

/** Runs a query about many nodes, a batch at a time. `query` is given them as the rows of a VALUES clause. */
export const selectForNodes = inBatches((iri) => asIri(iri) && `<${iri}>`)

/** The same, for strings. */
export const selectForStrings = inBatches(literal)
