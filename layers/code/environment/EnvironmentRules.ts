// How a language describes the ways in which code reads its environment.
import type { Definition, FileFacts } from "../../../schemas/facts.js"
import * as S from "../evaluation/symbolic.js"

export interface EnvironmentRules {
  /** The outside names of the objects whose members or items are the variables, such as `process.env`. */
  readonly tables?: RegExp
  /** The members of those that are no variables. */
  readonly methods?: RegExp
  /** The outside names of the functions whose first argument is a variable's name, and whose second is its default. */
  readonly getters?: RegExp
  /** The variables that any other outside call reads, as one that checks the environment against a schema does. */
  readonly readBy?: (call: S.Outside & { readonly arguments: S.Arguments }) => ReadonlyArray<string>
  /** For a settings class, the variables that fill each field. None for any other class. */
  readonly settings?: (
    type: S.Class,
    definitionsOf: (type: S.Class) => ClassDefinitions
  ) => ReadonlyArray<Setting> | undefined
  /** The reads that a file's facts show by themselves, as in annotations. */
  readonly declared?: (facts: FileFacts) => ReadonlyArray<Setting | { readonly line: number; readonly name: string }>
}

export interface ClassDefinitions {
  readonly own: Definition | undefined
  readonly fields: ReadonlyArray<Definition>
}

export interface Setting {
  readonly reader: Definition
  /** None if it is computed. */
  readonly name: string | undefined
}

/** Where a value is a variable's: the name that was asked for, and the default. */
export const readOf = ({ getters, methods, tables }: EnvironmentRules, value: S.Outside) => {
  const { arguments: given, key, of } = value
  if (of === undefined) return undefined
  if (given === undefined)
    return key !== undefined && tables?.test(of.name) && !methods?.test(key) ? { name: S.text(key) } : undefined
  if (!getters?.test(of.name)) return undefined
  const name = given.keywords.get("key") ?? S.argumentOf(given, 0, "var")
  return name && { name, fallback: given.keywords.get("default") ?? given.given[1] }
}

/** The names in a text such as `$HOME/${APP}`. */
export const expandedIn = (text: S.Deferred | undefined): ReadonlyArray<string> =>
  Array.from(S.textOf(text)?.matchAll(/\$\{?([A-Za-z_]\w*)/g) ?? [], (match) => match[1]!)
