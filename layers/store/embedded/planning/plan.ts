import {
  type Clause,
  type Element,
  type Group,
  HIDDEN,
  isVariable,
  type Query,
  readQuery,
  type Span,
  type Triple,
  tripleText,
  variableName
} from "../../../sparql/patterns.js"
import { keyword, type Scanned, type Token } from "../../../sparql/tokens.js"
import { type Bound, chains, type Operand, touches, union } from "./order.js"
import type { Statistics } from "./Statistics.js"

const NOTHING: Bound = new Set()
const MAX_OPERANDS = 64

/** The share of rows taken to pass a filter, or a pattern that binds nothing new. */
const PASSING = 0.2

const operandsIn = ({ elements }: Group): number =>
  elements.reduce(
    (sum, each) =>
      sum +
      (each.kind === "triple" || each.kind === "values"
        ? 1
        : each.groups.reduce((inner, group) => inner + operandsIn(group), 0)),
    0
  )

/** The variables that an element may bind, or with `isCertain` those that it always does. */
const boundBy = (element: Element, all: ReadonlyArray<Token>, isCertain: boolean): Bound => {
  const inGroup = ({ elements }: Group) => union(...elements.map((each) => boundBy(each, all, isCertain)))
  switch (element.kind) {
    case "triple":
      return new Set([element.subject, element.predicate, element.object].filter(isVariable))
    case "values":
      return new Set(isCertain && element.cells.includes("UNDEF") ? [] : element.variables)
    case "bind":
      return new Set(isCertain ? [] : [element.target])
    case "optional":
      return isCertain ? NOTHING : inGroup(element.groups[0]!)
    case "graph":
      return union(inGroup(element.groups[0]!), [element.name].filter(isVariable))
    case "union": {
      const branches = element.groups.map(inGroup)
      return new Set(
        [...union(...branches)].filter((name) => !isCertain || branches.every((branch) => branch.has(name)))
      )
    }
    case "query": {
      const inner = inGroup(element.where)
      const head = all.slice(element.outline.form, element.outline.open)
      let depth = 0
      const projected = head.flatMap((token, at) => {
        depth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0
        if (depth === 0 && token.text === "*") return [...inner].filter((name) => !name.startsWith(HIDDEN))
        const isNamed = token.kind === "variable" && (depth === 0 || keyword(head[at - 1]) === "AS")
        return isNamed ? variableName(token) : []
      })
      return new Set(projected.filter((name) => !isCertain || inner.has(name)))
    }
    default:
      return NOTHING
  }
}

/**
 * Writes a query again with its joins in an order that the engine must keep. LATERAL evaluates its right side for each
 * solution of its left, which for triple patterns and unions of those gives what a join does.
 */
class Planner {
  #hasHidden = false

  constructor(
    private readonly source: string,
    private readonly all: ReadonlyArray<Token>,
    private readonly statistics: Statistics
  ) {}

