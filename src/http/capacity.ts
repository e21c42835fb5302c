import * as Effect from "effect/Effect"
import { LimitExceeded } from "../../schemas/errors.js"

/** Counts running programs, and refuses one more than `most`. */
export const capacity = (most: number) => {
  let running = 0
  const idle = Effect.unsafeMakeLatch(true)
  const enter = Effect.suspend(() => {
    if (running >= most)
      return Effect.fail(
        new LimitExceeded({
          subject: "The number of running requests",
          limit: String(most),
          advice: "Try again shortly."
        })
      )
    running++
    return idle.close
  })
  const leave = Effect.suspend(() => (--running === 0 ? idle.open : Effect.void))
  return {
    admit: <A, E, R>(program: Effect.Effect<A, E, R>) =>
      Effect.acquireUseRelease(
        enter,
        () => program,
        () => leave
      ),
    drained: idle.await
  }
}
