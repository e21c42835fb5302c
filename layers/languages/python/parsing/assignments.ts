// What an assignment defines: a constant, a type alias, a type variable, a named lambda or an enum's member.

import type { Expression } from "../../../../schemas/expression.js"
import { some, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { define, typeParameters } from "./definitions.js"
import { noteExports } from "./imports.js"
import { assign, namesIn, parameterName } from "./patterns.js"
import { bind, type Place } from "./Place.js"
import { lastName } from "./syntax.js"
import { isPlainlyType, typeOf } from "./types.js"
import { lambda, valueOf } from "./values.js"

const MAX_SIGNATURE = 160

const signatureOf = (node: SyntaxNode): string => {
  const isShort = node.end - node.start <= MAX_SIGNATURE && node.startLine === node.endLine
  return headOf(node, isShort ? node.end : (node.find("=")?.start ?? node.end))
}

const typeVariable = (name: string, call: SyntaxNode, place: Place): Expression => {
  const bound = call.child("arguments")?.named.find((argument) => argument.child("name")?.text === "bound")
  place.file.typeVariables.add(name)
  return ["variable", place.file.builder.typeVariable({ name, bounds: bound && [typeOf(bound.child("value"), place)] })]
}

/** One Constant for each name, however often it is assigned. */
const constant = (name: string, value: Expression, node: SyntaxNode, place: Place): void => {
  const known = place.file.topLevel.get(name)
  const earlier = place.file.builder.facts.definitions[known ?? -1]
  if (earlier !== undefined && earlier.kind !== "constant") return bind(place, name, value, node.end)
  if (earlier !== undefined)
    earlier.value = unionOf([
      ...(earlier.value?.[0] === "union" ? (earlier.value.slice(1) as Array<Expression>) : [earlier.value ?? null]),
      value
    ])
  bind(
    place,
    name,
    ["definition", known ?? define(place, "constant", name, node, { value, signature: signatureOf(node) })],
    node.end
  )
}

export const typeAlias = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const left = node.child("left")
  const scope = builder.scope(place.scope)
  const typeVariables = some(typeParameters(left?.named[0]?.find("type_parameter"), scope, place))
  const value = typeOf(node.child("right"), { ...place, scope })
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

/** Gives the value, for `a = b = c`. */
export const assignment = (node: SyntaxNode, place: Place): Expression => {
  const [left, right, annotation] = [node.child("left"), node.child("right"), node.child("type")]
  const name = left?.type === "identifier" ? left.text : undefined
  const isTopLevel = place.parent === undefined
  if (name !== undefined && right?.type === "lambda")
    return (namedLambda(name, node, right, place), ["name", name, place.scope, node.end])
  if (
    name !== undefined &&
    place.body === undefined &&
    (lastName(annotation) === "TypeAlias" || (isTopLevel && isPlainlyType(right)))
  ) {
    return (typeAlias(node, place), null)
  }
  const assigned = right?.type === "assignment" ? assignment(right, place) : valueOf(right, place)
  const declared = typeOf(annotation, place)
  const isCall = right?.type === "call"
  // `f = decorate(f)` leaves `f` the function that it was.
  if (name !== undefined && place.body === undefined && isCall && right.child("arguments")?.named[0]?.text === name)
    return assigned

  const owner = place.isInClassBody ? place.file.builder.facts.definitions[place.owner!] : undefined
  if (name !== undefined && owner?.kind === "enum" && right !== undefined && !name.startsWith("_")) {
    ;(owner.variants ??= []).push(name)
    return (bind(place, name, typeNamed(["definition", place.owner!]), node.end), assigned)
  }
  if (name === "__all__" && isTopLevel) noteExports(right, true, place)
  const isLocal = name !== undefined && place.body !== undefined
  if (isLocal && declared !== null) place.body.declared.set(name, declared)
  const value =
    name !== undefined && isCall && lastName(right) === "TypeVar"
      ? typeVariable(name, right, place)
      : isLocal
        ? assigned
        : (declared ?? assigned)
  if (!isTopLevel || left === undefined || namesIn(left).length === 0)
    assign(left, value, node.end, place, (declared !== null && !isLocal) || undefined)
  else for (const each of namesIn(left)) constant(each, each === name ? value : null, node, place)
  return assigned
}
