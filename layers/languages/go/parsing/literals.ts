// Composite literals, whose keys are fields or values according to a type that another file may define.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { firstIn, type Place } from "./Place.js"
import { typeOf } from "./types.js"

const isCollection = (type: Expression): type is Extract<Expression, { 0: "operation" }> =>
  type?.[0] === "operation" && (type[1] === "slice" || type[1] === "array" || type[1] === "map")

/** The type of a literal that leaves its own out, as an element or a key of a literal of type `outer`. */
const elidedType = (outer: Expression, isKey: boolean): Expression => {
  if (!isCollection(outer)) return isKey ? operationOn("range", outer, 0) : operationOn("index", outer)
  const type = (isKey ? outer[3] : outer.at(-1)) as Expression
  return type?.[0] === "operation" && type[1] === "pointer" ? (type[3] ?? null) : type
}

const element = (node: SyntaxNode | undefined, outer: Expression, isKey: boolean, place: Place): void => {
  if (node?.type !== "literal_value") return void place.file.valueOf(node, place)
  const type = elidedType(outer, isKey)
  if (type?.[0] !== "record" && !isCollection(type)) place.file.builder.use("construct", type, node.start)
  elements(node, type, place)
}

const key = (node: SyntaxNode | undefined, type: Expression, place: Place): void => {
  if (node?.type !== "identifier" || isCollection(type)) return element(node, type, true, place)
  const { builder, locals } = place.file
  const name = node.text
  // The fields of a struct that is written in place, in a function, have no nodes.
  if (type?.[0] === "record" && builder.facts.scopes[type[1]]!.bindings[0]?.definition === undefined) return
  builder.use("write", ["member", ["operation", "literal", locals.find(name) ? "local" : "", type], name], node.start)
}

const elements = (body: SyntaxNode, type: Expression, place: Place): void => {
  for (const child of body.children) {
    if (child.type === "literal_element") element(firstIn(child), type, false, place)
    else if (child.type === "keyed_element") {
      key(firstIn(child.child("key")), type, place)
      element(firstIn(child.child("value")), type, false, place)
    }
  }
}

export const compositeLiteral = (node: SyntaxNode, place: Place): Expression => {
  const [type, body] = [typeOf(node.child("type"), place, undefined, "construct"), node.child("body")]
  if (body !== undefined) elements(body, type, place)
  return type
}
