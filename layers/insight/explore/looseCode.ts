// The statements of a file that lie in no definition, such as a callback with no name. An outline of definitions alone would hide them.
import { blank } from "../../code/parsing/prose.js"
import type { Span } from "../nodes.js"

export interface LooseCode {
  readonly startLine: number
  readonly endLine: number
  /** Its first line. */
  readonly text: string
}

const LONG_COMMENT = /^(?:\/\*[^]*?(?:\*\/|$(?![^]))|[ru]?("""|''')[^]*?(?:\1|$(?![^])))/gm
const COMMENT = /^\s*(\/\/|#(?!\[)|$)/
const CONTINUES = /^(\s|[})\].]|(else|elif|except|finally|where)\b|\{$)/
/** Imports and exports are told apart. The rest belongs to the next definition, or to a component's template. */
const UNREMARKABLE =
  /^(["'<@#;]|(import|from|package|use|mod|extern crate|pub(\(\w+\))? (use|mod))\b|export (type )?[{*]|(const|let|var) (\{|.*\brequire\())/

/** Told by the margin, since the graph has no node for them: an unindented line, and those that continue it. */
export const looseCodeIn = (text: string, definitions: ReadonlyArray<Omit<Span, "iri">>): ReadonlyArray<LooseCode> => {
  const lines = text.replace(LONG_COMMENT, blank).split("\n")
  const isDefined = new Uint8Array(lines.length + 1)
  for (const { endLine, startLine } of definitions) isDefined.fill(1, startLine, endLine + 1)
  const statements: Array<{ startLine: number; endLine: number; text: string }> = []
  lines.forEach((line, at) => {
    if (COMMENT.test(line)) return
    if (CONTINUES.test(line) && statements.length > 0) statements.at(-1)!.endLine = at + 1
    else statements.push({ startLine: at + 1, endLine: at + 1, text: line.trim() })
  })
  return statements.filter(
    ({ endLine, startLine, text }) =>
      !UNREMARKABLE.test(text) && !isDefined.subarray(startLine, endLine + 1).includes(1)
  )
}
