// Small questions about syntax nodes, which need no scope.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

const FUNCTIONS = new Set(["arrow_function", "function_expression", "generator_function"])
const TRANSPARENT = new Set([
  "parenthesized_expression",
  "as_expression",
  "satisfies_expression",
  "non_null_expression"
])

/** An expression without the brackets and assertions around it. */
export const unwrapped = (node: SyntaxNode | undefined): SyntaxNode | undefined =>
  node !== undefined && TRANSPARENT.has(node.type) ? unwrapped(node.named[0]) : node

export const isFunction = (node: SyntaxNode | undefined): node is SyntaxNode & { readonly isNamed: true } =>
  node !== undefined && FUNCTIONS.has(node.type)

export const isDocComment = ({ text, type }: SyntaxNode): boolean =>
  type === "comment" && text.startsWith("/**") && text.length > 4

/** The name of a member: an identifier, a string's content, or `[expression]`. */
export const keyOf = (key: SyntaxNode | undefined): string =>
  key?.type === "string" ? key.text.slice(1, -1) : (key?.text ?? "")
