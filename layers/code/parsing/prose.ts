import type { SyntaxNode } from "./SyntaxNode.js"

/** A declaration on one line, without the padding and trailing commas that wrapping gave it. */
export const oneLine = (text: string): string =>
  text.includes("\n")
    ? text
        .split("\n")
        .map((line) => line.trim())
        .filter(Boolean)
        .join("\n")
        .replace(/([([<])\n/g, "$1")
        .replace(/,?\n([)\]>])/g, "$1")
        .replaceAll("\n", " ")
    : text.trim()

/** A comment's lines, their markers already gone, without common indent or blank lines at either end. */
export const dedent = (lines: ReadonlyArray<string>): string | undefined => {
  let indent = Infinity
  for (const line of lines) {
    const start = line.search(/\S/)
    if (start !== -1 && start < indent) indent = start
  }
  if (indent === Infinity) return undefined
  return lines
    .map((line) => line.slice(indent).trimEnd())
    .join("\n")
    .replace(/^\n+/, "")
    .trimEnd()
}

/** The text of a block doc comment, whose lines may each begin with a star. */
export const blockComment = (comment: string): string | undefined => {
  const [first = "", ...rest] = comment.slice(3, -2).split("\n")
  const isStarred = rest.every((line) => /^\s*(\*|$)/.test(line))
  const body = isStarred ? rest.map((line) => line.replace(/^\s*\*?/, "")) : rest
  if (first.trim() === "") return dedent(body)
  const gap = body[0]?.trim() === "" ? "\n\n" : "\n"
  return `${first.trim()}${gap}${dedent(body) ?? ""}`.trimEnd()
}

const commentsIn = (node: SyntaxNode, start: number, end: number): Array<SyntaxNode> =>
  node.type.endsWith("comment")
    ? [node]
    : node.children.flatMap((child) => (child.end <= start || child.start >= end ? [] : commentsIn(child, start, end)))

/** The part of a node between two offsets, on one line. Comments go: they would swallow what follows them. */
export const headOf = (node: SyntaxNode, end: number, start = node.start): string => {
  const { text } = node.source
  const head = text.slice(start, end)
  if (!head.includes("\n")) return head.trim()
  if (!/\/[/*]|#/.test(head)) return oneLine(head)
  let [kept, from] = ["", start]
  for (const comment of commentsIn(node, start, end)) {
    kept += text.slice(from, comment.start) + (comment.text.endsWith("\n") ? "\n" : "")
    from = comment.end
  }
  return oneLine(kept + text.slice(from, end))
}

/** Spaces in place of a text, so that what follows it keeps its offsets and lines. */
export const blank = (text: string): string => text.replace(/[^\n]/g, " ")
