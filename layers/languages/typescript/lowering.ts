// TypeScript and JavaScript in the form that evaluation runs. Both kinds of module fill `module.exports`.
import {
  type Ast,
  type Case,
  comparison,
  effectsOf,
  type Entry,
  type FunctionAst,
  INITIALISER,
  literal,
  once,
  type ParameterAst,
  unescaped
} from "../../code/evaluation/ast.js"
import type { Lowering } from "../../code/evaluation/Programs.js"
import { shippedGrammar } from "../../code/parsing/grammar.js"
import type { SyntaxNode } from "../../code/parsing/SyntaxNode.js"
import { loadedBy } from "./parsing/imports.js"
import { treeOf } from "./parsing/newerSyntax.js"
import { argumentsOf, keyOf, lastStep } from "./parsing/syntax.js"

type Node = SyntaxNode | undefined

const MODULE: Ast = ["name", "module", 0]
const EXPORTS: Ast = ["member", MODULE, "exports", -1]

const nameOf = (node: Node): Ast => (node ? ["name", node.text, node.start] : null)
const exported = (name: string, value: Ast): Ast => ["set", ["member", EXPORTS, name, -1], value]
const onThis = (name: Node, value: Ast): Ast => ["set", ["member", ["name", "this", 0], keyOf(name), -1], value]
const key = (node: Node): Ast => (node?.type === "computed_property_name" ? lower(node.named[0]) : literal(keyOf(node)))
const decoratorsIn = (nodes: ReadonlyArray<SyntaxNode> = []) =>
  nodes.filter(({ type }) => type === "decorator").map((each) => lower(each.named[0]))

const typeName = (node: Node): Ast => {
  if (node?.type === "type_annotation" || node?.type === "generic_type") return typeName(node.named[0])
  if (node?.type === "nested_type_identifier")
    return ["member", lower(node.child("module")), node.child("name")?.text ?? "", -1]
  return node?.type === "type_identifier" ? nameOf(node) : null
}

const parameter = (node: SyntaxNode): ParameterAst => {
  const pattern = node.child("pattern") ?? node
  if (pattern.type === "rest_pattern") return { pattern: lower(pattern.named[0]), rest: "list" }
  const value = node.child("value")
  return { pattern: lower(pattern), fallback: value && lower(value), type: typeName(node.child("type")) }
}

const functionOf = (node: SyntaxNode, decorators?: ReadonlyArray<Ast>): Ast => {
  const [body, single] = [node.child("body"), node.child("parameter")]
  const given = single ? [single] : (node.child("parameters")?.named ?? [])
  const properties = given
    .filter((each) => each.find("accessibility_modifier") ?? each.find("readonly"))
    .map((each) => onThis(each.child("pattern"), nameOf(each.child("pattern"))))
  const ast: FunctionAst = {
    name: node.child("name")?.text,
    start: node.start,
    end: node.end,
    receiver: node.type === "arrow_function" ? undefined : "this",
    parameters: given.filter((each) => each.child("pattern")?.type !== "this").map(parameter),
    body: once(() =>
      body?.type === "statement_block" ? ["sequence", ...properties, lower(body)] : ["return", lower(body)]
    ),
    decorators,
    isGetter: node.find("get") !== undefined
  }
  return ["function", ast]
}

const classOf = (node: SyntaxNode): Ast => {
  const [members, fields]: [Array<Ast>, Array<Ast>] = [[], []]
  const pending: Array<SyntaxNode> = []
  for (const member of node.child("body")?.named ?? []) {
    const name = member.child("name")
    const declare = (value: Ast) =>
      members.push(["let", ["name", name?.text === "constructor" ? INITIALISER : keyOf(name), member.start], value])
    if (member.type === "decorator") pending.push(member)
    else if (member.type === "method_definition" && !member.find("set"))
      declare(functionOf(member, decoratorsIn([...pending.splice(0), ...member.children])))
    else if (member.type === "public_field_definition" && member.child("value")) {
      const value = lower(member.child("value"))
      if (member.find("static")) declare(value)
      else fields.push(onThis(name, value))
    }
  }
  const base = node.find("class_heritage")?.find("extends_clause")?.child("value")
  const around = node.parent?.type === "export_statement" ? node.parent.children : []
  return [
    "class",
    {
      name: node.child("name")?.text ?? "",
      start: node.start,
      bases: base ? [lower(base)] : [],
      decorators: decoratorsIn([...around, ...node.children]),
      body: ["sequence", ...members],
      fields: { start: node.start, receiver: "this", parameters: [], body: () => ["sequence", ...fields] }
    }
  ]
}

const entry = (node: SyntaxNode): Entry => {
  if (node.type === "pair" || node.type === "pair_pattern") return [key(node.child("key")), lower(node.child("value"))]
  if (node.type === "method_definition") return [key(node.child("name")), functionOf(node)]
  if (node.type === "object_assignment_pattern") return [key(node.child("left")), lower(node)]
  return node.type.startsWith("shorthand") ? [literal(node.text), nameOf(node)] : [undefined, lower(node.named[0])]
}

