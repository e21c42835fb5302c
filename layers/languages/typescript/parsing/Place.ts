import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Definition, DefinitionKind } from "../../../../schemas/facts.js"
import { some } from "../../../code/parsing/expressions.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { blockComment, headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/** The grammar nests everything in everything, so the readers of its parts reach each other through this. */
export interface Readers {
  readonly statements: (nodes: ReadonlyArray<SyntaxNode>, place: Place) => void
  /** `expected` is the type that the context asks for, which types a function's parameters. */
  readonly value: (node: SyntaxNode | undefined, place: Place, expected?: Expression) => Expression
  readonly type: (node: SyntaxNode | undefined, place: Place) => Expression
  readonly class: (node: SyntaxNode, place: Place, name?: string) => number
}

export interface File {
  readonly builder: FactsBuilder
  readonly read: Readers
  readonly isJavaScript: boolean
}

/** Where a node is, in all the senses that matter to its meaning. */
export interface Place {
  readonly file: File
  readonly scope: number
  /** Where `var` binds. */
  readonly functionScope: number
  /** What `export` binds in; none below the top of a file or namespace. */
  readonly exports?: number | undefined
  /** Whether everything is exported without saying so, as in a `declare namespace`. */
  readonly isAmbient?: boolean | undefined
  readonly module?: number | undefined
  readonly parent?: number | undefined
  readonly caller?: number | undefined
  readonly this?: Expression | undefined
  /** The class, or the constructor function, that `this` belongs to. */
  readonly owner?:
    { readonly index: number; readonly side: "static" | "instance"; readonly isConstructor?: boolean } | undefined
  readonly returns?: { readonly values: Array<Expression>; readonly expected: Expression } | undefined
}

/** Nodes that only wrap a declaration. */
const WRAPPERS = new Set([
  "export_statement",
  "ambient_declaration",
  "lexical_declaration",
  "variable_declaration",
  "expression_statement"
])

const outermost = (node: SyntaxNode): SyntaxNode =>
  node.parent !== undefined &&
  WRAPPERS.has(node.parent.type) &&
  (node.type !== "variable_declarator" || node.parent.find(node.type) === node)
    ? outermost(node.parent)
    : node

const indexes = new WeakMap<SyntaxNode, Map<SyntaxNode, number>>()

/** The comments and decorators that come directly before a node, nearest first. */
const leading = (node: SyntaxNode): Array<SyntaxNode> => {
  const { parent } = node
  if (parent === undefined) return []
  const index = indexes.get(parent) ?? new Map(parent.children.map((child, at) => [child, at]))
  indexes.set(parent, index)
  const found: Array<SyntaxNode> = []
  for (let at = index.get(node)! - 1; /^(comment|decorator)$/.test(parent.children[at]?.type ?? ""); at--)
    found.push(parent.children[at]!)
  return found
}

export const isDocComment = ({ text, type }: SyntaxNode): boolean =>
  type === "comment" && text.startsWith("/**") && text.length > 4

/** The name of a member: an identifier, a string's content, or `[expression]`. */
export const keyOf = (key: SyntaxNode | undefined): string =>
  key?.type === "string" ? key.text.slice(1, -1) : (key?.text ?? "")

/** Adds a definition for `node`, whose signature ends where `body` begins. */
export const define = (
  place: Place,
  kind: DefinitionKind,
  name: string,
  node: SyntaxNode,
  body: SyntaxNode | undefined,
  details: Partial<Definition> = {}
): number => {
  const whole = outermost(node)
  const before = leading(whole)
  const own = (whole === node ? [node] : [whole, node]).flatMap((each) => each.all("decorator"))
  const decorators = [...before.filter(({ type }) => type === "decorator").reverse(), ...own]
  const start =
    [whole, node].flatMap(({ children }) => children).find(({ type }) => type !== "decorator" && type !== "comment")
      ?.start ?? node.start
  const doc = before.find(isDocComment)
  for (const decorator of decorators) {
    const target = decorator.named[0]
    const callee = place.file.read.value(target, place)
    if (target?.type !== "call_expression")
      place.file.builder.call({ callee, name: target?.text.split(".").at(-1) ?? "", caller: place.caller })
  }
  return place.file.builder.define({
    kind,
    name,
    startLine: node.source.lineAt(start),
    endLine: node.endLine,
    start: decorators[0]?.start ?? start,
    end: node.end,
    parent: place.parent,
    signature: headOf(whole, body?.start ?? node.end, start).replace(/\s*(=>|[=;,])$/, ""),
    docstring: doc && blockComment(doc.text),
    decorators: some(decorators.map((decorator) => headOf(decorator, decorator.end).slice(1))),
    ...details
  })
}

/** Binds a declared name, and exports it if its statement says so. */
export const declare = (
  place: Place,
  node: SyntaxNode,
  name: string,
  value: Expression,
  space?: Space,
  scope = place.scope
): void => {
  const { builder } = place.file
  builder.bind(scope, { name, value, space })
  let statement = node.parent
  while (
    statement !== undefined &&
    statement.type !== "export_statement" &&
    (WRAPPERS.has(statement.type) || statement.type.includes("pattern") || statement.type === "variable_declarator")
  )
    statement = statement.parent
  const isExported = statement?.type === "export_statement"
  if (place.exports === undefined || !(isExported || place.isAmbient)) return
  builder.bind(place.exports, { name: isExported && statement?.find("default") ? "default" : name, value, space })
}
