// Finds the arithmetic of a query, each with the solutions that it is worked out for, so that a probe can repeat it.

import { aggregateNames, calculatedVariables } from "./aggregates.js"
import { type Operand, rewriteArithmetic } from "./expressions.js"
import type { Operator } from "./numbers.js"
import { bracesAround, endOfBracket, graphAround, nesting, outline } from "./outline.js"
import { keyword, queryForms, type Scanned, type Token, tokens as tokensOf } from "./tokens.js"

export interface Step {
  readonly left: Operand
  readonly operator: Operator
  readonly right: Operand
}

export interface Calculation {
  readonly steps: ReadonlyArray<Step>
  /** A pattern with the solutions that the steps see. What only a pattern around theirs binds is unbound in it. */
  readonly pattern: string
  /** The FILTERs of that pattern which do not depend on arithmetic. The others are left out. */
  readonly filters: string
  /** For steps over aggregates: the GROUP BY clause, or `""` for one group. */
  readonly grouping?: string
}

type Range = readonly [from: number, to: number]

const textOf = ({ text, tokens }: Scanned, [from, to]: Range): string =>
  from < to ? text.slice(tokens[from]!.start, tokens[to - 1]!.end) : ""

/** From `at` to the end of the first brackets that open there or later. */
const throughBrackets = (tokens: ReadonlyArray<Token>, at: number): Range => {
  let open = at
  while (open < tokens.length - 1 && nesting(tokens[open]!) <= 0) open++
  return [at, Math.min(tokens.length, endOfBracket(tokens, open + 1) + 1)]
}

/** What begins with `word` directly inside a range, each through its brackets. */
const directly = (tokens: ReadonlyArray<Token>, [from, to]: Range, word: string): Array<Range> => {
  const found: Array<Range> = []
  for (let at = from, depth = 0; at < to; depth += nesting(tokens[at++]!)) {
    if (depth === 0 && keyword(tokens[at]) === word) found.push(throughBrackets(tokens, at))
  }
  return found
}

/** The operations in some expressions, but for those on constants. */
const stepsIn = (query: Scanned, range: Range): Array<Step> => {
  const steps: Array<Step> = []
  const operation = (left: Operand, operator: Operator, right: Operand) =>
    void (left.constant && right.constant ? undefined : steps.push({ left, operator, right }))
  rewriteArithmetic({ text: query.text, tokens: query.tokens.slice(...range) }, { operation, round: () => undefined })
  return steps
}

const hasAggregate = (text: string): boolean => [...tokensOf(text)].some((token) => aggregateNames.has(keyword(token)))

/** The group whose brace opens at `open`, apart from its FILTERs. */
const groupAt = (query: Scanned, open: number): Pick<Calculation, "pattern" | "filters"> => {
  const { tokens } = query
  const [, end] = throughBrackets(tokens, open)
  const filters = directly(tokens, [open + 1, end - 1], "FILTER")
  const rest = [open, ...filters.map(([, to]) => to)].map((from, at) => textOf(query, [from, filters[at]?.[0] ?? end]))
  const calculated = new Set(calculatedVariables(tokens))
  const isIndependent = (filter: Range) =>
    stepsIn(query, filter).length === 0 &&
    !tokens.slice(...filter).some(({ kind, text }) => kind === "variable" && calculated.has(text.slice(1)))
  return {
    pattern: `${graphAround(tokens, open)} ${rest.join(" FILTER(true) ")}`,
    filters: filters.flatMap((filter) => (isIndependent(filter) ? textOf(query, filter) : [])).join(" ")
  }
}

/** The arithmetic in the clauses of the query or subquery that begins at `from`. */
const inClauses = (query: Scanned, from: number, steps: ReadonlyArray<Step>): Array<Calculation> => {
  const shape = outline(query.tokens, from)
  if (shape === undefined) return []
  const { form, open, close, clauses, end } = shape
  const { pattern, filters } = groupAt(query, open)
  const columns = directly(query.tokens, [form, open], "(").map((column) => textOf(query, column))
  const binds = columns.flatMap((column) => (hasAggregate(column) ? [] : `BIND${column}`)).join(" ")
  const afterGrouping = Math.min(
    directly(query.tokens, [close + 1, end], "HAVING")[0]?.[0] ?? end,
    ...["ORDER", "LIMIT", "OFFSET", "VALUES"].map((clause) => clauses.get(clause) ?? end)
  )
  const isOverGroups = ({ left, right }: Step) => hasAggregate(`${left.text} ${right.text}`)
  return [
    { steps: steps.filter((step) => !isOverGroups(step)), pattern: `${pattern} ${binds}`, filters },
    { steps: steps.filter(isOverGroups), pattern, filters, grouping: textOf(query, [close + 1, afterGrouping]) }
  ].filter((each) => each.steps.length > 0)
}

/** All the arithmetic of a query but that of its own columns, where a missing value shows. */
export function* hiddenCalculations(query: Scanned): Generator<Calculation> {
  const { tokens } = query
  if (!tokens.some((token) => token.isInExpression && /^[-+*/]$/.test(keyword(token)))) return
  const where = outline(tokens)?.open ?? 0
  const byBrace = new Map<number, Array<Step>>()
  const braces = bracesAround(tokens)
  for (let at = where; at < tokens.length; at++) {
    if (keyword(tokens[at]) !== "(" || tokens[at]!.isInExpression || !tokens[at + 1]?.isInExpression) continue
    const steps = byBrace.get(braces[at]!) ?? []
    for (const step of stepsIn(query, throughBrackets(tokens, at))) steps.push(step)
    if (steps.length > 0) byBrace.set(braces[at]!, steps)
  }
  for (const [open, steps] of byBrace) {
    if (open < 0 || queryForms.has(keyword(tokens[open + 1]))) yield* inClauses(query, open + 1, steps)
    else yield { steps, ...groupAt(query, open) }
  }
}
