import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { explain, type Failure, messageOf } from "../schemas/errors.js"

/** What to tell a user about a program that did not succeed, for whatever reason. */
export const explainCause = (cause: Cause.Cause<Failure>): string =>
  Option.match(Cause.failureOption(cause), {
    onSome: explain,
    onNone: () =>
      Cause.isInterruptedOnly(cause)
        ? "The request was stopped before it finished."
        : `Internal error: ${messageOf(Cause.squash(cause))}\nThis is a fault in oxigraph-mcp; its log on stderr has the details.`
  })

export const logDefects = <A, E, R>(program: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.tapDefect(program, (cause) => Effect.logError("Internal error", cause))
