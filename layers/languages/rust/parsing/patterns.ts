import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { expand, macroIn } from "./invocations.js"
import { type Borrow, borrowIn } from "./Locals.js"
import { nameOf, originOf, type Place, use } from "./Place.js"
import { pathOf } from "./types.js"

/** A field of the struct or variant that a path names. */
export const declaredField = (path: Expression, name: string): Expression => [
  "member",
  operationOn("declared", path),
  name
]

const partsOf = (pattern: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  pattern.children.filter(
    (child) =>
      child.field !== "type" && (child.type === "_" || (child.isNamed && !/comment$|^attribute/.test(child.type)))
  )

/** Each part with its position. After `..`, positions count from the end, which is not known. */
const positional = (pattern: SyntaxNode): ReadonlyArray<readonly [SyntaxNode, number | undefined]> => {
  const parts = partsOf(pattern)
  const rest = parts.findIndex(({ type }) => type === "remaining_field_pattern")
  return parts.map((part, position) => [part, rest !== -1 && position >= rest ? undefined : position])
}

/** The reference that an expression is, as far as its own syntax or its variable's tells. */
export const borrowOf = (node: SyntaxNode | undefined, place: Place): Borrow | undefined =>
  node?.type === "identifier" || node?.type === "self"
    ? place.locals.find(nameOf(node), originOf(node))?.borrow
    : borrowIn(node?.type === "parenthesized_expression" ? node.named[0] : node)

/** Declares the variables in a pattern that matches `value`, and records what it names. */
export const bindPattern = (
  pattern: SyntaxNode | undefined,
  value: Expression,
  place: Place,
  borrow?: Borrow
): void => {
  switch (pattern?.type) {
    case "identifier":
    case "shorthand_field_identifier":
    case "self":
      // A capital letter marks a constant or a variant, which is matched and not bound.
      if (/^_*[A-Z]/.test(pattern.text) && pattern.type === "identifier") pathOf(pattern, place, "read")
      else place.locals.declare(nameOf(pattern), value, place.scope, originOf(pattern)).borrow = borrow
      return
    case "scoped_identifier":
      return void pathOf(pattern, place, "read")
    case "tuple_pattern":
      if (!pattern.find(",")) return bindPattern(pattern.named[0], value, place)
      for (const [part, position] of positional(pattern))
        bindPattern(part, position === undefined ? null : operationOn("field", value, position), place)
      return
    case "tuple_struct_pattern": {
      const path = pathOf(pattern.child("type"), place, "read")
      const isStandard = /^(Some|Ok|Err)$/.test(pattern.child("type")?.text ?? "")
      for (const [part, position] of positional(pattern)) {
        if (position !== undefined && !isStandard) use("read", declaredField(path, String(position)), part, place)
        bindPattern(
          part,
          position === undefined ? null : operationOn("destructure", path, position, value),
          place,
          borrow
        )
      }
      return
    }
    case "struct_pattern": {
      const path = pathOf(pattern.child("type"), place, "type")
      for (const part of partsOf(pattern)) {
        const name = part.child("name")
        if (name === undefined) continue
        use("read", declaredField(path, nameOf(name)), name, place)
        bindPattern(part.child("pattern") ?? name, operationOn("destructure", path, nameOf(name), value), place, borrow)
      }
      return
    }
    case "slice_pattern":
      for (const part of partsOf(pattern))
        bindPattern(part, part.text.endsWith("..") ? value : operationOn("element", value), place)
      return
    case "macro_invocation": {
      const macro = macroIn(pattern, place)
      const expanded = macro && expand(pattern, macro, "pattern", place)
      return expanded && bindPattern(expanded.node, value, expanded.place)
    }
    case "or_pattern":
    case "range_pattern":
    case "match_pattern":
    case "captured_pattern":
    case "reference_pattern":
    case "ref_pattern":
    case "mut_pattern": {
      const byReference = pattern.find("mut_pattern") ? "&mut" : "&"
      const inner =
        pattern.type === "ref_pattern" ? byReference : pattern.type === "reference_pattern" ? undefined : borrow
      for (const part of pattern.children) if (part.field !== "condition") bindPattern(part, value, place, inner)
    }
  }
}
