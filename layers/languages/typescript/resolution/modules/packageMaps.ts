// The tables that map a specifier to paths: `paths`, `typesVersions`, and a package's `exports` and `imports`.
import satisfies from "semver/functions/satisfies.js"
import { isTable, type Table, tableAt, textsOf } from "../../../../code/discovery/manifest.js"

/** The compiler whose reading of version ranges is followed. */
const COMPILER_VERSION = "5.9.3"

/** What the `*` in a pattern stands for, if the text fits. */
const starIn = (pattern: string, text: string): string | undefined => {
  const [before = "", after, ...more] = pattern.split("*")
  const fits = after !== undefined && more.length === 0 && text.length >= pattern.length - 1
  return fits && text.startsWith(before) && text.endsWith(after)
    ? text.slice(before.length, text.length - after.length)
    : undefined
}

export interface Mapped {
  readonly path: string
  /** The target spells an extension, so the file of exactly that name comes first. */
  readonly isExact: boolean
}

/** The targets of the one pattern that fits best; none if no pattern fits. */
export const mapped = (patterns: Table, specifier: string): ReadonlyArray<Mapped> | undefined => {
  const [key] = Object.hasOwn(patterns, specifier)
    ? [specifier]
    : Object.keys(patterns)
        .filter((pattern) => starIn(pattern, specifier) !== undefined)
        .sort((a, b) => b.indexOf("*") - a.indexOf("*"))
  if (key === undefined) return undefined
  const star = starIn(key, specifier)
  return textsOf(patterns[key]).map((target) => ({
    path: star ? target.replace("*", () => star) : target,
    isExact: /\.[cm]?[jt]sx?$/.test(target)
  }))
}

/** The patterns that a package's `typesVersions` gives this compiler. */
export const versionedPaths = (json: Table): Table =>
  tableAt(Object.entries(tableAt(json.typesVersions)).find(([range]) => satisfies(COMPILER_VERSION, range))?.[1])

export type Conditions = (name: string) => boolean

export const conditionsOf =
  (names: ReadonlyArray<string>): Conditions =>
  (name) =>
    names.includes(name) ||
    (name.startsWith("types@") && names.includes("types") && satisfies(COMPILER_VERSION, name.slice("types@".length)))

/** The targets whose conditions hold, in order. Unlike Node, the compiler goes on past a `null`. */
const targetsIn = (entry: unknown, holds: Conditions): ReadonlyArray<string> =>
  typeof entry === "string"
    ? [entry]
    : Array.isArray(entry)
      ? entry.flatMap((each) => targetsIn(each, holds))
      : Object.entries(tableAt(entry)).flatMap(([name, each]) =>
          name === "default" || holds(name) ? targetsIn(each, holds) : []
        )

const baseLength = (key: string): number => (key.includes("*") ? key.indexOf("*") + 1 : key.length)

/** What `exports` or `imports` gives a subpath: paths in the package, which start with `./`, or other specifiers. */
export const entriesOf = (map: unknown, subpath: string, holds: Conditions): ReadonlyArray<string> => {
  const table = isTable(map) && Object.keys(map).some((key) => /^[.#]/.test(key)) ? map : { ".": map }
  const restOf = (key: string) =>
    key.endsWith("/") && subpath.startsWith(key) ? subpath.slice(key.length) : starIn(key, subpath)
  const [key] = Object.hasOwn(table, subpath)
    ? [subpath]
    : Object.keys(table)
        .filter((each) => restOf(each) !== undefined)
        .sort((a, b) => baseLength(b) - baseLength(a) || b.length - a.length)
  if (key === undefined) return []
  const rest = restOf(key) ?? ""
  return targetsIn(table[key], holds)
    .map((target) => (key.includes("*") ? target.replaceAll("*", () => rest) : target + rest))
    .filter((target) => !/(^|\/)\.\.(\/|$)/.test(target))
}
