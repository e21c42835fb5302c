// Where a test has proven more of a variable's type, the variable is bound again, in a scope of its own.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { unwrapped, keyOf } from "./syntax.js"
import { pathOf } from "./types.js"

/** The call that each call expression became, so that a test can ask what its callee proves. */
export const callIndexes = new WeakMap<SyntaxNode, number>()

const nameAt = (subject: SyntaxNode, place: Place): Expression => ["name", subject.text, place.scope, subject.start]

const rebind = (place: Place, subject: SyntaxNode, value: Expression): Place => {
  const scope = place.file.builder.scope(place.scope)
  place.file.builder.bind(scope, { name: subject.text, value, space: "value" })
  return { ...place, scope }
}

/** The place where `subject.tag` is known to be, or not to be, one of some strings. */
export const narrowedByTag = (
  place: Place,
  access: SyntaxNode | undefined,
  literals: ReadonlyArray<SyntaxNode | undefined>,
  isEqual: boolean
): Place => {
  const subject = access?.type === "member_expression" ? access.child("object") : undefined
  if (subject?.type !== "identifier" || literals.length === 0 || literals.some((each) => each?.type !== "string"))
    return place
  const tags = literals.map((each): Expression => ["operation", "literal", keyOf(each)])
  return rebind(
    place,
    subject,
    operationOn(isEqual ? "is" : "isNot", nameAt(subject, place), access?.child("property")?.text, ...tags)
  )
}

/** The place where `test`, which has been read already, is known to have had an `outcome`. */
export const narrowedBy = (place: Place, written: SyntaxNode | undefined, outcome: boolean): Place => {
  const test = unwrapped(written)
  const operator = test?.child("operator")?.type
  const [left, right] = [test?.child("left"), test?.child("right")]
  if (operator === "!") return narrowedBy(place, test?.child("argument"), !outcome)
  if (operator === (outcome ? "&&" : "||")) return narrowedBy(narrowedBy(place, left, outcome), right, outcome)
  if (/^[=!]==?$/.test(operator ?? ""))
    return narrowedByTag(place, left, [right], outcome === operator?.startsWith("="))
  if (!outcome || test === undefined) return place
  if (operator === "instanceof" && left?.type === "identifier") {
    return rebind(place, left, [
      "operation",
      "narrow",
      0,
      nameAt(left, place),
      operationOn("instance", pathOf(right, place))
    ])
  }
  const [call, subject] = [callIndexes.get(test), test.child("arguments")?.named[0]]
  return call !== undefined && subject?.type === "identifier"
    ? rebind(place, subject, ["operation", "guard", call, nameAt(subject, place)])
    : place
}
