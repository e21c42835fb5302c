import * as Cause from "effect/Cause"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import type { Failure } from "../../schemas/errors.js"
import { explainCause, logDefects } from "../failure.js"
import type { Run } from "../mcp/handlers.js"
import type { Application } from "../runtime.js"
import { type Exchange, Refusal } from "./exchange.js"

const STATUSES: Record<Failure["_tag"], number> = {
  InvalidInput: 400,
  FileError: 400,
  ParseError: 400,
  SparqlSyntaxError: 400,
  SparqlError: 400,
  GitError: 400,
  AccessDenied: 403,
  LimitExceeded: 413,
  StoreError: 500,
  FetchError: 502,
  TimedOut: 504
}

/** Runs a program for as long as its client waits, and turns a failure into a status. */
export const outcome = async <A>(
  run: Run,
  { signal }: Exchange,
  program: Effect.Effect<A, Failure, Application>
): Promise<A> =>
  Exit.getOrElse(await run(logDefects(program), signal), (cause) => {
    const status = Option.match(Cause.failureOption(cause), { onSome: ({ _tag }) => STATUSES[_tag], onNone: () => 500 })
    throw new Refusal(status, explainCause(cause))
  })
