// Operators, and the special methods that they run.

import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { type Place, store } from "./Place.js"
import { subscript } from "./subscripts.js"
import { textPattern } from "./syntax.js"
import { isPath, nameOffset, operand, useOperator, usePath } from "./uses.js"

const table = (pairs: string) => new Map(pairs.split(/,\s+/).map((pair) => pair.split(" ") as [string, string]))

const BINARY = table(`+ add, - sub, * mul, / truediv, // floordiv, % mod, ** pow, & and, | or, ^ xor, @ matmul,
  << lshift, >> rshift`)
const UNARY = table("- neg, + pos, ~ invert")
const COMPARISONS = table("== eq, != ne, < lt, <= le, > gt, >= ge")

const methodFor = (node: SyntaxNode, methods: ReadonlyMap<string, string>) =>
  methods.get(node.child("operator")?.type.replace(/=$/, "") ?? "")

/** Each operator's use repeats its left side, so a formula's type is followed only this far. */
const MAX_CHAINED = 4

const chained = (value: Expression | undefined): number =>
  value?.[0] === "operation" && value[1] === "operator" ? 1 + chained(value[3]) : 0

const resultOf = (left: Expression, method: string, right: Expression): Expression => {
  if (chained(left) < MAX_CHAINED) return operationOn("operator", left, method, chained(right) === 0 ? right : null)
  return left?.[2] === method ? left : null
}

export const binaryOperator = (node: SyntaxNode, place: Place): Expression => {
  const { expression } = place.file
  const [left, right] = [expression(node.child("left"), place), expression(node.child("right"), place)]
  const method = methodFor(node, BINARY)
  const isFormatted = method === "mod" && node.children[0]!.type.endsWith("string")
  if (isFormatted) {
    const [, ...items] = right?.[0] === "tuple" ? right : ["tuple", right]
    for (const item of items) useOperator(item as Expression, "__str__", node, place)
  } else if (left === null) useOperator(right, `__r${method}__`, node, place)
  else useOperator(left, `__${method}__`, node, place)
  const isText = isFormatted || (method === "add" && node.find("string") !== undefined)
  return (isText ? textPattern(node) : null) ?? resultOf(left, `__${method}__`, right)
}

export const unaryOperator = (node: SyntaxNode, place: Place): Expression => {
  const method = `__${methodFor(node, UNARY)}__`
  return operationOn("operator", operand(node.child("argument"), method, place), method)
}

export const comparison = (node: SyntaxNode, place: Place): Expression => {
  const values = node.named
    .filter(({ field }) => field !== "operators")
    .map((each) => place.file.expression(each, place))
  node.all("operators").forEach((operator, index) => {
    const method = COMPARISONS.get(operator.type)
    if (method !== undefined) useOperator(values[index] ?? null, `__${method}__`, operator, place)
    else if (operator.type.endsWith("in")) useOperator(values[index + 1] ?? null, "__contains__", operator, place)
  })
  return null
}

/** `target += value` reads its target and writes it. */
export const augmentedAssignment = (node: SyntaxNode, place: Place): Expression => {
  const { builder, expression } = place.file
  const left = node.child("left") ?? node.children[0]!
  const target = isPath(left)
    ? usePath("write", left, place)
    : left.type === "subscript"
      ? subscript(left, "__setitem__", place)
      : null
  const value = expression(node.child("right"), place)
  // A property's getter runs too.
  if (left.type === "attribute") builder.use("read", target, nameOffset(left))
  useOperator(target, `__i${methodFor(node, BINARY)}__`, left, place)
  store(place, target, operationOn("contents", value))
  return null
}
