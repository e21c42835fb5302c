import * as Effect from "effect/Effect"

/** Waits for the next turn of the event loop, so that long work lets messages in, a cancellation among them. */
export const nextTurn: Effect.Effect<void> = Effect.async((resume) => void setImmediate(() => resume(Effect.void)))

const SLICE_MILLIS = 50

/** Tells a long loop when it has kept the event loop long enough. */
export class TimeSlice {
  #started = performance.now()

  get isOver(): boolean {
    return performance.now() - this.#started > SLICE_MILLIS
  }

  /** Waits for the next turn, and begins a new slice. */
  readonly next: Effect.Effect<void> = Effect.map(nextTurn, () => void (this.#started = performance.now()))
}
