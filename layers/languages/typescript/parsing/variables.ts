import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import { untypedVariables } from "./assignments.js"
import { declare, defineVariable } from "./definitions.js"
import { documentedType } from "./docTypes.js"
import { assertedType, initialisedFunction } from "./functions.js"
import { importOf, loadedBy } from "./imports.js"
import { destructure } from "./patterns.js"
import type { Place } from "./Place.js"
import { isEmptyValue, keyOf, unwrapped } from "./syntax.js"
import { typeOf } from "./types.js"
import { valueOf } from "./values.js"

/** `const a = require("a")`, `const { b } = await import("a")` and `const c = require("a").c` are imports. */
const required = (node: SyntaxNode, scope: number, place: Place): boolean => {
  const [pattern, value] = [node.child("name"), node.child("value")]
  const property = value?.type === "member_expression" ? value.child("property")?.text : undefined
  const whole = unwrapped(property === undefined ? value : value?.child("object"))
  const isAwaited = whole?.type === "await_expression"
  const loaded = loadedBy(isAwaited ? whole.named[0] : whole)
  if (loaded === undefined || pattern === undefined || (loaded.isAsync && !isAwaited)) return false
  const form = loaded.isAsync ? "dynamic" : "require"
  const bind = (at: SyntaxNode, item: string | undefined) =>
    declare(
      place,
      node,
      at.text,
      importOf(place, at, { form, from: loaded.from, name: at.text, item }),
      undefined,
      scope
    )
  if (pattern.type === "identifier")
    return (bind(pattern, property ?? (loaded.isAsync ? undefined : WHOLE_EXPORT)), true)
  const parts = pattern.type === "object_pattern" && property === undefined ? pattern.named : []
  if (parts.length === 0 || !parts.every((part) => /identifier/.test((part.child("value") ?? part).type))) return false
  for (const part of parts) bind(part.child("value") ?? part, keyOf(part.child("key") ?? part))
  return true
}

export const declarator = (node: SyntaxNode, place: Place): void => {
  const { builder, isJavaScript, read } = place.file
  const scope = node.parent?.type === "variable_declaration" ? place.functionScope : place.scope
  if (required(node, scope, place)) return
  const [pattern, written, annotation] = [node.child("name"), node.child("value"), node.child("type")]
  const declared = annotation ? typeOf(annotation, place) : documentedType(node, place)
  const name = pattern?.type === "identifier" ? pattern.text : undefined
  // In JavaScript, a constructor function or a variable that holds a class also names a type.
  const space = isJavaScript && /^[A-Z]/.test(name ?? "") ? undefined : "value"
  if (name !== undefined) {
    const held = initialisedFunction(
      written,
      { name, declaration: node, details: { value: declared ?? undefined } },
      place
    )
    if (held !== undefined) return declare(place, node, name, ["definition", held], space, scope)
    const value = unwrapped(written)
    if (value?.type === "class") {
      assertedType(written, place)
      return declare(place, node, name, ["definition", read.class(value, place, name)], space, scope)
    }
  }

  const constant = (named: string, held?: Expression) => defineVariable(place, "constant", named, node, { value: held })
  const isTopLevel = place.exports !== undefined
  const index = isTopLevel && name !== undefined ? constant(name) : undefined
  const expected = declared ?? documentedType(node, place, "satisfies")
  const assigned = valueOf(written, index === undefined ? place : { ...place, parent: index }, expected)
  const whole = declared === undefined ? assigned : declared
  if (index !== undefined) builder.facts.definitions[index]!.value = whole
  destructure(pattern, whole, place, ({ text }, part) =>
    declare(place, node, text, isTopLevel ? ["definition", index ?? constant(text, part)] : part, space, scope)
  )
  if (name !== undefined && declared === undefined && isEmptyValue(written))
    untypedVariables.add(builder.facts.scopes[scope]!.bindings.at(-1)!)
}
