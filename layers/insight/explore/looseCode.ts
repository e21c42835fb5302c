// The statements of a file that lie in no definition, such as a callback with no name. An outline of definitions alone would hide them.
import type { Span } from "../nodes.js"

export interface LooseCode {
  readonly startLine: number
  readonly endLine: number
  /** Its first line. */
  readonly text: string
}

const COMMENT = /^\s*(\/[/*]|#(?!\[)|$)/
const CONTINUES = /^(\s|[})\].>|&]|(else|elif|except|finally|where)\b|\{$)/
/** An outline lists imports and exports elsewhere. */
const IMPORT_OR_EXPORT =
  /^(import[\s{*"']|(from|package|extern crate|(pub(\([^)]*\))? )?(use|mod))\s|export (type )?[{*]|(const|let|var) (\{|.*\brequire\())/
/** A docstring or a directive, markup, or what belongs to the next definition, as an overload's signature does. */
const NO_STATEMENT = /^([ru]?["']|[<@#]|;$|(export )?(default )?(async )?(function|def) \w)/

/** What ends the comment or the string that a line leaves open. */
const closerAfter = (line: string): string | undefined => {
  if (COMMENT.test(line)) return /^\s*\/\*/.test(line) && !line.includes("*/") ? "*/" : undefined
  return ['"""', "'''", "`"].find((quote) => line.split(quote).length % 2 === 0)
}

/** Told by the margin, since the graph has no node for them: an unindented line, and those that continue it. */
export const looseCodeIn = (text: string, definitions: ReadonlyArray<Omit<Span, "iri">>): ReadonlyArray<LooseCode> => {
  const lines = text.split("\n")
  const isDefined = new Uint8Array(lines.length + 1)
  for (const { endLine, startLine } of definitions) isDefined.fill(1, startLine, endLine + 1)
  const statements: Array<{ startLine: number; endLine: number; text: string }> = []
  let closer: string | undefined
  lines.forEach((line, at) => {
    const openUntil = isDefined[at + 1] ? undefined : closer
    if (openUntil === undefined) closer = isDefined[at + 1] ? undefined : closerAfter(line)
    else if (line.includes(openUntil)) closer = undefined
    if (openUntil === undefined ? COMMENT.test(line) : openUntil === "*/") return
    if ((openUntil !== undefined || CONTINUES.test(line)) && statements.length > 0) statements.at(-1)!.endLine = at + 1
    else statements.push({ startLine: at + 1, endLine: at + 1, text: line.trim() })
  })
  return statements.filter(
    ({ endLine, startLine, text }) =>
      !IMPORT_OR_EXPORT.test(text) &&
      !NO_STATEMENT.test(text) &&
      !isDefined.subarray(startLine, endLine + 1).includes(1)
  )
}
