import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { identifierIn } from "./syntax.js"
import { operand } from "./uses.js"

/** Records a string that names a field if `object` is a TypedDict. */
const useKey = (kind: "read" | "write", object: Expression, key: SyntaxNode | undefined, place: Place) => {
  const name = object === null ? undefined : identifierIn(key)
  if (name !== undefined) place.file.builder.use(kind, ["member", ["operation", "keys", 0, object], name], key!.start)
  return name
}

/** Records the keys of a dictionary that is written where a value of `type` is expected. */
export const useKeys = (literal: SyntaxNode | undefined, type: Expression, place: Place): void => {
  if (literal?.type !== "dictionary" || type === null) return
  for (const pair of literal.named) useKey("write", type, pair.child("key"), place)
}

/** Reads `object[key]`, which runs `method`, and gives the item. */
export const subscript = (node: SyntaxNode, method: string, place: Place): Expression => {
  const object = operand(node.child("value"), method, place)
  const keys = node.all("subscript")
  for (const key of keys) place.file.expression(key, place)
  const [key] = keys
  if (key?.type === "slice") return operationOn("slice", object)
  const name = useKey(method === "__getitem__" ? "read" : "write", object, key, place)
  return operationOn("index", object, name ?? (/^-?\d{1,3}$/.test(key?.text ?? "") ? Number(key?.text) : ""))
}
