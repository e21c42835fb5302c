// A declaration's keywords and annotations.
import type { Expression } from "../../../../schemas/expression.js"
import type { Definition, DefinitionKind, Visibility } from "../../../../schemas/facts.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { headStart, isAnnotation, isCode } from "./syntax.js"
import { nameIn, usePath } from "./types.js"

const NONE: ReadonlyArray<never> = []

export const hasModifier = (node: SyntaxNode, keyword: string): boolean =>
  node.find("modifiers")?.find(keyword) !== undefined

export const annotationsOf = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  node.find("modifiers")?.children.filter(isAnnotation) ?? NONE

/** Without its package. */
export const annotationName = (annotation: SyntaxNode): string => nameIn(annotation.child("name") ?? annotation).text

export const decoratorsOf = (annotations: ReadonlyArray<SyntaxNode>): Array<string> | undefined =>
  annotations.length === 0 ? undefined : annotations.map((each) => headOf(each, each.end, each.start + 1))

/** Records the uses in an annotation: its type, the elements that it names, and their values. */
export const annotation = (node: SyntaxNode, place: Place): Expression => {
  const { builder, expression } = place.file
  const name = node.child("name")
  const type: Expression = name === undefined ? null : ["type", usePath(name, place)]
  for (const argument of node.child("arguments")?.children ?? NONE) {
    const key = argument.child("key")
    if (key !== undefined) builder.use("write", ["member", ["operation", "elements", 0, type], key.text], key.start)
    if (isCode(argument)) expression(key === undefined ? argument : argument.child("value"), place)
  }
  return type
}

export const useAnnotations = (node: SyntaxNode, place: Place): void => {
  for (const each of annotationsOf(node)) annotation(each, place)
}

const visibilityOf = (node: SyntaxNode, kind: DefinitionKind, owner: Definition | undefined): Visibility => {
  for (const { type } of node.find("modifiers")?.children ?? NONE) {
    if (type === "public" || type === "private" || type === "protected") return type
  }
  if (kind === "variant" || owner?.kind === "trait") return "public"
  return owner?.kind === "enum" && node.type === "constructor_declaration" ? "private" : "restricted"
}

/** Adds the definition that a declaration makes, whose signature ends at the offset `headEnd`. */
export const define = (
  kind: DefinitionKind,
  name: string,
  node: SyntaxNode,
  headEnd: number,
  docstring: string | undefined,
  place: Place
): number => {
  const { builder } = place.file
  const start = headStart(node)
  return builder.define({
    kind,
    name,
    startLine: node.source.lineAt(start),
    endLine: node.endLine,
    start: node.start,
    end: node.end,
    parent: place.parent,
    signature: headOf(node, headEnd, start),
    docstring,
    visibility: visibilityOf(node, kind, builder.facts.definitions[place.parent ?? -1]),
    decorators: decoratorsOf(annotationsOf(node))
  })
}
