import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { statSync } from "node:fs"
import { dirname, resolve } from "node:path"
import { type Failure, InvalidInput } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { existing, permission, tryFile } from "../files/paths.js"
import { Sources } from "../sources/Sources.js"
import { GraphStore } from "../store/GraphStore.js"
import type { Report } from "./report.js"

export type { Counts, Report } from "./report.js"

/** Inventories, playbooks and roles, read as Ansible reads them. Nothing in them is run or decrypted. */
export interface Service {
  /** An inventory file or folder, with the `group_vars` and `host_vars` beside it. */
  readonly loadInventory: (path: string) => Effect.Effect<Report, Failure>
  /** A project or a lone role. A relative `inventoryPath` starts at the working directory, or else at the project. */
  readonly loadProject: (
    path: string,
    options?: { readonly inventoryPath?: string | undefined }
  ) => Effect.Effect<Report, Failure>
  /** Whether a folder holds Ansible at all. Other YAML, such as a CI configuration, does not count. */
  readonly isProject: (path: string) => Effect.Effect<boolean>
}

export class Ansible extends Context.Tag("oxigraph-mcp/Ansible")<Ansible, Service>() {}

export const make: Effect.Effect<Service, never, GraphStore | Sources | Settings | Scope.Scope> = Effect.gen(
  function* () {
    const store = yield* GraphStore
    const sources = yield* Sources
    const settings = yield* Settings
    const isAllowed = yield* permission
    const locate = (path: string) => Effect.provideService(existing(path), Settings, settings)

    // The parsers are imported on first use, so that they cost nothing at start-up.
    let loaded: ReturnType<typeof import("./Loader.js").make> | undefined
    const loader = Effect.map(
      Effect.promise(() => import("./Loader.js")),
      (Loader) => (loaded ??= Loader.make(store, sources, isAllowed))
    )

    for (const kind of ["ansible", "inventory"]) {
      yield* sources.register({
        kind,
        refresh: (context) => Effect.flatMap(loader, ({ refresh }) => refresh(context)),
        forget: (id) => loaded?.forget(id)
      })
    }

    return {
      loadInventory: (path) =>
        Effect.gen(function* () {
          return yield* (yield* loader).load({ kind: "inventory", path: yield* locate(path) })
        }),
      loadProject: (path, { inventoryPath: chosen } = {}) =>
        Effect.gen(function* () {
          const root = yield* locate(path)
          if (!(yield* tryFile(root, () => statSync(root))).isDirectory()) {
            return yield* new InvalidInput({
              reason: `${path} is a file. Give the project's folder, such as ${dirname(root)}, or load an inventory with load_inventory.`
            })
          }
          const inventoryPath =
            chosen === undefined
              ? undefined
              : yield* Effect.catchAll(locate(chosen), (error) =>
                  Effect.mapError(locate(resolve(root, chosen)), () => error)
                )
          return yield* (yield* loader).load({ kind: "ansible", path: root, inventoryPath })
        }),
      isProject: (path) =>
        Effect.zipWith(locate(path), loader, (folder, { isProject }) => isProject(folder)).pipe(
          Effect.orElseSucceed(() => false)
        )
    }
  }
)

export const layer: Layer.Layer<Ansible, never, GraphStore | Sources | Settings> = Layer.scoped(Ansible, make)