const call = (node: SyntaxNode): Ast => {
  const loaded = loadedBy(node)
  if (loaded !== undefined) return ["import", loaded.from, undefined, loaded.isAsync ? undefined : "require"]
  const written = node.child("function") ?? node.child("constructor")
  const callee = written?.type === "await_expression" ? written.named[0] : written
  const at = lastStep(callee ?? node).start
  if (callee?.child("property")?.text === "bind") return lower(callee.child("object"))
  return [
    "call",
    callee?.type === "super" ? ["super", INITIALISER, at] : lower(callee),
    argumentsOf(node).map(lower),
    at
  ]
}

const importStatement = (node: SyntaxNode): Ast => {
  const required = node.find("import_require_clause")
  const from = keyOf((required ?? node).child("source"))
  if (required) return ["let", nameOf(required.named[0]), ["import", from, undefined, "require"]]
  const parts = (node.find("import_clause")?.named ?? []).flatMap((part) =>
    part.type === "named_imports" ? part.named : part
  )
  const bindings = parts.map((part): Ast => {
    if (part.type === "identifier") return ["let", nameOf(part), ["import", from, "default"]]
    if (part.type === "namespace_import") return ["let", nameOf(part.named[0]), ["import", from]]
    return ["let", nameOf(part.child("alias") ?? part.child("name")), ["import", from, keyOf(part.child("name"))]]
  })
  return ["sequence", ...bindings]
}

const declaredNames = (node: Node): ReadonlyArray<SyntaxNode> => {
  if (node === undefined) return []
  if (/identifier/.test(node.type)) return [node]
  const inner = node.type === "pair_pattern" ? node.child("value") : (node.child("name") ?? node.child("left"))
  return inner ? declaredNames(inner) : node.named.flatMap(declaredNames)
}

const exportStatement = (node: SyntaxNode): Ast => {
  const [declaration, source, clause] = [node.child("declaration"), node.child("source"), node.find("export_clause")]
  if (node.find("=")) return ["set", EXPORTS, lower(node.named[0])]
  if (node.find("default")) return exported("default", lower(declaration ?? node.child("value")))
  if (declaration !== undefined) {
    const value = lower(declaration)
    return value && ["sequence", value, ...declaredNames(declaration).map((name) => exported(name.text, nameOf(name)))]
  }
  if (clause === undefined) {
    const [module, name]: [Ast, Node] = [["import", keyOf(source)], node.find("namespace_export")?.children.at(-1)]
    return name ? exported(keyOf(name), module) : ["glob", module]
  }
  const items = clause.named.map((each) => {
    const name = each.child("name")
    return exported(keyOf(each.child("alias") ?? name), source ? ["import", keyOf(source), keyOf(name)] : nameOf(name))
  })
  return ["sequence", ...items]
}

/** Imports and function declarations hold from the start, and a list of exports gives what names hold at the end. */
const hoisted = (statements: ReadonlyArray<SyntaxNode>): ReadonlyArray<Ast> => {
  const rank = (node: SyntaxNode) =>
    /^import_statement|function_declaration$/.test((node.child("declaration") ?? node).type)
      ? 0
      : node.find("export_clause")
        ? 2
        : 1
  return statements.toSorted((one, other) => rank(one) - rank(other)).map(lower)
}

const binary = (node: SyntaxNode, operator = node.child("operator")?.type): Ast => {
  const [left, right] = [lower(node.child("left")), lower(node.child("right"))]
  if (operator === "+") return ["add", left, right]
  if (operator === "&&") return ["if", left, right, literal(false)]
  if (operator === "in") return effectsOf([["index", right, left, node.start]])
  if (operator === "??") return ["or", left, right, "absent"]
  return operator === "||" ? ["or", left, right] : comparison(operator, left, right)
}

const leaves = (node: Node): boolean =>
  node?.type === "statement_block"
    ? leaves(node.named.at(-1))
    : /^(break|continue|return|throw)_/.test(node?.type ?? "")

/** A case that does not leave goes on into the next. */
const casesIn = (nodes: ReadonlyArray<SyntaxNode>): ReadonlyArray<Case> => {
  let next: Ast = null
  const cases = nodes.toReversed().map((node): Case => {
    const [test, statements] = [node.child("value"), node.all("body")]
    if (statements.length > 0) next = ["sequence", ...statements.map(lower), leaves(statements.at(-1)) ? null : next]
    return [test ? [lower(test)] : [], next]
  })
  return cases.toReversed()
}

