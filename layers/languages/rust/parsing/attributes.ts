import type { Visibility } from "../../../../schemas/facts.js"
import { blockComment, dedent, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/** The attributes and doc comments of an item. */
export interface Annotations {
  readonly attributes: Array<string>
  /** The syntax of those. */
  readonly nodes: Array<SyntaxNode>
  readonly docs: Array<string>
  /** Where the first attribute starts. */
  start?: number
}

const noAnnotations = (): Annotations => ({ attributes: [], nodes: [], docs: [] })

/** Takes in a node if it is an attribute or a doc comment of the given side: `#[…]` and `///`, or `#![…]` and `//!`. */
const annotate = (annotations: Annotations, node: SyntaxNode, side: "outer" | "inner"): void => {
  if (node.type.endsWith("comment") && node.child(side) !== undefined) {
    annotations.docs.push(
      node.type === "line_comment" ? node.text.slice(3).replace(/\n$/, "") : (blockComment(node.text) ?? "")
    )
  } else if (node.type === (side === "outer" ? "attribute_item" : "inner_attribute_item")) {
    const attribute = node.find("attribute")
    const text = oneLine(attribute?.text ?? "")
    const doc = /^doc\s*=\s*"(.*)"$/.exec(text)?.[1]
    if (doc === undefined) annotations.attributes.push(text)
    else annotations.docs.push(doc.replace(/\\(["\\n])/g, (_, escaped: string) => (escaped === "n" ? "\n" : escaped)))
    if (doc === undefined && attribute !== undefined) annotations.nodes.push(attribute)
    annotations.start ??= node.start
  }
}

/** Visits each of `nodes` with the attributes and doc comments before it. A visibility passes them on to the next. */
export const eachAnnotated = (
  nodes: ReadonlyArray<SyntaxNode>,
  visit: (node: SyntaxNode, annotations: Annotations) => void
): void => {
  let annotations = noAnnotations()
  for (const node of nodes) {
    if (node.type.endsWith("comment") || node.type.endsWith("attribute_item")) annotate(annotations, node, "outer")
    else if (node.isNamed) {
      visit(node, annotations)
      if (node.type !== "visibility_modifier") annotations = noAnnotations()
    }
  }
}

export const innerAnnotations = (body: SyntaxNode | undefined, annotations = noAnnotations()): Annotations => {
  for (const child of body?.children ?? []) annotate(annotations, child, "inner")
  return annotations
}

export const docstringOf = ({ docs }: Annotations): string | undefined => dedent(docs.flatMap((doc) => doc.split("\n")))

export const marksTest = ({ attributes }: Annotations): true | undefined =>
  attributes.some((text) =>
    /^(\w*::)*(test|rstest|test_case|quickcheck|proptest|\w+_test)\b|^cfg\((all\((.*, *)?)?test[,)]/.test(text)
  ) || undefined

export const visibilityOf = (item: SyntaxNode): Visibility => visibilityIn(item.find("visibility_modifier"))

export const visibilityIn = (modifier: SyntaxNode | undefined): Visibility => {
  const written = modifier?.text.replace(/\s/g, "")
  if (written === undefined || written === "pub(self)") return "private"
  return written === "pub" ? "public" : /^(crate|pub\((in)?crate\))$/.test(written) ? "crate" : "restricted"
}
