import { SourceLines } from "../../../code/parsing/SourceLines.js"
import type { Budget } from "./rules.js"
import { CLOSING, type Origin, type Token, type Tokens } from "./tokens.js"

const isPath = (tokens: Tokens): boolean =>
  tokens.every(({ kind, text }) => kind === "word" || kind === "$crate" || text === ":")

const isWordy = ({ kind }: Token): boolean => kind !== "punctuation" && kind !== "group"

/** What a macro wrote, as a text to parse. It knows the token behind each offset, and so the line in the file. */
export class Expansion extends SourceLines {
  private constructor(
    text: string,
    readonly file: SourceLines,
    readonly origin: Origin,
    private readonly starts: ReadonlyArray<number>,
    /** A group is there twice, for its two brackets. */
    private readonly tokens: Tokens
  ) {
    super(text)
  }

  /** None if that takes more than the budget, as when a fragment is doubled again and again. */
  static of(written: Tokens, file: SourceLines, origin: Origin, budget: Budget): Expansion | undefined {
    const [starts, tokens]: [Array<number>, Array<Token>] = [[], []]
    let [text, needsSpace] = ["", false]
    const add = (token: Token, spelled: string, isSpaced: boolean) => {
      const previous = tokens.at(-1)
      if (isSpaced || needsSpace || (previous && isWordy(previous) && isWordy(token))) text += " "
      starts.push(text.length)
      tokens.push(token)
      text += spelled
      needsSpace = false
      budget.tokens -= spelled.length >> 4
    }
    const print = (token: Token): void => {
      const { children, isSpaced, kind } = token
      if (--budget.tokens < 0) return
      if (children === undefined) return add(token, token.text, isSpaced)
      if (kind === "group") add(token, token.text, isSpaced)
      // An expression keeps its meaning beside any operator.
      const isWrapped = kind === "fragment" && token.text.startsWith("expr") && children.length > 1 && !isPath(children)
      if (isWrapped) text += " ("
      needsSpace ||= kind === "fragment" && /[,;>=]$/.test(tokens.at(-1)?.text ?? "")
      children.forEach(print)
      if (isWrapped) text += ")"
      if (kind === "group") add(token, CLOSING[token.text]!, token.text === "{")
    }
    written.forEach(print)
    return budget.tokens < 0 ? undefined : new Expansion(text, file, origin, starts, tokens)
  }

  tokenAt(offset: number): Token | undefined {
    return this.tokens[this.#indexAt(offset)]
  }

  /** Where the file spells the token at an offset, or else invokes the macro that does. */
  offsetInFile(offset: number): number {
    const { origin, start } = this.tokenAt(offset) ?? (this.origin as Origin & Pick<Token, "origin">)
    return origin?.path === undefined ? start : origin.start
  }

  override lineAt(offset: number): number {
    return this.file.lineAt(this.offsetInFile(offset))
  }

  /** The stretch of the file that holds the macro's arguments between two offsets. */
  argumentsBetween(start: number, end: number): { readonly start: number; readonly end: number } | undefined {
    const given = this.tokens.slice(this.#indexAt(start), this.#indexAt(end - 1) + 1).filter(({ origin }) => !origin)
    if (given.length === 0) return undefined
    return {
      start: given.reduce((least, token) => Math.min(least, token.start), Infinity),
      end: given.reduce((most, token) => Math.max(most, token.end), 0)
    }
  }

  #indexAt(offset: number): number {
    let [low, high] = [0, this.starts.length]
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (this.starts[middle]! <= offset) low = middle
      else high = middle
    }
    return low
  }
}
