// What a file says about macros, found without parsing it, since a file cannot be parsed until its macros are known.
import { conditionOf } from "../conditions.js"
import { groupAt } from "./tokens.js"

export interface MacroSource {
  readonly name: string
  /** Its rules, with the brackets around them. */
  readonly text: string
  readonly isExported: boolean
  readonly condition: string | undefined
  /** The macros that its body invokes. */
  readonly invoked: ReadonlyArray<string>
}

export interface Outline {
  readonly macros: ReadonlyArray<MacroSource>
  /** The `mod name;` items. */
  readonly modules: ReadonlyArray<{
    readonly name: string
    readonly path: string | undefined
    readonly sharesMacros: boolean
  }>
  /** It has `#![macro_use]`. */
  readonly sharesMacros: boolean
  /** The crates under `#[macro_use] extern crate`. */
  readonly macroCrates: ReadonlyArray<string>
  /** What follows each `use`. */
  readonly imports: ReadonlyArray<string>
  /** Each macro that it invokes, as `invocationKey` writes it. */
  readonly invoked: ReadonlyArray<string>
}

/** How far attributes and paths are sought before the word that they belong to. */
const LOOK_BACK = 400

/** The items that matter, and the comments and literals in which they do not count. */
const ITEM = new RegExp(
  [
    /\/\/.*|\/\*[^]*?(?:\*\/|$)/,
    /\bb?r(#*)"[^]*?(?:"\1|$)|"[^"\\]*(?:\\[^][^"\\]*)*"?|'\\?"'/,
    /\bmacro_rules\s*!\s*(?:r#)?(\w+)\s*(?=[{([])/,
    /\bmod\s+(?:r#)?(\w+)\s*;/,
    /\bextern\s+crate\s+(\w+)/,
    /\buse\s+([^;]*)/
  ]
    .map(({ source }) => source)
    .join("|"),
  "g"
)

/** A macro's path as far as it decides which is meant: its first step, and its last two. */
export const invocationKey = (steps: ReadonlyArray<string>): string =>
  (steps.length > 3 ? [steps[0], ...steps.slice(-2)] : steps).join("::")

const before = (text: string, at: number): string => text.slice(Math.max(0, at - LOOK_BACK), at)

const isOnCommentLine = (text: string, at: number): boolean => {
  const line = before(text, at)
  return /^\s*\/\//.test(line.slice(line.lastIndexOf("\n") + 1))
}

const attributesBefore = (text: string, at: number): string => {
  const code = before(text, at).replace(/\/\/.*/g, "")
  return code.slice(Math.max(...[";", "{", "}"].map((mark) => code.lastIndexOf(mark))) + 1)
}

const invokedIn = (text: string): Array<string> => {
  const keys = new Set<string>()
  for (const { index } of text.matchAll(/!\s*[([{]/g)) {
    let start = index
    while (index - start < LOOK_BACK && /[\w:$]/.test(text[start - 1] ?? "")) start--
    const path = text.slice(start, index).replace(/^(\w*:(?!:)|::)/, "")
    if (/\w$/.test(path) && !isOnCommentLine(text, start)) keys.add(invocationKey(path.split("::")))
  }
  return [...keys]
}

export const outlineOf = (text: string): Outline => {
  const macros: Array<MacroSource> = []
  const modules: Array<Outline["modules"][number]> = []
  const [macroCrates, imports]: [Array<string>, Array<string>] = [[], []]
  const items = new RegExp(ITEM)
  for (let found = items.exec(text); found !== null; found = items.exec(text)) {
    const [, , macro, module, crate, imported] = found
    if ((macro ?? module ?? crate ?? imported) === undefined) continue
    const attributes = imported === undefined ? attributesBefore(text, found.index) : ""
    const sharesMacros = /\bmacro_use\b/.test(attributes)
    if (imported !== undefined) imports.push(imported.replace(/\/\/.*/g, "").replace(/\s+/g, " "))
    if (crate !== undefined && sharesMacros) macroCrates.push(crate)
    if (module !== undefined)
      modules.push({ name: module, path: /#\[path\s*=\s*"(.*?)"/.exec(attributes)?.[1], sharesMacros })
    if (macro === undefined) continue
    const end = groupAt(text, items.lastIndex)?.end
    if (end === undefined) break
    const rules = text.slice(items.lastIndex, end)
    macros.push({
      name: macro,
      text: rules,
      condition: conditionOf(Array.from(attributes.matchAll(/#\[([^\]]*)\]/g), ([, attribute]) => attribute!)),
      isExported: /\bmacro_export\b/.test(attributes),
      invoked: invokedIn(rules)
    })
    items.lastIndex = end
  }
  return {
    macros,
    modules,
    sharesMacros: text.includes("#![macro_use]"),
    macroCrates,
    imports,
    invoked: invokedIn(text)
  }
}
