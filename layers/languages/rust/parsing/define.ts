// Makes the node for one item, field or variant.
import type { Space } from "../../../../schemas/expression.js"
import type { Definition, DefinitionKind } from "../../../../schemas/facts.js"
import { some, spanOf } from "../../../code/parsing/expressions.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { Expansion } from "../macros/Expansion.js"
import { type Annotations, docstringOf, visibilityOf } from "./attributes.js"
import { nameOf, originOf, type Place } from "./Place.js"

const SPACES: Partial<Record<DefinitionKind, Space>> = { function: "value", constant: "value", macro: "macro" }
const MAX_SIGNATURE = 160

const signatureOf = (node: SyntaxNode): string => {
  const body = node.child("body")
  const isShort = node.end - node.start <= MAX_SIGNATURE && !node.text.includes("\n")
  const stop = body?.text.startsWith("{")
    ? body
    : node.type === "macro_definition"
      ? node.children[2]
      : isShort || node.type === "type_item"
        ? undefined
        : node.find("=")
  return headOf(node, stop?.start ?? node.end).replace(/[;,]$/, "")
}

/** What a macro writes is where its arguments are if they name it, and otherwise at the invocation. */
const positionOf = (node: SyntaxNode, annotations: Annotations) => {
  const { source } = node
  if (!(source instanceof Expansion)) return { ...spanOf(node), start: annotations.start ?? node.start }
  const name = node.child("name") ?? node
  const first = originOf(node) === undefined ? node : name
  const { end, start } = originOf(name) ?? source.argumentsBetween(first.start, node.end) ?? source.origin
  const from = originOf(name) === undefined ? source.offsetInFile(first.start) : start
  return { startLine: source.file.lineAt(from), endLine: source.file.lineAt(end - 1), start: from, end }
}

/** Adds a definition, and gives its index and the place inside it. */
export const describe = (
  node: SyntaxNode,
  kind: DefinitionKind,
  annotations: Annotations,
  place: Place,
  details: Partial<Definition> = {}
) => {
  const { builder } = place.file
  const { owner, writer } = place
  const position = positionOf(node, annotations)
  const index = builder.define({
    kind,
    name: nameOf(node.child("name")),
    ...position,
    parent: place.parent,
    condition: kind === "field" || kind === "variant" ? undefined : place.condition,
    extension: owner?.extension,
    variant: owner?.variant,
    signature: signatureOf(node),
    docstring: docstringOf(annotations),
    decorators: some(annotations.attributes),
    visibility: owner?.isOpen ? "public" : visibilityOf(node),
    ...details
  })
  if (writer && originOf(node)) builder.use("call", writer, position.start, { user: index, isIndirect: true })
  const inside: Place = { ...place, user: index, writer: undefined }
  return { index, definition: builder.facts.definitions[index]!, inside }
}

/** As `describe`, and binds the name in the scope or the impl around it. */
export const define: typeof describe = (node, kind, annotations, place, details) => {
  const defined = describe(node, kind, annotations, place, details)
  const { name, visibility } = defined.definition
  // A tuple or unit struct is a value too.
  const isValueToo = node.type === "struct_item" && node.child("body")?.type !== "field_declaration_list"
  place.file.builder.bind(place.owner?.members ?? place.scope, {
    name,
    value: ["definition", defined.index],
    space: isValueToo ? undefined : (SPACES[kind] ?? "type"),
    isPrivate: visibility === "private" || undefined
  })
  return defined
}
