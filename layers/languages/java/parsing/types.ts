// Types as they are written. Reading one records a use of each class that it names.
import type { Expression } from "../../../../schemas/expression.js"
import { standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { firstCode, isAnnotation, isCode, lastCode } from "./syntax.js"

export const BOOLEAN = standard("boolean")
export const INT = standard("int")
export const STRING = standard("String")
export const VOID = standard("void")

const WILDCARD: Expression = ["operation", "wildcard", 0]

export const arrayOf = (element: Expression): Expression => ["operation", "array", 0, element]

/** The name of a primitive type or of `String`, where syntax alone tells it. */
export const standardName = (type: Expression): string | undefined =>
  type?.[0] === "operation" && type[1] === "standard" ? (type[2] as string) : undefined

/** `element` with a level of array for each `[` in `dimensions`. */
export const withDimensions = (element: Expression, dimensions: SyntaxNode | undefined, place: Place): Expression => {
  if (dimensions === undefined) return element
  let type = element
  for (const child of dimensions.children) {
    if (child.type === "[") type = arrayOf(type)
    else if (child.isNamed) place.file.expression(child, place)
  }
  return type
}

/** The last name in a class's path. */
export const nameIn = (node: SyntaxNode): SyntaxNode => {
  const inner = node.type === "generic_type" ? firstCode(node) : lastCode(node)
  return inner === undefined ? node : nameIn(inner)
}

/** The path of a class. The use of its last name is left to the caller. */
export const pathOf = (node: SyntaxNode, place: Place): Expression => {
  if (node.type === "generic_type") return pathOf(firstCode(node)!, place)
  if (node.children.length === 0) return ["name", node.text, place.scope, 0]
  const outer = firstCode(node)!
  const path = usePath(outer, place)
  if (outer.type === "generic_type") typeArgumentsOf(outer, place)
  for (const child of node.children) if (isAnnotation(child)) place.file.expression(child, place)
  return ["member", path, lastCode(node)!.text]
}

export const usePath = (node: SyntaxNode, place: Place): Expression => {
  const path = pathOf(node, place)
  place.file.builder.use("type", path, nameIn(node).start)
  return path
}

/** Those of a generic type or of a call. The diamond gives an empty list. */
export const typeArgumentsOf = (node: SyntaxNode, place: Place): Array<Expression> | undefined =>
  node
    .find("type_arguments")
    ?.children.filter(isCode)
    .map((argument) => typeOf(argument, place))

/** The type that ends a node, after any annotations. */
const annotated = (node: SyntaxNode, place: Place): Expression => {
  let type: Expression = WILDCARD
  for (const child of node.children) {
    if (isAnnotation(child)) place.file.expression(child, place)
    else if (isCode(child) && child.type !== "super") type = typeOf(child, place)
  }
  return type
}

/** A bounded wildcard is read as its bound. */
export const typeOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "void_type":
      return VOID
    case "boolean_type":
      return BOOLEAN
    case "integral_type":
    case "floating_point_type":
      return standard(node.text)
    case "identifier":
    case "type_identifier":
      return place.file.typeVariables.get(node.text) ?? ["type", usePath(node, place)]
    case "scoped_identifier":
    case "scoped_type_identifier":
      return ["type", usePath(node, place)]
    case "generic_type":
      return ["type", usePath(node, place), ...(typeArgumentsOf(node, place) ?? [])]
    case "array_type":
      return withDimensions(typeOf(node.child("element"), place), node.child("dimensions"), place)
    case "annotated_type":
    case "wildcard":
      return annotated(node, place)
    default:
      return null
  }
}

/** The types that a clause such as `implements` or `throws` lists. */
export const listedIn = (clause: SyntaxNode | undefined): ReadonlyArray<SyntaxNode> =>
  (clause?.find("type_list") ?? clause)?.children.filter(isCode) ?? []

/** Brings a declaration's type parameters into scope. The caller releases them. */
export const declareTypeVariables = (node: SyntaxNode, place: Place): Array<number> | undefined => {
  const parameters = node.child("type_parameters")?.children.filter(isCode)
  if (parameters === undefined) return undefined
  const { builder, typeVariables } = place.file
  const indexes = parameters.map((parameter) => {
    const name = parameter.find("type_identifier")?.text ?? ""
    const index = builder.typeVariable({ name })
    typeVariables.set(name, ["variable", index])
    return index
  })
  parameters.forEach((parameter, position) => {
    for (const child of parameter.children) if (isAnnotation(child)) place.file.expression(child, place)
    const bounds = listedIn(parameter.find("type_bound")).map((bound) => typeOf(bound, place))
    if (bounds.length > 0) builder.facts.typeVariables[indexes[position]!]!.bounds = bounds
  })
  return indexes
}

/** A type's bare name, with its brackets: `Entry[]` for `Map.Entry<K, V>[]`. */
export const erasedName = (node: SyntaxNode): string => {
  if (node.type === "annotated_type") return erasedName(lastCode(node)!)
  if (node.type !== "array_type") return nameIn(node).text
  return erasedName(node.child("element")!) + bracketsOf(node.child("dimensions"))
}

export const bracketsOf = (dimensions: SyntaxNode | undefined): string =>
  dimensions === undefined ? "" : "[]".repeat(dimensions.children.filter(({ type }) => type === "[").length)
