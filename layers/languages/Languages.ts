import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { LanguageLoader } from "../code/LanguageLoader.js"
import { python } from "./python/loader.js"
import { rust } from "./rust/loader.js"
import { typescript } from "./typescript/loader.js"

/** The registry of loaders. Of two that claim an extension, the later wins. */
export class Languages extends Context.Reference<Languages>()("oxigraph-mcp/Languages", {
  defaultValue: (): ReadonlyArray<LanguageLoader> => [rust, python, typescript]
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

export const extensionOf = (path: string): string => /(?<=[^/])\.[^./]+$/.exec(path)?.[0].toLowerCase() ?? ""

/** Finds the loader for a file by its extension. */
export const byExtension = (loaders: ReadonlyArray<LanguageLoader>) => {
  const table = new Map(
    loaders.flatMap((loader) => Object.keys(loader.extensions).map((key) => [key, loader] as const))
  )
  return (path: string): LanguageLoader | undefined => table.get(extensionOf(path))
}

/** Finds a loader by its id, a language that it reads, or an extension: `typescript`, `JavaScript`, `js`. */
export const named = (loaders: ReadonlyArray<LanguageLoader>, given: string): LanguageLoader | undefined => {
  const name = given.trim().toLowerCase()
  return loaders.findLast(
    ({ extensions, id }) => id === name || Object.values(extensions).includes(name) || `.${name}` in extensions
  )
}
