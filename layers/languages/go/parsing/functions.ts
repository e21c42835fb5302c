// Functions, methods and function literals.
import type { Expression } from "../../../../schemas/expression.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { define } from "./define.js"
import { codeIn, firstIn, globalNamed, type Place, withoutParentheses } from "./Place.js"
import { isTestName } from "./tests.js"
import { bareName, describeFunction, signature, typeOf, typeParameters } from "./types.js"

/** A receiver's type parameters are those of its type, under names of the method's own choice. */
const declareReceiver = (receiver: SyntaxNode, place: Place): void => {
  const { locals } = place.file
  const written = withoutParentheses(receiver.child("type"))
  const base = written?.type === "pointer_type" ? withoutParentheses(firstIn(written)) : written
  const typeName = bareName(base)
  codeIn(base?.child("type_arguments")).forEach(({ text }, position) =>
    locals.declareTypeVariable(text, ["operation", "typeParameter", position, typeName ? globalNamed(typeName) : null])
  )
  const [name, type] = [receiver.child("name"), typeOf(written, place)]
  if (name !== undefined) locals.declare(name.text, type, place.scope, name.start)
}

/** Reads a function's signature and body, and gives its callable. `caller` is who makes the calls in it. */
export const functionBody = (node: SyntaxNode, outer: Place, caller = outer.caller): number => {
  const { file } = outer
  const { builder, locals } = file
  const place: Place = { file, scope: builder.scope(outer.scope), caller }
  locals.enter()
  const receiver = firstIn(node.child("receiver"))
  if (receiver !== undefined) declareReceiver(receiver, place)
  const typeVariables = typeParameters(node.child("type_parameters"), place)
  const named: Array<readonly [SyntaxNode, Expression]> = []
  const callable = signature(node, place, named)
  if (typeVariables !== undefined) builder.facts.callables[callable]!.typeVariables = typeVariables
  for (const [name, type] of named) locals.declare(name.text, type, place.scope, name.start)
  // The parameters are in the body's own block.
  for (const child of node.child("body")?.children ?? []) if (child.isNamed) file.statement(child, place)
  locals.leave()
  return callable
}

/** Defines the function that `node` is, as `declaration` names it: itself, or a variable. */
export const defineFunction = (
  name: string,
  node: SyntaxNode,
  place: Place,
  declaration = node,
  commented = declaration
): number => {
  const head = headOf(commented, node.child("body")?.start ?? node.end)
  const index = define("function", name, declaration, head, place.caller, place, commented)
  describeFunction(place.file.builder.facts.definitions[index]!, node, functionBody(node, place, index))
  return index
}

/** The methods that a file gives one type are one extension of it. */
const extensionFor = (typeName: SyntaxNode, { file: { builder, extensions } }: Place): number => {
  const name = typeName.text
  if (!extensions.has(name))
    extensions.set(name, builder.extension({ name, target: ["type", globalNamed(typeName)], members: builder.scope() }))
  return extensions.get(name)!
}

export const functionDeclaration = (node: SyntaxNode, place: Place): void => {
  const { builder, isTest } = place.file
  const name = node.child("name")?.text
  if (!name) return
  const index = defineFunction(name, node, place)
  const definition = builder.facts.definitions[index]!
  const typeName = bareName(firstIn(node.child("receiver"))?.child("type"))
  if (isTest && isTestName(name, node)) definition.isTest = true
  if (typeName !== undefined) definition.extension = extensionFor(typeName, place)
  // Nothing can name an `init` function, and a package may have many.
  if (name === "_" || (typeName === undefined && (name === "init" || node.type === "method_declaration"))) return
  builder.bind(builder.facts.extensions[definition.extension ?? -1]?.members ?? 0, {
    name,
    value: ["definition", index]
  })
}
