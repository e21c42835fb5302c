import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { nameOf, type Place } from "./Place.js"
import { pathOf } from "./types.js"

/** The offsets between which a pattern's names hold. */
export interface Extent {
  readonly from: number
  readonly until: number
}

/** Binds the names in a pattern that matches `value`. */
export const bindPattern = (pattern: SyntaxNode | undefined, value: Expression, extent: Extent, place: Place): void => {
  const bind = (part: SyntaxNode | undefined, matched: Expression) => bindPattern(part, matched, extent, place)
  const field = (name: string | number) =>
    operationOn("destructure", pathOf(pattern?.child("type"), place), name, value)
  /** After `..`, positions count from the end, which is not known. */
  const positional = (parts: ReadonlyArray<SyntaxNode>, at: (position: number) => Expression) => {
    const rest = parts.findIndex(({ type }) => type === "remaining_field_pattern")
    parts.forEach((part, position) => bind(part, rest !== -1 && position > rest ? null : at(position)))
  }
  const parts = () =>
    pattern!.children.filter(
      (child) => child.field !== "type" && (child.type === "_" || (child.isNamed && !child.type.endsWith("comment")))
    )
  switch (pattern?.type) {
    case "identifier":
    case "shorthand_field_identifier":
    case "self":
      // A capital letter marks a constant or a variant, which is matched and not bound.
      if (!/^[A-Z]/.test(pattern.text))
        place.file.builder.bind(place.scope, { name: nameOf(pattern), value, space: "value", ...extent })
      return
    case "tuple_pattern":
      return pattern.find(",")
        ? positional(parts(), (position) => operationOn("field", value, position))
        : bind(pattern.named[0], value)
    case "tuple_struct_pattern":
      return positional(parts(), field)
    case "struct_pattern":
      return parts().forEach((part) =>
        bind(part.child("pattern") ?? part.child("name"), field(nameOf(part.child("name"))))
      )
    case "slice_pattern":
      return parts().forEach((part) => bind(part, part.text.endsWith("..") ? value : operationOn("element", value)))
    case "or_pattern":
      return bind(pattern.named[0], value)
    case "match_pattern":
    case "captured_pattern":
    case "reference_pattern":
    case "ref_pattern":
    case "mut_pattern":
      return pattern.named.forEach((part) => part.field !== "condition" && bind(part, value))
  }
}
