// What an assignment defines: a constant, a type alias, a type variable, a named lambda or an enum's member.

import type { Expression } from "../../../../schemas/expression.js"
import { some, typeNamed } from "../../../code/parsing/expressions.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { annotation, typeComment } from "./annotations.js"
import { typeParameters } from "./definitions.js"
import { classAttribute, noteSlots } from "./fields.js"
import { noteExports } from "./imports.js"
import { assign, parameterName } from "./patterns.js"
import { bind, define, type Place } from "./Place.js"
import { useKeys } from "./subscripts.js"
import { lastName, signatureOf } from "./syntax.js"
import { isPlainlyType, typedAs, typeOf } from "./types.js"
import { usePath } from "./uses.js"
import { lambda, valueOf } from "./values.js"

const typeVariable = (name: string, call: SyntaxNode, place: Place): Expression => {
  const bound = call.child("arguments")?.named.find((argument) => argument.child("name")?.text === "bound")
  place.file.typeVariables.add(name)
  return ["variable", place.file.builder.typeVariable({ name, bounds: bound && [typeOf(bound.child("value"), place)] })]
}

export const typeAlias = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const left = node.child("left")
  const scope = builder.scope(place.scope)
  const typeVariables = some(typeParameters(left?.named[0]?.find("type_parameter"), scope, place))
  const value = annotation(node.child("right"), { ...place, scope })
  const index = define(place, "typeAlias", lastName(left), node, { value, typeVariables, signature: signatureOf(node) })
  bind(place, lastName(left), ["definition", index], node.end)
}

const namedLambda = (name: string, node: SyntaxNode, value: SyntaxNode, place: Place): void => {
  const index = define(place, "function", name, node, {
    signature: headOf(node, value.find(":")?.start ?? node.end),
    parameters: some(value.child("parameters")?.named.flatMap((parameter) => parameterName(parameter) ?? []) ?? [])
  })
  place.file.builder.facts.definitions[index]!.callables = [lambda(value, { ...place, parent: index, caller: index })]
  bind(place, name, ["definition", index], node.end)
}

/** The `x` of `f(g(x, …), …)`. */
const innermostArgument = (call: SyntaxNode): SyntaxNode | undefined => {
  let node: SyntaxNode | undefined = call
  while (node?.type === "call") node = node.child("arguments")?.named[0]
  return node
}

/** Gives the value, for `a = b = c`. */
export const assignment = (node: SyntaxNode, place: Place): Expression => {
  const [left, right] = [node.child("left"), node.child("right")]
  const written = node.child("type") ?? (right?.type === "assignment" ? undefined : typeComment(node.end, place))
  const name = left?.type === "identifier" ? left.text : undefined
  const isTopLevel = place.parent === undefined
  const isOutsideFunctions = name !== undefined && place.body === undefined
  if (isOutsideFunctions && (lastName(written) === "TypeAlias" || (isTopLevel && isPlainlyType(right)))) {
    return (typeAlias(node, place), null)
  }
  const declared = annotation(written, place)
  if (name !== undefined && right?.type === "lambda")
    return (namedLambda(name, node, right, place), ["name", name, place.scope, node.end])
  const assigned = right?.type === "assignment" ? assignment(right, place) : valueOf(right, place)
  useKeys(right, declared, place)
  const isCall = right?.type === "call"
  // `f = decorate(f)` leaves `f` the function that it was.
  if (isOutsideFunctions && isCall && innermostArgument(right)?.text === name)
    return (usePath("write", left!, place), assigned)

  const owner = place.isInClassBody ? place.file.builder.facts.definitions[place.owner!] : undefined
  if (name !== undefined && owner?.kind === "enum" && right !== undefined && !name.startsWith("_")) {
    classAttribute("variant", left!, { value: typeNamed(["definition", place.owner!]), from: node.end }, place)
    return assigned
  }
  if (name === "__all__" && isTopLevel) noteExports(right, true, place)
  if (name === "__slots__" && owner !== undefined) noteSlots(right, place)
  const isLocal = name !== undefined && place.body !== undefined
  if (isLocal && declared !== null) place.body.declared.set(name, declared)
  const value =
    name !== undefined && isCall && lastName(right) === "TypeVar"
      ? typeVariable(name, right, place)
      : isLocal
        ? assigned
        : typedAs(declared, assigned)
  assign(left, value, node.end, place, (written !== undefined && !isLocal) || undefined, isTopLevel ? node : undefined)
  return assigned
}