const lower = (node: Node): Ast => {
  switch (node?.type) {
    case undefined:
    case "interface_declaration":
    case "type_alias_declaration":
    case "ambient_declaration":
    case "function_signature":
    case "type_annotation":
    case "type_arguments":
      return null
    case "string":
    case "template_string": {
      const parts = node.named.map((part) =>
        part.type === "template_substitution" ? lower(part.named[0]) : literal(unescaped(part.text))
      )
      return node.find("template_substitution") ? ["template", ...parts] : literal(unescaped(node.text.slice(1, -1)))
    }
    case "number":
      return literal(Number(node.text))
    case "true":
    case "false":
      return literal(node.type === "true")
    case "null":
    case "undefined":
      return literal(null)
    case "identifier":
    case "this":
    case "shorthand_property_identifier_pattern":
    case "meta_property":
      return nameOf(node)
    case "member_expression": {
      const [object, { start, text }] = [node.child("object"), node.child("property") ?? node]
      return object?.type === "super" ? ["super", text, start] : ["member", lower(object), text, start]
    }
    case "subscript_expression":
      return ["index", lower(node.child("object")), lower(node.child("index")), (node.child("index") ?? node).start]
    case "call_expression":
    case "new_expression":
      return call(node)
    case "parenthesized_expression":
    case "await_expression":
    case "as_expression":
    case "satisfies_expression":
    case "non_null_expression":
    case "expression_statement":
    case "else_clause":
      return lower(node.named[0])
    case "type_assertion":
      return lower(node.named[1])
    case "array":
    case "array_pattern":
      return ["list", ...node.named.map(lower)]
    case "spread_element":
    case "rest_pattern":
      return ["spread", lower(node.named[0])]
    case "object":
    case "object_pattern":
      return ["record", ...node.named.map(entry)]
    case "assignment_pattern":
    case "object_assignment_pattern":
      return ["or", lower(node.child("left")), lower(node.child("right")), "absent"]
    case "arrow_function":
    case "function_expression":
    case "generator_function":
      return functionOf(node)
    case "function_declaration":
    case "generator_function_declaration":
      return ["let", nameOf(node.child("name")), functionOf(node)]
    case "class":
      return classOf(node)
    case "class_declaration":
    case "abstract_class_declaration":
      return ["let", nameOf(node.child("name")), classOf(node)]
    case "enum_declaration": {
      const members = node.child("body")?.named ?? []
      const entries = members.map((each): Entry => [key(each.child("name") ?? each), lower(each.child("value"))])
      return ["let", nameOf(node.child("name")), ["record", ...entries]]
    }
    case "lexical_declaration":
    case "variable_declaration":
    case "sequence_expression":
      return ["sequence", ...node.named.map(lower)]
    case "variable_declarator":
      return ["let", lower(node.child("name")), node.child("value") ? lower(node.child("value")) : literal(null)]
    case "assignment_expression":
      return ["set", lower(node.child("left")), lower(node.child("right"))]
    case "augmented_assignment_expression":
      return ["set", lower(node.child("left")), binary(node, node.child("operator")?.type.slice(0, -1))]
    case "update_expression":
      return ["set", lower(node.child("argument")), null]
    case "binary_expression":
      return binary(node)
    case "unary_expression":
      return node.find("!") ? ["not", lower(node.child("argument"))] : effectsOf([lower(node.child("argument"))])
    case "if_statement":
    case "ternary_expression":
      return ["if", lower(node.child("condition")), lower(node.child("consequence")), lower(node.child("alternative"))]
    case "switch_statement":
      return ["switch", lower(node.child("value")), ...casesIn(node.child("body")?.named ?? [])]
    case "continue_statement":
      return node.named.length === 0 ? ["continue"] : null
    case "catch_clause":
      return ["if", null, ["block", ["let", lower(node.child("parameter")), null], lower(node.child("body"))], null]
    case "try_statement":
      return ["sequence", lower(node.child("body")), lower(node.child("handler")), lower(node.child("finalizer"))]
    case "for_in_statement":
      return ["block", ["loop", lower(node.child("left")), lower(node.child("right")), lower(node.child("body"))]]
    case "for_statement":
    case "while_statement":
    case "do_statement": {
      // The step comes first, so that a counter is unknown in the body.
      const parts = ["increment", "condition", "body"].map((field) => lower(node.child(field)))
      return ["block", lower(node.child("initializer")), ["loop", null, null, effectsOf(parts)]]
    }
    case "return_statement":
      return ["return", node.named[0] ? lower(node.named[0]) : literal(null)]
    case "statement_block":
      return ["block", ...hoisted(node.named)]
    case "import_statement":
      return importStatement(node)
    case "export_statement":
      return exportStatement(node)
    default:
      return effectsOf(node!.named.map(lower))
  }
}

/** A component with all but its scripts blanked out. */
const scriptsIn = (text: string): string =>
  text
    .split(/(?<=<script\b(?:"[^"]*"|[^">]){0,500}>)([^]*?)(?=<\/script>)/)
    .map((piece, index) => (index % 2 === 0 ? piece.replace(/[^\n]/g, " ") : piece))
    .join("")

export const lowering: Lowering = {
  grammar: (path) => shippedGrammar(/\.([cm]?ts|vue|svelte)$/i.test(path) ? "typescript" : "tsx"),
  exports: EXPORTS,
  program: (source) => {
    const root = /\.(vue|svelte)$/i.test(source.path) ? source.parse(scriptsIn(source.text)) : treeOf(source)
    const start: Ast = ["let", MODULE, ["record", [literal("exports"), ["let", ["name", "exports", 0], ["record"]]]]]
    return ["sequence", start, ...hoisted(root.named)]
  }
}
