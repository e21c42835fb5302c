/** `word` is a keyword, a function's name, `a`, `true` or `false`; `name` is a prefixed name. */
export type TokenKind = "iri" | "name" | "variable" | "blank" | "string" | "language" | "number" | "word" | "symbol"

export interface Token {
  readonly kind: TokenKind
  /** As written. */
  readonly text: string
  readonly start: number
  readonly end: number
  /** Whether it is directly inside the round brackets of an expression, or closes them. */
  readonly isInExpression: boolean
}

/** A text with its tokens, so that it is read once. */
export interface Scanned {
  readonly text: string
  readonly tokens: ReadonlyArray<Token>
}

export const queryForms: ReadonlySet<string> = new Set(["SELECT", "CONSTRUCT", "DESCRIBE", "ASK"])

const DECLARATIONS = new Set(["PREFIX", "BASE", "VERSION"])

const LETTER = String.raw`A-Za-z\u00C0-\uFFFD`
const NAME_PART = String.raw`${LETTER}\d_\u00B7`

// Each loop is over one character class: a loop over alternatives overflows the regex stack on a long token.
const sticky = (source: string): RegExp => new RegExp(source, "y")
const COMMENT = /#[^\n\r]*/y
const IRI = sticky(String.raw`<[^\0- <>"{}|^\x60]*>`)
const VARIABLE = sticky(`[?$][${NAME_PART}]+`)
const PREFIX = sticky(`[${LETTER}][${NAME_PART}.-]*`)
const LABEL = sticky(`[${NAME_PART}][${NAME_PART}.-]*`)
const LOCAL = sticky(`[${NAME_PART}:%.-]*`)
// Keywords need no space between them. These two decide which brackets hold expressions, so they are split off.
const WORD = /SELECT(?=DISTINCT|REDUCED)|FILTER(?=[A-Z]{2})|[A-Z]\w*/iy
const LANGUAGE = /@[A-Za-z][A-Za-z\d-]*/y
const NUMBER = /(?:\d+\.\d*(?=[eE][+-]?\d)|\d*\.\d+|\d+)(?:[eE][+-]?\d+)?/y
const SYMBOL = /<<|>>|\^\^|&&|\|\||[<>!]=|[^]/y

/** Where a match at `at` ends, or `at` if there is none. */
const past = (pattern: RegExp, text: string, at: number): number => {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : at
}

/** A name may hold dots, but a last one ends the statement. */
const beforeDots = (text: string, end: number): number => {
  while (text[end - 1] === "." && text[end - 2] !== "\\") end--
  return end
}

const pastLocalName = (text: string, at: number): number => {
  if (text[at] === "." || text[at] === "-") return at
  let end = past(LOCAL, text, at)
  while (text[end] === "\\" && end + 1 < text.length) end = past(LOCAL, text, end + 2)
  return beforeDots(text, end)
}

/** An unclosed string runs to the end of its line, or if it is a long one to the end of the text. */
const pastString = (text: string, start: number): number => {
  const quote = text[start]!
  const delimiter = text.startsWith(quote.repeat(3), start) ? quote.repeat(3) : quote
  for (let at = start + delimiter.length; at < text.length; at++) {
    const character = text[at]
    if (character === "\\") at++
    else if (character === quote && text.startsWith(delimiter, at)) return at + delimiter.length
    else if (delimiter === quote && (character === "\n" || character === "\r")) return at
  }
  return text.length
}

/** Follows brackets, to tell an expression's from those of a list, a path or a row of VALUES. */
class Brackets {
  /** Every round bracket among a query's own `clauses` is an expression's. */
  readonly #open: Array<"pattern" | "clauses" | "expression"> = ["pattern"]
  #previous: Token | undefined
  #isInConstraint = false

  get isInExpression(): boolean {
    return this.#open.at(-1) === "expression"
  }

