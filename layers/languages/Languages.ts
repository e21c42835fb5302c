import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { LanguageLoader } from "../code/LanguageLoader.js"
import { go } from "./go/loader.js"
import { python } from "./python/loader.js"
import { rust } from "./rust/loader.js"
import { typescript } from "./typescript/loader.js"

const builtIn: ReadonlyArray<LanguageLoader> = [rust, python, typescript, go]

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

export { byExtension, extensionOf, named } from "../code/discovery/extensions.js"
