// What declares local variables: declarations, parameters and patterns.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { LOCALS_SCOPE } from "../names.js"
import { useAnnotations } from "./modifiers.js"
import type { Place } from "./Place.js"
import { firstCode, isAnnotation, isCode, lastCode } from "./syntax.js"
import { arrayOf, bracketsOf, erasedName, standardName, typeOf, withDimensions } from "./types.js"

const isShort = (type: NonNullable<Expression>): boolean =>
  type[0] === "type" ? type.length === 2 : type[0] !== "member" && (type[0] !== "operation" || !!standardName(type))

export const declareLocal = (name: SyntaxNode | undefined, type: Expression, { file }: Place): void => {
  if (name === undefined) return
  if (type === null || isShort(type)) return file.variables.set(name.text, type)
  const index = file.builder.facts.scopes[LOCALS_SCOPE]!.bindings.push({ name: name.text, value: type }) - 1
  file.variables.set(name.text, ["operation", "local", index])
}

/** `undefined` for `var`, and for Lombok's `val`. */
export const declaredType = (node: SyntaxNode | undefined, place: Place): Expression | undefined => {
  const isInferred =
    node !== undefined &&
    node.end - node.start === 3 &&
    (node.text === "var" || (node.text === "val" && place.file.imports("lombok.")))
  return isInferred ? undefined : typeOf(node, place)
}

/** Declares the variable that a node names, and reads its initial value. */
export const declarator = (node: SyntaxNode, declared: Expression | undefined, place: Place): void => {
  const { expression } = place.file
  const name = node.child("name")
  if (declared === undefined) return declareLocal(name, expression(node.child("value"), place), place)
  const type = withDimensions(declared, node.child("dimensions"), place)
  declareLocal(name, type, place)
  expression(node.child("value"), place, type)
}

export interface Parameter {
  readonly node: SyntaxNode
  readonly name: SyntaxNode | undefined
  /** For `T...`, an array. `undefined` for `var`. */
  readonly type: Expression | undefined
  /** As it tells overloads apart. */
  readonly typeName: string
  readonly isRest: boolean
}

const parameter = (node: SyntaxNode, place: Place): Parameter => {
  useAnnotations(node, place)
  const isRest = node.type === "spread_parameter"
  const written = isRest
    ? node.children.find((child) => isCode(child) && child.type !== "modifiers" && !isAnnotation(child))
    : node.child("type")
  const [element, dimensions] = [declaredType(written, place), node.child("dimensions")]
  return {
    node,
    name: (isRest ? node.find("variable_declarator") : node)?.child("name"),
    type: element && (isRest ? arrayOf(element) : withDimensions(element, dimensions, place)),
    typeName: (written === undefined ? "" : erasedName(written)) + (isRest ? "..." : bracketsOf(dimensions)),
    isRest
  }
}

export const parametersIn = (list: SyntaxNode | undefined, place: Place): Array<Parameter> => {
  const parameters: Array<Parameter> = []
  for (const node of list?.children ?? []) {
    if (node.type === "formal_parameter" || node.type === "spread_parameter") parameters.push(parameter(node, place))
  }
  return parameters
}

/** The grammar takes only a bare name for a record, so a path comes as one identifier: see `newerSyntax.ts`. */
const recordType = (node: SyntaxNode, place: Place): Expression => {
  if (node.type !== "identifier" || !node.text.includes(".")) return typeOf(node, place)
  let path: Expression = null
  for (const step of node.text.split(".")) {
    path = path === null ? ["name", step, place.scope, 0] : ["member", path, step]
    place.file.builder.use("type", path, node.start)
  }
  return ["type", path]
}

/** Declares the variables of a pattern that is matched against `subject`. */
export const pattern = (node: SyntaxNode | undefined, subject: Expression, place: Place): void => {
  const first = firstCode(node)
  if (node === undefined || first === undefined) return
  if (node.type === "pattern") return pattern(first, subject, place)
  if (node.type !== "record_pattern") {
    if (first.type === "underscore_pattern") return
    return declareLocal(lastCode(node), declaredType(first, place) ?? subject, place)
  }
  const record = recordType(first, place)
  node
    .find("record_pattern_body")
    ?.children.filter(isCode)
    .forEach((part, position) => pattern(part, operationOn("component", record, position, subject), place))
}
