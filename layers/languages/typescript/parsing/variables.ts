import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import { declare, define } from "./definitions.js"
import { namedFunction } from "./functions.js"
import { importOf, requiredBy } from "./imports.js"
import { destructure } from "./patterns.js"
import type { Place } from "./Place.js"
import { unwrapped, isFunction, keyOf } from "./syntax.js"
import { typeOf } from "./types.js"
import { valueOf } from "./values.js"

const MAX_SIGNATURE = 160

/** `const a = require("a")`, `const { b } = require("a")` and `const c = require("a").c` are imports. */
const required = (node: SyntaxNode, scope: number, place: Place): boolean => {
  const [pattern, value] = [node.child("name"), node.child("value")]
  const property = value?.type === "member_expression" ? value.child("property")?.text : undefined
  const from = requiredBy(value?.type === "await_expression" || property !== undefined ? value?.named[0] : value)
  const bind = (at: SyntaxNode, item: string) =>
    declare(place, node, at.text, importOf(place, at, from!, at.text, item), undefined, scope)
  if (from === undefined || pattern === undefined) return false
  if (pattern.type === "identifier") return (bind(pattern, property ?? WHOLE_EXPORT), true)
  const parts = pattern.type === "object_pattern" && property === undefined ? pattern.named : []
  if (parts.length === 0 || !parts.every((part) => /identifier/.test((part.child("value") ?? part).type))) return false
  for (const part of parts) bind(part.child("value") ?? part, keyOf(part.child("key") ?? part))
  return true
}

export const declarator = (node: SyntaxNode, place: Place): void => {
  const { builder, read } = place.file
  const scope = node.parent?.type === "variable_declaration" ? place.functionScope : place.scope
  if (required(node, scope, place)) return
  const [pattern, written, annotation] = [node.child("name"), node.child("value"), node.child("type")]
  const [value, declared] = [unwrapped(written), typeOf(annotation, place)]
  const name = pattern?.type === "identifier" ? pattern.text : undefined
  if (name !== undefined && isFunction(value)) {
    const asserted =
      written?.type === "as_expression" || written?.type === "satisfies_expression"
        ? typeOf(written.named[1], place)
        : null
    const type = declared ?? asserted
    const index = namedFunction(
      value,
      { name, declaration: node, expected: type, details: { value: type ?? undefined } },
      place
    )
    return declare(place, node, name, ["definition", index], "value", scope)
  }
  if (name !== undefined && value?.type === "class")
    return declare(place, node, name, ["definition", read.class(value, place, name)], undefined, scope)

  const isShort = node.end - node.start <= MAX_SIGNATURE && node.startLine === node.endLine
  const constant = (named: string, held?: Expression) =>
    define(place, "constant", named, node, isShort ? undefined : written, { value: held })
  const isTopLevel = place.exports !== undefined
  const index = isTopLevel && name !== undefined ? constant(name) : undefined
  const assigned = valueOf(written, index === undefined ? place : { ...place, parent: index }, declared)
  const whole = annotation ? declared : assigned
  if (index !== undefined) builder.facts.definitions[index]!.value = whole
  destructure(pattern, whole, place, ({ text }, part) =>
    declare(place, node, text, isTopLevel ? ["definition", index ?? constant(text, part)] : part, "value", scope)
  )
}
