// Evaluates host patterns such as `web:&staging:!web01`.
import { Malformed, quoted } from "../files/problem.js"
import { matching } from "../files/pythonRegex.js"
import { parseAddress } from "./addresses.js"
import { type Group, type Inventory, reachable } from "./Inventory.js"

/** Names that Ansible answers to though no inventory lists them. */
const IMPLICIT_HOSTS = ["localhost", "127.0.0.1", "::1"]

const SUBSCRIPT = /^(.+)\[(?:(-?\d+)|(\d+)[:-](\d*))\]$/

const termsOf = (pattern: string): Array<string> => {
  const terms = pattern.includes(",")
    ? pattern.split(",")
    : parseAddress(pattern) === undefined
      ? (pattern.match(/(?:[^\s:[\]]|\[[^\]]*\])+/g) ?? [])
      : [pattern]
  return terms.map((term) => term.trim()).filter(Boolean)
}

const wildcardToRegex = (wildcard: string): string =>
  wildcard.replace(/\*+|\?|\[(!?)(\]?[^\]]*)\]|[^\w]/g, (token, negation?: string, members?: string) => {
    if (members) return `[${negation ? "^" : ""}${members.replace(/[\\\]^]/g, "\\$&")}]`
    return token.startsWith("*") ? ".*" : token === "?" ? "." : token.replace(/[!-~]/g, "\\$&")
  }) + "$"

const namesMatching = (expression: string, named: ReadonlyMap<string, unknown>): ReadonlyArray<string> => {
  if (expression.startsWith("~")) return matching(expression.slice(1), [...named.keys()])
  if (/[*?[]/.test(expression)) return matching(wildcardToRegex(expression), [...named.keys()])
  return named.has(expression) ? [expression] : []
}

const hostsBelow = (group: Group): Array<string> => {
  const groups = [...reachable([group], (parent) => parent.children)]
  return [...new Set(groups.flatMap(({ hosts }) => Array.from(hosts, (host) => host.name)))]
}

/** `localhost` gives the one host that all the implicit names stand for. */
interface PatternScope {
  readonly inventory: Inventory
  readonly localhost: (name: string) => string
}

const enumerate = ({ inventory, localhost }: PatternScope, expression: string): ReadonlyArray<string> => {
  const groups = namesMatching(expression, inventory.groups)
  const inGroups = groups.flatMap((name) => hostsBelow(inventory.group(name)))
  const byName = groups.length === 0 || /^~|[.?*[]/.test(expression) ? namesMatching(expression, inventory.hosts) : []
  if (inGroups.length + byName.length > 0 || !IMPLICIT_HOSTS.includes(expression)) return [...inGroups, ...byName]
  return [localhost(expression)]
}

const hostsOfTerm = (scope: PatternScope, term: string): ReadonlyArray<string> => {
  const [, expression, index, start, end] = (term.startsWith("~") ? null : SUBSCRIPT.exec(term)) ?? []
  if (expression === undefined) return enumerate(scope, term)
  const hosts = enumerate(scope, expression)
  if (index === undefined && end !== "0") return hosts.slice(Number(start), end ? Number(end) + 1 : undefined)
  const host = hosts.at(Number(index ?? start))
  if (host === undefined && hosts.length > 0) throw new Malformed(`the subscript of ${quoted(term)} is out of range`)
  return host === undefined ? [] : [host]
}

/** The names of the hosts that a play's `hosts` selects: unions first, then `&`, then `!`, in whatever order written. */
export const selectHosts = (inventory: Inventory, patterns: ReadonlyArray<string>): ReadonlyArray<string> => {
  const terms = patterns.flatMap(termsOf)
  if (terms.length === 0) return []
  const bare = terms.find((term) => term === "!" || term === "&")
  if (bare !== undefined)
    throw new Malformed(`nothing follows ${bare} in the pattern; put commas around IPv6 addresses`)
  let local: string | undefined
  const localhost = (asked: string) =>
    (local ??= [...inventory.hosts.keys()].find((name) => IMPLICIT_HOSTS.includes(name)) ?? asked)
  const scope = { inventory, localhost }
  const unions = terms.filter((term) => !/^[&!]/.test(term))
  const included = (unions.length === 0 ? ["all"] : unions).flatMap((term) =>
    inventory.hosts.has(term) ? term : hostsOfTerm(scope, term)
  )
  let hosts = [...new Set(included)]
  for (const term of terms.filter((term) => /^[&!]/.test(term))) {
    const named = new Set(hostsOfTerm(scope, term.slice(1)))
    hosts = hosts.filter((host) => named.has(host) === term.startsWith("&"))
  }
  return hosts
}
