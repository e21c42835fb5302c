// A version catalog: `gradle/libs.versions.toml`.
import type { Dependency } from "../../../../../schemas/facts.js"
import { isTable, tableAt, textOf, textsOf } from "../../../../code/discovery/manifest.js"

export type Coordinates = Omit<Dependency, "kind">

export interface Catalog {
  /** By what follows `libs.` in a script, such as `junit.api` or `bundles.web`. */
  readonly libraries: ReadonlyMap<string, ReadonlyArray<Coordinates>>
  /** By the whole accessor. */
  readonly versions: ReadonlyMap<string, string>
}

export const coordinates = (notation: string): Coordinates => {
  const [group, artifact, version] = notation.split("@")[0]!.split(":")
  return { name: `${group}:${artifact}`, version: version || undefined }
}

const accessor = (alias: string): string => alias.replace(/[-_]/g, ".")

const versionIn = (given: unknown): string | undefined => {
  const { prefer, require, strictly } = tableAt(given)
  return textOf(given) ?? textOf(strictly ?? require ?? prefer)
}

export const catalogOf = (toml: unknown): Catalog => {
  const library = (given: unknown): ReadonlyArray<Coordinates> => {
    if (!isTable(given)) return textsOf(given).map(coordinates)
    const { group, module, name, version } = given
    const shared = tableAt(toml, "versions")[textOf(tableAt(version).ref) ?? ""]
    const whole = textOf(module) ?? (textOf(group) && textOf(name) && `${group}:${name}`)
    return whole ? [{ name: whole, version: versionIn(shared ?? version) }] : []
  }
  const entries = (section: string) =>
    Object.entries(tableAt(toml, section)).map(([alias, given]) => [accessor(alias), given] as const)
  const libraries = new Map(entries("libraries").map(([alias, given]) => [alias, library(given)]))
  const bundles = entries("bundles").map(
    ([alias, items]) =>
      [`bundles.${alias}`, textsOf(items).flatMap((item) => libraries.get(accessor(item)) ?? [])] as const
  )
  const versions = entries("versions").map(
    ([alias, given]) => [`libs.versions.${alias}`, versionIn(given) ?? ""] as const
  )
  return { libraries: new Map([...libraries, ...bundles]), versions: new Map(versions) }
}
