// Token trees, which are what a macro takes and gives.
import { blockComment } from "../../../code/parsing/prose.js"

/** One expansion of a macro. The tokens of its body carry it, which keeps their variables apart from the caller's. */
export interface Origin {
  /** The file that defines the macro; none if it is the one being read. */
  readonly path: string | undefined
  /** Whether the macro is defined in a function, whose variables its body then sees. */
  readonly isLocal: boolean
  /** The offsets of the invocation, written in the file, that led to it. */
  readonly start: number
  readonly end: number
}

/** Punctuation is one character a token. A `fragment` is what a `$name:kind` took, passed on whole. */
export interface Token {
  readonly kind: "word" | "lifetime" | "literal" | "punctuation" | "group" | "fragment" | "$crate"
  /** A group's opening bracket, or a fragment's kind. */
  readonly text: string
  readonly children?: ReadonlyArray<Token> | undefined
  /** Its offsets in the text that it was read from. */
  readonly start: number
  readonly end: number
  readonly isSpaced: boolean
  readonly origin?: Origin | undefined
}

export type Tokens = ReadonlyArray<Token>

export const CLOSING: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" }

const MAX_NESTING = 200

const TOKEN =
  /(\s+|\/\/.*|\/\*)|([bc]?r(#*)"[^]*?(?:"\3|$)|[bc]?"[^"\\]*(?:\\[^][^"\\]*)*"?|b?'(?:[^'\\]|\\.[^'\n]{0,9})'|\d\w*(?:\.\d\w*)?(?:(?<=\d[eE])[+-]\d\w*)?)|('?(?:r#)?[\p{XID_Start}_]\p{XID_Continue}*)|[^]/uy
const OPERATOR = /^(?:<<=|>>=|\.\.[.=]|::|[-=]>|\.\.|&&|\|\||<<|>>|[-+*/%^&|=!<>]=|.)/

const commentEnd = (text: string, start: number): number => {
  const marks = /\/\*|\*\//g
  marks.lastIndex = start + 2
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(text)
    if (mark === null) return text.length
    depth += mark[0] === "/*" ? 1 : -1
  }
  return marks.lastIndex
}

/** A macro sees a doc comment as the attribute `#[doc = "…"]`. */
const docAttribute = (comment: string, start: number): Tokens => {
  if (!/^\/(\/\/(?!\/)|\*\*(?![*/]))/.test(comment)) return []
  const token = (kind: Token["kind"], text: string, children?: Tokens): Token => ({
    kind,
    text,
    children,
    start,
    end: start + comment.length,
    isSpaced: text === "#"
  })
  const doc = JSON.stringify(comment.startsWith("//") ? comment.slice(3) : (blockComment(comment) ?? ""))
  return [
    token("punctuation", "#"),
    token("group", "[", [token("word", "doc"), token("punctuation", "="), token("literal", doc)])
  ]
}

/** The group whose opening bracket is at `start`. None if it never closes, or nests too deeply. */
export const groupAt = (text: string, start: number): Token | undefined => {
  const open: Array<{ readonly start: number; readonly isSpaced: boolean; readonly children: Array<Token> }> = []
  let isSpaced = false
  for (let at = start, end = start; at < text.length && open.length <= MAX_NESTING; at = end) {
    TOKEN.lastIndex = at
    const [spelling, gap, literal, , word] = TOKEN.exec(text)!
    end = gap === "/*" ? commentEnd(text, at) : TOKEN.lastIndex
    const siblings = open.at(-1)?.children
    if (spelling === "(" || spelling === "[" || spelling === "{") open.push({ start: at, isSpaced, children: [] })
    else if (siblings === undefined) return undefined
    else if (spelling === ")" || spelling === "]" || spelling === "}") {
      const group = open.pop()!
      const token: Token = { kind: "group", text: text[group.start]!, ...group, end }
      if (open.at(-1)?.children.push(token) === undefined) return token
    } else if (gap === undefined) {
      const kind = literal ? "literal" : word === undefined ? "punctuation" : word[0] === "'" ? "lifetime" : "word"
      siblings.push({ kind, text: spelling, children: undefined, start: at, end, isSpaced })
    } else if (gap[0] === "/") siblings.push(...docAttribute(text.slice(at, end), at))
    isSpaced = gap !== undefined
  }
  return undefined
}

/** The whole operator that starts at a position, such as `=>`; empty if no punctuation is there. */
export const operatorAt = (tokens: Tokens, at: number): string => {
  let joined = ""
  for (let next = tokens[at]; next?.kind === "punctuation" && joined.length < 3; next = tokens[at + joined.length]) {
    if (joined !== "" && next.isSpaced) break
    joined += next.text
  }
  return joined.length > 1 ? OPERATOR.exec(joined)![0] : joined
}

export const isGroup = (token: Token | undefined, bracket: string): token is Token & { children: Tokens } =>
  token?.kind === "group" && token.text === bracket

/** A word's or a punctuation mark's text; empty for any other token. */
export const spelling = (token: Token | undefined): string =>
  token?.kind === "word" || token?.kind === "punctuation" ? token.text : ""
