// What a test of a value's class proves of it.

import type { Expression } from "../../../../schemas/expression.js"
import { memberOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { lastName } from "./syntax.js"
import { typeOf } from "./types.js"

/** The offsets between which something holds. */
type Range = readonly [from: number, until: number]

const pathAt = (node: SyntaxNode | undefined, place: Place): Expression =>
  node?.type === "identifier"
    ? ["name", node.text, place.scope, node.start]
    : node?.type === "attribute"
      ? memberOf(pathAt(node.child("object"), place), lastName(node))
      : null

/** States that a variable, or an attribute of one, is a `type` or that it is not. */
export const restate = (subject: SyntaxNode, type: Expression, isOne: boolean, [from, until]: Range, place: Place) => {
  const before = narrowed(subject, place) ?? pathAt(subject, place)
  if (before === null || (type === null && !isOne)) return
  const value: Expression = ["operation", isOne ? "is" : "isNot", 0, before, type]
  const name = subject.text
  if (subject.type === "identifier") place.file.builder.bind(place.scope, { name, value, from, until, narrows: true })
  else {
    const { narrowedAttributes } = place.file
    narrowedAttributes.set(name, [...(narrowedAttributes.get(name) ?? []).slice(-8), { value, from, until }])
  }
}

/** What a test has proven of an attribute where it is read. */
export const narrowed = (attribute: SyntaxNode, { file: { narrowedAttributes } }: Place): Expression | undefined =>
  narrowedAttributes.size === 0
    ? undefined
    : narrowedAttributes
        .get(attribute.text)
        ?.findLast(({ from, until }) => from <= attribute.start && attribute.start <= until)?.value

const argumentsOf = (node: SyntaxNode | undefined, callee: string): ReadonlyArray<SyntaxNode> =>
  node?.type === "call" && node.child("function")?.text === callee ? (node.child("arguments")?.named ?? []) : []

/** Restates the types that `test` proves while it is `outcome`. */
export const narrow = (test: SyntaxNode | undefined, outcome: boolean, range: Range, place: Place): void => {
  switch (test?.type) {
    case "parenthesized_expression":
    case "not_operator":
      return narrow(test.named[0], outcome !== (test.type === "not_operator"), range, place)
    case "boolean_operator":
      if ((test.child("operator")?.type === "and") !== outcome) return
      return test.named.forEach((side) => narrow(side, outcome, range, place))
    case "call": {
      const [subject, type] = argumentsOf(test, "isinstance")
      return subject && restate(subject, typeOf(type, place, test.start), outcome, range, place)
    }
    case "comparison_operator": {
      const [[subject], operator] = [argumentsOf(test.children[0], "type"), test.child("operators")?.type]
      if (subject === undefined || !(outcome ? /^(is|==)$/ : /^(is not|!=)$/).test(operator ?? "")) return
      return restate(subject, typeOf(test.named[1], place, test.start), true, range, place)
    }
  }
}
