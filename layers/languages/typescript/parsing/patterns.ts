import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { keyOf } from "./syntax.js"

/** Calls `bind` for each name in a pattern, with the part of `value` that it takes. */
export const destructure = (
  pattern: SyntaxNode | undefined,
  value: Expression,
  place: Place,
  bind: (name: SyntaxNode, value: Expression) => void
): void => {
  switch (pattern?.type) {
    case "identifier":
    case "shorthand_property_identifier_pattern":
      return bind(pattern, value)
    case "assignment_pattern":
    case "object_assignment_pattern": {
      const fallback = place.file.read.value(pattern.child("right"), place, value)
      return destructure(
        pattern.child("left"),
        unionOf([value, fallback?.[0] === "result" ? fallback : null]),
        place,
        bind
      )
    }
    case "rest_pattern":
      return destructure(pattern.named[0], value, place, bind)
    case "object_pattern":
      return pattern.named.forEach((part) => {
        const key = keyOf(part.child("key") ?? part.child("left") ?? part)
        destructure(
          part.child("value") ?? part,
          part.type === "rest_pattern" ? value : memberOf(value, key),
          place,
          bind
        )
      })
    case "array_pattern": {
      let position = 0
      for (const part of pattern.children) {
        if (part.type === ",") position++
        else
          destructure(part, part.type === "rest_pattern" ? value : operationOn("index", value, position), place, bind)
      }
    }
  }
}
