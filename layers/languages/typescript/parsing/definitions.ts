// What all declarations share: their extent, doc comment and decorators, the name that they bind, and their export.
import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Definition, DefinitionKind, FileFacts } from "../../../../schemas/facts.js"
import { some } from "../../../code/parsing/expressions.js"
import { blockComment, headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import type { Place } from "./Place.js"
import { isDocComment } from "./syntax.js"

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

/** Sets the visibility of each definition at the top of a file or namespace, and gives the file's exported names. */
export const markExported = (facts: FileFacts): Array<string> => {
  const { definitions, scopes } = facts
  const bindingsOf = (scope: number) => {
    const whole = scopes[scope]!.bindings.findLast(({ name }) => name === WHOLE_EXPORT)?.value
    const own = scopes[scope]!.bindings.filter(({ name }) => name !== WHOLE_EXPORT)
    return whole === undefined
      ? own
      : [...own, ...(whole?.[0] === "record" ? scopes[whole[1]]!.bindings : [{ name: "default", value: whole }])]
  }
  const all = [
    facts.members,
    ...definitions.flatMap(({ kind, members }) => (kind === "module" ? members : []))
  ].flatMap((scope) => bindingsOf(scope!))
  const exported = new Set(
    all.map(({ value }) => (value?.[0] === "definition" || value?.[0] === "name" ? value[1] : undefined))
  )
  definitions.forEach((definition, index) => {
    const isTopLevel = definition.parent === undefined
    if (isTopLevel || definitions[definition.parent!]!.kind === "module") {
      definition.visibility ??=
        exported.has(index) || (isTopLevel && exported.has(definition.name)) ? "public" : "private"
    }
    definition.visibility ??= "private"
  })
  return bindingsOf(facts.members!).map(({ name }) => name)
}
