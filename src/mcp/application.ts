import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as ManagedRuntime from "effect/ManagedRuntime"
import * as Settings from "../../schemas/Settings.js"
import { explainCause } from "../failure.js"
import * as Logging from "../logging.js"
import * as Application from "../runtime.js"
import { type Handlers, makeHandlers } from "./handlers.js"

export interface Started {
  readonly handlers: Handlers
  readonly stop: () => Promise<void>
}

/** Starts the application as the environment configures it. If it cannot start, stderr and every tool say why. */
export const start = (): Started => {
  const runtime = ManagedRuntime.make(
    Application.layer.pipe(Layer.provideMerge(Settings.layerConfig()), Layer.provideMerge(Logging.layer))
  )
  void runtime.runPromiseExit(Effect.logDebug("Started")).then((exit) => {
    if (Exit.isFailure(exit) && !Exit.isInterrupted(exit)) process.stderr.write(`${explainCause(exit.cause)}\n`)
  })
  return {
    handlers: makeHandlers((program, signal) => runtime.runPromiseExit(program, { signal })),
    stop: () => runtime.dispose()
  }
}
