// Python in the form that evaluation runs.
import {
  type Ast,
  comparison,
  effectsOf,
  type Entry,
  INITIALISER,
  literal,
  once,
  type ParameterAst,
  unescaped
} from "../../code/evaluation/ast.js"
import type { Lowering } from "../../code/evaluation/Programs.js"
import { shippedGrammar } from "../../code/parsing/grammar.js"
import type { SyntaxNode } from "../../code/parsing/SyntaxNode.js"
import { declaredEncoding } from "./parsing/encoding.js"

type Node = SyntaxNode | undefined

const nameOf = (node: Node): Ast => (node ? ["name", node.text, node.start] : null)
const sequence = (nodes: ReadonlyArray<Node>): Ast => ["sequence", ...nodes.map(lower)]
const maybe = (ast: Ast): Ast => ["if", null, ast, null]
const memberName = (name = "") => (name === "__init__" ? INITIALISER : name)

const string = (node: SyntaxNode): Ast => {
  const prefix = node.find("string_start")?.text ?? ""
  const parts = node.named.flatMap((part): ReadonlyArray<Ast> => {
    if (part.type === "interpolation") {
      const value = lower(part.child("expression"))
      return [part.named.length > 1 ? effectsOf([value]) : value]
    }
    if (part.type !== "string_content") return []
    const text = /r/i.test(prefix) ? part.text : unescaped(part.text, /[^\\'"]/)
    return [literal(/f/i.test(prefix) ? text.replace(/([{}])\1/g, "$1") : text)]
  })
  return parts.length === 1 && parts[0]?.[0] === "literal"
    ? parts[0]
    : parts.length
      ? ["template", ...parts]
      : literal("")
}

const parameter = (node: SyntaxNode): ReadonlyArray<ParameterAst> => {
  if (node.type.endsWith("separator")) return []
  const name = node.child("name") ?? (node.type === "typed_parameter" ? node.named[0]! : node)
  if (name.type.endsWith("splat_pattern"))
    return [{ pattern: nameOf(name.named[0]), rest: name.type.startsWith("list") ? "list" : "record" }]
  const value = node.child("value")
  return [{ pattern: nameOf(name), fallback: value && lower(value), type: lower(node.child("type")?.named[0]) }]
}

const functionOf = (node: SyntaxNode, decorators: ReadonlyArray<SyntaxNode>): Ast => {
  const [body, given] = [node.child("body"), (node.child("parameters")?.named ?? []).flatMap(parameter)]
  const has = (name: RegExp) => decorators.some(({ text }) => name.test(text))
  const around = (decorators.length > 0 ? node.parent : node)?.parent?.parent
  const isMethod = node.type !== "lambda" && around?.type === "class_definition" && !has(/^staticmethod$/)
  const first = isMethod && given[0]?.rest === undefined ? given.shift()?.pattern : undefined
  return [
    "function",
    {
      name: node.child("name")?.text,
      start: node.start,
      end: node.end,
      receiver: first?.[0] === "name" ? first[1] : undefined,
      parameters: given,
      body: once(() => (node.type === "lambda" ? ["return", lower(body)] : lower(body))),
      decorators: decorators.map(lower),
      isGetter: has(/(^|\.|_)property$/)
    }
  ]
}

const definition = (node: SyntaxNode, decorators: ReadonlyArray<SyntaxNode> = []): Ast => {
  const name: Ast = ["name", memberName(node.child("name")?.text), node.start]
  if (node.type === "function_definition") return ["let", name, functionOf(node, decorators)]
  const bases = (node.child("superclasses")?.named ?? [])
    .filter(({ type }) => type !== "keyword_argument")
    .map((base) => lower(base.type === "subscript" ? base.child("value") : base))
  const body = lower(node.child("body"))
  // A base's fields would come first.
  const isFlat = (node.child("superclasses")?.named ?? []).every(({ text }) => text.endsWith("NamedTuple"))
  const fields = (node.child("body")?.named ?? []).flatMap(
    (each) => (each.named[0]?.child("type") && each.named[0].child("left")?.text) || []
  )
  const positions = isFlat ? fields : undefined
  return [
    "let",
    name,
    ["class", { name: name[1], start: node.start, bases, decorators: decorators.map(lower), body, positions }]
  ]
}

const call = (node: SyntaxNode): Ast => {
  const [callee, list] = [node.child("function"), node.child("arguments")]
  const given = list?.type === "argument_list" ? list.named : list ? [list] : []
  const isKeyword = ({ type }: SyntaxNode) => type === "keyword_argument" || type === "dictionary_splat"
  const at = (callee?.child("attribute") ?? callee ?? node).start
  const keywords = given.filter(isKeyword).map(entry)
  const values = given.filter((each) => !isKeyword(each)).map(lower)
  if (callee?.text === "getattr" && values.length === 2) return ["index", values[0]!, values[1]!, given[1]!.start]
  // `Base.__init__(self, …)` is the older way to write `super().__init__(…)`.
  if (callee?.child("attribute")?.text === "__init__" && given[0]?.text === "self")
    return ["call", ["super", INITIALISER, at], values.slice(1), at, keywords]
  return ["call", lower(callee), values, at, keywords]
}

const entry = (node: SyntaxNode): Entry => {
  if (node.type === "dictionary_splat") return [undefined, lower(node.named[0])]
  return [
    node.type === "pair" ? lower(node.child("key")) : literal(node.child("name")?.text ?? ""),
    lower(node.child("value"))
  ]
}

const importStatement = (node: SyntaxNode): Ast => {
  const dotted = (name: Node) => name?.text.replace(/[\s\\]/g, "") ?? ""
  const from = node.child("module_name")
  if (node.find("wildcard_import")) return ["glob", ["import", dotted(from)]]
  const bindings = node.all("name").map((item): Ast => {
    const [written, alias] = [dotted(item.child("name") ?? item), item.child("alias")?.text]
    const name = alias ?? written.split(".")[0]!
    return [
      "let",
      ["name", name, item.start],
      from ? ["import", dotted(from), written] : ["import", alias ? written : name]
    ]
  })
  return ["sequence", ...bindings]
}

const conditional = (node: SyntaxNode, [next, ...rest] = node.all("alternative")): Ast => [
  "if",
  lower(node.child("condition")),
  lower(node.child("consequence")),
  next?.type === "elif_clause" ? conditional(next, rest) : lower(next?.child("body"))
]

const comprehension = (node: SyntaxNode): Ast => {
  const [body, first, ...rest] = node.named
  const loop = (clause: Node, inner: Ast): Ast =>
    clause?.type === "for_in_clause"
      ? ["loop", lower(clause.child("left")), lower(clause.child("right")), inner]
      : effectsOf([lower(clause), inner])
  // With a filter or a second loop, which items there are is not known.
  const inner = rest.reduceRight((ast, clause) => effectsOf([loop(clause, ast)]), lower(body))
  return ["block", loop(first, inner)]
}

const operation = (node: SyntaxNode, operator = node.child("operator")?.type): Ast => {
  const [left, right] = [lower(node.child("left")), lower(node.child("right"))]
  if (operator === "+") return ["add", left, right]
  if (operator === "%") return ["call", ["member", left, "__mod__", -1], [right], -1]
  if (operator === "and") return ["if", left, right, literal(false)]
  return operator === "or" ? ["or", left, right] : effectsOf([left, right])
}

const lower = (node: Node): Ast => {
  switch (node?.type) {
    case undefined:
      return null
    case "string":
      return string(node)
    case "concatenated_string":
      return ["template", ...node.named.map(lower)]
    case "integer":
      return literal(Number(node.text))
    case "true":
    case "false":
      return literal(node.type === "true")
    case "none":
      return literal(null)
    case "identifier":
      return nameOf(node)
    case "attribute": {
      const [object, { start, text }] = [node.child("object"), node.child("attribute") ?? node]
      const isSuper = object?.type === "call" && object.child("function")?.text === "super"
      return isSuper ? ["super", memberName(text), start] : ["member", lower(object), text, start]
    }
    case "subscript":
      return [
        "index",
        lower(node.child("value")),
        lower(node.child("subscript")),
        (node.child("subscript") ?? node).start
      ]
    case "call":
      return call(node)
    case "parenthesized_expression":
    case "await":
    case "as_pattern_target":
      return lower(node.named[0])
    case "list":
    case "tuple":
    case "set":
    case "expression_list":
    case "pattern_list":
    case "tuple_pattern":
    case "list_pattern":
      return ["list", ...node.named.map(lower)]
    case "list_splat":
    case "list_splat_pattern":
      return ["spread", lower(node.named[0])]
    case "dictionary":
      return ["record", ...node.named.map(entry)]
    case "list_comprehension":
    case "set_comprehension":
    case "generator_expression":
      return comprehension(node)
    case "dictionary_comprehension":
      return effectsOf([comprehension(node)])
    case "lambda":
      return functionOf(node, [])
    case "function_definition":
    case "class_definition":
      return definition(node)
    case "decorated_definition": {
      const decorators = node.named.flatMap((each) => (each.type === "decorator" ? (each.named[0] ?? []) : []))
      return definition(node.child("definition") ?? node, decorators)
    }
    case "assignment":
      return node.child("right") ? ["let", lower(node.child("left")), lower(node.child("right"))] : null
    case "augmented_assignment":
      return ["let", lower(node.child("left")), operation(node, node.child("operator")?.type.slice(0, -1))]
    case "named_expression":
      return ["let", lower(node.child("name")), lower(node.child("value"))]
    case "as_pattern":
      return ["let", lower(node.child("alias")), lower(node.named[0])]
    case "binary_operator":
    case "boolean_operator":
      return operation(node)
    case "comparison_operator": {
      const [item, container] = node.named
      const isMembership = node.find("in") ?? node.find("not in")
      if (node.named.length > 2) return effectsOf(node.named.map(lower))
      if (!isMembership) return comparison(node.child("operators")?.type, lower(item), lower(container))
      return effectsOf([["call", ["member", lower(container), "__contains__", -1], [lower(item)], node.start]])
    }
    case "not_operator":
      return ["not", lower(node.named[0])]
    case "conditional_expression":
      return ["if", lower(node.named[1]), lower(node.named[0]), lower(node.named[2])]
    case "if_statement":
      return conditional(node)
    case "for_statement":
      return ["loop", lower(node.child("left")), lower(node.child("right")), lower(node.child("body"))]
    case "continue_statement":
      return ["continue"]
    case "while_statement":
    case "except_clause":
    case "case_clause":
      return maybe(sequence(node.named))
    case "return_statement":
      return ["return", node.named[0] ? lower(node.named[0]) : literal(null)]
    // A fixture or a context manager yields what it gives, and goes on.
    case "yield":
      return maybe(["return", lower(node.named[0])])
    case "import_statement":
    case "import_from_statement":
      return importStatement(node)
    case "module":
    case "block":
    case "expression_statement":
      return sequence(node.named)
    default:
      return effectsOf(node!.named.map(lower))
  }
}

export const lowering: Lowering = {
  grammar: () => shippedGrammar("python"),
  encoding: declaredEncoding,
  program: (source) => lower(source.parse())
}
