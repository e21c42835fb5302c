import type { Expression } from "../../../schemas/expression.js"
import type { Definition } from "../../../schemas/facts.js"
import type { SyntaxNode } from "./SyntaxNode.js"

// Builders that keep facts small: what is made of unknowns is unknown.

export const memberOf = (object: Expression, name: string): Expression => object && ["member", object, name]

export const typeNamed = (path: Expression, typeArguments: ReadonlyArray<Expression> = []): Expression =>
  path && ["type", path, ...typeArguments]

/** An operation that says nothing unless its first operand does. */
export const operationOn = (
  name: string,
  operand: Expression,
  detail: string | number = 0,
  ...rest: Array<Expression>
): Expression => operand && ["operation", name, detail, operand, ...rest]

/** A value of one of the prelude's types. */
export const standard = (name: string, ...typeArguments: Array<Expression>): Expression => [
  "operation",
  "standard",
  name,
  ...typeArguments
]

const MAX_ALTERNATIVES = 64

export const unionOf = (alternatives: ReadonlyArray<Expression>): Expression => {
  const known = alternatives.filter((each) => each !== null)
  return known.length > MAX_ALTERNATIVES ? null : known.length > 1 ? ["union", ...known] : (known[0] ?? null)
}

/** Where a node is. `whole` takes in its decorators. */
export const spanOf = (
  node: SyntaxNode,
  whole = node
): Pick<Definition, "startLine" | "endLine" | "start" | "end"> => ({
  startLine: node.startLine,
  endLine: node.endLine,
  start: whole.start,
  end: node.end
})

/** An empty list is left out of the facts. */
export const some = <Item>(items: Array<Item>): Array<Item> | undefined => (items.length === 0 ? undefined : items)
