// Where a test has proven more of a variable's type, the variable is bound again, in a scope of its own.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { ABSENT } from "../names.js"
import type { Place } from "./Place.js"
import { argumentsOf, calledName, keyOf, unwrapped } from "./syntax.js"
import { literal, pathOf } from "./types.js"

/** The call that each call expression became, so that a test can ask what its callee proves. */
export const callIndexes = new WeakMap<SyntaxNode, number>()

const MAX_NARROWED_PATHS = 16

const pathText = (node: SyntaxNode): string => node.text.replaceAll("?.", ".")

/** What a test has made of a path such as `node.left`, if one has. */
export const narrowedPath = (node: SyntaxNode, { narrowedPaths, scope }: Place): Expression | undefined =>
  narrowedPaths?.includes(pathText(node)) ? ["name", pathText(node), scope, node.start] : undefined

const rebind = (place: Place, subject: SyntaxNode | undefined, narrow: (before: Expression) => Expression): Place => {
  const isPath = subject?.type === "member_expression"
  const before =
    isPath || subject?.type === "identifier" ? (narrowedPath(subject, place) ?? pathOf(subject, place)) : null
  if (subject === undefined || before === null) return place
  const [name, scope] = [pathText(subject), place.file.builder.scope(place.scope)]
  place.file.builder.bind(scope, { name, value: narrow(before), space: "value", narrows: true })
  const narrowedPaths = isPath ? [...(place.narrowedPaths ?? []), name].slice(-MAX_NARROWED_PATHS) : place.narrowedPaths
  return { ...place, scope, narrowedPaths }
}

/** A value that may tell the alternatives of a union apart: a literal, an enum's member or a constant. */
const tagOf = (node: SyntaxNode | undefined, place: Place): Expression =>
  literal(node) ?? (node !== undefined && /^[\w$.]*\b[A-Z][\w$.]*$/.test(node.text) ? pathOf(node, place) : null)

const MAX_TAGS = 2

/** The alternatives of an expected type that the first tags among an object's keys, or an element's attributes, allow. */
export const chosenByTags = (expected: Expression, parts: ReadonlyArray<SyntaxNode>, place: Place): Expression => {
  let [chosen, count] = [expected, 0]
  for (const part of parts) {
    if (chosen === null || count === MAX_TAGS) break
    const [key, value] = part.type === "pair" || part.type === "jsx_attribute" ? part.named : []
    const tag = tagOf(unwrapped(value), place)
    if (tag !== null) [chosen, count] = [operationOn("is", chosen, keyOf(key), tag), count + 1]
  }
  return chosen
}

const byProperty = (place: Place, access: SyntaxNode | undefined, tags: Array<Expression>, isEqual: boolean): Place =>
  access?.type !== "member_expression" || tags.length === 0 || tags.includes(null)
    ? place
    : rebind(place, access.child("object"), (before) =>
        operationOn(isEqual ? "is" : "isNot", before, access.child("property")?.text, ...tags)
      )

/** The place where `subject.tag` is known to be, or not to be, one of some values. */
export const narrowedByTag = (
  place: Place,
  access: SyntaxNode | undefined,
  values: ReadonlyArray<SyntaxNode | undefined>,
  isEqual: boolean
): Place =>
  access?.type === "member_expression"
    ? byProperty(
        place,
        access,
        values.map((value) => tagOf(value, place)),
        isEqual
      )
    : place

/** The place after a statement, if it is an assertion: `assert(a instanceof A)` or `assertIsA(a)`. */
export const afterAssertion = (place: Place, statement: SyntaxNode): Place => {
  const call = statement.children[0]
  const name = call?.type === "call_expression" ? calledName(call.child("function")) : ""
  if (name === "assert" || name === "invariant") return narrowedBy(place, argumentsOf(call)[0], true)
  return /^assert[A-Z]/.test(name) ? narrowedBy(place, call, true) : place
}

/** The place where `test`, which has been read already, is known to have had an `outcome`. */
export const narrowedBy = (place: Place, written: SyntaxNode | undefined, outcome: boolean): Place => {
  const test = unwrapped(written)
  if (test === undefined) return place
  const operator = test.child("operator")?.type
  const [left, right] = [test.child("left"), test.child("right")]
  if (operator === "!") return narrowedBy(place, test.child("argument"), !outcome)
  if (operator === (outcome ? "&&" : "||")) return narrowedBy(narrowedBy(place, left, outcome), right, outcome)
  if (/^[=!]==?$/.test(operator ?? ""))
    return narrowedByTag(place, left, [right], outcome === operator?.startsWith("="))
  if (test.type === "member_expression")
    return byProperty(place, test, [["operation", "literal", String(!outcome)], ...(outcome ? [ABSENT] : [])], false)
  if (operator === "in" && left?.type === "string")
    return rebind(place, right, (before) => operationOn(outcome ? "has" : "lacks", before, keyOf(left)))
  if (operator === "instanceof") {
    const type = operationOn("instance", pathOf(right, place))
    return rebind(place, left, (before) => operationOn(outcome ? "narrow" : "exclude", before, 0, type))
  }
  const call = callIndexes.get(test)
  return call === undefined
    ? place
    : rebind(place, argumentsOf(test)[0], (before) => operationOn(outcome ? "guard" : "failedGuard", before, call))
}
