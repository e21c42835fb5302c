import { keyword, queryForms, type Scanned, type Token } from "./tokens.js"

/** Where the clauses of a query are, as indexes into its tokens. */
export interface Outline {
  readonly form: number
  /** The braces around the WHERE clause. */
  readonly open: number
  readonly close: number
  /** The first token of the query's own `FROM`, `GROUP`, `ORDER`, `LIMIT`, `OFFSET` and `VALUES`. */
  readonly clauses: ReadonlyMap<string, number>
  /** The token after the query's last. */
  readonly end: number
}

const CLAUSES = new Set(["FROM", "GROUP", "ORDER", "LIMIT", "OFFSET", "VALUES"])

/** How a token changes the depth of brackets. */
export const nesting = ({ kind, text }: Token): number =>
  kind !== "symbol" ? 0 : "{([".includes(text) || text === "<<" ? 1 : "})]".includes(text) || text === ">>" ? -1 : 0

/** The first token from `from` on that closes the bracket around it, or for which `isEnd` holds directly inside. */
export const endOfBracket = (tokens: ReadonlyArray<Token>, from: number, isEnd = (_: Token) => false): number => {
  let at = from
  for (let depth = 0; at < tokens.length; at++) {
    if ((depth === 0 && isEnd(tokens[at]!)) || (depth += nesting(tokens[at]!)) < 0) break
  }
  return at
}

/** For each token, the innermost brace that is open before it, or -1. */
export const bracesAround = (tokens: ReadonlyArray<Token>): Array<number> => {
  const open: Array<number> = []
  return tokens.map((token, at) => {
    const around = open.at(-1) ?? -1
    if (keyword(token) === "{") open.push(at)
    else if (keyword(token) === "}") open.pop()
    return around
  })
}

/** The `GRAPH <name>` that applies to the group whose brace opens at `open`, or `""`. */
export const graphAround = (tokens: ReadonlyArray<Token>, open: number): string => {
  if (!tokens.some((token) => keyword(token) === "GRAPH")) return ""
  const braces = bracesAround(tokens)
  let at = open
  while (at >= 0 && keyword(tokens[at - 2]) !== "GRAPH") at = braces[at]!
  return at < 0 ? "" : `GRAPH ${tokens[at - 1]!.text}`
}

/** The outline of the query or subquery that begins at `from`, or `undefined` if it has no balanced WHERE clause. */
export const outline = (all: ReadonlyArray<Token>, from = 0): Outline | undefined => {
  let form = from
  while (form < all.length && !queryForms.has(keyword(all[form]))) form++
  let templates = keyword(all[form]) === "CONSTRUCT" && keyword(all[form + 1]) === "{" ? 1 : 0
  const clauses = new Map<string, number>()
  let open: number | undefined
  let close: number | undefined
  let depth = 0
  let end = form
  for (; end < all.length && depth + nesting(all[end]!) >= 0; end++) {
    const word = keyword(all[end])
    if (depth === 0 && CLAUSES.has(word) && !clauses.has(word)) clauses.set(word, end)
    if (depth === 0 && word === "{" && templates-- === 0) open = end
    depth += nesting(all[end]!)
    if (depth === 0 && open !== undefined) close ??= end
  }
  return open === undefined || close === undefined || depth > 0 ? undefined : { form, open, close, clauses, end }
}

/** The number after the query's own LIMIT. */
export const limitOf = (all: ReadonlyArray<Token>, { clauses }: Outline): number => {
  const at = clauses.get("LIMIT")
  return at === undefined ? Infinity : Number(all[at + 1]?.text)
}

/** The graphs after FROM and FROM NAMED as written; `undefined` if there are none. */
export const datasetClauses = ({ tokens }: Scanned) => {
  const starts = tokens.flatMap((token, at) => (keyword(token) === "FROM" ? at : []))
  if (starts.length === 0) return undefined
  const isNamed = (at: number) => keyword(tokens[at + 1]) === "NAMED"
  return {
    from: starts.flatMap((at) => (isNamed(at) ? [] : (tokens[at + 1]?.text ?? []))),
    fromNamed: starts.flatMap((at) => (isNamed(at) ? (tokens[at + 2]?.text ?? []) : []))
  }
}

/** The query without the FROM clauses that give its default graph. */
export const withoutDefaultGraphs = ({ text, tokens }: Scanned): string => {
  let [kept, from] = ["", 0]
  tokens.forEach((token, at) => {
    const graph = tokens[at + 1]
    if (keyword(token) !== "FROM" || (graph?.kind !== "iri" && graph?.kind !== "name")) return
    kept += `${text.slice(from, token.start)} `
    from = graph.end
  })
  return kept + text.slice(from)
}
