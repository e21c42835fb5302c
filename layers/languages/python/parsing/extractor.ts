import { posix } from "node:path"
import type { Expression } from "../../../../schemas/expression.js"
import type { Extractor } from "../../../code/LanguageLoader.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { typeOf } from "./types.js"
import { assignment, noteExports, typeAlias } from "./assignments.js"
import { classDefinition, functionDefinition } from "./definitions.js"
import { declaredEncoding } from "./encoding.js"
import { bind, type Place } from "./Place.js"
import { docstringOf } from "./syntax.js"
import { assign, narrow, valueOf } from "./values.js"

const LEAVES = new Set(["return_statement", "raise_statement", "continue_statement", "break_statement"])

const imports = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const dotted = (name: SyntaxNode | undefined) => name?.text.replace(/[\s\\]/g, "")
  const from = node.type === "future_import_statement" ? "__future__" : dotted(node.child("module_name"))
  const within = (item: string) => (from === undefined ? item : from.endsWith(".") ? from + item : `${from}.${item}`)
  const common = (item: SyntaxNode) => ({ scope: place.scope, startLine: item.startLine, endLine: item.endLine })
  if (from !== undefined && node.find("wildcard_import")) {
    builder.glob(place.scope, ["import", builder.import({ name: "*", path: within("*"), from, ...common(node) })])
  }
  for (const item of node.all("name")) {
    const [written, alias] = [dotted(item.child("name") ?? item) ?? "", item.child("alias")?.text]
    const origin = from === undefined ? { from: written } : { from, item: written }
    const index = builder.import({ name: alias ?? written, path: within(written), ...origin, ...common(item) })
    const [top = "", ...rest] = written.split(".")
    const value: Expression = alias === undefined && rest.length > 0 ? ["operation", "module", top] : ["import", index]
    bind(place, alias ?? top, value, node.end)
  }
}

/** What is assigned in a branch may not have been, once the branch is past. */
const branch = (node: SyntaxNode, place: Place): Place => ({ ...place, until: node.end })

const conditional = (node: SyntaxNode, place: Place): void => {
  const [test, consequence] = [node.child("condition"), node.child("consequence") ?? node.child("body")]
  valueOf(test, place)
  if (consequence === undefined) return
  narrow(test, true, consequence.start, consequence.end, place)
  statement(consequence, branch(consequence, place))
  const leaves = node.type === "if_statement" && LEAVES.has(consequence.named.at(-1)?.type ?? "")
  narrow(test, false, consequence.end, (leaves || node.type === "elif_clause" ? node.parent! : node).end, place)
  for (const alternative of node.all("alternative")) statement(alternative, branch(alternative, place))
}

const capture = (pattern: SyntaxNode, place: Place): void => {
  const isCapture =
    pattern.type === "dotted_name"
      ? pattern.parent?.type !== "class_pattern" && pattern.named.length === 1
      : pattern.type === "identifier" && pattern.parent?.type !== "keyword_pattern"
  if (isCapture) bind(place, pattern.text, null, pattern.end)
  else if (pattern.type !== "dotted_name") for (const part of pattern.named) capture(part, place)
}

const expressionStatement = (node: SyntaxNode, place: Place): void => {
  const isAboutExports = place.parent === undefined && node.source.text.startsWith("__all__", node.start)
  if (node.type === "assignment") return void assignment(node, place)
  if (isAboutExports) noteExports(node.child("right") ?? node.child("arguments")?.named[0], false, place)
  valueOf(node, place)
}

const statement = (node: SyntaxNode, place: Place): void => {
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
      return imports(node, place)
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
        place.body?.foreign.set(text, node.type === "global_statement" ? "global" : "nonlocal")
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
      return capture(node, place)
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

const grammar = shippedGrammar("python")

export const extractor: Extractor = {
  grammar: () => grammar,
  encoding: declaredEncoding,
  facts: (source) => {
    const root = source.parse()
    const builder = new FactsBuilder(source.text)
    const isTest = /^(test_.*|.*_tests?|tests?)$/i.test(posix.parse(source.path).name)
    const file = {
      source,
      builder,
      isTest,
      topLevel: new Map<string, number>(),
      typeVariables: new Set<string>(),
      statements: statement
    }
    statement(root, { file, scope: 0, closure: 0 })
    return {
      ...builder.facts,
      docstring: docstringOf(root),
      isTest: isTest || undefined,
      exports: builder.facts.exports ?? [...file.topLevel.keys()].filter((name) => !name.startsWith("_")),
      problems: syntaxProblems(root)
    }
  }
}
