// Small readers of Python's syntax nodes: names, strings and docstrings.

import type { Expression } from "../../../../schemas/expression.js"
import { dedent, headOf } from "../../../code/parsing/prose.js"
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

export const isSpecialName = (name: string): boolean => /^__.+__$/.test(name)

/** Classes are named in CapWords, and constants in capitals alone. */
export const isClassName = (name: string): boolean =>
  /^_*[A-Z]/.test(name) && !/^[A-Z\d_]*[A-Z\d]_[A-Z\d_]*$/.test(name)

export const visibilityOf = (name: string) => (name.startsWith("_") && !isSpecialName(name) ? "private" : "public")

const MAX_SIGNATURE = 160

/** An assignment, without its value if that is long. */
export const signatureOf = (node: SyntaxNode): string => {
  const isShort = node.end - node.start <= MAX_SIGNATURE && node.startLine === node.endLine
  return headOf(node, isShort ? node.end : (node.find("=")?.start ?? node.end))
}

/** The content of a string that could name an attribute. */
export const identifierIn = (node: SyntaxNode | undefined): string | undefined =>
  node?.type === "string" ? /^["']([\p{L}_][\p{L}\p{N}_]*)["']$/u.exec(node.text)?.[1] : undefined

const MAX_PATTERN = 120

const templateOf = (node: SyntaxNode | undefined): string => {
  const operator = node?.child("operator")?.type
  if (operator === "+") return node!.named.map(templateOf).join("")
  if (operator === "%") return templateOf(node!.child("left")).replace(/%(\(\w+\))?[a-z]/g, "*")
  if (node?.type === "call" && lastName(node) === "format") {
    return templateOf(node.child("function")?.child("object")).replace(/\{[^}]*\}/g, "*")
  }
  if (node?.type !== "string") return "*"
  return node.children
    .map(({ text, type }) => (type === "string_content" ? text : type === "interpolation" ? "*" : ""))
    .join("")
}

/** A string that could name an attribute or a module, with `*` for each part that is computed: `visit_*`. */
export const textPattern = (node: SyntaxNode): Expression => {
  const pattern = node.end - node.start > MAX_PATTERN ? "" : templateOf(node)
  return /^[\w.*]+$/.test(pattern) && /[a-z]{2}/i.test(pattern) ? ["operation", "text", pattern] : null
}
