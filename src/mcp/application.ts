import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { absolute, permission } from "../../layers/files/paths.js"
import { Languages } from "../../layers/languages/Languages.js"
import * as Settings from "../../schemas/Settings.js"
import { explainCause } from "../failure.js"
import * as Logging from "../logging.js"
import * as Application from "../runtime.js"
import { enterRoot, isChosen, locateStore } from "../workspace.js"
import { makeHandlers } from "./handlers.js"
import type { Backend } from "./server.js"

export interface Started extends Backend {
  readonly stop: () => Promise<void>
}

/** Moves to the client's root, and gives the settings that hold there. A root never widens what may be read. */
const settle = (settings: Settings.Values, roots: ReadonlyArray<string>) => {
  const allowedRoots = settings.allowedRoots?.map(absolute)
  const isAllowed = Effect.runSync(Effect.provideService(permission, Settings.Settings, settings))
  const moved = enterRoot(roots.filter(isAllowed), settings.storePath)
  const { notes, storePath } = locateStore(settings)
  return { settings: { ...settings, allowedRoots, storePath }, notes: [...moved, ...notes] }
}

const runtimeOf = (settings: Either.Either<Settings.Values, Effect.Effect.Error<typeof Settings.fromEnvironment>>) => {
  const runtime = ManagedRuntime.make(
    Application.layer.pipe(
      Layer.provideMerge(Layer.effect(Settings.Settings, settings)),
      Layer.provideMerge(Logging.layer)
    )
  )
  void runtime.runPromiseExit(Effect.logDebug("Started")).then((exit) => {
    if (Exit.isFailure(exit) && !Exit.isInterrupted(exit)) process.stderr.write(`${explainCause(exit.cause)}\n`)
  })
  return runtime
}

/**
 * Starts the application as the environment configures it. If it cannot start, stderr and every tool say why. Where the
 * working directory is no project, the store is not opened until the client's roots are known.
 */
export const start = (): Started => {
  const configured = Effect.runSync(Effect.either(Settings.fromEnvironment))
  let runtime: ReturnType<typeof runtimeOf> | undefined
  let notes: ReadonlyArray<string> = []
  let onOpen = (_: ReturnType<typeof runtimeOf>) => {}
  const opened = new Promise<ReturnType<typeof runtimeOf>>((resolve) => (onOpen = resolve))

  const open = (roots: ReadonlyArray<string>) => {
    if (runtime !== undefined) return
    const settled = Either.map(configured, (settings) => settle(settings, roots))
    if (Either.isRight(settled)) notes = settled.right.notes
    onOpen((runtime = runtimeOf(Either.map(settled, ({ settings }) => settings))))
  }
  if (Either.isLeft(configured) || isChosen(configured.right.storePath, Languages.defaultValue())) open([])

  return {
    handlers: makeHandlers(async (program, signal) => (await opened).runPromiseExit(program, { signal }), {
      profile: Either.getOrUndefined(configured)?.profile,
      storeNotes: () => notes
    }),
    isOpen: () => runtime !== undefined,
    open,
    stop: async () => runtime?.dispose()
  }
}
