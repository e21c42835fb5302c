import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { keyOf, lastStep } from "./syntax.js"

/** Calls `bind` for each name in a pattern, with the part of `value` that it takes. Each key is a read. */
export const destructure = (
  pattern: SyntaxNode | undefined,
  value: Expression,
  place: Place,
  bind: (name: SyntaxNode, value: Expression) => void
): void => {
  const { builder, read } = place.file
  switch (pattern?.type) {
    case "identifier":
    case "shorthand_property_identifier_pattern":
    case "member_expression":
    case "subscript_expression":
      return bind(pattern, value)
    case "assignment_pattern":
    case "object_assignment_pattern": {
      const fallback = read.value(pattern.child("right"), place, value)
      const taken = unionOf([value, fallback?.[0] === "result" ? fallback : null])
      return destructure(pattern.child("left"), taken, place, bind)
    }
    case "rest_pattern":
      return destructure(pattern.named[0], value, place, bind)
    case "object_pattern":
      return pattern.named.forEach((part) => {
        if (part.type === "rest_pattern") return destructure(part, value, place, bind)
        const key = part.child("key") ?? part.child("left") ?? part
        if (key.type === "computed_property_name") read.value(key.named[0], place)
        else builder.use("read", ["member", value, keyOf(key)], key.start)
        destructure(part.child("value") ?? part, memberOf(value, keyOf(key)), place, bind)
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

/** Records that a name or a member is assigned, and gives it. */
export const written = (node: SyntaxNode | undefined, place: Place): Expression => {
  const target = place.file.read.target(node, place)
  if (node !== undefined && (target?.[0] === "name" || target?.[0] === "member"))
    place.file.builder.use("write", target, lastStep(node).start)
  return target
}
