// What YAML and Jinja say of the environment variables that they set. Only names are taken, never values.
import { hasJinja, isMapping, type YamlValue } from "../files/value.js"

/** An environment variable by its name, all those that an Ansible variable holds, or some that cannot be named. */
export type Setting =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "variable"; readonly path: ReadonlyArray<string> }
  | { readonly kind: "unknown" }

export const UNKNOWN: Setting = { kind: "unknown" }

export const named = (name: string): Setting => (/^[A-Za-z_][\w.-]*$/.test(name) ? { kind: "name", name } : UNKNOWN)

const KEYWORDS = new Set(["if", "else", "omit", "none", "None", "true", "True", "false", "False", "recursive"])
/** Filters and functions that give the keys of their operands, and no others. */
const KEEPS_KEYS = /^(?:combine|default|d|mandatory|dict|dictsort|dict2items|items|iteritems|sort|list|to_\w+|indent)$/

const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[A-Za-z_]\w*(?:\.[A-Za-z_]\w*\b(?!\s*\()|\[["']\w+["']\])*|\S/g

/** The keys of the mapping that a Jinja expression gives, such as `base | combine({"A": 1}) if x else {}`. */
export const keysOfExpression = (expression: string): Array<Setting> => {
  const tokens = expression.match(TOKEN) ?? []
  const settings: Array<Setting> = []
  let [braces, isCondition] = [0, false]
  for (const [at, token] of tokens.entries()) {
    const [before, after] = [tokens[at - 1], tokens[at + 1]]
    if (token === "{" || token === "}") braces += token === "{" ? 1 : -1
    else if (braces === 0 && (token === "if" || token === "else")) isCondition = token === "if"
    else if (isCondition) continue
    else if (braces > 0) {
      const isKey = braces === 1 && after === ":" && (before === "{" || before === ",")
      if (isKey) settings.push(/^["']/.test(token) ? named(token.slice(1, -1)) : UNKNOWN)
    } else if (!/^[A-Za-z_]/.test(token) || KEYWORDS.has(token) || before === "=" || after === "=") continue
    else if (before !== "|" && after !== "(") settings.push({ kind: "variable", path: token.match(/\w+/g)! })
    else if (!KEEPS_KEYS.test(token) || (token === "dict" && tokens[at + 2] !== ")")) settings.push(UNKNOWN)
  }
  return settings
}

/** A mapping, a list of mappings or of `NAME=value`, Kubernetes' `name` and `value` pairs, or Jinja that gives one of those. */
export const settingsIn = (value: YamlValue | undefined, isItem = false): Array<Setting> => {
  if (value === undefined || value === null || value === "") return []
  if (Array.isArray(value)) return value.flatMap((item) => settingsIn(item, true))
  if (isMapping(value)) {
    const name = isItem && (value.has("value") || value.has("valueFrom")) ? value.get("name") : undefined
    return typeof name === "string" ? [named(name)] : [...value.keys()].map(named)
  }
  if (typeof value !== "string") return [UNKNOWN]
  const expression = /^\s*\{\{((?:(?!\{\{).)*)\}\}\s*$/s.exec(value)?.[1]
  if (expression !== undefined) return keysOfExpression(expression)
  const name = value.split("=", 1)[0]!
  if (isItem || value.includes("=")) return [named(name)]
  // Before Ansible 2, a variable's bare name stood for its value.
  return hasJinja(value) || !/^\w+$/.test(value) ? [UNKNOWN] : [{ kind: "variable", path: [value] }]
}
