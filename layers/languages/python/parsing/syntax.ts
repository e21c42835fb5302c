// Small readers of Python's syntax nodes: names, strings and docstrings.

import { dedent } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/** The last name of `a.b.c`, `a.b.c[T]` or `a.b.c(x)`. */
export const lastName = (node: SyntaxNode | undefined): string => {
  switch (node?.type) {
    case "identifier":
      return node.text
    case "attribute":
      return node.child("attribute")?.text ?? ""
    case "member_type":
      return lastName(node.named.at(-1))
    case "subscript":
    case "call":
    case "generic_type":
    case "type":
    case "decorator":
      return lastName(node.named[0])
    default:
      return ""
  }
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v", "\n": "" }

const unescape = (text: string): string =>
  text.replace(
    /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00[01][\da-fA-F]{5}|[0-7]{1,3}|[ntrabfv\n\\'"])/g,
    (_, code: string) => {
      if (/^[0-7]/.test(code)) return String.fromCodePoint(parseInt(code, 8))
      return code.length > 1
        ? String.fromCodePoint(Math.min(parseInt(code.slice(1), 16), 0x10ffff))
        : (ESCAPES[code] ?? code)
    }
  )

/** The value of a plain string literal. */
export const stringValue = (node: SyntaxNode | undefined): string | undefined => {
  if (node?.type === "concatenated_string") return node.named.map(stringValue).join("")
  const [open, close] = [node?.children[0], node?.children.at(-1)]
  if (node?.type !== "string" || open === undefined || close === undefined || /[fbt]/i.test(open.text)) return undefined
  const content = node.source.text.slice(open.end, node.end - open.text.replace(/^\w+/, "").length)
  return /r/i.test(open.text) ? content : unescape(content)
}

export const docstringOf = (body: SyntaxNode | undefined): string | undefined => {
  const first = body?.children.find((child) => child.type !== "comment")
  const text = stringValue(
    first?.type === "expression_statement" && first.children.length === 1 ? first.children[0] : first
  )
  if (text === undefined) return undefined
  const [head = "", ...rest] = text.split("\n")
  const gap = "\n".repeat(
    1 +
      Math.max(
        0,
        rest.findIndex((line) => line.trim() !== "")
      )
  )
  return `${head.trim()}${gap}${dedent(rest) ?? ""}`.replace(/^\n+/, "").trimEnd() || undefined
}

/** A block takes in the comments that follow its last statement, and a definition should not. */
export const lastToken = (node: SyntaxNode): SyntaxNode => {
  const last = node.children.findLast((child) => child.type !== "comment" && child.end > child.start)
  return last === undefined ? node : lastToken(last)
}

export const visibilityOf = (name: string) => (name.startsWith("_") && !/^__.+__$/.test(name) ? "private" : "public")
