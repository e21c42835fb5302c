import type { Expression } from "../../../../schemas/expression.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Locals } from "./Locals.js"

export interface File {
  readonly builder: FactsBuilder
  readonly locals: Locals
  readonly isTest: boolean
  /** The names that its imports go by. */
  readonly packages: Set<string>
  /** The extension that holds its methods of each type, by the type's name. */
  readonly extensions: Map<string, number>
  /** Statements, types and expressions each hold the others, so their readers reach each other through these. */
  readonly statement: (node: SyntaxNode | undefined, place: Place) => void
  readonly valueOf: (node: SyntaxNode | undefined, place: Place) => Expression
}

/** The context of a syntax node. */
export interface Place {
  readonly file: File
  /** That of the nearest function, named or not. Blocks have none of their own: `Locals` tells their names apart. */
  readonly scope: number
  /** The nearest named function. */
  readonly caller: number | undefined
}

/** A name that is not local: the package's, an import or a predeclared one. */
export const globalNamed = (node: SyntaxNode, name = node.text): NonNullable<Expression> => [
  "name",
  name,
  0,
  node.start
]

/** The first child that is neither punctuation nor a comment. */
export const firstIn = (node: SyntaxNode | undefined): SyntaxNode | undefined => {
  if (node !== undefined) for (const child of node.children) if (isCode(child)) return child
  return undefined
}

export const isCode = (node: SyntaxNode): boolean => node.isNamed && node.type !== "comment"

export const codeIn = (node: SyntaxNode | undefined): Array<SyntaxNode> => node?.children.filter(isCode) ?? []

/** The names that a declaration lists. The grammar gives the commas between some of them the same field. */
export const namesIn = (node: SyntaxNode): Array<SyntaxNode> =>
  node.children.filter((child) => child.field === "name" && child.isNamed)

export const withoutParentheses = (node: SyntaxNode | undefined): SyntaxNode | undefined => {
  let inner = node
  while (inner?.type === "parenthesized_expression" || inner?.type === "parenthesized_type") inner = firstIn(inner)
  return inner
}
