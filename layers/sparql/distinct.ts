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

  const around = ({ from, to, groups }: Span): string =>
    [from, ...groups.map((each) => each.to)]
      .map((start, at) => `${slice(start, groups[at]?.from ?? to)} ${groups[at] ? group(groups[at]) : ""}`)
      .join(" ")

  const element = (each: Element): string => {
    if (each.kind === "graph") return slice(each.from, each.to)
    if (each.kind !== "triple") return around(each)
    // A path that repeats has no duplicates anyway. One with alternatives has duplicates that must stay.
    if (each.path === "closure" && !each.predicate.includes("|")) return `${tripleText(each)} .`
    if (each.path !== "link") isFaithful = false
    const variables = [...new Set([each.subject, each.predicate, each.object].filter(isVariable))]
    return variables.length === 0
      ? `FILTER EXISTS { ${tripleText(each)} }`
      : `{ SELECT DISTINCT ${variables.join(" ")} { ${tripleText(each)} } }`
  }

  const group = ({ elements }: Group): string => `{ ${elements.map(element).join(" ")} }`

  const rewritten = around(query)
  // `*` would show the names that blank nodes and the inner nodes of paths have been given.
  const hasStar = tokens.some(
    (token, at) => token.text === "*" && /^(SELECT|DISTINCT|REDUCED|DESCRIBE)$/.test(keyword(tokens[at - 1]))
  )
  return isFaithful && !(hasStar && rewritten.includes(HIDDEN)) ? rewritten : undefined
}
