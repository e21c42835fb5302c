// Methods, constructors, fields and enum constants.
import type { Expression } from "../../../../schemas/expression.js"
import type { Callable, Definition } from "../../../../schemas/facts.js"
import { some } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONSTRUCTOR } from "../names.js"
import { constructorCall } from "./calls.js"
import { define, hasModifier, useAnnotations } from "./modifiers.js"
import { declareLocal, type Parameter, parametersIn } from "./patterns.js"
import type { Place } from "./Place.js"
import { headStart } from "./syntax.js"
import { isTestMethod } from "./tests.js"
import { declareTypeVariables, listedIn, typeOf, withDimensions } from "./types.js"

const MAX_VALUE_IN_SIGNATURE = 80

export interface Field {
  readonly definition: number
  readonly name: string
  readonly type: Expression
  readonly declaration: SyntaxNode
  readonly isStatic: boolean
  readonly hasValue: boolean
}

/** A class whose body is being read. */
export interface ClassBody {
  readonly definition: Definition
  readonly place: Place
  readonly fields: Array<Field>
  /** A record's. */
  readonly components: ReadonlyArray<Parameter> | undefined
}

export const signatureFor = (parameters: ReadonlyArray<Parameter>, returns: Expression): Callable => ({
  parameters: parameters.map(({ type }) => type ?? null),
  hasRest: parameters.at(-1)?.isRest || undefined,
  returns
})

/** A constructor that calls no other begins by calling its parent's. */
const callParent = (body: SyntaxNode, at: number, { definition }: ClassBody, place: Place): void => {
  if (definition.kind !== "class" || definition.bases === undefined) return
  if (body.find("explicit_constructor_invocation") === undefined) constructorCall("super", at, place)
}

export const method = (node: SyntaxNode, docstring: string | undefined, owner: ClassBody): void => {
  const { builder, expression, statement, typeVariables, variables } = owner.place.file
  const [name, body, written] = [node.child("name"), node.child("body"), node.child("type")]
  if (name === undefined) return
  const headEnd = body?.start ?? node.find(";")?.start ?? node.end
  const index = define("function", name.text, node, headEnd, docstring, owner.place)
  const definition = builder.facts.definitions[index]!
  const place = owner.place.inside(index, true)
  const [variablesMark, typesMark] = [variables.mark, typeVariables.mark]

  useAnnotations(node, place)
  const own = declareTypeVariables(node, place)
  const returns = withDimensions(typeOf(written, place), node.child("dimensions"), place)
  const isCompact = node.type === "compact_constructor_declaration"
  const parameters = isCompact ? (owner.components ?? []) : parametersIn(node.child("parameters"), place)
  for (const thrown of listedIn(node.find("throws"))) typeOf(thrown, place)
  const callable = signatureFor(parameters, returns)
  callable.typeVariables = own

  definition.callables = [builder.callable(callable)]
  definition.variant = some(parameters.map(({ typeName }) => typeName))?.join("-")
  definition.parameters = some(parameters.map((parameter) => parameter.name?.text ?? ""))
  definition.returnType = written && oneLine(written.text)
  definition.isTest = isTestMethod(node, definition, owner.definition, place.file) || undefined
  builder.bind(place.scope, {
    name: written === undefined ? CONSTRUCTOR : definition.name,
    value: ["definition", index],
    space: "method",
    side: hasModifier(node, "static") ? "static" : undefined
  })

  expression(node.child("value"), place)
  if (body !== undefined) {
    for (const parameter of parameters) declareLocal(parameter.name, parameter.type ?? null, place)
    place.returns = { expected: returns, values: undefined }
    if (written === undefined) callParent(body, name.start, owner, place)
    statement(body, place)
  }
  variables.release(variablesMark)
  typeVariables.release(typesMark)
}

const addField = (field: Field, { definition, fields, place }: ClassBody): void => {
  const { name, type: value } = field
  fields.push(field)
  ;(definition.fields ??= []).push(name)
  const side = field.isStatic ? "static" : undefined
  place.file.builder.bind(place.scope, { name, value, definition: field.definition, space: "value", side })
}

export const fields = (node: SyntaxNode, docstring: string | undefined, owner: ClassBody): void => {
  const { builder, expression } = owner.place.file
  const declarators = node.all("declarator")
  const isStatic = owner.definition.kind === "trait" || hasModifier(node, "static")
  const element = typeOf(node.child("type"), owner.place)
  useAnnotations(node, owner.place)
  for (const declarator of declarators) {
    const [name, value] = [declarator.child("name") ?? declarator, declarator.child("value")]
    const isShown = value && value.end - value.start <= MAX_VALUE_IN_SIGNATURE && value.startLine === value.endLine
    const headEnd = value === undefined || isShown ? declarator.end : (declarator.child("dimensions") ?? name).end
    const isFirst = declarator === declarators[0]
    const index = define("field", name.text, node, isFirst ? headEnd : declarators[0]!.start, docstring, owner.place)
    const definition = builder.facts.definitions[index]!
    if (declarator !== declarators.at(-1)) [definition.end, definition.endLine] = [declarator.end, declarator.endLine]
    if (!isFirst) {
      ;[definition.start, definition.startLine] = [declarator.start, declarator.startLine]
      definition.signature += ` ${headOf(declarator, headEnd)}`
    }
    const place = owner.place.inside(index, false)
    const type = withDimensions(element, declarator.child("dimensions"), place)
    addField({ definition: index, name: name.text, type, declaration: node, isStatic, hasValue: !!value }, owner)
    expression(value, place, type)
  }
}

/** A record's component is its field. */
export const component = ({ name, node, type = null }: Parameter, owner: ClassBody): void => {
  if (name === undefined) return
  const definition = define("field", name.text, node, node.end, undefined, owner.place)
  owner.place.file.builder.facts.definitions[definition]!.visibility = "public"
  addField({ definition, name: name.text, type, declaration: node, isStatic: false, hasValue: false }, owner)
}

/** A constant with a body is a class too, which extends its enum. */
export const enumConstant = (node: SyntaxNode, docstring: string | undefined, owner: ClassBody): void => {
  const { builder, classBody } = owner.place.file
  const [name, body] = [(node.child("name") ?? node).text, node.child("body")]
  const index = define("variant", name, node, body?.start ?? node.end, docstring, owner.place)
  const place = owner.place.inside(index, false)
  const value: Expression = ["operation", "this", place.owner!]
  ;(owner.definition.variants ??= []).push(name)
  builder.bind(place.scope, { name, value, definition: index, space: "value", side: "static" })
  useAnnotations(node, place)
  constructorCall("this", headStart(node), place, owner.definition.name, node.child("arguments"))
  if (body !== undefined) classBody(body, index, place)
}
