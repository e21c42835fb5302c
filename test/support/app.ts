import * as Effect from "effect/Effect"
import { Sources } from "../../layers/sources/Sources.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { select } from "../../layers/store/select.js"

/** The application on a memory store: `Effect.provide(app())`, or `app({ follow: "never" })`. */
export { layerMemory as app } from "../../src/runtime.js"

/** The solutions of a SELECT once sources have caught up with the disk, each term as its IRI or lexical form. */
export const rows = (query: string) =>
  Effect.gen(function* () {
    yield* (yield* Sources).settle
    return yield* select<string>(yield* GraphStore, query)
  })

/** `rows` as sorted lines, the values of each in the order of their variables' names, joined by spaces. */
export const lines = (query: string) =>
  Effect.map(rows(query), (solutions) =>
    solutions
      .map((row) =>
        Object.keys(row)
          .sort()
          .map((variable) => row[variable])
          .join(" ")
      )
      .sort()
  )
