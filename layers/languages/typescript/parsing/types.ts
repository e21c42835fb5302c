import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { callable } from "./functions.js"
import { members } from "./members.js"
import type { Place } from "./Place.js"
import { keyOf } from "./syntax.js"

/** Built-in types that compute with their argument. */
const COMPUTED = new Map([
  ["ReturnType", "get"],
  ["Awaited", "await"],
  ["InstanceType", "instance"]
])

export const lastName = (node: SyntaxNode | undefined): string => {
  const inner = node?.child("name") ?? node?.child("property")
  return inner === undefined ? (node?.text ?? "") : lastName(inner)
}

export const pathOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "identifier":
    case "type_identifier":
      return ["name", node.text, place.scope, node.start]
    case "nested_type_identifier":
    case "nested_identifier":
    case "member_expression":
      return memberOf(pathOf(node.named[0], place), lastName(node))
    case "call_expression":
      return ["operation", "module", keyOf(node.child("arguments")?.named[0])]
    case "this":
      return place.this ?? null
    default:
      return null
  }
}

export const typeArgumentsOf = (node: SyntaxNode, place: Place): Array<Expression> | undefined =>
  node.child("type_arguments")?.named.map((each) => typeOf(each, place))

const flattened = (node: SyntaxNode): ReadonlyArray<SyntaxNode> => {
  const parts: Array<SyntaxNode> = []
  let rest: SyntaxNode | undefined = node
  for (; rest?.type === node.type; rest = rest.named.at(-2)) parts.push(rest.named.at(-1)!)
  return (rest ? [...parts, rest] : parts).reverse()
}

/** `{ [K in keyof T]: T[K] }` keeps the members of `T`. */
const mappedSource = (node: SyntaxNode): SyntaxNode | undefined => {
  const signature = node.find("index_signature")
  const clause = signature?.find("mapped_type_clause")
  const source = clause?.child("type")?.type === "index_type_query" ? clause.child("type")?.named[0] : undefined
  return signature?.child("type")?.named[0]?.text === `${source?.text}[${clause?.child("name")?.text}]`
    ? source
    : undefined
}

/** A value of a type. `isNamed` says that the type is an alias's, whose methods are definitions. */
export const typeOf = (node: SyntaxNode | undefined, place: Place, isNamed = false): Expression => {
  switch (node?.type) {
    case "type_annotation":
    case "opting_type_annotation":
    case "parenthesized_type":
    case "readonly_type":
    case "optional_type":
      return typeOf(node.named[0], place, isNamed)
    case "required_parameter":
    case "optional_parameter":
      return typeOf(node.child("type"), place)
    case "type_identifier":
    case "nested_type_identifier":
    case "member_expression":
      return typeNamed(pathOf(node, place))
    case "generic_type": {
      const given = node.child("type_arguments")?.named.map((each) => typeOf(each, place, isNamed)) ?? []
      const computed = COMPUTED.get(node.child("name")?.text ?? "")
      return computed
        ? operationOn("defer", given[0] ?? null, computed)
        : typeNamed(pathOf(node.child("name"), place), given)
    }
    case "array_type":
      return standard("Array", typeOf(node.named[0], place))
    case "tuple_type":
      return ["tuple", ...node.named.map((each) => typeOf(each, place))]
    case "union_type":
      return unionOf(flattened(node).map((each) => typeOf(each, place, isNamed)))
    case "intersection_type":
      return ["intersection", ...flattened(node).map((each) => typeOf(each, place, isNamed))]
    case "function_type":
    case "constructor_type":
      return ["function", callable(node, place)]
    case "object_type": {
      const source = mappedSource(node)
      if (source !== undefined) return typeOf(source, place)
      const scope = place.file.builder.scope()
      members(node.named, { scope, isNamed }, place)
      return ["record", scope]
    }
    case "type_query":
      return operationOn("value", pathOf(node.named[0], place))
    case "this_type":
      return place.this ?? null
    case "lookup_type": {
      const [object, key] = node.named
      const literal = key?.type === "literal_type" ? key.named[0] : undefined
      return literal || key?.text === "number"
        ? operationOn("defer", typeOf(object, place), `index ${literal?.type === "string" ? keyOf(literal) : ""}`)
        : null
    }
    case "conditional_type": {
      // What `infer` names is unknown, and must not be mistaken for a namesake outside.
      const inside = { ...place, scope: place.file.builder.scope(place.scope) }
      for (const [, name] of node.child("right")?.text.matchAll(/\binfer\s+([\w$]+)/g) ?? [])
        place.file.builder.bind(inside.scope, { name: name!, value: null, space: "type" })
      return [
        "operation",
        "either",
        0,
        typeOf(node.child("consequence"), inside),
        typeOf(node.child("alternative"), place)
      ]
    }
    case "literal_type":
      return node.named[0]?.type === "string" && node.parent?.parent?.type.match(/property_signature|field_definition/)
        ? ["operation", "literal", keyOf(node.named[0])]
        : null
    default:
      return null
  }
}
