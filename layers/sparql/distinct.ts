import { type Element, type Group, HIDDEN, isVariable, readQuery, type Span, tripleText } from "./patterns.js"
import { keyword, type Scanned } from "./tokens.js"

/**
 * The query with each triple pattern of the default graph matching a triple once, however often the store gives it.
 * `undefined` if it has syntax that this cannot be done for.
 */
export const withDistinctMatches = ({ text, tokens }: Scanned): string | undefined => {
  const query = readQuery(tokens)
  if (query === undefined) return undefined
  const slice = (from: number, to: number) => (from < to ? text.slice(tokens[from]!.start, tokens[to - 1]!.end) : "")
  let isFaithful = true
  let matches = 0

  const around = ({ from, to, groups }: Span): string =>
    [from, ...groups.map((each) => each.to)]
      .map((start, at) => `${slice(start, groups[at]?.from ?? to)} ${groups[at] ? group(groups[at]) : ""}`)
      .join(" ")

  const element = (each: Element): string => {
    if (each.kind === "graph") return slice(each.from, each.to)
    if (each.kind !== "triple") return around(each)
    const variables = [...new Set([each.subject, each.predicate, each.object].filter(isVariable))]
    // A path with alternatives has duplicates that must stay. One that repeats has none, but a server may need to be
    // given one of its ends, which a subquery would hide.
    const isAnchoredClosure = each.path === "closure" && !each.predicate.includes("|") && variables.length < 2
    if (each.path !== "link" && !isAnchoredClosure) isFaithful = false
    // Virtuoso takes a FILTER EXISTS that is alone in its group to hold.
    return `{ SELECT DISTINCT ${variables.join(" ") || `(1 AS ${HIDDEN}matched${matches++})`} { ${tripleText(each)} } }`
  }

  const group = ({ elements }: Group): string => `{ ${elements.map(element).join(" ")} }`

  const rewritten = around(query)
  // `*` would show the names that blank nodes and the inner nodes of paths have been given.
  const hasStar = tokens.some(
    (token, at) => token.text === "*" && /^(SELECT|DISTINCT|REDUCED|DESCRIBE)$/.test(keyword(tokens[at - 1]))
  )
  return isFaithful && !(hasStar && rewritten.includes(HIDDEN)) ? rewritten : undefined
}
