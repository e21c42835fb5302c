import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, typeNamed } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { nameOf, type Place } from "./Place.js"

/** Traits that are known by one associated type, each with the prelude's type that stands for it. */
const STAND_INS = new Map([
  ["Iterator", "Iter"],
  ["IntoIterator", "Iter"],
  ["DoubleEndedIterator", "Iter"],
  ["ExactSizeIterator", "Iter"],
  ["Future", "Pending"],
  ["IntoFuture", "Pending"]
])

/** The last name of a type or a path, without its arguments. */
export const lastName = (node: SyntaxNode | undefined): string => {
  const inner = node?.child("name") ?? node?.child("type") ?? node?.child("trait")
  return inner === undefined ? nameOf(node).replace(/\s+/g, " ") : lastName(inner)
}

export const typeArgumentsOf = (node: SyntaxNode, place: Place): Array<Expression> =>
  (node.child("type_arguments")?.named ?? [])
    .filter(({ type }) => type !== "lifetime" && type !== "type_binding")
    .map((each) => typeOf(each, place))

/** What a path names. */
export const pathOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "identifier":
    case "type_identifier":
    case "primitive_type":
      return ["name", nameOf(node), place.scope, node.start]
    case "crate":
      return ["operation", "crate", 0]
    case "self":
      return ["operation", "self", place.module ?? -1]
    case "super":
      return ["operation", "super", 0, ["operation", "self", place.module ?? -1]]
    case "scoped_identifier":
    case "scoped_type_identifier": {
      const [path, name] = [node.child("path"), nameOf(node.child("name"))]
      if (path === undefined) return ["operation", "extern", name]
      return name === "super" ? operationOn("super", pathOf(path, place)) : memberOf(pathOf(path, place), name)
    }
    case "bracketed_type":
      return pathOf(node.named[0], place)
    case "qualified_type":
      return operationOn("as", typeOf(node.child("type"), place), 0, typeOf(node.child("alias"), place))
    default:
      return typeOf(node, place)
  }
}

const generic = (node: SyntaxNode, place: Place): Expression => {
  const standIn = STAND_INS.get(lastName(node))
  const bound = standIn === undefined ? undefined : node.child("type_arguments")?.find("type_binding")
  if (standIn !== undefined && bound !== undefined) return standard(standIn, typeOf(bound.child("type"), place))
  return typeNamed(pathOf(node.child("type"), place), typeArgumentsOf(node, place))
}

export const boundsOf = (list: SyntaxNode | undefined, place: Place): Array<Expression> =>
  (list?.named ?? []).map((bound) => typeOf(bound, place)).filter((bound) => bound !== null)

/** A value of a type. References are left out. */
export const typeOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "identifier":
    case "type_identifier":
    case "primitive_type":
    case "scoped_identifier":
    case "scoped_type_identifier":
      return node.text === "_" ? null : typeNamed(pathOf(node, place))
    case "generic_type":
    case "generic_type_with_turbofish":
      return generic(node, place)
    case "reference_type":
    case "higher_ranked_trait_bound":
      return typeOf(node.child("type"), place)
    case "pointer_type":
      return standard("Pointer", typeOf(node.child("type"), place))
    case "array_type":
      return standard("Slice", typeOf(node.child("element"), place))
    case "abstract_type":
    case "dynamic_type":
      return typeOf(node.child("trait"), place)
    case "bounded_type": {
      const parts = boundsOf(node, place).flatMap((part) =>
        part?.[0] === "intersection" ? (part.slice(1) as Array<Expression>) : [part]
      )
      return parts.length > 1 ? ["intersection", ...parts] : (parts[0] ?? null)
    }
    case "tuple_type":
      return node.find(",") ? ["tuple", ...node.named.map((each) => typeOf(each, place))] : typeOf(node.named[0], place)
    case "function_type": {
      const given = node.child("parameters")?.named ?? []
      const parameters = given.map((each) => typeOf(each.type === "parameter" ? each.child("type") : each, place))
      return [
        "function",
        place.file.builder.callable({ parameters, returns: typeOf(node.child("return_type"), place) })
      ]
    }
    default:
      return null
  }
}

/** Opens a scope with an item's type parameters, bounded by its `where` clause too. */
export const generics = (
  item: SyntaxNode,
  place: Place
): { readonly place: Place; readonly variables: Array<number> } => {
  const { builder } = place.file
  const scope = builder.scope(place.scope)
  const inside = { ...place, scope }
  const predicates = item.find("where_clause")?.named ?? []
  const required = (name: string) =>
    predicates.flatMap((predicate) =>
      predicate.child("left")?.text === name ? boundsOf(predicate.child("bounds"), inside) : []
    )
  const declared = (item.child("type_parameters")?.named ?? []).filter(
    ({ type }) => type === "type_parameter" || type === "const_parameter"
  )
  const names = declared.map((parameter) => nameOf(parameter.child("name")))
  const variables = declared.map((parameter, index) => {
    const name = names[index]!
    const bounds = [...boundsOf(parameter.child("bounds"), inside), ...required(name)]
    const variable = builder.typeVariable({ name, bounds, fallback: typeOf(parameter.child("default_type"), inside) })
    builder.bind(scope, { name, value: ["variable", variable], space: "type" })
    return variable
  })
  // A method may ask more of a variable of its impl.
  for (const variable of place.owner?.typeVariables ?? []) {
    const outer = builder.facts.typeVariables[variable]!
    if (!names.includes(outer.name) && predicates.length > 0)
      outer.bounds = [...(outer.bounds ?? []), ...required(outer.name)]
  }
  return { place: inside, variables }
}
