import { posix } from "node:path"
import { parse, TomlError } from "smol-toml"
import { messageOf } from "../../../schemas/errors.js"
import type { Manifests } from "../LanguageLoader.js"

// Manifests are written by people, so each value is looked at before it is trusted.

export type Table = Readonly<Record<string, unknown>>
export type Problems = Array<Manifests["problems"][number]>

export const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value)

/** The table that `keys` lead to; an empty one if there is none. */
export const tableAt = (value: unknown, ...keys: ReadonlyArray<string>): Table => {
  const found = keys.reduce((table, key) => (isTable(table) ? table[key] : undefined), value)
  return isTable(found) ? found : {}
}

export const textOf = (value: unknown): string | undefined =>
  typeof value === "string" && value !== "" ? value : undefined

export const listOf = (value: unknown): ReadonlyArray<unknown> =>
  Array.isArray(value) ? value : value === undefined ? [] : [value]

export const textsOf = (value: unknown): ReadonlyArray<string> => listOf(value).flatMap((item) => textOf(item) ?? [])

/** Empty for the root. */
export const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")))

/** A path from the root, with no trailing slash; empty for the root itself. */
export const joined = (...pieces: ReadonlyArray<string>): string =>
  posix
    .join(".", ...pieces)
    .replace(/\/$/, "")
    .replace(/^\.$/, "")

/** A folder, then each above it up to the root, then `beyond` more. */
export const upFrom = (folder: string, beyond = 0): ReadonlyArray<string> => {
  const steps = folder === "" ? [] : folder.split("/")
  return [
    ...steps.map((_, dropped) => steps.slice(0, steps.length - dropped).join("/")),
    ...Array.from({ length: beyond + 1 }, (_, count) => joined("../".repeat(count)))
  ]
}

export const readToml = (path: string, text: string | undefined, problems: Problems = []): Table | undefined => {
  try {
    return text === undefined ? undefined : parse(text, { integersAsBigInt: "asNeeded" })
  } catch (thrown) {
    problems.push({
      path,
      line: thrown instanceof TomlError ? thrown.line : 1,
      reason: messageOf(thrown).split("\n")[0]!
    })
    return {}
  }
}
