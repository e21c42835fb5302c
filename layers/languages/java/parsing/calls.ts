// Calls, constructions, lambdas and method references.
import type { Expression } from "../../../../schemas/expression.js"
import type { Call, Callable } from "../../../../schemas/facts.js"
import { standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONSTRUCTOR } from "../names.js"
import { accessedBy } from "../accessors.js"
import { declareLocal, parametersIn } from "./patterns.js"
import type { Place } from "./Place.js"
import { firstCode, isAnnotation, isCode, lastCode } from "./syntax.js"
import { nameIn, pathOf, typeArgumentsOf, typeOf, VOID } from "./types.js"

const MAX_ALTERNATIVES = 16

/** The type that several values have in common. */
export const either = (values: ReadonlyArray<Expression>): Expression =>
  values.length === 1 ? values[0]! : values.length > MAX_ALTERNATIVES ? null : ["operation", "either", 0, ...values]

/** The class of this name around a place. */
const enclosingClass = (name: string, { file, owner }: Place): number | undefined => {
  const { definitions } = file.builder.facts
  let index = owner
  while (index !== undefined && (definitions[index]!.name !== name || definitions[index]!.members === undefined))
    index = definitions[index]!.parent
  return index
}

/** `this` or `super`, alone or after the name of a class or an interface. */
export const self = (keyword: "this" | "super", qualifier: SyntaxNode | undefined, place: Place): Expression => {
  const named = place.file.expression(qualifier, place)
  const owner = qualifier === undefined ? place.owner : enclosingClass(nameIn(qualifier).text, place)
  return owner === undefined ? named && ["operation", "instance", 0, named] : ["operation", keyword, owner]
}

/** What stands before the last dot of a field access or a call. */
export const receiverOf = (node: SyntaxNode, object: SyntaxNode, place: Place): Expression =>
  object.type !== "super" && node.find("super") ? self("super", object, place) : place.file.expression(object, place)

/** Whether an argument holds a function, whose parameters may take their types from around the call. */
const needsContext = (argument: Expression, calls: ReadonlyArray<Call>): boolean =>
  argument !== null &&
  (argument[0] === "function" ||
    (argument[0] === "operation" && argument[1] === "reference") ||
    (argument[0] === "result" && calls[argument[1]]!.expected !== undefined))

/** Adds a call, reads its arguments, and gives its result. */
export const addCall = (call: Call, list: SyntaxNode | undefined, place: Place, expected?: Expression): Expression => {
  const { builder, expression } = place.file
  const index = builder.call(call)
  for (const node of list?.children ?? []) {
    if (!isCode(node)) continue
    const argument = expression(node, place, ["expected", index, call.arguments?.length ?? 0])
    ;(call.arguments ??= []).push(argument)
    if (expected && needsContext(argument, builder.facts.calls)) call.expected = expected
  }
  return ["result", index]
}

/** Lombok may write a `getName`. So where `call` cannot be resolved, it is a doubt about a field `name`. */
const useAsAccessor = (name: string, call: Expression, at: number, { file }: Place): void => {
  const { field, isRead } = accessedBy(name) ?? {}
  if (field === undefined) return
  file.builder.use(isRead ? "read" : "write", ["member", ["operation", "accessor", name, call], field], at)
}

export const invocation = (node: SyntaxNode, place: Place, expected?: Expression): Expression => {
  const object = node.child("object")
  const { start: at, text: name } = node.child("name") ?? node
  const callee: Expression =
    object === undefined ? ["name", name, place.scope, 0] : ["member", receiverOf(node, object, place), name]
  const call: Call = { callee, name, caller: place.caller, at, typeArguments: typeArgumentsOf(node, place) }
  const result = addCall(call, node.child("arguments"), place, expected)
  if ((call.arguments?.length ?? 0) <= 1) useAsAccessor(name, result, at, place)
  return result
}

/** A call of the class's own or its parent's constructor. With no `name`, it is implied and not written. */
export const constructorCall = (of: "this" | "super", at: number, place: Place, name = "", list?: SyntaxNode): void => {
  const callee: Expression = ["member", self(of, undefined, place), CONSTRUCTOR]
  addCall({ callee, name, caller: place.caller, at }, list, place)
}

