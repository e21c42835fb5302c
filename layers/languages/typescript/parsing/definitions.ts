// What all declarations share: their extent, doc comment and decorators, the name that they bind, and their export.
import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Binding, Definition, DefinitionKind, FileFacts } from "../../../../schemas/facts.js"
import { some } from "../../../code/parsing/expressions.js"
import { blockComment, headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { GLOBALS, WHOLE_EXPORT } from "../names.js"
import type { Place } from "./Place.js"
import { argumentsOf, isDocComment, lastStep, unwrapped } from "./syntax.js"

/** A comment with one of these tags declares something itself, and does not describe what follows it. */
const OF_ITS_OWN = /@(typedef|callback|import|license)\b/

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

/** A decorator is a call, with or without arguments. */
export const decorate = (decorators: ReadonlyArray<SyntaxNode>, place: Place): void => {
  const { builder, read } = place.file
  for (const target of decorators.flatMap(({ named }) => named[0] ?? [])) {
    const [callee, { start, text }] = [read.target(target, place), lastStep(target)]
    if (target.type !== "call_expression") builder.call({ callee, name: text, caller: place.caller, at: start })
  }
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
  const doc = before.find((each) => isDocComment(each) && !OF_ITS_OWN.test(each.text))
  // A parameter's decorators are read with the parameter.
  if (!node.type.endsWith("_parameter")) decorate(decorators, place)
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

const MAX_SIGNATURE = 160

/** Defines a constant, a field or a variant. Its signature shows its value only if that is short. */
export const defineVariable = (
  place: Place,
  kind: DefinitionKind,
  name: string,
  node: SyntaxNode,
  details: Partial<Definition>
): number => {
  const isShort = node.end - node.start <= MAX_SIGNATURE && node.startLine === node.endLine
  const nested = node.type === "property_signature" ? node.child("type")?.find("object_type") : undefined
  return define(
    place,
    kind,
    name,
    node,
    isShort ? undefined : (node.child("value") ?? node.child("right") ?? nested),
    details
  )
}

/** A function that is defined where it is passed or stored is used there, though nothing spells its name. */
export const usedInPlace = (index: number, node: SyntaxNode, { file }: Place): Expression => {
  file.builder.use("read", ["definition", index], node.start - 1)
  return ["definition", index]
}

/** The name of what `export default` or `module.exports =` gives: that of its function or class, if it has one. */
export const exportedName = (written: SyntaxNode | undefined): string => {
  const value = unwrapped(written)
  return value?.type === "call_expression"
    ? exportedName(argumentsOf(value)[0])
    : (value?.child("name")?.text ?? "default")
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

/** The names that a declaration script, or a `declare global`, gives to all files. */
export const globalsIn = ({ members, scopes }: FileFacts): Array<string> | undefined => {
  const declared = scopes[members!]!.bindings.flatMap(({ name, value }) =>
    name === GLOBALS && value?.[0] === "record" ? scopes[value[1]]!.bindings : []
  )
  return some([...new Set(declared.map(({ name }) => name))])
}

/** Sets the visibility of each definition at the top of a file or namespace, and gives the file's exported names. */
export const markExported = (facts: FileFacts): Array<string> => {
  const { definitions, scopes } = facts
  const bindingsOf = (scope: number) => {
    const whole = scopes[scope]!.bindings.findLast(({ name }) => name === WHOLE_EXPORT)?.value
    const own = scopes[scope]!.bindings.filter(({ name }) => name !== WHOLE_EXPORT && name !== GLOBALS)
    return whole === undefined
      ? own
      : [
          ...own,
          ...(whole?.[0] === "record" ? scopes[whole[1]]!.bindings : [{ name: "default", value: whole } as Binding])
        ]
  }
  const all = [
    facts.members,
    ...definitions.flatMap(({ kind, members }) => (kind === "module" ? members : []))
  ].flatMap((scope) => bindingsOf(scope!))
  const exported = new Set(
    all.map(({ value }) => (value?.[0] === "definition" || value?.[0] === "name" ? value[1] : undefined))
  )
  definitions.forEach((definition, index) => {
    if (definition.isTest) return
    const isTopLevel = definition.parent === undefined
    if (isTopLevel || definitions[definition.parent!]!.kind === "module") {
      definition.visibility ??=
        exported.has(index) || (isTopLevel && exported.has(definition.name)) ? "public" : "private"
    }
    definition.visibility ??= "private"
  })
  // A type that a JSDoc comment only imports is not worth listing.
  const listed = bindingsOf(facts.members!).filter(({ space, value }) => space !== "type" || value?.[0] !== "import")
  return [...new Set(listed.map(({ name }) => name))]
}
