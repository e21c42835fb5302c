import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { narrow } from "./narrowing.js"
import { assign, parameterName } from "./patterns.js"
import { newBody, type Place } from "./Place.js"
import { lastName } from "./syntax.js"
import { typeOf } from "./types.js"

const OPERATORS = new Map(
  Object.entries({ "+": "add", "-": "sub", "*": "mul", "/": "truediv", "&": "and", "|": "or", "@": "matmul" })
)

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
    if (name !== undefined) builder.bind(scope, { name, value: context ? ["parameter", callable, position] : fallback })
  })
  const inside = { ...place, scope, closure: scope, body: newBody(), isInClassBody: false, until: undefined }
  builder.facts.callables[callable]!.returns = valueOf(node.child("body"), inside)
  return callable
}

const call = (node: SyntaxNode, place: Place): Expression => {
  const { builder } = place.file
  const [target, list] = [node.child("function"), node.child("arguments")]
  const given = list?.type === "argument_list" ? list.named : list === undefined ? [] : [list]
  const name = target?.type === "identifier" || target?.type === "attribute" ? lastName(target) : ""
  if (target?.text === "super") {
    const type: Expression = given[0]
      ? valueOf(given[0], place)
      : place.owner === undefined
        ? null
        : ["definition", place.owner]
    return operationOn("super", typeNamed(type), 0, place.self ?? typeNamed(type))
  }
  const index = builder.call({ callee: valueOf(target, place), name, caller: place.caller })
  const values = given.flatMap((argument, position): Array<Expression> => {
    if (argument.type === "lambda") return [["function", lambda(argument, place, ["expected", index, position])]]
    const value = valueOf(argument, place)
    return argument.type === "keyword_argument" ? [] : [value]
  })
  if (name === "cast" && given.length === 2) return typeOf(given[0], place)
  if (target?.text === "type" && given.length === 1) return operationOn("classOf", values[0] ?? null)
  if (name === "staticmethod" || name === "classmethod") return values[0] ?? null
  if (name === "property") return operationOn("get", values[0] ?? null)
  return builder.result(index, values)
}

const comprehension = (node: SyntaxNode, place: Place): Expression => {
  const scope = place.file.builder.scope(place.scope)
  const inside = { ...place, scope, closure: scope, isInClassBody: false, until: undefined }
  let isFirst = true
  for (const clause of node.named.slice(1)) {
    if (clause.type !== "for_in_clause") {
      valueOf(clause, inside)
      narrow(clause.named[0], true, node.start, node.named[0]!.end, inside)
      continue
    }
    const items = unionOf(clause.all("right").map((each) => valueOf(each, isFirst ? place : inside)))
    assign(clause.child("left"), operationOn("element", items), node.start, { ...inside, body: undefined })
    isFirst = false
  }
  const body = node.child("body")
  if (body?.type === "pair") return standard("dict", ...body.named.map((each) => valueOf(each, inside)))
  return standard(node.type === "generator_expression" ? "Iterator" : "list", valueOf(body, inside))
}

const sample = (values: ReadonlyArray<Expression>) => unionOf(values.slice(0, SAMPLED_ITEMS))

/** Records the calls in an expression, and gives what is known of its type. */
export const valueOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "identifier":
      return ["name", node.text, place.scope, node.start]
    case "attribute":
      return memberOf(valueOf(node.child("object"), place), lastName(node))
    case "call":
      return call(node, place)
    case "parenthesized_expression":
      return valueOf(node.named[0], place)
    case "keyword_argument":
      return valueOf(node.child("value"), place)
    case "await":
      return operationOn("await", valueOf(node.named[0], place))
    case "lambda":
      return ["function", lambda(node, place)]
    case "subscript": {
      const [object = null] = node.named.map((each) => valueOf(each, place))
      const key = node.child("subscript")
      return key?.type === "slice"
        ? operationOn("slice", object)
        : operationOn("index", object, /^-?\d{1,3}$/.test(key?.text ?? "") ? Number(key?.text) : "")
    }
    case "conditional_expression": {
      const [chosen, test] = node.named
      if (chosen !== undefined) narrow(test, true, chosen.start, chosen.end, place)
      return unionOf(node.named.map((each) => valueOf(each, place)).filter((_, index) => index !== 1))
    }
    case "boolean_operator": {
      const [left, isAnd] = [node.child("left"), node.child("operator")?.type === "and"]
      narrow(left, isAnd, left?.end ?? node.end, node.end, place)
      return unionOf(node.named.map((each) => valueOf(each, place)).slice(isAnd ? 1 : 0))
    }
    case "binary_operator": {
      const [left = null] = node.named.map((each) => valueOf(each, place))
      const method = OPERATORS.get(node.child("operator")?.type ?? "")
      return method === undefined ? null : operationOn("operator", left, `__${method}__`)
    }
    case "named_expression": {
      const value = valueOf(node.child("value"), place)
      assign(node.child("name"), value, node.end, place)
      return value
    }
    case "yield": {
      const value = valueOf(node.named[0], place)
      place.body?.yields.push(node.find("from") ? operationOn("element", value) : value)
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
      const item = sample(node.named.map((entry) => entry.named.map((each) => valueOf(each, place))[1] ?? null))
      return item && standard("dict", null, item)
    }
    case "list_comprehension":
    case "set_comprehension":
    case "dictionary_comprehension":
    case "generator_expression":
      return comprehension(node, place)
    default:
      for (const child of node!.children) if (child.children.length > 0) valueOf(child, place)
      return null
  }
}
