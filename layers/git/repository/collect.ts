import * as Effect from "effect/Effect"
import type { GitError } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import { type Location, reading } from "../../files/repository/Repository.js"

const SLICE_MS = 20

const nextTurn = Effect.async<void>((resume) => {
  setImmediate(() => resume(Effect.void))
})

/** Collects what a synchronous reader yields, pausing for other requests, for progress and for interruption. */
export const collect = <A>(
  location: Location,
  step: { readonly message: string; readonly total?: number },
  items: Iterator<A>
): Effect.Effect<Array<A>, GitError> =>
  Effect.gen(function* () {
    const collected: Array<A> = []
    const slice = reading(location, () => {
      for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
        const next = items.next()
        if (next.done === true) return "done"
        collected.push(next.value)
      }
      return "paused"
    })
    while (true) {
      const outcome = yield* slice
      if (collected.length > 0) yield* report({ ...step, done: collected.length })
      if (outcome === "done") return collected
      yield* nextTurn
    }
  })
