import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { expand, macroIn } from "./invocations.js"
import { borrowIn } from "./Locals.js"
import { startsWithItem } from "./macroArguments.js"
import { readArguments } from "./macroValues.js"
import { bindPattern, borrowOf } from "./patterns.js"
import { originOf, type Place } from "./Place.js"
import { typeOf } from "./types.js"

/** Values that leave part of their type open. */
const OPEN = /^(None|vec!\[\]|\w+::(new\(\)|default\(\)|with_capacity\(.*\)))$/

const isItem = ({ type }: SyntaxNode): boolean =>
  type.endsWith("_item") ||
  type === "use_declaration" ||
  type === "extern_crate_declaration" ||
  type === "macro_definition"

const invocationIn = (statement: SyntaxNode): SyntaxNode | undefined => {
  const node = statement.type === "expression_statement" ? statement.children[0] : statement
  return node?.type === "macro_invocation" ? node : undefined
}

/** Whether a macro that is not expanded is given items, which then belong to the block around it. */
const definesItems = (invocation: SyntaxNode, place: Place): boolean =>
  (macroIn(invocation, place)?.passesItems ?? true) && startsWithItem(invocation.find("token_tree"))

/** A `let`, as a statement or in a condition. */
const letBinding = (node: SyntaxNode, place: Place): void => {
  const { valueOf } = place.file
  const [pattern, type, given] = [node.child("pattern"), node.child("type"), node.child("value")]
  const declared = typeOf(type, place)
  const assigned = valueOf(given, place, declared)
  valueOf(node.child("alternative"), place)
  if (
    pattern?.type === "identifier" &&
    !type &&
    (!given || (node.find("mutable_specifier") && OPEN.test(given.text)))
  ) {
    place.locals.declare(pattern.text.replace(/^r#/, ""), assigned, place.scope, originOf(pattern)).isOpen = true
  } else if (declared === null) bindPattern(pattern, assigned, place, borrowOf(given, place))
  else
    bindPattern(
      pattern,
      /\b_\b/.test(type!.text) ? ["operation", "annotated", 0, declared, assigned] : declared,
      place,
      borrowIn(type)
    )
}

/** A macro in a statement's place writes statements of the same block. */
const statement = (node: SyntaxNode, place: Place, wanted: Expression): Expression => {
  const invocation = invocationIn(node)
  if (invocation !== undefined && definesItems(invocation, place)) {
    place.file.items([invocation], { ...place, owner: undefined })
    return null
  }
  const macro = invocation && macroIn(invocation, place)
  if (invocation === undefined || macro === undefined) {
    return place.file.valueOf(node.type === "expression_statement" ? node.named[0] : node, place, wanted)
  }
  const expanded = expand(invocation, macro, "block", place)
  const given = expanded?.isComplete ? null : readArguments(invocation, place)
  return expanded?.node ? statements(expanded.node, expanded.place, wanted) : given
}

const statements = (node: SyntaxNode, place: Place, wanted: Expression): Expression => {
  if (node.children.some((child) => isItem(child) && child.type !== "attribute_item")) {
    const items = node.children.filter(
      (child) => child.type !== "macro_invocation" && child.type !== "expression_statement"
    )
    place.file.items(items, { ...place, owner: undefined })
  }
  let value: Expression = null
  const all = node.named
  for (const each of all) {
    const isLast = each === all.at(-1) && each.children.at(-1)?.type !== ";"
    if (each.type === "let_declaration") letBinding(each, place)
    const result =
      isItem(each) || each.type === "let_declaration" ? null : statement(each, place, isLast ? wanted : null)
    value = isLast ? result : null
  }
  return value
}

export const block = (node: SyntaxNode, outer: Place, wanted: Expression): Expression => {
  const { builder, macros } = outer.file
  const mayDefine = node.children.some((child) => {
    const invocation = invocationIn(child)
    return invocation
      ? macroIn(invocation, outer) || definesItems(invocation, outer)
      : isItem(child) && child.type !== "attribute_item"
  })
  return outer.locals.within(() =>
    mayDefine
      ? macros.within(() => statements(node, { ...outer, scope: builder.scope(outer.scope) }, wanted))
      : statements(node, outer, wanted)
  )
}

/** A test of an `if`, a `while` or a match arm, which may declare variables. */
export const condition = (test: SyntaxNode | undefined, place: Place): void => {
  if (test?.type === "let_chain") test.named.forEach((part) => condition(part, place))
  else if (test?.type === "let_condition") letBinding(test, place)
  else place.file.valueOf(test, place)
}
