import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { asIri } from "../../schemas/terms.js"
import { GraphStore, type QueryFailure } from "../store/GraphStore.js"
import { type Row, select } from "../store/select.js"

export const selectRows = <Bound extends string, Optional extends string = never>(query: string) =>
  Effect.flatMap(GraphStore, (store) => select<Bound, Optional>(store, query))

const NODES_PER_QUERY = 500

/** Runs a query about many nodes, a batch at a time. `query` is given them as the rows of a VALUES clause. */
export const selectForNodes = <Bound extends string, Optional extends string = never>(
  iris: Iterable<string>,
  query: (rows: string) => string
): Effect.Effect<ReadonlyArray<Row<Bound, Optional>>, QueryFailure, GraphStore> =>
  Effect.map(
    Effect.forEach(Array.chunksOf([...new Set(iris)].filter(asIri), NODES_PER_QUERY), (batch) =>
      selectRows<Bound, Optional>(query(`{ ${batch.map((iri) => `<${iri}>`).join(" ")} }`))
    ),
    Array.flatten
  )
