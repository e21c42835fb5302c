// The declarations of types, constants and variables, in a package or in a function.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn, some } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { ASSERTION } from "../names.js"
import { define, signatureOf } from "./define.js"
import { defineFunction } from "./functions.js"
import { codeIn, namesIn, type Place, withoutParentheses } from "./Place.js"
import { membersOf, typeOf, typeParameters } from "./types.js"

const specsOf = (declaration: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  codeIn(declaration.find("var_spec_list") ?? declaration)

/** Outside a group, a doc comment stands before the keyword. */
const commentedOf = (spec: SyntaxNode): SyntaxNode =>
  spec.parent!.children[1]?.type === "(" || spec.parent!.type === "var_spec_list" ? spec : spec.parent!

const declare = (name: SyntaxNode, value: Expression, place: Place): void => {
  if (place.scope !== 0) place.file.locals.declare(name.text, value, place.scope, name.start)
  else if (name.text !== "_") place.file.builder.bind(0, { name: name.text, value })
}

const typeSpec = (spec: SyntaxNode, place: Place): void => {
  const { builder, locals } = place.file
  const [name, type] = [spec.child("name"), withoutParentheses(spec.child("type"))]
  if (name === undefined) return
  const kind = spec.type === "type_alias" ? "typeAlias" : type?.type === "interface_type" ? "trait" : "class"
  const index = define(kind, name.text, spec, `type ${signatureOf(spec)}`, place.caller, place, commentedOf(spec))
  const definition = builder.facts.definitions[index]!
  declare(name, ["definition", index], place)
  locals.enter()
  definition.typeVariables = typeParameters(spec.child("type_parameters"), place)
  if (kind === "trait" || (kind === "class" && type?.type === "struct_type")) {
    const { embedded, scope } = membersOf(type!, place, index)
    definition.members = scope
    definition.bases = some(embedded)
    if (kind === "class") definition.fields = some(builder.facts.scopes[scope]!.bindings.map((field) => field.name))
  } else definition.value = typeOf(type, place, index)
  locals.leave()
}

export const typeDeclaration = (declaration: SyntaxNode, place: Place): void => {
  for (const spec of specsOf(declaration)) typeSpec(spec, place)
}

/** One of the values that a single expression gives several names: a call's result, or a value and then an `ok`. */
export const resultAt = (value: Expression, position: number): Expression =>
  value?.[0] === "result" ? operationOn("at", value, position) : position === 0 ? value : null

/** Reads one `a, b T = x, y`, and gives what each name holds. A constant with no value repeats the `previous` ones. */
const valueSpec = (spec: SyntaxNode, keyword: string, previous: ReadonlyArray<Expression>, place: Place) => {
  const { builder, valueOf } = place.file
  const [names, written, given] = [namesIn(spec), spec.child("type"), codeIn(spec.child("value"))]
  const commented = commentedOf(spec)
  const isFunction = (position: number) => given[position]?.type === "func_literal" && names[position]?.text !== "_"
  const defined = names.map(({ text }, position) =>
    place.scope !== 0 || text === "_" || isFunction(position)
      ? undefined
      : define("constant", text, spec, `${keyword} ${signatureOf(spec)}`, undefined, place, commented)
  )
  const type = typeOf(written, place, defined[0])
  const values = given.map((node, position): Expression => {
    const name = names[position]
    if (name === undefined || !isFunction(position)) return valueOf(node, place)
    defined[position] = defineFunction(name.text, node, place, spec, commented)
    return null
  })
  if (type !== null && values[0] && names[0]?.text === "_")
    builder.bind(0, { name: ASSERTION, value: ["tuple", type, values[0]] })
  return names.map((name, position) => {
    const inferred = values.length < names.length ? resultAt(values[0] ?? null, position) : values[position]!
    const value = written !== undefined ? type : given.length === 0 ? (previous[position] ?? null) : inferred
    const index = defined[position]
    if (index !== undefined && value !== null) builder.facts.definitions[index]!.value = value
    declare(name, index === undefined ? value : ["definition", index], place)
    return value
  })
}

export const valueDeclaration = (declaration: SyntaxNode, place: Place): void => {
  let previous: ReadonlyArray<Expression> = []
  for (const spec of specsOf(declaration)) previous = valueSpec(spec, declaration.children[0]!.type, previous, place)
}
