// Reads the arithmetic in a query's expressions, and writes it again by given rules. All other text stays as it is.

import { type Exact, type Operator, parseExact } from "./numbers.js"
import { keyword, type Scanned } from "./tokens.js"

export interface Operand {
  readonly text: string
  /** What it is in every solution, where its text shows that. */
  readonly type?: "integer" | "floating" | undefined
  readonly constant?: Exact | undefined
  /** Whether a second copy of its text would be valid and have the same value. */
  readonly isRepeatable: boolean
}

/** Each rule gives an expression that needs no brackets around it, or `undefined` to keep the one that is written. */
export interface Rules {
  readonly operation: (left: Operand, operator: Operator, right: Operand) => Partial<Operand> | undefined
  readonly round: (operand: Operand) => string | undefined
}

const RESULT_TYPES = new Map<string, Operand["type"]>([
  ["COUNT", "integer"],
  ["STRLEN", "integer"],
  ["RAND", "floating"]
])
const VOLATILE = new Set(["RAND", "UUID", "STRUUID", "BNODE"])
/** Words that a bracket may follow without being called. */
const NOT_FUNCTIONS = new Set(["DISTINCT", "IN", "NOT", "AS"])

const typeOf = (left: Operand, operator: Operator, right: Operand): Operand["type"] => {
  if (left.type === "floating" || right.type === "floating") return "floating"
  return left.type === "integer" && right.type === "integer" && operator !== "/" ? "integer" : undefined
}

class Rewriter {
  #at = 0
  #lastUnrepeatable = -1

  constructor(
    private readonly query: Scanned,
    private readonly rules: Rules
  ) {}

  #peek(ahead = 0): string {
    return keyword(this.query.tokens[this.#at + ahead])
  }

  get #isAtEnd(): boolean {
    return this.#at >= this.query.tokens.length
  }

  /** The next token, after the space and comments before it. */
  #take(): string {
    const { text, tokens } = this.query
    const token = tokens[this.#at]
    if (token === undefined) return ""
    // A blank node's label may be used in one pattern only.
    if (token.kind === "blank" || VOLATILE.has(keyword(token))) this.#lastUnrepeatable = this.#at
    return text.slice(tokens[this.#at++ - 1]?.end ?? 0, token.end)
  }

  /** Copies clauses and patterns, up to and including the token `closer`. */
  clauses(closer?: string): string {
    let text = ""
    while (!this.#isAtEnd && this.#peek() !== closer) {
      const opensExpression = this.#peek() === "(" && this.query.tokens[this.#at + 1]?.isInExpression
      if (opensExpression || (this.#peek() === "ROUND" && this.#peek(1) === "(")) text += this.#primary().text
      else text += this.#peek() === "{" ? this.#take() + this.clauses("}") : this.#take()
    }
    return text + this.#take()
  }

  /** Round brackets, with any list of expressions, comparisons and keywords in them. */
  #brackets(): Operand {
    const [from, open] = [this.#at, this.#take()]
    const items: Array<Operand> = []
    while (!this.#isAtEnd && this.#peek() !== ")") {
      items.push(this.#startsOperand ? this.#sum() : { text: this.#take(), isRepeatable: true })
    }
    const text = items.reduce((joined, item) => joined + item.text, open) + this.#take()
    return { ...(items.length === 1 ? items[0] : {}), text, isRepeatable: this.#lastUnrepeatable < from }
  }

  get #startsOperand(): boolean {
    const kind = this.query.tokens[this.#at]?.kind
    if (kind === "symbol") return ["(", "+", "-", "!", "<<"].includes(this.#peek())
    return kind !== undefined && !NOT_FUNCTIONS.has(this.#peek())
  }

  #sum(): Operand {
    return this.#chain(["+", "-"], () => this.#chain(["*", "/"], () => this.#unary()))
  }

  /** Operators of one precedence. The engine would read `a - b + c` as `a - (b + c)`, so each step gets brackets. */
  #chain(operators: ReadonlyArray<Operator>, operand: () => Operand): Operand {
    let left = operand()
    let needsBrackets = false
    for (let operator; (operator = operators.find((each) => each === this.#peek()));) {
      if (needsBrackets) left = { ...left, text: `(${left.text})` }
      const [written, right] = [this.#take(), operand()]
      const rewritten = this.rules.operation(left, operator, right)
      needsBrackets = rewritten === undefined
      left = {
        text: left.text + written + right.text,
        type: typeOf(left, operator, right),
        isRepeatable: left.isRepeatable && right.isRepeatable,
        ...rewritten
      }
    }
    return left
  }

  #unary(): Operand {
    const operator = this.#peek()
    if (!["+", "-", "!"].includes(operator)) return this.#primary()
    const [written, { text, constant, type, isRepeatable }] = [this.#take(), this.#unary()]
    if (operator === "!") return { text: written + text, isRepeatable }
    const signed = constant && operator === "-" ? { ...constant, units: -constant.units } : constant
    return { text: written + text, constant: signed, type, isRepeatable }
  }

  #primary(): Operand {
    if (!this.#startsOperand) return { text: "", isRepeatable: false }
    if (this.#peek() === "(") return this.#brackets()
    const [from, word, token] = [this.#at, this.#peek(), this.query.tokens[this.#at]!]
    let text = this.#take()
    if (token.kind === "number") {
      const constant = parseExact(token.text)
      const type = constant?.isInteger ? "integer" : /e/i.test(token.text) ? "floating" : undefined
      return { text, constant, type, isRepeatable: true }
    }
    if (word === "<<") text += this.clauses(">>")
    else if (this.#peek() === "{") text += this.#take() + this.clauses("}")
    else if (this.#peek() === "^^") text += this.#take() + this.#take()
    else if (this.query.tokens[this.#at]?.kind === "language") text += this.#take()
    else if (this.#peek() === "(") {
      const argument = this.#brackets()
      text = (word === "ROUND" ? this.rules.round(argument) : undefined) ?? text + argument.text
    }
    return { text, type: RESULT_TYPES.get(word), isRepeatable: this.#lastUnrepeatable < from }
  }
}

/** The query with its arithmetic grouped from the left, and each operation as `rules` would have it. */
export const rewriteArithmetic = (query: Scanned, rules: Rules): string =>
  new Rewriter(query, rules).clauses() + query.text.slice(query.tokens.at(-1)?.end ?? 0)
