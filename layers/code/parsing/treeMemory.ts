import type { SourceLines } from "./SourceLines.js"
import { SyntaxNode } from "./SyntaxNode.js"

// Reads a tree straight from tree-sitter's memory. A cursor crosses into WASM seven times for each node, which costs
// more than the parse. The offsets are those of subtree.h and parser.h in the runtime that we bundle, and a test holds
// the result against the cursor's.

/** Extractors recurse, so what lies deeper is cut off and reported. */
export const MAX_DEPTH = 1000
export const TOO_DEEP = "TOO_DEEP"

const SUBTREE_BYTES = 8
const INLINE = { symbol: 1, padding: 6, size: 7, isInline: 1, visible: 2, named: 4, extra: 8, missing: 32 }
const HEAP = {
  padding: 4,
  size: 16,
  childCount: 36,
  symbol: 40,
  flags: 44,
  production: 66,
  visible: 1,
  named: 2,
  extra: 4,
  missing: 512
}
const LANGUAGE = {
  symbolCount: 4,
  aliasCount: 8,
  fieldCount: 32,
  aliasLength: 36,
  symbolNames: 56,
  fieldNames: 60,
  fieldSlices: 64,
  fieldEntries: 68,
  metadata: 72,
  aliases: 84
}
const ERROR_SYMBOL = 0xffff

/** A string that is a property's key is compared by address, which every `switch` on a node's type gains from. */
const interned = (text: string): string => Object.keys({ [text]: true })[0]!

const markError = (from: SyntaxNode | undefined): void => {
  for (let node = from; node !== undefined && !node.hasError; node = node.parent) node.hasError = true
}

export type ReadTree = (tree: number, source: SourceLines, offset: number) => SyntaxNode

/** Makes a reader for the trees of the grammar at the address `language`. */
export const treeReader = (memory: { readonly buffer: ArrayBuffer }, language: number): ReadTree => {
  const header = new DataView(memory.buffer, language)
  const field = (at: number) => header.getUint32(at, true)
  const names = (table: number, count: number) =>
    Array.from(new Uint32Array(memory.buffer, table, count), (start) => {
      const bytes = Buffer.from(memory.buffer, start)
      return interned(bytes.toString("utf8", 0, bytes.indexOf(0)))
    })
  const types = names(field(LANGUAGE.symbolNames), field(LANGUAGE.symbolCount) + field(LANGUAGE.aliasCount))
  const hasFields = field(LANGUAGE.fieldCount) > 0
  const fields = hasFields ? names(field(LANGUAGE.fieldNames), field(LANGUAGE.fieldCount) + 1) : []
  const [slices, entries, metadata, aliases] = [
    LANGUAGE.fieldSlices,
    LANGUAGE.fieldEntries,
    LANGUAGE.metadata,
    LANGUAGE.aliases
  ].map(field) as [number, number, number, number]
  const aliasLength = header.getUint16(LANGUAGE.aliasLength, true)

  let [bytes, halves, words] = [new Uint8Array(), new Uint16Array(), new Int32Array()]

  const fieldOf = (production: number, index: number): string | undefined => {
    const first = entries + 4 * halves[(slices >> 1) + 2 * production]!
    const end = first + 4 * halves[(slices >> 1) + 2 * production + 1]!
    for (let entry = first; entry < end; entry += 4) {
      if (bytes[entry + 2] === index && bytes[entry + 3] === 0) return fields[halves[entry >> 1]!]
    }
    return undefined
  }

  /** Adds the visible nodes among `count` subtrees to `into`. Positions are in bytes of UTF-16. */
  const visit = (
    first: number,
    count: number,
    production: number,
    from: number,
    inherited: string | undefined,
    parent: SyntaxNode | undefined,
    source: SourceLines,
    into: Array<SyntaxNode>,
    depth: number
  ): void => {
    for (let at = first, index = 0, position = from; at < first + count * SUBTREE_BYTES; at += SUBTREE_BYTES) {
      const isInline = (bytes[at]! & INLINE.isInline) !== 0
      const heap = words[at >> 2]!
      const flags = isInline ? bytes[at]! : halves[(heap + HEAP.flags) >> 1]!
      const masks = isInline ? INLINE : HEAP
      const start = position + (isInline ? bytes[at + INLINE.padding]! : words[(heap + HEAP.padding) >> 2]!)
      const end = start + (isInline ? bytes[at + INLINE.size]! : words[(heap + HEAP.size) >> 2]!)
      const childCount = isInline ? 0 : words[(heap + HEAP.childCount) >> 2]!
      const isExtra = (flags & masks.extra) !== 0
      const alias = isExtra || production === 0 ? 0 : halves[(aliases >> 1) + production * aliasLength + index]!
      const role = isExtra
        ? undefined
        : ((hasFields && production !== 0 ? fieldOf(production, index) : undefined) ?? inherited)
      const children = heap - childCount * SUBTREE_BYTES
      const own = childCount === 0 ? 0 : halves[(heap + HEAP.production) >> 1]!
      const isMissing = (flags & masks.missing) !== 0
      if (alias !== 0 || (flags & masks.visible) !== 0) {
        const symbol = alias || (isInline ? bytes[at + INLINE.symbol]! : halves[(heap + HEAP.symbol) >> 1]!)
        const type = depth > MAX_DEPTH ? TOO_DEEP : symbol === ERROR_SYMBOL ? "ERROR" : types[symbol]!
        const isNamed = alias === 0 ? (flags & masks.named) !== 0 : bytes[metadata + 3 * alias + 1] !== 0
        const node = new SyntaxNode(type, isNamed, role, start >> 1, end >> 1, parent, source)
        into.push(node)
        node.isMissing = isMissing
        if (isMissing || symbol === ERROR_SYMBOL || depth > MAX_DEPTH) markError(node)
        if (childCount > 0 && depth <= MAX_DEPTH)
          visit(children, childCount, own, position, undefined, node, source, (node.children = []), depth + 1)
      } else if (childCount > 0) visit(children, childCount, own, position, role, parent, source, into, depth)
      else if (isMissing) markError(parent)
      if (!isExtra) index++
      position = end
    }
  }

  return (tree, source, offset) => {
    if (bytes.buffer !== memory.buffer)
      [bytes, halves, words] = [
        new Uint8Array(memory.buffer),
        new Uint16Array(memory.buffer),
        new Int32Array(memory.buffer)
      ]
    const roots: Array<SyntaxNode> = []
    visit(tree, 1, 0, 2 * offset, undefined, undefined, source, roots, 0)
    return roots[0]!
  }
}
