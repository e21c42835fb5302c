// Small readers of syntax that record nothing.
import { blockComment } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

export const isComment = ({ type }: SyntaxNode): boolean => type === "line_comment" || type === "block_comment"

export const isAnnotation = ({ type }: SyntaxNode): boolean => type === "marker_annotation" || type === "annotation"

/** Whether a node is more than punctuation, a keyword or a comment. */
export const isCode = (node: SyntaxNode): boolean => node.isNamed && !isComment(node)

export const firstCode = (node: SyntaxNode | undefined): SyntaxNode | undefined => node?.children.find(isCode)

export const lastCode = (node: SyntaxNode): SyntaxNode | undefined => node.children.findLast(isCode)

/** A dotted name, without the spaces, comments and annotations that may stand in it. */
export const dottedName = (node: SyntaxNode): string => {
  const { text } = node
  if (!/[\s/@]/.test(text) || node.children.length === 0) return text
  return node.children.flatMap((child) => (isCode(child) && !isAnnotation(child) ? dottedName(child) : [])).join(".")
}

/** Calls `visit` with each declaration among a node's children, and the text of its Javadoc comment. */
export const forEachDocumented = (
  parent: SyntaxNode,
  visit: (node: SyntaxNode, docstring: string | undefined) => void
): void => {
  let comment: SyntaxNode | undefined
  for (const node of parent.children) {
    if (isComment(node)) {
      if (node.end - node.start > 4 && node.source.text.startsWith("/**", node.start)) comment = node
      continue
    }
    if (node.isNamed) visit(node, comment && blockComment(comment.text))
    comment = undefined
  }
}

/** The first token of a declaration that is not in an annotation. */
export const headStart = (node: SyntaxNode): number => {
  for (const child of node.children) {
    if (isComment(child)) continue
    if (child.type !== "modifiers") return child.start
    for (const modifier of child.children) if (!modifier.isNamed) return modifier.start
  }
  return node.start
}
