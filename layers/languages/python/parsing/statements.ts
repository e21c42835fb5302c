import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { annotation, typeComment, useTypes } from "./annotations.js"
import { assignment, typeAlias } from "./assignments.js"
import { classDefinition, functionDefinition } from "./definitions.js"
import { importStatement, noteExports } from "./imports.js"
import { narrow, restate } from "./narrowing.js"
import { assign, casePattern, remove } from "./patterns.js"
import type { Place } from "./Place.js"
import { useKeys } from "./subscripts.js"
import { isClassName, lastName } from "./syntax.js"
import { condition, isPath, operand, useOperator, usePath } from "./uses.js"
import { valueOf } from "./values.js"

const JUMPS = new Set(["return_statement", "raise_statement", "continue_statement", "break_statement"])

/** What is assigned in a branch may not have been, once the branch is past. */
const branch = (node: SyntaxNode, place: Place): Place => ({ ...place, until: node.end })

/** Whether a branch is for type checkers alone. */
const isForCheckers = (test: SyntaxNode | undefined, outcome: boolean): boolean =>
  test?.type === "not_operator" || test?.type === "parenthesized_expression"
    ? isForCheckers(test.named[0], outcome !== (test.type === "not_operator"))
    : outcome && isPath(test) && /^(TYPE_CHECKING|MYPY)$/.test(lastName(test))

const conditional = (node: SyntaxNode, place: Place): void => {
  const [test, consequence] = [node.child("condition"), node.child("consequence") ?? node.child("body")]
  const when = (outcome: boolean, body: SyntaxNode) =>
    statement(body, {
      ...branch(body, place),
      isTypeOnly: place.isTypeOnly || isForCheckers(test, outcome) || undefined
    })
  condition(test, place)
  if (consequence === undefined) return
  narrow(test, true, [consequence.start, consequence.end], place)
  when(true, consequence)
  const jumpsAway = node.type === "if_statement" && JUMPS.has(consequence.named.at(-1)?.type ?? "")
  narrow(test, false, [consequence.end, (jumpsAway || node.type === "elif_clause" ? node.parent! : node).end], place)
  for (const alternative of node.all("alternative")) when(false, alternative)
}

const commentedType = (header: SyntaxNode | undefined, place: Place) =>
  annotation(typeComment(header?.find(":")?.end ?? 0, place), place)

const loop = (node: SyntaxNode, place: Place): void => {
  const [items, inside] = [node.child("right"), branch(node, place)]
  const item = operationOn("element", operand(items, node.find("async") ? "__aiter__" : "__iter__", place))
  assign(node.child("left"), commentedType(node, place) ?? item, items?.end ?? node.start, inside)
  for (const child of node.named) if (child.field === "body" || child.field === "alternative") statement(child, inside)
}

const withItem = (item: SyntaxNode | undefined, owner: SyntaxNode | undefined, place: Place): void => {
  if (item?.type === "parenthesized_expression") return withItem(item.named[0], owner, place)
  const [subject, alias] = item?.type === "as_pattern" ? [item.named[0], item.child("alias")] : [item]
  const [enter, exit] = owner?.find("async") ? ["__aenter__", "__aexit__"] : ["__enter__", "__exit__"]
  const manager = operand(subject, enter, place)
  if (subject !== undefined) useOperator(manager, exit, subject, place)
  if (alias) assign(alias, commentedType(owner, place) ?? operationOn("enter", manager, enter), item!.end, place)
}

const handler = (node: SyntaxNode, place: Place): void => {
  for (const child of node.named) {
    if (child.type === "block") statement(child, place)
    else if (child.type !== "as_pattern") useTypes(child, place, child.start)
    else assign(child.child("alias"), annotation(child.named[0], place, child.start), child.end, place)
  }
}

const match = (node: SyntaxNode, place: Place): void => {
  const subjects = node.all("subject")
  const values = subjects.map((each) => valueOf(each, place))
  for (const clause of node.child("body")?.named ?? []) {
    const inside = branch(clause, place)
    const isSingle = subjects.length === 1 && clause.find(",") === undefined
    for (const part of clause.named) {
      const proven = part.type === "case_pattern" ? casePattern(part, isSingle ? values[0]! : null, inside) : null
      if (proven !== null && isSingle) restate(subjects[0]!, proven, true, [part.end, clause.end], inside)
      if (part.type !== "case_pattern") statement(part, inside)
    }
  }
}

const expressionStatement = (node: SyntaxNode, place: Place): void => {
  const isAboutExports = place.parent === undefined && node.source.text.startsWith("__all__", node.start)
  if (node.type === "assignment") return void assignment(node, place)
  if (isAboutExports) noteExports(node.child("right") ?? node.child("arguments")?.named[0], false, place)
  valueOf(node, place)
}

export const statement = (node: SyntaxNode, place: Place): void => {
  switch (node.type) {
    case "function_definition":
      return functionDefinition(node, place)
    case "class_definition":
      return classDefinition(node, place)
    case "decorator":
    case "comment":
      return
    case "import_statement":
    case "import_from_statement":
    case "future_import_statement":
      return importStatement(node, place)
    case "type_alias_statement":
      // The grammar takes `type(x).y = z` for one too.
      return /^type\s+\w/.test(node.text) ? typeAlias(node, place) : void valueOf(node, place)
    case "return_statement": {
      const value = valueOf(node.named[0], place)
      useKeys(node.named[0], place.body?.returnType ?? null, place)
      return void place.body?.returns.push(value)
    }
    case "global_statement":
    case "nonlocal_statement":
      return node.named.forEach((name) => {
        place.body?.outer.set(name.text, node.type === "global_statement" ? "global" : "nonlocal")
        const { uses = [] } = place.file.builder.facts
        const position = uses.length
        usePath("read", name, place)
        if (uses.length > position) place.body?.outerUses.set(name.text, position)
      })
    case "delete_statement":
      return remove(node, place)
    case "raise_statement":
      // Raising a class makes an instance of it.
      return node.named.forEach((each) =>
        isPath(each) && isClassName(lastName(each)) ? usePath("construct", each, place) : valueOf(each, place)
      )
    case "assert_statement":
      valueOf(node, place)
      return narrow(node.named[0], true, [node.end, node.parent!.end], place)
    case "if_statement":
    case "elif_clause":
    case "while_statement":
      return conditional(node, place)
    case "for_statement":
      return loop(node, place)
    case "with_item":
      return withItem(node.child("value"), node.parent?.parent, place)
    case "except_clause":
      return handler(node, place)
    case "match_statement":
      return match(node, place)
    case "try_statement":
      // What follows a `try` usually counts on its body having run, and a handler on its not.
      return node.named.forEach((child) =>
        statement(child, child.type.startsWith("except") ? branch(child, place) : place)
      )
    case "module":
    case "block":
    case "ERROR":
    case "decorated_definition":
    case "expression_statement":
    case "else_clause":
    case "finally_clause":
    case "with_statement":
    case "with_clause":
      for (const child of node.children) if (child.isNamed) statement(child, place)
      return
    default:
      return expressionStatement(node, place)
  }
}
