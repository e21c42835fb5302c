// The arguments of a macro that is not expanded are only tokens to the grammar, so they are parsed again as what they look like.
import { blank } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { MAX_EXPANSION_DEPTH } from "./Macros.js"
import type { Place } from "./Place.js"
import { unparsedUses } from "./tokenUses.js"

/** Each level parses its text again, so the depth is bounded. */
const MAX_DEPTH = 12

/** What these are given is not code that runs here. */
const QUOTING = /^(quote|quote_spanned|parse_quote|parse_quote_spanned|stringify|cfg|macro_rules|doc|concat_idents)$/

const ITEM_KEYWORD = /\b(fn|struct|enum|union|trait|impl|mod|use|type|static|const|macro_rules)\b/

const inner = (tokens: SyntaxNode): string => tokens.text.slice(1, -1)

export const mayRead = (name: string, place: Place): boolean =>
  place.macroDepth < MAX_EXPANSION_DEPTH + MAX_DEPTH && !QUOTING.test(name)

/** The place inside such arguments. Text that is parsed again counts for as much as several expansions. */
export const insideArguments = (place: Place): Place => ({
  ...place,
  macroDepth: place.macroDepth + Math.floor(MAX_EXPANSION_DEPTH / MAX_DEPTH)
})

/** Whether the arguments begin as an item does, like those of `thread_local!`. */
export const startsWithItem = (tokens: SyntaxNode | undefined): boolean => {
  const first = tokens?.children.slice(1).find(({ text, type }) => !type.endsWith("comment") && !/^[#[]/.test(text))
  return /^(pub|static|struct|enum|fn|impl|mod|use|type|trait)$/.test(first?.text ?? "")
}

const errorsIn = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  !node.hasError ? [] : node.type === "ERROR" || node.type === "parameters" ? [node] : node.children.flatMap(errorsIn)

/** The items in the arguments of a macro call, with their attributes and comments. */
export const itemsIn = (name: string, tokens: SyntaxNode, place: Place, depth = 0): ReadonlyArray<SyntaxNode> => {
  if (depth > MAX_DEPTH || !ITEM_KEYWORD.test(tokens.text)) return []
  const inBlocks = () =>
    tokens.children.flatMap((child) =>
      child.type === "token_tree" && child.text.startsWith("{") ? itemsIn("", child, place, depth + 1) : []
    )
  if (name === "cfg_if" || name === "cfg_select") return inBlocks()
  const text = inner(tokens)
    .replace(/(?<=\bstatic\s+)ref\b/g, blank)
    .replace(/(?<=\bstruct\s+\w+\s*):\s*\w+\s*\{[^{}]*\}/g, (flags) => `;${blank(flags.slice(1))}`)
  const root = place.file.source.parse(`${text}\n;`, tokens.start + 1, tokens.source)
  const items = root.children.flatMap((child) => (child.type === "ERROR" ? child.children : child))
  const isItem = ({ children, type }: SyntaxNode) =>
    /^(?!attribute_).*(_item|_declaration)$|^macro_/.test(type === "expression_statement" ? children[0]!.type : type)
  // Where a macro has a syntax of its own around its items, they are often in a block.
  if (!items.some(isItem)) return root.hasError ? inBlocks() : []
  for (const error of errorsIn(root)) unparsedUses([error], place)
  return items
}

const parsedAs = (
  pieces: ReadonlyArray<SyntaxNode>,
  open: string,
  close: string,
  place: Place
): SyntaxNode | undefined => {
  const [first, last] = [pieces[0], pieces.at(-1)]
  if (first === undefined || last === undefined) return undefined
  const { source, start } = first
  const root = place.file.source.parse(
    `${open}${source.text.slice(start, last.end)}\n${close};`,
    start - open.length,
    source
  )
  return root.hasError ? undefined : root.named[0]?.named[0]
}

const isMark = (token: SyntaxNode, mark: RegExp): boolean => !token.isNamed && mark.test(token.text)

/** The arguments of `matches!`: an expression, a match arm's pattern with its guard, and whatever follows. */
export const matchIn = (tokens: SyntaxNode, place: Place) => {
  const given = tokens.children.slice(1, -1)
  const [first, second = given.length] = [...given.keys()].filter((at) => isMark(given[at]!, /^,/))
  if (first === undefined) return undefined
  const subject = parsedAs(given.slice(0, first), "(", ")", place)
  const arm = parsedAs(given.slice(first + 1, second), "match a{", "=>0}", place)?.child("body")?.named[0]
  return subject && arm && { subject, arm, rest: parsedAs(given.slice(second + 1), "[", "]", place) }
}

/**
 * The arguments as one array or block if they parse as that, or else whichever pieces are expressions. The paths in
 * what is left over are recorded here.
 */
export const expressionsIn = (tokens: SyntaxNode, place: Place, depth = 0): ReadonlyArray<SyntaxNode> => {
  const given = tokens.children.slice(1, -1)
  // Most arguments are plain names and literals, which are nodes already.
  const isPlain = (token: SyntaxNode, at: number) =>
    at % 2 === 0 ? token.isNamed && /^(identifier|self|\w+_literal)$/.test(token.type) : token.text === ","
  if (given.every(isPlain)) return given.filter(({ isNamed }) => isNamed)
  const asList = () => parsedAs(given, "[", "]", place)?.named
  const asBlock = () => {
    const block = parsedAs(given, "{", "}", place)
    return block && [block]
  }
  const whole = tokens.text.startsWith("{") ? (asBlock() ?? asList()) : (asList() ?? asBlock())
  if (whole !== undefined || depth >= MAX_DEPTH) return whole ?? []
  const pieces: Array<Array<SyntaxNode>> = [[]]
  for (const token of given) {
    const isSeparator = isMark(token, /^\s*(,|;|=>)/)
    if (!isSeparator) pieces.at(-1)!.push(token)
    if (isSeparator || (token.type === "token_tree" && token.text.startsWith("{"))) pieces.push([])
  }
  return pieces.flatMap((piece) => {
    // In `pattern = future`, `key = %value` and `"key": value`, the expression is what follows.
    const start = piece.findLastIndex((token) => isMark(token, /^(=|if|%|:)$/)) + 1
    const value = piece.slice(piece[start]?.text === "?" ? start + 1 : start)
    const isSingle = value.length === 1 && value[0]!.type !== "token_tree"
    const parsed = isSingle ? value.find(({ type }) => type.endsWith("_literal")) : parsedAs(value, "(", ")", place)
    if (parsed !== undefined) {
      unparsedUses(piece.slice(0, start), place)
      return parsed
    }
    const words = piece.slice(0, piece.findIndex(({ type }) => type === "token_tree") + 1 || undefined)
    unparsedUses(words.at(-1)?.text.startsWith("{") ? words.slice(0, -1) : words, place)
    return piece.flatMap((group) => (group.type === "token_tree" ? expressionsIn(group, place, depth + 1) : []))
  })
}
