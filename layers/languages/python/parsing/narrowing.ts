import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { typeOf } from "./types.js"

/** Restates the types that `test` proves while it is `outcome`, between two offsets. */
export const narrow = (
  test: SyntaxNode | undefined,
  outcome: boolean,
  from: number,
  until: number,
  place: Place
): void => {
  if (test?.type === "parenthesized_expression" || test?.type === "not_operator") {
    return narrow(test.named[0], outcome !== (test.type === "not_operator"), from, until, place)
  }
  if (test?.type === "boolean_operator" && (test.child("operator")?.type === "and") === outcome) {
    return test.named.forEach((side) => narrow(side, outcome, from, until, place))
  }
  if (!outcome || test?.type !== "call" || test.child("function")?.text !== "isinstance") return
  const [subject, type] = test.child("arguments")?.named ?? []
  if (subject?.type !== "identifier") return
  place.file.builder.bind(place.scope, {
    name: subject.text,
    value: typeOf(type, place, test.start),
    from,
    until,
    narrows: true
  })
}
