import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

export interface Step {
  readonly message: string
  readonly done: number
  readonly total?: number | undefined
}

/** Whoever waits for the running program. Reports are cheap: the listener decides how many to show. */
export class Progress extends Context.Reference<Progress>()("oxigraph-mcp/Progress", {
  defaultValue: (): ((step: Step) => void) => () => {}
}) {}

export const report = (step: Step): Effect.Effect<void> => Effect.map(Progress, (listener) => listener(step))
