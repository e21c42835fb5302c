import { keyword, type Token, tokens } from "./tokens.js"

/** A run of operators of one precedence: where its first operand starts, and whether it has had an operator. */
interface Run {
  start?: number | undefined
  hasOperator?: boolean
}

/** What is between a pair of brackets. */
interface Frame {
  readonly isExpression: boolean
  /** It holds a query's own clauses, whose round brackets are all expressions. */
  isQuery: boolean
  sum: Run
  product: Run
}

const SEPARATORS = new Set([",", ";", "=", "!=", "<", ">", "<=", ">=", "&&", "||", "AS", "IN", "NOT", "DISTINCT"])

const frame = (isExpression: boolean, isQuery = false): Frame => ({ isExpression, isQuery, sum: {}, product: {} })

const endsOperand = (token: Token | undefined): boolean =>
  token !== undefined &&
  (token.kind === "symbol" ? token.text === ")" || token.text === "}" : !SEPARATORS.has(keyword(token)))

/** The engine reads `a - b + c` as `a - (b + c)`, and `a / b * c` likewise. Brackets make it read them as SPARQL says. */
export const leftAssociated = (query: string): string => {
  const insertions: Array<readonly [at: number, text: string]> = []
  const frames = [frame(false, true)]
  let previous: Token | undefined
  let isConstraint = false
  for (const token of tokens(query)) {
    const [current, word] = [frames.at(-1)!, keyword(token)]
    const run = !endsOperand(previous)
      ? undefined
      : word === "+" || word === "-"
        ? current.sum
        : word === "*" || word === "/"
          ? current.product
          : undefined
    if (current.isExpression && run !== undefined) {
      if (run.hasOperator) insertions.push([run.start!, "("], [previous!.end, ")"])
      run.hasOperator = true
      if (run === current.sum) current.product = {}
    } else if (SEPARATORS.has(word)) [current.sum, current.product] = [{}, {}]
    else for (const each of [current.sum, current.product]) each.start ??= token.start

    if (word === "(" || word === "{")
      frames.push(frame(word === "(" && (current.isExpression || current.isQuery || isConstraint)))
    else if ((word === ")" || word === "}") && frames.length > 1) frames.pop()
    else if (word === "SELECT") current.isQuery = true
    isConstraint = word === "FILTER" || word === "BIND" || (isConstraint && token.kind !== "symbol")
    previous = token
  }
  insertions.sort(([a], [b]) => a - b)
  return (
    insertions.map(([at, text], index) => query.slice(insertions[index - 1]?.[0] ?? 0, at) + text).join("") +
    query.slice(insertions.at(-1)?.[0] ?? 0)
  )
}
