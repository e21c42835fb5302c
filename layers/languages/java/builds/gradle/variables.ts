// The literal values that a build gives to names, and their use in strings.
import { firstOf } from "../../../../code/resolution/Value.js"

export type Variables = ReadonlyMap<string, string>

const PROPERTY = /^[ \t]*([\w.-]+)[ \t]*[=:][ \t]*(.*)/gm
const ASSIGNMENT = /(?<![\w$])(\w+)(?:["']\]|:[ \t]*String)?[ \t]*(?:=|by extra\()[ \t]*["']([^"'\n]*)["']/g
const SETTER = /\bset\(\s*["']([\w.-]+)["'],\s*["']([^"'\n]*)["']/g
/** Groovy's `versions = [a: "1"]`, and an entry of it. */
const [MAP, ENTRY] = [
  /(?<![\w$])(\w+)[ \t]*\+?=[ \t]*\[([^[\]]*)\]/g,
  /(?<!\w)(\w+)["']?\s{0,80}:[ \t]*["']([^"'\n]*)["']/g
]
/** `version` is also a named argument of dependencies, so only a statement that begins with it sets the project's. */
const VERSION = /^[ \t]*(?:project\.)?(version)[ \t]*(?:=[ \t]*)?["']([^"'\n]*)["'][ \t;]*$/gm

const pairs = (text: string, pattern: RegExp) =>
  Array.from(text.matchAll(pattern), ([, name, value]) => [name!, value!.trim()] as const)

/** Of two with one name, the later counts. */
export const variablesIn = (properties: string, script: string): ReadonlyArray<readonly [string, string]> => [
  ...pairs(properties, PROPERTY),
  ...[...pairs(script, ASSIGNMENT), ...pairs(script, SETTER)].filter(([name]) => name !== "version"),
  ...pairs(script, MAP).flatMap(([map, entries]) =>
    pairs(entries, ENTRY).map(([name, value]) => [`${map}.${name}`, value] as const)
  ),
  ...pairs(script, VERSION)
]

/** A name may come after what holds it, as in `rootProject.ext.a`. One that is not known stays as it is written. */
export const expanded = (text: string, variables: Variables): string =>
  text.replace(/\$\{([\w.-]+?)(?:\.get\(\))?\}|\$(\w+(?:\.\w+)*)/g, (whole, braced?: string, bare?: string) => {
    const path = braced ?? bare!
    const [name, ...after] = path.split(".")
    const found = firstOf([path, path.replace(/^((rootProject|project|ext|extra)\.)+/, "")], (each) =>
      variables.get(each)
    )
    return found ?? (bare && variables.has(name!) ? [variables.get(name!), ...after].join(".") : whole)
  })
