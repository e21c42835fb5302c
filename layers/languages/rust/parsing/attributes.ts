import type { Visibility } from "../../../../schemas/facts.js"
import { blockComment, dedent, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/** The attributes and doc comments of an item. */
export interface Annotations {
  readonly attributes: Array<string>
  readonly docs: Array<string>
  /** Where the first attribute starts. */
  start?: number
}

export const noAnnotations = (): Annotations => ({ attributes: [], docs: [] })

/** Takes in a node if it is an attribute or a doc comment of the given side: `#[…]` and `///`, or `#![…]` and `//!`. */
export const annotate = (annotations: Annotations, node: SyntaxNode, side: "outer" | "inner"): void => {
  if (node.type.endsWith("comment") && node.child(side) !== undefined) {
    annotations.docs.push(
      node.type === "line_comment" ? node.text.slice(3).replace(/\n$/, "") : (blockComment(node.text) ?? "")
    )
  } else if (node.type === (side === "outer" ? "attribute_item" : "inner_attribute_item")) {
    const text = oneLine(node.find("attribute")?.text ?? "")
    const doc = /^doc\s*=\s*"(.*)"$/.exec(text)?.[1]
    if (doc === undefined) annotations.attributes.push(text)
    else annotations.docs.push(doc.replace(/\\(["\\])/g, "$1"))
    annotations.start ??= node.start
  }
}

export const innerAnnotations = (body: SyntaxNode | undefined, annotations = noAnnotations()): Annotations => {
  for (const child of body?.children ?? []) annotate(annotations, child, "inner")
  return annotations
}

export const docstringOf = ({ docs }: Annotations): string | undefined => dedent(docs.flatMap((doc) => doc.split("\n")))

export const marksTest = ({ attributes }: Annotations): true | undefined =>
  attributes.some((text) =>
    /^(\w+::)*(test|rstest|test_case|quickcheck|proptest|\w+_test)\b|^cfg\((all\((.*, *)?)?test[,)]/.test(text)
  ) || undefined

export const visibilityOf = (item: SyntaxNode): Visibility => {
  const written = item.find("visibility_modifier")?.text.replace(/\s/g, "")
  if (written === undefined || written === "pub(self)") return "private"
  return written === "pub" ? "public" : /^(crate|pub\((in)?crate\))$/.test(written) ? "crate" : "restricted"
}