  get expectsOperator(): boolean {
    const word = keyword(this.#previous)
    return this.isInExpression && ["", ")", "}", ">>", "TRUE", "FALSE"].includes(word)
  }

  pass(token: Token): void {
    const [word, open] = [keyword(token), this.#open]
    if (word === "(") {
      const isExpression = (open.at(-1) !== "pattern" || this.#isInConstraint) && keyword(this.#previous) !== "<<"
      open.push(isExpression ? "expression" : "pattern")
    } else if (word === "{") open.push("pattern")
    else if ((word === ")" || word === "}") && open.length > 1) open.pop()
    else if (queryForms.has(word)) open[open.length - 1] = "clauses"
    this.#isInConstraint = word === "FILTER" || word === "BIND" || (this.#isInConstraint && token.kind !== "symbol")
    this.#previous = token
  }
}

/**
 * The tokens of a SPARQL query or update, without white space and comments, in time proportional to its length. It
 * accepts any text: what it does not know is a one-character `symbol`. A number's sign is a symbol too.
 */
export function* tokens(text: string): Generator<Token, void> {
  // The end of a run of name characters that no colon follows, so that the run is scanned only once.
  let noPrefixBefore = 0
  const brackets = new Brackets()
  const read = (at: number): readonly [TokenKind, number] => {
    const first = text[at]!
    let end = at
    if (first === '"' || first === "'") return ["string", pastString(text, at)]
    if (first === ":") return ["name", pastLocalName(text, at + 1)]
    // In `?a<1&&?b>2` the engine reads two comparisons, although `<1&&?b>` could be an IRI.
    if (first === "<" && brackets.expectsOperator) return ["symbol", at + (text[at + 1] === "=" ? 2 : 1)]
    if (first === "<" && (end = past(IRI, text, at)) > at) return ["iri", end]
    if ((first === "?" || first === "$") && (end = past(VARIABLE, text, at)) > at) return ["variable", end]
    if (first === "@" && (end = past(LANGUAGE, text, at)) > at) return ["language", end]
    if (text.startsWith("_:", at)) return ["blank", beforeDots(text, past(LABEL, text, at + 2))]
    if (at >= noPrefixBefore && (end = past(PREFIX, text, at)) > at) {
      if (text[end] === ":" && text[end - 1] !== ".") return ["name", pastLocalName(text, end + 1)]
      noPrefixBefore = end - 1
    }
    if ((end = past(WORD, text, at)) > at) return ["word", end]
    if ((end = past(NUMBER, text, at)) > at) return ["number", end]
    return ["symbol", past(SYMBOL, text, at)]
  }
  for (let start = 0; start < text.length;) {
    const first = text[start]
    if (first === " " || first === "\n" || first === "\t" || first === "\r") start++
    else if (first === "#") start = past(COMMENT, text, start)
    else {
      const [kind, end] = read(start)
      const token = { kind, text: text.slice(start, end), start, end, isInExpression: brackets.isInExpression }
      brackets.pass(token)
      yield token
      start = end
    }
  }
}

export const scan = (text: string): Scanned => ({ text, tokens: [...tokens(text)] })

/** A word in upper case, since keywords ignore case, or a symbol as it is; `""` for any other token or none. */
export const keyword = (token: Token | undefined): string =>
  token?.kind === "word" ? token.text.toUpperCase() : token?.kind === "symbol" ? token.text : ""

/** The keyword that follows the prologue: `SELECT`, `INSERT` and so on, or `""`. It reads no further. */
export const firstKeyword = (text: string): string => {
  for (const token of tokens(text)) {
    if (token.kind !== "word" && token.kind !== "symbol") continue
    if (!DECLARATIONS.has(keyword(token))) return token.kind === "word" ? keyword(token) : ""
  }
  return ""
}

/** The declarations that a query or an update begins with. */
export const prologueOf = ({ text, tokens: all }: Scanned): string =>
  text.slice(0, all.find((token) => token.kind === "word" && !DECLARATIONS.has(keyword(token)))?.start)

export interface Position {
  readonly line: number
  readonly column: number
}

/** The line and column of an offset, from 1 and in characters. */
export const positionAt = (text: string, offset: number): Position => {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/)
  return { line: lines.length, column: [...lines.at(-1)!].length + 1 }
}

/** The offset of a position as the engine gives it: only a line feed ends a line. */
export const offsetAt = (text: string, { line, column }: Position): number => {
  let offset = 0
  for (let passed = 1; passed < line; passed++) offset = text.indexOf("\n", offset) + 1 || text.length
  for (let passed = 1; passed < column && offset < text.length; passed++) {
    offset += text.codePointAt(offset)! > 0xffff ? 2 : 1
  }
  return offset
}
