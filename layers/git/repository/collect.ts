import * as Effect from "effect/Effect"
import type { GitError } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import { nextTurn } from "../../files/nextTurn.js"
import type { Location } from "../../files/repository/location.js"
import { reading } from "../../files/repository/Repository.js"

const TURN_MS = 20

/** Collects what a synchronous reader yields, pausing for other requests, for progress and for interruption. */
export const collect = <A>(
  location: Location,
  step: { readonly message: string; readonly total?: number },
  items: Iterator<A>
): Effect.Effect<Array<A>, GitError> =>
  Effect.gen(function* () {
    const collected: Array<A> = []
    const oneTurn = reading(location, () => {
      for (const end = performance.now() + TURN_MS; performance.now() < end;) {
        const next = items.next()
        if (next.done === true) return "done"
        collected.push(next.value)
      }
      return "paused"
    })
    while (true) {
      const outcome = yield* oneTurn
      if (collected.length > 0) yield* report({ ...step, done: collected.length })
      if (outcome === "done") return collected
      yield* nextTurn
    }
  })
