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

/** The values that `a && b`, `a || b`, `a ?? b` or `test ? a : b` chooses among; of anything else, itself. */
export const choicesIn = (written: SyntaxNode | undefined): ReadonlyArray<SyntaxNode> => {
  const node = unwrapped(written)
  const operator = node?.type === "binary_expression" ? node.child("operator")?.type : undefined
  if (operator === "&&") return choicesIn(node?.child("right"))
  if (operator === "||" || operator === "??") return [node?.child("left"), node?.child("right")].flatMap(choicesIn)
  if (node?.type === "ternary_expression")
    return [node.child("consequence"), node.child("alternative")].flatMap(choicesIn)
  return node === undefined ? [] : [node]
}

export const isDocComment = ({ text, type }: SyntaxNode): boolean =>
  type === "comment" && text.startsWith("/**") && text.length > 4

/** The name of a member: an identifier, a string's content, or `[expression]`. */
export const keyOf = (key: SyntaxNode | undefined): string =>
  key?.type === "string" || key?.type === "template_string" ? key.text.slice(1, -1) : (key?.text ?? "")

/** The node that spells the last step of a path: `c` in `a.b.c`. */
export const lastStep = (node: SyntaxNode): SyntaxNode => {
  const inner = node.child("name") ?? node.child("property") ?? node.child("index")
  return inner === undefined ? node : lastStep(inner)
}

export const isString = (node: SyntaxNode | undefined): boolean =>
  node?.type === "string" || (node?.type === "template_string" && !node.find("template_substitution"))

export const argumentsOf = (call: SyntaxNode | undefined): ReadonlyArray<SyntaxNode> => {
  const list = call?.child("arguments")
  return list === undefined ? [] : list.type === "arguments" ? list.named : [list]
}

/** The name that a callee ends in; empty if it has none. */
export const calledName = (callee: SyntaxNode | undefined): string =>
  callee?.type === "identifier" || callee?.type === "super" ? callee.text : (callee?.child("property")?.text ?? "")

/** Whether it is `null` or `undefined`, which says nothing of what a variable will hold. */
export const isEmptyValue = (node: SyntaxNode | undefined): boolean =>
  node === undefined || node.type === "null" || node.type === "undefined" || node.child("operator")?.type === "void"

export const isDeclarationFile = (path: string): boolean => /\.d\.[cm]?ts$/i.test(path)
