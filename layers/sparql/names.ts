import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { keyword, type Scanned, type Token } from "./tokens.js"

/** Declares our prefixes. It goes first, so that a later declaration of the same prefix wins. */
export const PROLOGUE = `${Object.entries(prefixes)
  .map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}>`)
  .join(" ")}\n`

/** Each prefix with its namespace. The last declaration wins. */
export type Namespaces = ReadonlyMap<string, string>

export const namespacesOf = (all: ReadonlyArray<Token>): Namespaces => {
  const namespaces = new Map<string, string>()
  all.forEach((token, at) => {
    const namespace = all[at + 2]
    if (keyword(token) === "PREFIX" && namespace?.kind === "iri") {
      namespaces.set(all[at + 1]!.text.slice(0, -1), namespace.text.slice(1, -1))
    }
  })
  return namespaces
}

/** The IRI of a term as it is written: in angle brackets, or prefixed. */
export const iriOf = (term: string, namespaces: Namespaces): string | undefined => {
  if (term.startsWith("<")) return term.slice(1, -1)
  const colon = term.indexOf(":")
  const namespace = colon < 0 ? undefined : namespaces.get(term.slice(0, colon))
  return namespace === undefined ? undefined : namespace + term.slice(colon + 1).replaceAll("\\", "")
}

/** The text with each prefixed name that has an escape written as an IRI. Servers differ over such escapes. */
export const withoutEscapedNames = ({ text, tokens }: Scanned): string => {
  const namespaces = namespacesOf(tokens)
  const escaped = tokens.filter(
    (token) => token.kind === "name" && token.text.includes("\\") && iriOf(token.text, namespaces)
  )
  return (
    escaped
      .map((token, at) => `${text.slice(escaped[at - 1]?.end ?? 0, token.start)}<${iriOf(token.text, namespaces)}>`)
      .join("") + text.slice(escaped.at(-1)?.end ?? 0)
  )
}

const PLAIN_LOCAL = /^\w[\w.%-]*$/
const NODE_LOCAL = /^[a-z]+\/(?!\(*[\w-]*:|a$)[\w.%/:()~@-]+$/

/** The shortest way to write an IRI that a query with these prefixes reads back. */
export const shorten = (iri: string, namespaces: Namespaces): string => {
  for (const [prefix, namespace] of namespaces) {
    if (!iri.startsWith(namespace) || iri.endsWith(".")) continue
    const local = iri.slice(namespace.length)
    if (PLAIN_LOCAL.test(local) || (/^(code|ans)$/.test(prefix) && NODE_LOCAL.test(local))) return `${prefix}:${local}`
  }
  return `<${iri}>`
}

/** Insertions, deletions, replacements and swaps of neighbours. */
const distance = (a: string, b: string): number => {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swap =
        i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2]![j - 2]! + 1 : Infinity
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + Number(a[i - 1] !== b[j - 1]), swap))
    }
    rows.push(row)
  }
  return rows[a.length]![b.length]!
}

const bare = (name: string): string => name.slice(name.indexOf(":") + 1).toLowerCase()

/** The candidate that `name` most likely misspells, if any is close. Prefixes and letter case only break ties. */
export const nearest = (name: string, candidates: Iterable<string>): string | undefined => {
  const wanted = bare(name.slice(0, 64))
  let best: string | undefined
  let least = Infinity
  for (const candidate of candidates) {
    const offered = bare(candidate)
    const edits = distance(wanted, offered)
    const overlaps =
      Math.min(wanted.length, offered.length) > 3 && (offered.includes(wanted) || wanted.includes(offered))
    if (edits > Math.max(1, wanted.length / 3) && !overlaps) continue
    const score = edits + distance(name.slice(0, 64), candidate) / 100
    if (score < least) [best, least] = [candidate, score]
  }
  return best
}
