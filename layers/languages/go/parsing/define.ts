import type { Definition, DefinitionKind } from "../../../../schemas/facts.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { isExported } from "../names.js"
import { commentAfter, commentsAbove } from "./comments.js"
import type { Place } from "./Place.js"

const MAX_SIGNATURE = 160

/** A declaration's text, without its value if that is long, and without the members of its struct or interface. */
export const signatureOf = (node: SyntaxNode): string => {
  const { text } = node
  if (text.length <= MAX_SIGNATURE && !text.includes("\n")) return text.replace(/(?<![\s"`])[ \t]{2,}/g, " ")
  const head = headOf(node, (node.type === "type_alias" ? undefined : node.find("="))?.start ?? node.end)
  return head.replace(/(?<=\b(?:struct|interface))\s*\{(?!\}).*/, "").replace(/\s{2,}/g, " ")
}

/** Adds the node for something that `node` declares, and gives its index. `commented` is where its doc comment is. */
export const define = (
  kind: DefinitionKind,
  name: string,
  node: SyntaxNode,
  signature: string,
  parent: number | undefined,
  { file }: Place,
  commented = node
): number => {
  const { directives, docstring } = commentsAbove(commented)
  const definition: Definition = {
    kind,
    name,
    startLine: node.startLine,
    endLine: node.endLine,
    start: commented.start,
    end: node.end,
    parent,
    signature,
    docstring: docstring ?? (node.child("body") === undefined ? commentAfter(node) : undefined),
    decorators: directives,
    visibility: isExported(name) ? "public" : "private"
  }
  return file.builder.define(definition)
}
