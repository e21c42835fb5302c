// Records what names, attributes and operators use.

import type { Expression } from "../../../../schemas/expression.js"
import type { UseKind } from "../../../../schemas/facts.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"

export const isPath = (node: SyntaxNode | undefined): node is SyntaxNode & { readonly isNamed: true } =>
  node?.type === "identifier" || node?.type === "attribute"

/** Where the last name of `a.b.c` begins. */
export const nameOffset = (node: SyntaxNode): number =>
  (node.type === "attribute" ? (node.child("attribute") ?? node) : node).start

/** A name or an attribute, whose object is read. The use of its last name is left to the caller. */
export const pathOf = (node: SyntaxNode, place: Place): NonNullable<Expression> =>
  node.type === "identifier"
    ? ["name", node.text, place.scope, node.start]
    : ["member", place.file.expression(node.child("object"), place), node.child("attribute")?.text ?? ""]

/** Records a use of a name or an attribute, and gives its value. */
export const usePath = (kind: UseKind, node: SyntaxNode, place: Place): Expression => {
  const path = pathOf(node, place)
  if (path[0] === "member" || path[1] !== place.selfName) place.file.builder.use(kind, path, nameOffset(node))
  return path[0] === "member" && path[1] === null ? null : path
}

/** Records that syntax runs a special method of `operand`. Literals and built-in containers have none of ours. */
export const useOperator = (operand: Expression, method: string, node: SyntaxNode, place: Place): void => {
  const isBuiltIn =
    operand === null ||
    operand[0] === "tuple" ||
    (operand[0] === "operation" && (operand[1] === "standard" || operand[1] === "text"))
  if (!isBuiltIn) place.file.builder.use("operator", ["member", operand, method], node.start)
}

/** Reads an expression on which a special method runs. */
export const operand = (node: SyntaxNode | undefined, method: string, place: Place): Expression => {
  const value = place.file.expression(node, place)
  if (node !== undefined) useOperator(value, method, node, place)
  return value
}

/** Reads an expression whose truth is tested. */
export const condition = (node: SyntaxNode | undefined, place: Place): Expression =>
  isPath(node) || node?.type === "named_expression"
    ? operand(node, "__bool__", place)
    : node?.type === "parenthesized_expression"
      ? condition(node.named[0], place)
      : place.file.expression(node, place)
