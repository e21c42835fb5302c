// What binds names: the targets of assignments, the patterns of `match`, and parameters.

import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { addField, bind, type Place } from "./Place.js"
import { lastName } from "./syntax.js"

/** Binds the names in the target of an assignment, a loop or a `with`. */
export const assign = (
  target: SyntaxNode | undefined,
  value: Expression,
  from: number,
  place: Place,
  isDeclared?: boolean
): void => {
  switch (target?.type) {
    case undefined:
      return
    case "identifier": {
      const declared = isDeclared ? undefined : place.body?.declared.get(target.text)
      if (place.isInClassBody) addField(place, target.text)
      return bind(place, target.text, declared ? ["operation", "assign", 0, declared, value] : value, from, isDeclared)
    }
    case "attribute": {
      if (place.selfName === undefined || target.child("object")?.text !== place.selfName) break
      const { builder } = place.file
      addField(place, lastName(target))
      return builder.bind(builder.facts.definitions[place.owner!]!.members!, {
        name: lastName(target),
        value,
        side: "instance",
        isDeclared
      })
    }
    case "as_pattern_target":
    case "parenthesized_expression":
      return assign(target.named[0], value, from, place)
    case "list_splat_pattern":
    case "list_splat":
      return assign(target.named[0], null, from, place)
    case "pattern_list":
    case "tuple_pattern":
    case "list_pattern":
    case "tuple":
    case "list": {
      const items = target.named
      const star = items.findIndex(({ type }) => type.includes("splat"))
      return items.forEach((item, index) =>
        assign(
          item,
          operationOn("unpack", value, star !== -1 && index > star ? index - items.length : index),
          from,
          place
        )
      )
    }
  }
  place.file.expression(target, place)
}

export const namesIn = (target: SyntaxNode): ReadonlyArray<string> =>
  target.type === "identifier" ? [target.text] : target.type.includes("pattern") ? target.named.flatMap(namesIn) : []

/** Binds the names that a `case` captures. */
export const casePattern = (pattern: SyntaxNode, place: Place): void => {
  const isCapture =
    pattern.type === "dotted_name"
      ? pattern.parent?.type !== "class_pattern" && pattern.named.length === 1
      : pattern.type === "identifier" && pattern.parent?.type !== "keyword_pattern"
  if (isCapture) bind(place, pattern.text, null, pattern.end)
  else if (pattern.type !== "dotted_name") for (const part of pattern.named) casePattern(part, place)
}

export const parameterName = (parameter: SyntaxNode): string | undefined =>
  parameter.type === "identifier" ? parameter.text : parameter.named[0] && parameterName(parameter.named[0])
