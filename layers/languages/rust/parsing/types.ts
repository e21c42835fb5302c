import type { Expression } from "../../../../schemas/expression.js"
import type { UseKind } from "../../../../schemas/facts.js"
import { memberOf, operationOn, standard, typeNamed } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { crateOf, expand, macroIn } from "./invocations.js"
import { borrowIn } from "./Locals.js"
import { itemNamed, nameOf, type Place, use } from "./Place.js"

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

/** What a path names. Its qualifiers are recorded as uses, and its last step as one of the given kind. */
export const pathOf = (node: SyntaxNode | undefined, place: Place, kind?: UseKind): Expression => {
  switch (node?.type) {
    case "primitive_type":
      return itemNamed(node.text, place)
    case "identifier":
    case "type_identifier": {
      const name = nameOf(node)
      const path = itemNamed(name, place)
      if (kind !== undefined) use(kind, name === "Self" ? (place.self ?? null) : path, node, place)
      return path
    }
    case "crate":
      return ["operation", "crate", crateOf(node) ?? 0]
    case "self":
      return ["operation", "self", place.module ?? -1]
    case "super":
      return ["operation", "super", 0, ["operation", "self", place.module ?? -1]]
    case "scoped_identifier":
    case "scoped_type_identifier": {
      const [qualifier, last] = [node.child("path"), node.child("name")]
      const name = nameOf(last)
      const isStandard = /^(::)?(std|core|alloc)::[\w:]+$/.test(node.text)
      if (qualifier === undefined) return ["operation", "extern", name]
      const owner = pathOf(qualifier, place, isStandard || qualifier.text === "Self" ? undefined : "type")
      if (name === "super") return operationOn("super", owner)
      if (kind !== undefined && last !== undefined && !isStandard) use(kind, ["member", owner, name], last, place)
      return memberOf(owner, name)
    }
    case "bracketed_type":
      return pathOf(node.named[0], place, kind)
    case "qualified_type":
      return [
        "operation",
        "as",
        borrowIn(node.child("type")) ?? 0,
        typeOf(node.child("type"), place),
        typeOf(node.child("alias"), place)
      ]
    case "generic_type":
    case "generic_type_with_turbofish":
      return generic(node, place, kind)
    default:
      return typeOf(node, place)
  }
}

const generic = (node: SyntaxNode, place: Place, kind: UseKind = "type"): Expression => {
  const path = pathOf(node.child("type"), place, kind)
  const type = typeNamed(path, typeArgumentsOf(node, place))
  const bound = (node.child("type_arguments")?.children ?? []).flatMap((binding): Array<Expression> => {
    const name = binding.type === "type_binding" ? binding.child("name") : undefined
    if (name === undefined) return []
    use("type", memberOf(path, nameOf(name)), name, place)
    return [typeOf(binding.child("type"), place)]
  })
  const standIn = bound.length === 0 ? undefined : STAND_INS.get(lastName(node))
  return standIn === undefined ? type : standard(standIn, bound[0]!)
}

export const boundsOf = (list: SyntaxNode | undefined, place: Place): Array<Expression> =>
  (list?.named ?? []).map((bound) => typeOf(bound, place)).filter((bound) => bound !== null)

/** Records the uses in a type, and gives a value of it. References are left out. */
export const typeOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "identifier":
    case "type_identifier":
    case "primitive_type":
    case "scoped_identifier":
    case "scoped_type_identifier":
      return node.text === "_" ? null : typeNamed(pathOf(node, place, "type"))
    case "generic_type":
    case "generic_type_with_turbofish":
      return generic(node, place)
    case "reference_type":
    case "higher_ranked_trait_bound":
      return typeOf(node.child("type"), place)
    case "pointer_type":
      return standard("Pointer", typeOf(node.child("type"), place))
    case "array_type":
      place.file.valueOf(node.child("length"), place)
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
    case "unit_type":
      return ["tuple"]
    case "function_type": {
      const given = node.child("parameters")?.named ?? []
      const parameters = given.map((each) => typeOf(each.type === "parameter" ? each.child("type") : each, place))
      return [
        "function",
        place.file.builder.callable({ parameters, returns: typeOf(node.child("return_type"), place) })
      ]
    }
    case "macro_invocation": {
      const macro = macroIn(node, place)
      const expanded = macro && expand(node, macro, "type", place)
      if (macro === undefined) place.file.valueOf(node, place)
      return expanded ? typeOf(expanded.node, expanded.place) : null
    }
    case "block":
      place.file.valueOf(node, place)
      return null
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
  const predicates = (item.find("where_clause")?.named ?? []).map((predicate) => {
    typeOf(predicate.child("left"), inside)
    return { left: predicate.child("left")?.text, bounds: boundsOf(predicate.child("bounds"), inside) }
  })
  const required = (name: string) => predicates.flatMap(({ bounds, left }) => (left === name ? bounds : []))
  const declared = (item.child("type_parameters")?.named ?? []).filter(
    ({ type }) => type === "type_parameter" || type === "const_parameter"
  )
  const names = declared.map((parameter) => nameOf(parameter.child("name")))
  const variables = declared.map((parameter, index) => {
    const name = names[index]!
    const bounds = [...boundsOf(parameter.child("bounds"), inside), ...required(name)]
    const variable = builder.typeVariable({ name, bounds, fallback: typeOf(parameter.child("default_type"), inside) })
    builder.bind(scope, {
      name,
      value: ["variable", variable],
      space: parameter.type === "type_parameter" ? "type" : undefined
    })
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
