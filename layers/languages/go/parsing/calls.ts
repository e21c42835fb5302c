// Calls and conversions. Syntax alone cannot tell `f[T](x)` from `table[i](x)`, nor either from a conversion to a generic
// type, and the grammar has three readings of them. All become one call with type arguments, for the resolver to decide.
import type { Expression } from "../../../../schemas/expression.js"
import type { Call } from "../../../../schemas/facts.js"
import { memberOf, operationOn, standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { BASIC_TYPES } from "../names.js"
import { functionBody } from "./functions.js"
import { codeIn, firstIn, globalNamed, type Place, withoutParentheses } from "./Place.js"
import { defineSubtest } from "./tests.js"
import { composite, typeArgumentsOf, typeOf } from "./types.js"

const isName = ({ type }: SyntaxNode): boolean => type === "identifier" || type === "type_identifier"

/** The qualifier and the name of `a.b`, read as a value or as a type. */
const partsOf = (node: SyntaxNode) =>
  node.type === "selector_expression"
    ? ([node.child("operand"), node.child("field")] as const)
    : node.type === "qualified_type"
      ? ([node.child("package"), node.child("name")] as const)
      : undefined

/** Whether a name, or a name with one qualifier, could be that of a type or a generic function. */
const mayBeDeclared = (node: SyntaxNode | undefined, { file: { locals } }: Place): boolean => {
  if (node === undefined) return false
  if (isName(node)) return locals.find(node.text)?.kind !== "variable"
  const qualifier = partsOf(node)?.[0]
  return qualifier?.children.length === 0 && locals.find(qualifier.text) === undefined
}

/** The type of a conversion that syntax shows to be one, such as `string(x)` or `(*T)(nil)`. */
const convertedTo = (target: SyntaxNode, place: Place): Expression => {
  if (isName(target)) {
    const local = place.file.locals.find(target.text)
    const basic = local === undefined ? BASIC_TYPES.get(target.text) : undefined
    return local?.kind === "typeVariable" ? local.expression : basic === undefined ? null : standard(basic)
  }
  const operand = target.type === "unary_expression" && target.children[0]!.type === "*" && target.child("operand")
  if (!operand || !mayBeDeclared(operand.type === "index_expression" ? operand.child("operand") : operand, place))
    return null
  return composite("pointer", "", ["type", place.file.valueOf(operand, place)])
}

/** Adds the call of `target`, without its arguments. */
const addCall = (target: SyntaxNode, typeArguments: Array<Expression> | undefined, place: Place): number => {
  const { builder, locals, valueOf } = place.file
  const parts = partsOf(target)
  const nameNode = parts?.[1] ?? (isName(target) ? target : undefined)
  const name = nameNode?.text ?? ""
  const callee =
    parts !== undefined
      ? memberOf(valueOf(parts[0], place), name)
      : nameNode !== undefined
        ? (locals.find(name)?.expression ?? globalNamed(target, name))
        : valueOf(target, place)
  const added: Call = { callee, name, caller: place.caller, at: (nameNode ?? target).start }
  if (typeArguments !== undefined) added.typeArguments = typeArguments
  return builder.call(added)
}

const addIndexedCall = (target: SyntaxNode, indices: Array<Expression>, place: Place): number => {
  if (mayBeDeclared(target, place)) return addCall(target, indices, place)
  const table = place.file.valueOf(target, place)
  const callee = operationOn("index", table?.[0] === "type" ? table[1] : table)
  return place.file.builder.call({ callee, name: "", caller: place.caller, at: target.start })
}

export const call = (node: SyntaxNode, place: Place): Expression => {
  const { builder, isTest, valueOf } = place.file
  const [target, given] = [withoutParentheses(node.child("function")), codeIn(node.child("arguments"))]
  if (target === undefined) return null
  const type = convertedTo(target, place)
  if (type !== null) {
    for (const argument of given) valueOf(argument, place)
    return type
  }
  const written = node.child("type_arguments")
  const indexed = target.type === "index_expression" ? target.child("operand") : undefined
  const index =
    written !== undefined
      ? addIndexedCall(target, typeArgumentsOf(written, place), place)
      : indexed !== undefined && mayBeDeclared(indexed, place)
        ? addCall(indexed, [valueOf(target.child("index"), place)], place)
        : addCall(target, undefined, place)
  const { name } = builder.facts.calls[index]!
  const subtest = isTest && name === "Run" ? defineSubtest(node, given, place) : undefined
  const values = given.map((argument): Expression => {
    if (subtest !== undefined && argument === given[1]) return ["function", functionBody(argument, place, subtest)]
    return name === "new" && isName(target) ? typeOf(argument, place, undefined, "construct") : valueOf(argument, place)
  })
  return builder.result(index, values)
}

export const conversion = (node: SyntaxNode, place: Place): Expression => {
  const { builder, valueOf } = place.file
  // The grammar reads `*f[T](x)` as a conversion to `*f[T]`, which Go would want in parentheses.
  const isDereferenced = node.child("type")?.type === "pointer_type"
  const written = withoutParentheses(isDereferenced ? firstIn(node.child("type")) : node.child("type"))
  const generic = written?.type === "generic_type" ? written.child("type") : undefined
  if (generic === undefined) {
    const type = typeOf(written, place)
    valueOf(node.child("operand"), place)
    return type
  }
  const index = addIndexedCall(generic, typeArgumentsOf(written!.child("type_arguments"), place), place)
  const result = builder.result(index, [valueOf(node.child("operand"), place)])
  return isDereferenced && node.field !== "operand" ? operationOn("dereference", result) : result
}
