import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { assignment, typeAlias } from "./assignments.js"
import { classDefinition, functionDefinition } from "./definitions.js"
import { importStatement, noteExports } from "./imports.js"
import { narrow } from "./narrowing.js"
import { assign, casePattern } from "./patterns.js"
import type { Place } from "./Place.js"
import { typeOf } from "./types.js"
import { valueOf } from "./values.js"

const JUMPS = new Set(["return_statement", "raise_statement", "continue_statement", "break_statement"])

/** What is assigned in a branch may not have been, once the branch is past. */
const branch = (node: SyntaxNode, place: Place): Place => ({ ...place, until: node.end })

const conditional = (node: SyntaxNode, place: Place): void => {
  const [test, consequence] = [node.child("condition"), node.child("consequence") ?? node.child("body")]
  valueOf(test, place)
  if (consequence === undefined) return
  narrow(test, true, consequence.start, consequence.end, place)
  statement(consequence, branch(consequence, place))
  const jumpsAway = node.type === "if_statement" && JUMPS.has(consequence.named.at(-1)?.type ?? "")
  narrow(test, false, consequence.end, (jumpsAway || node.type === "elif_clause" ? node.parent! : node).end, place)
  for (const alternative of node.all("alternative")) statement(alternative, branch(alternative, place))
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
      return void place.body?.returns.push(value)
    }
    case "global_statement":
    case "nonlocal_statement":
      return node.named.forEach(({ text }) =>
        place.body?.outer.set(text, node.type === "global_statement" ? "global" : "nonlocal")
      )
    case "assert_statement":
      valueOf(node, place)
      return narrow(node.named[0], true, node.end, node.parent!.end, place)
    case "if_statement":
    case "elif_clause":
    case "while_statement":
      return conditional(node, place)
    case "for_statement": {
      const [items, inside] = [node.child("right"), branch(node, place)]
      assign(node.child("left"), operationOn("element", valueOf(items, place)), items?.end ?? node.start, inside)
      return node.named.forEach(
        (child) => (child.field === "body" || child.field === "alternative") && statement(child, inside)
      )
    }
    case "as_pattern": {
      const [subject] = node.named
      const isCaught = node.parent?.type.startsWith("except")
      const method = node.parent?.parent?.parent?.find("async") ? "__aenter__" : "__enter__"
      const value = isCaught
        ? typeOf(subject, place, node.start)
        : operationOn("enter", valueOf(subject, place), method)
      return assign(node.child("alias"), value, node.end, place)
    }
    case "case_pattern":
      return casePattern(node, place)
    case "try_statement":
      // What follows a `try` usually counts on its body having run, and a handler on its not.
      return node.named.forEach((child) =>
        statement(child, child.type.startsWith("except") ? branch(child, place) : place)
      )
    case "case_clause":
      return node.named.forEach((child) => statement(child, branch(node, place)))
    case "module":
    case "block":
    case "ERROR":
    case "decorated_definition":
    case "expression_statement":
    case "else_clause":
    case "except_clause":
    case "finally_clause":
    case "match_statement":
    case "with_statement":
    case "with_clause":
    case "with_item":
      for (const child of node.children) if (child.isNamed) statement(child, place)
      return
    default:
      return expressionStatement(node, place)
  }
}
