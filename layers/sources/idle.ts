import * as Effect from "effect/Effect"
import * as FiberHandle from "effect/FiberHandle"
import type * as Scope from "effect/Scope"

/** A question goes on for a moment after it has waited for the sources, and the next often follows at once. */
const QUIET_TIME = "300 millis"

/**
 * Runs `idleWork` whenever nothing else has happened for a moment. It gives a wrapper for everything else, which
 * interrupts that work, so the two never overlap.
 */
export const whenIdle = (
  idleWork: Effect.Effect<void>
): Effect.Effect<<A, E, R>(work: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>, never, Scope.Scope> =>
  Effect.gen(function* () {
    const handle = yield* FiberHandle.make()
    const start = yield* FiberHandle.runtime(handle)()
    let running = 0
    const enter = Effect.suspend(() => (running++, FiberHandle.clear(handle)))
    const leave = Effect.sync(() => --running === 0 && start(Effect.interruptible(Effect.delay(idleWork, QUIET_TIME))))
    return (work) =>
      Effect.acquireUseRelease(
        enter,
        () => work,
        () => leave
      )
  })