  #slice(from: number, to: number): string {
    return from >= to ? "" : this.source.slice(this.all[from]!.start, this.all[to - 1]!.end)
  }

  #mentioned({ from, to }: Span): Bound {
    return new Set(
      this.all
        .slice(from, to)
        .filter(({ kind }) => kind === "variable")
        .map(variableName)
    )
  }

  /** A clause as written, with its groups planned. */
  #around({ from, groups, to }: Span, bound: Bound): string {
    const starts = [from, ...groups.map((group) => group.to)]
    return starts
      .map(
        (start, at) =>
          `${this.#slice(start, groups[at]?.from ?? to)} ${groups[at] ? this.#group(groups[at], bound) : ""}`
      )
      .join(" ")
  }

  query(query: Query): string {
    const { open, close, form } = query.outline
    const where = this.#group(query.where, NOTHING)
    const star = [1, 2].map((offset) => form + offset).find((at) => at < open && this.all[at]!.text === "*")
    // The nodes that paths and brackets leave unnamed have names now, which `*` must not show.
    const visible = [...boundBy(query, this.all, false)].sort().join(" ")
    if (star !== undefined && this.#hasHidden && visible === "") return this.#slice(query.from, query.to)
    const head =
      star === undefined || !this.#hasHidden
        ? this.#slice(query.from, open)
        : `${this.#slice(query.from, star)} ${visible} ${this.#slice(star + 1, open)}`
    return `${head} ${where} ${this.#slice(close + 1, query.to)}`
  }

  #triple(triple: Triple, filtered: Bound): Operand {
    const variables = boundBy(triple, this.all, true)
    const growth = (bound: Bound) => {
      const [hasSubject, hasObject] = [triple.subject, triple.object].map(
        (term) => bound.has(term) || !isVariable(term)
      )
      const share = [...variables].some((name) => filtered.has(name) && !bound.has(name)) ? PASSING : 1
      if (!bound.has(triple.subject) && !bound.has(triple.object)) return share * this.statistics.size(triple)
      return hasSubject && hasObject
        ? PASSING
        : share * this.statistics.fanOut(triple, hasSubject ? "subject" : "object")
    }
    this.#hasHidden ||= [...variables].some((name) => name.startsWith(HIDDEN))
    return { variables, certain: variables, growth, text: () => tripleText(triple) }
  }

  /** None for an element whose place in its group matters. */
  #operand(element: Element, filtered: Bound): Operand | undefined {
    if (element.kind === "triple") return this.#triple(element, filtered)
    const [variables, certain] = [boundBy(element, this.all, false), boundBy(element, this.all, true)]
    if (element.kind === "values" && certain.size > 0) {
      const growth = (bound: Bound) =>
        [...certain].some((name) => bound.has(name)) ? PASSING : element.cells.length / certain.size
      return { variables, certain, growth, isTable: true, text: () => this.#slice(element.from, element.to) }
    }
    if (
      element.kind !== "union" ||
      !element.groups.every(({ elements }) => elements.every(({ kind }) => kind === "triple"))
    )
      return undefined
    const branches = element.groups.map(({ elements }) =>
      elements.flatMap((each) => this.#operand(each, filtered) ?? [])
    )
    const rows = (operands: ReadonlyArray<Operand>, bound: Bound) =>
      chains(operands, bound).reduce((product, chain) => product * chain.rows, 1)
    const growth = (bound: Bound) => branches.reduce((sum, operands) => sum + rows(operands, bound), 0)
    return { variables, certain, growth, text: (bound) => this.#around(element, bound) }
  }

  /** `FILTER(?a = "text")` passes one term only, so the search may start from that. */
  #pinned({ from, to }: Clause, certain: Bound): ReadonlyArray<Operand> {
    const [, open, left, operator, right] = this.all.slice(from, to)
    const isPlain = to - from === 6 && open?.text === "(" && left?.kind === "variable" && operator?.text === "="
    if (!isPlain || !["string", "iri", "name"].includes(right!.kind) || !certain.has(variableName(left))) return []
    const variables = new Set([variableName(left)])
    return [
      {
        variables,
        certain: variables,
        isTable: true,
        growth: (bound) => (bound.has(variableName(left)) ? PASSING : 1),
        text: () => `VALUES ${left.text} { ${right!.text} }`
      }
    ]
  }

  #joined(operands: ReadonlyArray<Operand>, given: Bound, isFirst: boolean): string {
    const texts = chains(operands, given).map((chain, index) => {
      const goesOn = touches(chain.operands[0]!, given)
      const bound = new Set(goesOn ? given : NOTHING)
      const steps = chain.operands.map((operand, at) => {
        const text = `{ ${operand.text(bound)} }`
        for (const name of operand.certain) bound.add(name)
        return !operand.isTable && (at > 0 || (goesOn && !(isFirst && index === 0))) ? `LATERAL ${text}` : text
      })
      return goesOn ? steps.join(" ") : `{ ${steps.join(" ")} }`
    })
    return texts.join(" ")
  }

  #group({ elements }: Group, outer: Bound): string {
    const filters = elements.flatMap((element) => (element.kind === "filter" ? element : []))
    const filtered = union(...filters.map((filter) => this.#mentioned(filter)).filter(({ size }) => size === 1))
    const runs: Array<{ readonly operands: Array<Operand>; clause?: Clause }> = [{ operands: [] }]
    const certainIn = (last: number) =>
      union(...runs.slice(0, last + 1).flatMap(({ operands }) => operands.map(({ certain }) => certain)))
    for (const element of elements) {
      if (element.kind === "filter") continue
      const operand = this.#operand(element, filtered)
      if (operand === undefined) {
        runs.at(-1)!.clause = element as Clause
        runs.push({ operands: [] })
        continue
      }
      // It may go before a clause if all that they share is bound already.
      const mayPass = (run: number) => {
        const [certain, mentioned] = [certainIn(run), this.#mentioned(runs[run]!.clause!)]
        return (
          touches(operand, certain) && [...operand.variables].every((name) => certain.has(name) || !mentioned.has(name))
        )
      }
      let run = runs.length - 1
      while (run > 0 && mayPass(run - 1)) run--
      runs[run]!.operands.push(operand)
    }
    const first = certainIn(0)
    runs[0]!.operands.push(...filters.flatMap((filter) => this.#pinned(filter, first)))

    let bound = outer
    const texts = runs.map(({ clause, operands }, index) => {
      const joined = this.#joined(operands, bound, index === 0)
      const before = (bound = union(bound, ...operands.map(({ certain }) => certain)))
      if (clause === undefined) return joined
      bound = union(bound, boundBy(clause, this.all, true))
      // The statistics are of the default graph.
      if (clause.kind === "graph") return `${joined} ${this.#slice(clause.from, clause.to)}`
      return `${joined} ${clause.kind === "query" ? this.query(clause) : this.#around(clause, clause.kind === "optional" ? before : NOTHING)}`
    })
    return `{ ${[...texts, ...filters.map((filter) => this.#around(filter, bound))].join(" ")} }`
  }
}

/** The same query with its patterns in a good order, or `undefined` where there is nothing to gain or it cannot be read. */
export const planned = (
  { text, tokens: all }: Scanned,
  statisticsFor: (prologue: string) => Statistics
): string | undefined => {
  const query = readQuery(all)
  if (query === undefined || query.outline.clauses.has("FROM")) return undefined
  const count = operandsIn(query.where)
  const countsDistinctRows = all.some(
    (token, at) => token.text === "*" && keyword(all[at - 1]) === "DISTINCT" && all[at + 1]?.text === ")"
  )
  if (count < 2 || count > MAX_OPERANDS || countsDistinctRows) return undefined
  return new Planner(text, all, statisticsFor(`${text.slice(0, all[query.outline.form]!.start)}\n`)).query(query)
}
