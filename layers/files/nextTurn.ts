import * as Effect from "effect/Effect"

/** Waits for the next turn of the event loop, so that long work lets messages in, a cancellation among them. */
export const nextTurn: Effect.Effect<void> = Effect.async((resume) => void setImmediate(() => resume(Effect.void)))
