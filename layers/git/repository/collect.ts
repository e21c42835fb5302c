import * as Effect from "effect/Effect"
import type { GitError } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import { nextTurn } from "../../files/nextTurn.js"
import type { Location } from "../../files/repository/location.js"
import { reading } from "../../files/repository/Repository.js"

const TURN_MS = 20

interface Step {
  readonly message: string
  readonly total?: number
}

/** Runs a synchronous reader to its end, pausing at its yields for other requests, for progress and for interruption. */
export const runInTurns = <A>(
  location: Location,
  step: Step,
  reader: Iterator<unknown, A>
): Effect.Effect<A, GitError> =>
  Effect.gen(function* () {
    let done = 0
    const oneTurn = reading(location, () => {
      for (const end = performance.now() + TURN_MS; ; done++) {
        const next = reader.next()
        if (next.done === true || performance.now() >= end) return next
      }
    })
    while (true) {
      const last = yield* oneTurn
      if (last.done !== true) done++
      if (done > 0) yield* report({ ...step, done })
      if (last.done === true) return last.value
      yield* nextTurn
    }
  })

function* collecting<A>(items: Iterable<A>): Generator<unknown, Array<A>> {
  const collected: Array<A> = []
  for (const item of items) yield collected.push(item)
  return collected
}

/** All that a synchronous reader yields, read in turns. */
export const collect = <A>(location: Location, step: Step, items: Iterable<A>): Effect.Effect<Array<A>, GitError> =>
  runInTurns(location, step, collecting(items))
