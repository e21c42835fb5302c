// Go's doc comments are plain comments on the lines directly above a declaration, so they are read from the text.
import { dedent } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

export interface Comments {
  readonly docstring: string | undefined
  /** Such as `go:embed static`. */
  readonly directives: Array<string> | undefined
}

const NONE: Comments = { docstring: undefined, directives: undefined }
const DIRECTIVE = /^(?:[a-z0-9]+:[a-z0-9]|(?:line|extern|export) | ?\+build )/

const lineStart = (text: string, at: number): number => (at <= 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1)

const blockEndingAt = (text: string, end: number): string | undefined => {
  const start = text.lastIndexOf("/*", end)
  if (start === -1 || text.slice(lineStart(text, start), start).trim() !== "") return undefined
  const lines = text.slice(start + 2, text.lastIndexOf("*/", end)).split("\n")
  const isStarred = lines.length > 1 && lines.slice(1).every((line) => /^\s*(\*|$)/.test(line))
  return dedent(isStarred ? lines.map((line) => line.replace(/^\s*\*?/, "")) : lines)
}

export const commentsAbove = (node: SyntaxNode): Comments => {
  const { text } = node.source
  let { start } = node
  while (text[start - 1] === "\t" || text[start - 1] === " ") start--
  if (start > 0 && text[start - 1] !== "\n") return NONE
  const [lines, directives]: [Array<string>, Array<string>] = [[], []]
  while (start > 0) {
    const end = start - 1
    start = lineStart(text, end)
    const line = text.slice(start, end).trim()
    if (line.startsWith("//")) (DIRECTIVE.test(line.slice(2)) ? directives : lines).push(line.slice(2))
    else if (lines.length === 0 && line.endsWith("*/")) return { docstring: blockEndingAt(text, end), directives }
    else break
  }
  if (lines.length + directives.length === 0) return NONE
  return { docstring: dedent(lines.reverse()), directives: directives.length > 0 ? directives.reverse() : undefined }
}

const TRAILING = /[ \t]*\/\/(.*)/y

/** The comment that ends a node's last line, which describes a field or a constant that has none above it. */
export const commentAfter = (node: SyntaxNode): string | undefined => {
  TRAILING.lastIndex = node.end
  const comment = TRAILING.exec(node.source.text)?.[1]
  return comment === undefined || DIRECTIVE.test(comment) ? undefined : comment.trim() || undefined
}
