// The fields of structs and variants, and the variants of enums.
import type { Visibility } from "../../../../schemas/facts.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { eachAnnotated, visibilityIn } from "./attributes.js"
import { attributeUses } from "./attributeUses.js"
import { describe } from "./define.js"
import type { Place } from "./Place.js"
import { typeOf } from "./types.js"

/** Defines the fields in `scope`, and gives their names. Those of a variant have the `visibility` of its enum. */
export const fields = (
  list: SyntaxNode | undefined,
  scope: number,
  place: Place,
  visibility?: Visibility
): Array<string> => {
  const isOrdered = list?.type === "ordered_field_declaration_list"
  const names: Array<string> = []
  let modifier: SyntaxNode | undefined
  eachAnnotated(list?.children ?? [], (node, annotations) => {
    if (node.type === "visibility_modifier") modifier = node
    if (isOrdered ? node.field !== "type" : node.type !== "field_declaration") return
    const { definition, index, inside } = describe(node, "field", annotations, place, {
      visibility: visibility ?? visibilityIn(isOrdered ? modifier : node.find("visibility_modifier")),
      ...(isOrdered && { name: String(names.length) })
    })
    const value = typeOf(isOrdered ? node : node.child("type"), inside)
    place.file.builder.bind(scope, { name: definition.name, value, definition: index, space: "value" })
    attributeUses(annotations, inside)
    names.push(definition.name)
    modifier = undefined
  })
  return names
}

export const variants = (
  list: SyntaxNode | undefined,
  scope: number,
  place: Place,
  visibility?: Visibility
): Array<string> => {
  const { builder, valueOf } = place.file
  const names: Array<string> = []
  eachAnnotated(list?.children ?? [], (node, annotations) => {
    if (node.type !== "enum_variant") return
    const body = node.child("body")
    const members = body && builder.scope()
    const { definition, index, inside } = describe(node, "variant", annotations, place, { members, visibility })
    if (members !== undefined) fields(body, members, { ...inside, parent: index }, visibility)
    valueOf(node.child("value"), inside)
    attributeUses(annotations, inside)
    builder.bind(scope, { name: definition.name, value: ["definition", index] })
    names.push(definition.name)
  })
  return names
}
