import type { Expression } from "../../../../schemas/expression.js"
import { operationOn, standard, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { call } from "./calls.js"
import { narrow, narrowed } from "./narrowing.js"
import { augmentedAssignment, binaryOperator, comparison, unaryOperator } from "./operators.js"
import { assign, parameterName } from "./patterns.js"
import { newBody, type Place } from "./Place.js"
import { subscript } from "./subscripts.js"
import { textPattern } from "./syntax.js"
import { condition, operand, usePath } from "./uses.js"

/** A list's or dictionary's type is taken from its first items, up to this many. */
const SAMPLED_ITEMS = 8

/** The signature of a lambda whose calls belong to `place.caller`. */
export const lambda = (node: SyntaxNode, place: Place, context: Expression = null): number => {
  const { builder } = place.file
  const scope = builder.scope(place.closure)
  const callable = builder.callable({ parameters: [], returns: null, context })
  builder.facts.scopes[scope]!.isDeferred = place.body === undefined
  node.child("parameters")?.named.forEach((parameter, position) => {
    const [name, fallback] = [parameterName(parameter), valueOf(parameter.child("value"), place)]
    if (name !== undefined) builder.bind(scope, { name, value: fallback ?? ["parameter", callable, position] })
  })
  const inside = { ...place, scope, closure: scope, body: newBody(), isInClassBody: false, until: undefined }
  builder.facts.callables[callable]!.returns = valueOf(node.child("body"), inside)
  return callable
}

const comprehension = (node: SyntaxNode, place: Place): Expression => {
  const scope = place.file.builder.scope(place.scope)
  const inside = { ...place, scope, closure: scope, isInClassBody: false, until: undefined }
  let isFirst = true
  for (const clause of node.named.slice(1)) {
    if (clause.type !== "for_in_clause") {
      condition(clause.named[0], inside)
      narrow(clause.named[0], true, [node.start, node.named[0]!.end], inside)
      continue
    }
    const items = unionOf(clause.all("right").map((each) => operand(each, "__iter__", isFirst ? place : inside)))
    assign(clause.child("left"), operationOn("element", items), node.start, { ...inside, body: undefined })
    isFirst = false
  }
  const body = node.child("body")
  if (body?.type === "pair") return standard("dict", ...body.named.map((each) => valueOf(each, inside)))
  return standard(node.type === "generator_expression" ? "Iterator" : "list", valueOf(body, inside))
}

/** The type of a literal's items. The rest of them matter only to the flow of values, as in a dispatch table. */
const sample = (values: ReadonlyArray<Expression>): Expression => {
  const rest = values.slice(SAMPLED_ITEMS).filter((value) => value !== null)
  return unionOf([...values.slice(0, SAMPLED_ITEMS), rest.length === 0 ? null : ["operation", "possibly", 0, ...rest]])
}

const entryValue = (entry: SyntaxNode, place: Place): Expression => {
  const [first = null, second = null] = entry.named.map((each) => valueOf(each, place))
  return entry.type === "pair" ? second : operationOn("index", first, "")
}

/** Records the calls and uses in an expression, and gives what is known of its type. */
export const valueOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "identifier":
      return usePath("read", node, place)
    case "attribute": {
      const value = usePath("read", node, place)
      return narrowed(node, place) ?? value
    }
    case "string": {
      const parts = node.children.filter(({ type }) => type === "interpolation")
      for (const part of parts) valueOf(part, place)
      return parts.length === 0 ? null : textPattern(node)
    }
    case "interpolation":
      valueOf(node.child("format_specifier"), place)
      operand(node.child("expression"), node.child("type_conversion")?.text === "!r" ? "__repr__" : "__format__", place)
      return null
    case "list_splat":
      return operationOn("element", operand(node.named[0], "__iter__", place))
    case "call":
      return call(node, place)
    case "parenthesized_expression":
      return valueOf(node.named[0], place)
    case "keyword_argument":
      return valueOf(node.child("value"), place)
    case "await":
      return operationOn("await", operand(node.named[0], "__await__", place))
    case "lambda":
      return ["function", lambda(node, place)]
    case "subscript":
      return subscript(node, "__getitem__", place)
    case "conditional_expression": {
      const [chosen, test, other] = node.named
      if (chosen !== undefined) narrow(test, true, [chosen.start, chosen.end], place)
      if (other !== undefined) narrow(test, false, [other.start, other.end], place)
      condition(test, place)
      return unionOf([valueOf(chosen, place), valueOf(other, place)])
    }
    case "boolean_operator": {
      const [left, isAnd] = [node.child("left"), node.child("operator")?.type === "and"]
      narrow(left, isAnd, [left?.end ?? node.end, node.end], place)
      return unionOf([condition(left, place), valueOf(node.child("right"), place)].slice(isAnd ? 1 : 0))
    }
    case "not_operator":
      return (condition(node.named[0], place), null)
    case "binary_operator":
      return binaryOperator(node, place)
    case "unary_operator":
      return unaryOperator(node, place)
    case "comparison_operator":
      return comparison(node, place)
    case "augmented_assignment":
      return augmentedAssignment(node, place)
    case "named_expression": {
      const value = valueOf(node.child("value"), place)
      assign(node.child("name"), value, node.end, place)
      return value
    }
    case "yield": {
      const [given] = node.named
      const value = node.find("from")
        ? operationOn("element", operand(given, "__iter__", place))
        : valueOf(given, place)
      place.body?.yields.push(value)
      return null
    }
    case "tuple":
    case "expression_list": {
      const items = node.named.map((each) => valueOf(each, place))
      return items.every((item) => item === null)
        ? null
        : items.length > SAMPLED_ITEMS
          ? standard("list", sample(items))
          : ["tuple", ...items]
    }
    case "list":
    case "set": {
      const item = sample(node.named.map((each) => valueOf(each, place)))
      return item && standard("list", item)
    }
    case "dictionary": {
      const item = sample(node.named.map((entry) => entryValue(entry, place)))
      return item && standard("dict", null, item)
    }
    case "list_comprehension":
    case "set_comprehension":
    case "dictionary_comprehension":
    case "generator_expression":
      return comprehension(node, place)
    default:
      for (const child of node!.children) if (child.isNamed) valueOf(child, place)
      return null
  }
}
