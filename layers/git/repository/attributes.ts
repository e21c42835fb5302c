// The attributes that `.gitattributes` files give to a path. See gitattributes(5).

import { join } from "node:path"
import { linesOf } from "../../files/repository/location.js"
import { type Matcher, matcherOf } from "../../files/repository/patterns.js"
import type { Repository } from "../../files/repository/Repository.js"

/** Set, unset, a value, or made unspecified again. */
type State = boolean | string | undefined
type States = ReadonlyArray<readonly [name: string, state: State]>

export type Attributes = ReadonlyMap<string, State>

interface Rule {
  readonly pattern: string
  readonly states: States
  matches?: Matcher
}

const MACRO = "[attr]"

const stateOf = (word: string): States[number] => {
  const [, sign, name = "", value] = /^([-!]?)([^=]*)(?:=(.*))?/.exec(word) ?? []
  return [name, sign === "-" ? false : sign === "!" ? undefined : (value ?? true)]
}

/** A quoted pattern is a C string, in which bytes may be written in octal. */
const unquote = (quoted: string): string =>
  quoted.replace(/(?:\\[0-7]{3})+|\\(.)/g, (octals, escaped?: string) =>
    escaped === undefined
      ? Buffer.from(
          octals
            .split("\\")
            .slice(1)
            .map((octal) => Number.parseInt(octal, 8))
        ).toString()
      : escaped === "t"
        ? "\t"
        : escaped
  )

/** From the last line to the first, which is the order of their strength. Git refuses a negated pattern. */
const rulesIn = (lines: ReadonlyArray<string>): ReadonlyArray<Rule> =>
  lines.toReversed().flatMap((line) => {
    const [, quoted, plain, rest = ""] = /^\s*(?:"((?:[^"\\]|\\.)*)"|([^\s#!]\S*))(.*)/.exec(line) ?? []
    const pattern = quoted === undefined ? plain : unquote(quoted)
    return pattern === undefined ? [] : { pattern, states: rest.split(/\s+/).filter(Boolean).map(stateOf) }
  })

/** `linesAt` reads a `.gitattributes` file, given its path in the work tree. */
export const attributeReader = (
  { commonDir, config }: Repository,
  linesAt: (path: string) => ReadonlyArray<string>
): ((path: string) => Attributes) => {
  const ignoreCase = config.flag("core.ignorecase") ?? false
  const byFolder = new Map<string, ReadonlyArray<Rule>>()
  const rulesOf = (folder: string) => {
    if (!byFolder.has(folder)) byFolder.set(folder, rulesIn(linesAt(`${folder}.gitattributes`)))
    return byFolder.get(folder)!
  }
  const userFile = config.file("core.attributesfile", "attributes")
  const strongest = rulesIn(linesOf(join(commonDir, "info", "attributes")))
  const weakest = rulesIn([`${MACRO}binary -diff -merge -text`, ...(userFile === undefined ? [] : linesOf(userFile))])
  const macros = [...strongest, ...rulesOf(""), ...weakest].filter(({ pattern }) => pattern.startsWith(MACRO))

  return (path) => {
    const attributes = new Map<string, State>()
    const give = (states: States): void => {
      for (const [name, state] of states.toReversed()) {
        if (attributes.has(name)) continue
        attributes.set(name, state)
        if (state === true) give(macros.find(({ pattern }) => pattern === MACRO + name)?.states ?? [])
      }
    }
    const apply = (rules: ReadonlyArray<Rule>, relative: string): void => {
      for (const rule of rules) {
        if (rule.pattern.startsWith(MACRO)) continue
        if ((rule.matches ??= matcherOf([rule.pattern], ignoreCase))(relative, false)) give(rule.states)
      }
    }
    apply(strongest, path)
    const folderEnds = [0, ...Array.from(path.matchAll(/\//g), ({ index }) => index + 1)]
    for (const end of folderEnds.reverse()) apply(rulesOf(path.slice(0, end)), path.slice(end))
    apply(weakest, path)
    return attributes
  }
}
