// Expressions. Reading one records its calls and uses, and gives what is needed to know its type.
import type { Expression } from "../../../../schemas/expression.js"
import type { UseKind } from "../../../../schemas/facts.js"
import { memberOf, operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { call, conversion } from "./calls.js"
import { functionBody } from "./functions.js"
import { compositeLiteral } from "./literals.js"
import { codeIn, firstIn, globalNamed, type Place } from "./Place.js"
import { typeOf } from "./types.js"

const named = (node: SyntaxNode, { file: { builder, locals, packages } }: Place, kind: UseKind): Expression => {
  const name = node.text
  const local = locals.find(name)
  if (local !== undefined) {
    if (local.kind === "definition") builder.use(kind, local.expression, node.start)
    return local.expression
  }
  if (name === "_") return null
  const global = globalNamed(node, name)
  const isQualifier = (node.field === "operand" || node.field === "package") && packages.has(name)
  if (!isQualifier) builder.use(kind, global, node.start)
  return global
}

const unary = (node: SyntaxNode, place: Place): Expression => {
  const operand = valueOf(node.child("operand"), place)
  switch (node.child("operator")?.type) {
    case "&":
      return operationOn("address", operand)
    case "*":
      return operationOn("dereference", operand)
    case "<-":
      return operationOn("index", operand)
    default:
      return operand
  }
}

const COMPARING = new Set(["==", "!=", "<", "<=", ">", ">=", "&&", "||"])

/** Arithmetic keeps a named type, which either side may have: the other may be an untyped constant. */
const binary = (node: SyntaxNode, place: Place): Expression => {
  const [left, right] = [valueOf(node.child("left"), place), valueOf(node.child("right"), place)]
  const operator = node.child("operator")?.type ?? ""
  if (COMPARING.has(operator)) return null
  if (operator === "<<" || operator === ">>" || right === null) return left
  return left === null ? right : ["operation", "arithmetic", 0, left, right]
}

/** `kind` is how a name, or the last step of a selector, is used. */
export const valueOf = (node: SyntaxNode | undefined, place: Place, kind: UseKind = "read"): Expression => {
  switch (node?.type) {
    case undefined:
    case "interpreted_string_literal":
    case "raw_string_literal":
    case "int_literal":
    case "nil":
    case "comment":
      return null
    case "identifier":
    case "package_identifier":
      return named(node, place, kind)
    case "selector_expression": {
      const [object, field] = [valueOf(node.child("operand"), place), node.child("field")]
      if (field === undefined) return null
      const name = field.text
      place.file.builder.use(kind, ["member", object, name], field.start)
      return memberOf(object, name)
    }
    case "call_expression":
      return call(node, place)
    case "type_conversion_expression":
      return conversion(node, place)
    case "composite_literal":
      return compositeLiteral(node, place)
    case "func_literal":
      return ["function", functionBody(node, place)]
    case "unary_expression":
      return unary(node, place)
    case "binary_expression":
      return binary(node, place)
    case "parenthesized_expression":
      return valueOf(firstIn(node), place, kind)
    case "index_expression": {
      const [operand, index] = [valueOf(node.child("operand"), place), valueOf(node.child("index"), place)]
      // The index matters only where it may be a type argument.
      const mayBeGeneric = operand?.[0] === "name" ? operand[2] === 0 : operand?.[0] === "member"
      return mayBeGeneric ? operationOn("index", operand, 0, index) : operationOn("index", operand)
    }
    case "type_instantiation_expression": {
      const [generic = null, ...given] = codeIn(node).map((type) => typeOf(type, place))
      return operationOn("index", generic?.[0] === "type" ? generic[1] : generic, 0, ...given)
    }
    case "slice_expression":
      return operationOn("sliced", codeIn(node).map((part) => valueOf(part, place))[0] ?? null)
    case "variadic_argument":
      return operationOn("index", valueOf(firstIn(node), place))
    case "type_assertion_expression":
      valueOf(node.child("operand"), place)
      return typeOf(node.child("type"), place)
    default:
      if (TYPES.has(node!.type)) return typeOf(node, place)
      for (const child of node!.children) if (child.isNamed) place.file.statement(child, place)
      return null
  }
}

const TYPES = new Set([
  "type_identifier",
  ..."qualified generic pointer slice array map channel function struct interface parenthesized"
    .split(" ")
    .map((kind) => `${kind}_type`)
])
