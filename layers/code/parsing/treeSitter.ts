import { Language, Parser, type Tree } from "web-tree-sitter"
import type { SourceLines } from "./SourceLines.js"
import { SyntaxNode } from "./SyntaxNode.js"

/** Extractors recurse, so what lies deeper is cut off and reported. */
export const MAX_DEPTH = 1000
export const TOO_DEEP = "TOO_DEEP"

export type Parse = (source: SourceLines, text: string, offset: number) => SyntaxNode

const markError = (from: SyntaxNode | undefined): void => {
  for (let node = from; node !== undefined && !node.hasError; node = node.parent) node.hasError = true
}

const copy = (tree: Tree, source: SourceLines, offset: number): SyntaxNode => {
  const cursor = tree.walk()
  const hasError = tree.rootNode.hasError
  const visit = (parent: SyntaxNode | undefined, depth: number): SyntaxNode => {
    const node = new SyntaxNode(
      depth > MAX_DEPTH ? TOO_DEEP : cursor.nodeType,
      cursor.nodeIsNamed,
      cursor.currentFieldName ?? undefined,
      offset + cursor.startIndex,
      offset + cursor.endIndex,
      parent,
      source
    )
    node.isMissing = hasError && cursor.nodeIsMissing
    if (node.isMissing || node.type === "ERROR" || depth > MAX_DEPTH) markError(node)
    if (depth <= MAX_DEPTH && cursor.gotoFirstChild()) {
      const children: Array<SyntaxNode> = []
      do children.push(visit(node, depth + 1))
      while (cursor.gotoNextSibling())
      cursor.gotoParent()
      node.children = children
    }
    return node
  }
  const root = visit(undefined, 0)
  cursor.delete()
  return root
}

let runtime: Promise<void> | undefined
const grammars = new Map<string, Promise<Parse>>()

const load = async (grammar: string): Promise<Parse> => {
  await (runtime ??= Parser.init())
  const parser = new Parser().setLanguage(await Language.load(grammar))
  return (source, text, offset) => {
    const tree = parser.parse(text)!
    try {
      return copy(tree, source, offset)
    } finally {
      tree.delete()
    }
  }
}

/** A parser for the grammar in a WASM file, which is loaded once. */
export const parserFor = (grammar: string): Promise<Parse> => {
  if (!grammars.has(grammar)) grammars.set(grammar, load(grammar))
  return grammars.get(grammar)!
}
