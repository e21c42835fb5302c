// Blocks of a file that lie in no definition, such as a callback with no name. An outline of definitions alone would hide them.
import type { Span } from "../nodes.js"

export interface LooseCode {
  readonly startLine: number
  readonly endLine: number
  /** Its first line. */
  readonly text: string
}

const OPENS = /[{([]$|^(if|for|while|with|try|match)\b.*:$/
const NOT_CODE = /^(\/[/*]|#|["'`<]|(import|from|use|pub(\(\w+\))? use)\b|export (type )?\{|(const|let|var) \{$)/
const CONTINUES = /^(\s|$|[})\]]|(else|elif|except|finally)\b)/

/** Told by the margin, since the graph has no node for them: an unindented line that opens a block, and what follows it. */
export const looseCodeIn = (text: string, definitions: ReadonlyArray<Omit<Span, "iri">>): ReadonlyArray<LooseCode> => {
  const lines = text.split("\n").map((line) => line.trimEnd())
  const isDefined = new Uint8Array(lines.length)
  for (const { endLine, startLine } of definitions) isDefined.fill(1, startLine - 1, endLine)
  return lines.flatMap((first, start) => {
    if (CONTINUES.test(first) || !OPENS.test(first) || NOT_CODE.test(first) || first.startsWith("@")) return []
    let end = start + 1
    while (end < lines.length && CONTINUES.test(lines[end]!)) end++
    while (lines[end - 1] === "") end--
    return isDefined.subarray(start, end).includes(1) ? [] : { startLine: start + 1, endLine: end, text: first }
  })
}
