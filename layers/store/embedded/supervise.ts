import * as Effect from "effect/Effect"
import { TimedOut } from "../../../schemas/errors.js"
import type { Engine } from "./engine/Engine.js"
import { inGiB } from "../limits.js"

/** Waits in real time: the engine and other processes run in it, whatever Clock the caller has. */
export const pause = (millis: number): Effect.Effect<void> =>
  Effect.async((resume) => {
    const timer = setTimeout(() => resume(Effect.void), millis)
    return Effect.sync(() => clearTimeout(timer))
  })

const CHECK_MILLIS = 50

/** Work that was about to finish anyway is not worth the cost of rebuilding the engine. */
const GRACE_MILLIS = 100

export interface Bounds {
  /** 0 for none. */
  readonly millis: number
  /** How much the process may grow meanwhile. */
  readonly bytes: number
}

/**
 * Runs `work`, which keeps an otherwise idle `engine` busy for who knows how long. The only way to stop the engine is
 * to end it, and that is done when the work is interrupted or passes its bounds.
 */
export const supervised = <A, E>(
  engine: Engine,
  { millis, bytes }: Bounds,
  work: Effect.Effect<A, E>
): Effect.Effect<A, E | TimedOut> => {
  const overrun = Effect.async<never, TimedOut>((resume) => {
    const startedAt = performance.now()
    // Most requests end before the first check, and need not pay for asking.
    let startBytes: number | undefined
    const timer = setInterval(
      () => {
        if (process.memoryUsage.rss() - (startBytes ??= process.memoryUsage.rss()) > bytes) {
          const message = `it needed over ${inGiB(bytes)} of memory. Add a LIMIT, or narrow the patterns.`
          void engine.stop({ kind: "crash", message })
        }
        if (millis === 0 || performance.now() - startedAt < millis) return
        clearInterval(timer)
        resume(Effect.fail(new TimedOut({ millis })))
      },
      Math.min(CHECK_MILLIS, millis || CHECK_MILLIS)
    )
    return Effect.sync(() => clearInterval(timer))
  })
  const halt = Effect.raceFirst(
    Effect.interruptible(Effect.ignore(engine.settled)),
    Effect.interruptible(
      Effect.zipRight(
        pause(GRACE_MILLIS),
        Effect.sync(() => void engine.stop())
      )
    )
  )
  return Effect.onError(Effect.raceFirst(Effect.interruptible(work), Effect.interruptible(overrun)), () =>
    engine.isBusy ? halt : Effect.void
  )
}
