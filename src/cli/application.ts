import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Settings from "../../schemas/Settings.js"
import * as Application from "../runtime.js"
import { locateStore } from "../workspace.js"
import { warn } from "./terminal.js"

/** Runs a program on the application. A command cuts nothing, and is gone too soon for watching to be of use. */
export const once = <A, E>(
  program: Effect.Effect<A, E, Application.Application>,
  overrides: Partial<Settings.Values> = {}
) =>
  Effect.gen(function* () {
    const configured = { ...(yield* Settings.fromEnvironment), ...overrides }
    const { notes, storePath } = locateStore(configured)
    const follow = configured.follow === "never" ? "never" : "check"
    yield* warn(notes)
    const settings = Settings.layer({ ...configured, follow, maxResultChars: 0, storePath })
    return yield* Effect.provide(program, Layer.provideMerge(Application.layer, settings))
  })
