import * as Effect from "effect/Effect"
import { existsSync, realpathSync } from "node:fs"
import { join, resolve } from "node:path"
import { absolute, tryFile } from "../../layers/files/paths.js"
import * as Settings from "../../schemas/Settings.js"
import { once } from "./application.js"
import type { Client } from "./clients.js"
import { withGuidance } from "./guidance.js"
import { loadAll } from "./loadAll.js"
import { read, save } from "./projectFile.js"
import { registration } from "./registration.js"
import { print, warn } from "./terminal.js"

export interface InitOptions {
  readonly path: string
  readonly client: Client
  readonly dryRun: boolean
  readonly noInstructions: boolean
}

const guidanceFor = (project: string, { instructions }: Client) =>
  Effect.flatMap(
    read(project, instructions.find((file) => existsSync(join(project, file))) ?? instructions[0]),
    withGuidance
  )

/** Registers the server with a client, tells the client's agent when to use it, and loads the project. */
export const init = ({ client, dryRun, noInstructions, path: given }: InitOptions) =>
  Effect.gen(function* () {
    const path = yield* tryFile(given, () => realpathSync.native(absolute(given)))
    const storePath = resolve(path, (yield* Settings.fromEnvironment).storePath.replace(/^~.*/, absolute))
    const { configuration, launcher, notes } = yield* registration(path, client, storePath)
    const guidance = noInstructions ? [] : [yield* guidanceFor(path, client)]
    if (dryRun) {
      const others = [...launcher, ...guidance].map((edit) => `, write ${edit.path}`).join("")
      return yield* print({
        text: configuration.after.toString(),
        notes: [`Would write that to ${configuration.path}${others}, then load ${path}.`, ...notes]
      })
    }
    yield* Effect.forEach([...launcher, configuration, ...guidance], save)
    const done = [
      `Registered in ${configuration.path}.`,
      ...guidance.map((edit) => `Instructions are in ${edit.path}.`)
    ]
    yield* print({ text: done.join("\n"), notes })
    yield* once(
      Effect.catchTag(loadAll({ path }), "InvalidInput", ({ reason }) => warn([reason])),
      { storePath }
    )
  })
