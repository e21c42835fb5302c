import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { LanguageLoader } from "../code/LanguageLoader.js"
import { go } from "./go/loader.js"
import type { Framework } from "../code/routes/Framework.js"
import { java } from "./java/loader.js"
import { python } from "./python/loader.js"
import { rust } from "./rust/loader.js"
import { typescript } from "./typescript/loader.js"

const builtIn: ReadonlyArray<LanguageLoader> = [rust, python, typescript, go, java]

/** The registry of loaders. Of two that claim an extension, the later wins. */
export class Languages extends Context.Reference<Languages>()("oxigraph-mcp/Languages", {
  defaultValue: () => builtIn
}) {}

/** Adds languages to the registry. Provide it to the application's Layer. */
export const layer = (...loaders: ReadonlyArray<LanguageLoader>): Layer.Layer<Languages> =>
  Layer.effect(
    Languages,
    Effect.map(Languages, (known) => [
      ...known.filter(({ id }) => !loaders.some((added) => added.id === id)),
      ...loaders
    ])
  )

/** Adds web frameworks to a language of the registry, given by its id. Provide it to the application's Layer. */
export const withFrameworks = (id: string, ...added: ReadonlyArray<Framework>): Layer.Layer<Languages> =>
  Layer.effect(
    Languages,
    Effect.flatMap(Languages, (known) =>
      known.some((loader) => loader.id === id)
        ? Effect.succeed(
            known.map((loader) =>
              loader.id === id ? { ...loader, frameworks: [...added, ...(loader.frameworks ?? [])] } : loader
            )
          )
        : Effect.dieMessage(
            `There is no language ${JSON.stringify(id)}. Use one of: ${known.map((loader) => loader.id).join(", ")}.`
          )
    )
  )

export { byExtension, extensionOf, named } from "../code/discovery/extensions.js"
