import { endOfBracket, graphAround, nesting, outline } from "./outline.js"
import { keyword, type Scanned, type Token } from "./tokens.js"

export const aggregateNames: ReadonlySet<string> = new Set([
  "COUNT",
  "SUM",
  "MIN",
  "MAX",
  "AVG",
  "SAMPLE",
  "GROUP_CONCAT"
])

/** One call of an aggregate function. */
export interface Aggregate {
  readonly name: string
  readonly argument: string
  /** The WHERE clause whose solutions it reads, with its braces and any GRAPH that it is in. */
  readonly where: { readonly text: string; readonly tokens: ReadonlyArray<Token> }
  /** The variable of the final result, without its `?`, if the call is all that is selected as that. */
  readonly column: string | undefined
}

/** The aggregates of a query and of its subqueries. */
export const aggregatesOf = ({ text, tokens }: Scanned): Array<Aggregate> => {
  if (!tokens.some((token) => aggregateNames.has(keyword(token)))) return []
  const slice = (from: number, to: number) => text.slice(tokens[from]?.start, tokens[to - 1]?.end)
  return tokens.flatMap((token, form) => {
    const shape = keyword(token) === "SELECT" ? outline(tokens, form) : undefined
    if (shape === undefined) return []
    const where = {
      text: `${graphAround(tokens, shape.open)} ${slice(shape.open, shape.close + 1)}`,
      tokens: tokens.slice(shape.open, shape.close)
    }
    const found: Array<Aggregate> = []
    for (let at = form; at < shape.end; at = at === shape.open ? shape.close : at + 1) {
      if (!aggregateNames.has(keyword(tokens[at]))) continue
      const from = at + (keyword(tokens[at + 2]) === "DISTINCT" ? 3 : 2)
      const close = endOfBracket(tokens, from)
      const isColumn = shape.end === tokens.length && at < shape.open && keyword(tokens[close + 1]) === "AS"
      found.push({
        name: keyword(tokens[at]),
        argument: slice(
          from,
          endOfBracket(tokens, from, (each) => each.text === ";")
        ),
        where,
        column: isColumn ? tokens[close + 2]?.text.slice(1) : undefined
      })
    }
    return found
  })
}

/** The variables, without their `?`, that BIND or SELECT gives the result of arithmetic. */
export const calculatedVariables = (tokens: ReadonlyArray<Token>): Array<string> => {
  const hasArithmetic = [false]
  return tokens.flatMap((token, at) => {
    const word = keyword(token)
    const isOperator = /^[-+*/]$/.test(word) && token.isInExpression && keyword(tokens[at + 1]) !== ")"
    if (nesting(token) > 0) hasArithmetic.push(false)
    else if ((nesting(token) < 0 && hasArithmetic.pop()) || isOperator || word === "SUM" || word === "AVG") {
      hasArithmetic.splice(-1, 1, true)
    }
    return word === "AS" && hasArithmetic.at(-1) ? (tokens[at + 1]?.text.slice(1) ?? []) : []
  })
}