export const construction = (node: SyntaxNode, place: Place, expected?: Expression): Expression => {
  const { builder, classBody, expression } = place.file
  const [type, body, first] = [node.child("type"), node.find("class_body"), node.children[0]!]
  if (type === undefined) return null
  for (const child of node.children) if (isAnnotation(child)) expression(child, place)
  const { start: at, text: name } = nameIn(type)
  const callee: Expression = first.isNamed
    ? ["member", ["operation", "instance", 0, expression(first, place)], name]
    : pathOf(type, place)
  const typeArguments = typeArgumentsOf(type, place)
  const call: Call = { callee, name, caller: place.caller, at, typeArguments, form: "new" }
  const result = addCall(call, node.child("arguments"), place, expected)
  if (body === undefined) return result

  const isDiamond = typeArguments?.length === 0
  if (isDiamond && expected) call.expected = expected
  const index = builder.define({
    kind: "class",
    name: `new ${name}`,
    startLine: node.source.lineAt(at),
    endLine: body.endLine,
    start: body.start,
    end: body.end,
    parent: place.parent,
    visibility: "private",
    bases: [isDiamond ? result : ["type", callee, ...(typeArguments ?? [])]]
  })
  classBody(body, index, place)
  return ["operation", "this", index]
}

const STATEMENT_EXPRESSIONS = /^(method_invocation|(object_creation|assignment|update)_expression)$/

/** What a lambda's body gives. One that fits both a `void` method and another is `discardable`. */
const lambdaResult = (body: SyntaxNode, place: Place, expected: Expression): Expression => {
  if (body.type !== "block") {
    const value = place.file.expression(body, place, expected)
    return STATEMENT_EXPRESSIONS.test(body.type) ? ["operation", "discardable", 0, value] : value
  }
  const [outer, values] = [place.returns, [] as Array<Expression>]
  place.returns = { expected, values }
  place.file.statement(body, place)
  place.returns = outer
  if (values.length > 0) return either(values)
  return /^(throw|while)_/.test(lastCode(body)?.type ?? "") ? ["operation", "discardable", 0, standard("null")] : VOID
}

export const lambda = (node: SyntaxNode, place: Place, context: Expression = null): Expression => {
  const { builder, variables } = place.file
  const [list, body, mark] = [node.child("parameters"), node.child("body"), variables.mark]
  const callable: Callable = { parameters: [], returns: null, context }
  const index = builder.callable(callable)
  const declare = (name: SyntaxNode | undefined, type?: Expression) => {
    declareLocal(name, type ?? ["parameter", index, callable.parameters.length], place)
    callable.parameters.push(type ?? null)
  }
  if (list?.type === "formal_parameters") for (const { name, type } of parametersIn(list, place)) declare(name, type)
  else if (list?.type === "inferred_parameters") for (const name of list.children.filter(isCode)) declare(name)
  else declare(list)
  if (body !== undefined) callable.returns = lambdaResult(body, place, ["operation", "returned", index])
  variables.release(mark)
  return ["function", index]
}

export const methodReference = (node: SyntaxNode, place: Place, context: Expression = null): Expression => {
  const { builder, expression } = place.file
  const [left, last] = [firstCode(node)!, node.children.at(-1)!]
  const isType = left.type.endsWith("_type") || left.type.endsWith("type_identifier")
  const object: Expression = isType ? ["operation", "class", 0, typeOf(left, place)] : expression(left, place)
  typeArgumentsOf(node, place)
  const name = last.type === "new" ? CONSTRUCTOR : last.text
  const reference: Expression = ["operation", "reference", name, object, context]
  useAsAccessor(name, reference, last.start, place)
  if (name !== CONSTRUCTOR) builder.use("read", ["member", reference, name], last.start)
  else if (left.type !== "array_type") {
    const type = object?.[0] === "operation" ? object[3] : undefined
    builder.use("construct", type?.[0] === "type" ? type[1] : object, last.start)
    builder.use("read", ["member", reference, nameIn(left).text], last.start)
  }
  return reference
}
