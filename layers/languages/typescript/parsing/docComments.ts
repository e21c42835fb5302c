// Finds the tags of a JavaScript file's JSDoc comments. `docTypes.ts` reads their types.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { isDocComment } from "./syntax.js"

export interface Tag {
  /** Without its `@`, and by its usual name: `returns` for `return` too. */
  readonly tag: string
  readonly comment: SyntaxNode
  readonly start: number
  readonly end: number
  /** What is between its braces, with stars at the start of lines blanked, and the offset of that. */
  readonly type: string | undefined
  readonly typeStart: number
  /** What follows the type, blanked likewise. */
  readonly rest: string
  /** The name that `rest` begins with. */
  readonly name: string
  readonly isOptional: boolean
}

export interface DocComments {
  /** The tags that describe a node, by the offset where it starts. */
  readonly before: ReadonlyMap<number, ReadonlyArray<Tag>>
  /** The tags of each comment that declares or imports types, and describes no node. */
  readonly standalone: ReadonlyArray<ReadonlyArray<Tag>>
}

const NONE: ReadonlyArray<never> = []
const STANDALONE = new Set(["typedef", "callback", "import"])
const SYNONYMS = new Map([
  ["return", "returns"],
  ["arg", "param"],
  ["argument", "param"],
  ["prop", "property"],
  ["augments", "extends"],
  ["constructor", "class"],
  ["const", "type"],
  ["constant", "type"]
])

const closingBrace = (text: string, open: number): number => {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === "{") depth++
    else if (text[at] === "}" && --depth === 0) return at
  }
  return -1
}

const tagIn = (comment: SyntaxNode, text: string, start: number): Tag => {
  // A parameter's name may come before its type.
  const [head = "", written = "", nameFirst] = /^@(\w+)\s*(?:(?<=param\s+)([\w$.]+) +(?=\{[^@]))?/.exec(text) ?? []
  const close = text[head.length] === "{" && written !== "import" ? closingBrace(text, head.length) : -1
  const rest = text.slice(close === -1 ? head.length : close + 1)
  const [, bracket, name = ""] = /^\s*(\[\s*)?([\w$.]+(?:\[\]\.[\w$.]+)?)/.exec(rest) ?? []
  const type = close === -1 ? undefined : text.slice(head.length + 1, close)
  return {
    tag: SYNONYMS.get(written) ?? written,
    comment,
    start,
    end: start + text.trimEnd().length,
    type,
    typeStart: start + head.length + 1,
    rest,
    name: nameFirst ?? name,
    isOptional: bracket !== undefined || type?.endsWith("=") === true
  }
}

const tagsIn = (comment: SyntaxNode): ReadonlyArray<Tag> => {
  if (!comment.text.includes("@")) return NONE
  const text = `   ${comment.text.slice(3, -2).replace(/(\n[ \t]*)\*/g, "$1 ")}`
  const starts = Array.from(text.matchAll(/(?<=\s)@[a-z]/g), ({ index }) => index)
  return starts.map((start, at) => tagIn(comment, text.slice(start, starts[at + 1]), comment.start + start))
}

export const docCommentsIn = (root: SyntaxNode): DocComments | undefined => {
  const { text } = root.source
  if (!text.includes("/**")) return undefined
  const before = new Map<number, ReadonlyArray<Tag>>()
  const standalone: Array<ReadonlyArray<Tag>> = []
  const space = /\s*/y
  const visit = (node: SyntaxNode): void => {
    if (node.type !== "comment") return node.children.forEach(visit)
    const own = isDocComment(node) ? tagsIn(node) : NONE
    const isStandalone = own.some(({ tag }) => STANDALONE.has(tag))
    if (isStandalone) standalone.push(own)
    // Other comments may stand between a doc comment and its node.
    const isSkipped = isStandalone || own.length === 0 || own.some(({ tag }) => tag === "overload")
    const tags = isSkipped ? before.get(node.start) : own
    space.lastIndex = node.end
    if (tags !== undefined && space.test(text)) before.set(space.lastIndex, tags)
  }
  visit(root)
  return { before, standalone }
}

/** Nodes whose comment also describes the function or variable in them. */
const DESCRIBED_THROUGH = new Set([
  "export_statement",
  "lexical_declaration",
  "variable_declaration",
  "variable_declarator",
  "expression_statement",
  "assignment_expression",
  "return_statement",
  "pair",
  "public_field_definition"
])

/** The tags that describe a declaration or a function. */
export const tagsOf = (node: SyntaxNode, docs: DocComments | undefined): ReadonlyArray<Tag> => {
  if (docs === undefined) return NONE
  const { parent } = node
  const tags = docs.before.get(node.start)
  if (tags !== undefined || parent === undefined || !DESCRIBED_THROUGH.has(parent.type)) return tags ?? NONE
  return node.type === "variable_declarator" && parent.find(node.type) !== node ? NONE : tagsOf(parent, docs)
}

export const tagNamed = (tags: ReadonlyArray<Tag>, wanted: string): Tag | undefined =>
  tags.find(({ tag }) => tag === wanted)
