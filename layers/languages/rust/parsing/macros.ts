import { blank } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"

// A macro's arguments are only tokens to the grammar, so they are parsed again as what they look like.

/** Each level parses its text again, so the depth is bounded. */
const MAX_MACRO_DEPTH = 12

/** What these are given is not code that runs here. */
const QUOTING = /^(quote|quote_spanned|parse_quote|parse_quote_spanned|stringify|cfg|macro_rules|doc|concat_idents)$/

const ITEM_KEYWORD = /\b(fn|struct|enum|union|trait|impl|mod|use|type|static|const|macro_rules)\b/

const inner = (tokens: SyntaxNode): string => tokens.text.slice(1, -1)

export const mayExpand = (name: string, place: Place): boolean =>
  place.macroDepth < MAX_MACRO_DEPTH && !QUOTING.test(name)

/** The items in the arguments of a macro call, with their attributes and comments. */
export const itemsIn = (name: string, tokens: SyntaxNode, place: Place): ReadonlyArray<SyntaxNode> => {
  if (!ITEM_KEYWORD.test(tokens.text)) return []
  const blocks = tokens.children.filter((child) => child.type === "token_tree" && child.text.startsWith("{"))
  if (name === "cfg_if" || name === "cfg_select") return blocks.flatMap((block) => itemsIn("", block, place))
  const text = inner(tokens)
    .replace(/(?<=\bstatic\s+)ref\b/g, blank)
    .replace(/(?<=\bstruct\s+\w+\s*):\s*\w+\s*\{[^{}]*\}/g, (flags) => `;${blank(flags.slice(1))}`)
  const root = place.file.source.parse(`${text}\n;`, tokens.start + 1)
  const items = root.children.flatMap((child) => (child.type === "ERROR" ? child.children : child))
  const isWritten = (item: SyntaxNode) =>
    item.type.endsWith("_item") || item.type.endsWith("_declaration") || item.type.startsWith("macro_")
  // Where a macro has a syntax of its own around its items, they are often in a block.
  const hasNoItems = root.hasError && !items.some((item) => isWritten(item) && item.type !== "attribute_item")
  return hasNoItems
    ? blocks.flatMap((block) => itemsIn("", block, { ...place, macroDepth: place.macroDepth + 1 }))
    : items
}

export const parsedAs = (
  text: string,
  start: number,
  open: string,
  close: string,
  place: Place
): SyntaxNode | undefined => {
  const root = place.file.source.parse(`${open}${text}\n${close};`, start - 1)
  return root.hasError ? undefined : root.named[0]?.named[0]
}

const SEPARATORS = /^\s*(,|;|=>)/

/** The arguments as one array or block if they parse as that, or else whichever pieces are expressions. */
export const expressionsIn = (
  tokens: SyntaxNode,
  place: Place,
  depth = place.macroDepth
): ReadonlyArray<SyntaxNode> => {
  const [text, start] = [inner(tokens), tokens.start + 1]
  const asList = () => parsedAs(text, start, "[", "]", place)
  const asBlock = () => parsedAs(text, start, "{", "}", place)
  const whole = tokens.text.startsWith("{") ? (asBlock() ?? asList()) : (asList() ?? asBlock())
  if (whole !== undefined || depth >= MAX_MACRO_DEPTH) return whole ? [whole] : []
  const pieces: Array<Array<SyntaxNode>> = [[]]
  for (const token of tokens.children.slice(1, -1)) {
    const isSeparator = !token.isNamed && SEPARATORS.test(token.text)
    if (!isSeparator) pieces.at(-1)!.push(token)
    if (isSeparator || (token.type === "token_tree" && token.text.startsWith("{"))) pieces.push([])
  }
  return pieces.flatMap((piece) => {
    const groups = piece.filter(({ type }) => type === "token_tree")
    if (groups.length === 0) return []
    // In `pattern = future` and `key = %value`, the expression is what follows.
    const [first] = piece.slice(piece.findLastIndex((token) => !token.isNamed && /^(=|if|%)$/.test(token.text)) + 1)
    const parsed =
      first && parsedAs(tokens.source.text.slice(first.start, piece.at(-1)!.end), first.start, "(", ")", place)
    return parsed ?? groups.flatMap((group) => expressionsIn(group, place, depth + 1))
  })
}
