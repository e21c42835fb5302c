import type { LanguageLoader } from "../LanguageLoader.js"

/** In lower case, with its dot; empty if there is none. */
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
