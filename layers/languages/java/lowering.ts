// Java in the form that evaluation runs. Only a final field is known by its initialiser, and any other by its type.
import {
  type Ast,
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

type Node = SyntaxNode | undefined

const IS_TYPE = /^(class|interface|enum|record|annotation_type)_declaration$/

const nameOf = (node: Node): Ast => (node ? ["name", node.text, node.start] : null)
const fields = (node: SyntaxNode, ...names: ReadonlyArray<string>) => names.map((name) => lower(node.child(name)))
const argumentsOf = (node: SyntaxNode) => node.child("arguments")?.named.map(lower) ?? []

const annotationsOf = (node: SyntaxNode): ReadonlyArray<Ast> =>
  (node.find("modifiers")?.named ?? []).map((each): Ast => {
    const given = each.child("arguments")?.named ?? []
    const entries = given.map((part): Entry => [
      literal(part.child("key")?.text ?? "value"),
      lower(part.child("key") ? part.child("value") : part)
    ])
    return ["call", lower(each.child("name")), [], each.start, entries]
  })

const parameter = (node: SyntaxNode): ParameterAst =>
  node.type === "spread_parameter"
    ? { pattern: nameOf(node.find("variable_declarator")?.child("name")), rest: "list" }
    : { pattern: nameOf(node.child("name") ?? node), type: lower(node.child("type")) }

const functionOf = (node: SyntaxNode): Ast => {
  const [given, body] = [
    node.child("parameters"),
    node.type.endsWith("initializer") ? node.named[0] : node.child("body")
  ]
  const isBlock = body === undefined || body.type === "block" || body.type === "constructor_body"
  return [
    "function",
    {
      name: node.child("name")?.text,
      // The annotations are not part of it, so that a route's line is the annotation's own.
      start: (node.child("name") ?? node).start,
      end: node.end,
      receiver: node.type === "lambda_expression" ? undefined : "this",
      parameters: (given?.type === "identifier" ? [given] : (given?.named ?? [])).map(parameter),
      body: once(() => (isBlock ? lower(body) : ["return", lower(body)])),
      decorators: annotationsOf(node)
    }
  ]
}

/** Each method is a member under its name and its number of parameters, and under its name alone if it is not overloaded. */
const methodsIn = (members: ReadonlyArray<SyntaxNode>): ReadonlyArray<Ast> => {
  const methods = members.filter(({ type }) => /^(method|constructor)_declaration$|^static_initializer$/.test(type))
  const plainName = (node: SyntaxNode) =>
    node.type.startsWith("constructor") ? INITIALISER : (node.child("name")?.text ?? "")
  const counts = new Map<string, number>()
  const count = (key: string) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key)!
  for (const method of methods) count(plainName(method))
  return methods.map((method): Ast => {
    const [name, key] = [plainName(method), `${plainName(method)}/${method.child("parameters")?.named.length}`]
    const keyed: Ast = ["let", ["name", `${key}/${count(key)}`, -1], functionOf(method)]
    return ["let", ["name", name, -1], counts.get(name) === 1 ? keyed : effectsOf([keyed])]
  })
}

const variables = (node: SyntaxNode, isFixed: boolean): ReadonlyArray<Ast> =>
  node.all("declarator").map((each): Ast => {
    const value = each.child("value") && lower(each.child("value"))
    const typed: Ast = ["declared", lower(node.child("type")), node.start]
    return [
      "let",
      nameOf(each.child("name")),
      value === undefined ? typed : isFixed ? value : ["sequence", value, typed]
    ]
  })

const classOf = (node: SyntaxNode, body = node.child("body")): Ast => {
  const members = (body?.named ?? []).flatMap((each) => (each.type === "enum_body_declarations" ? each.named : each))
  const bases = node.named.filter(({ type }) => /^(superclass|super_interfaces|extends_interfaces)$/.test(type))
  const data = members.flatMap((each): ReadonlyArray<Ast> => {
    if (IS_TYPE.test(each.type))
      return [
        ["let", nameOf(each.child("name")), ["define", each.child("name")?.text ?? "", each.start, classOf(each)]]
      ]
    return variables(each, each.type === "constant_declaration" || each.find("modifiers")?.find("final") !== undefined)
  })
  return [
    "class",
    {
      name: node.child("name")?.text ?? "",
      start: (node.child("name") ?? node).start,
      bases: bases.flatMap((each) => (each.find("type_list") ?? each).named).map(lower),
      decorators: annotationsOf(node),
      body: ["sequence", ...data, ...methodsIn(members)],
      isScope: true
    }
  ]
}

const lower = (node: Node): Ast => {
  switch (node?.type) {
    case undefined:
      return null
    case "string_literal":
      return node.text.startsWith('"""') ? null : literal(unescaped(node.text.slice(1, -1)))
    case "character_literal":
      return literal(unescaped(node.text.slice(1, -1)))
    case "decimal_integer_literal":
      return literal(parseInt(node.text.replaceAll("_", "")))
    case "true":
    case "false":
      return literal(node.type === "true")
    case "null_literal":
      return literal(null)
    case "identifier":
    case "type_identifier":
    case "this":
      return nameOf(node)
    case "field_access":
    case "scoped_identifier":
    case "scoped_type_identifier":
    case "method_reference": {
      const name = node.children.at(-1)!
      const [, inPackage] = (node.type.startsWith("scoped") && /^((?:[a-z_]\w*\.)+)[A-Z]\w*$/.exec(node.text)) || []
      if (inPackage !== undefined) return ["import", inPackage.slice(0, -1), name.text]
      return ["member", lower(node.named[0]), name.text, name.start]
    }
    case "method_invocation": {
      const [object, name] = [node.child("object"), node.child("name") ?? node]
      const callee: Ast =
        object?.type === "super"
          ? ["super", name.text, name.start]
          : object
            ? ["member", lower(object), name.text, name.start]
            : nameOf(name)
      return ["call", callee, argumentsOf(node), name.start]
    }
    case "object_creation_expression": {
      const made: Ast = ["call", lower(node.child("type")), argumentsOf(node), node.child("type")?.start ?? node.start]
      return node.find("class_body") ? effectsOf([made, classOf(node, node.find("class_body"))]) : made
    }
    case "explicit_constructor_invocation":
      return node.find("super")
        ? ["call", ["super", INITIALISER, node.start], argumentsOf(node), node.start]
        : effectsOf(argumentsOf(node))
    case "lambda_expression":
      return functionOf(node)
    case "element_value_array_initializer":
    case "array_initializer":
      return ["list", ...node.named.map(lower)]
    case "array_creation_expression":
    case "cast_expression":
      return lower(node.child("value"))
    case "parenthesized_expression":
    case "expression_statement":
    case "generic_type":
    case "class_literal":
      return lower(node.named[0])
    case "binary_expression":
      return node.find("+")
        ? ["add", lower(node.child("left")), lower(node.child("right"))]
        : effectsOf(fields(node, "left", "right"))
    case "assignment_expression": {
      const [target = null, value = null] = fields(node, "left", "right")
      return ["set", target, node.find("=") ? value : node.find("+=") ? ["add", target, value] : effectsOf([value])]
    }
    case "update_expression":
      return ["set", lower(node.named[0]), null]
    case "local_variable_declaration":
      return ["sequence", ...variables(node, true)]
    case "resource":
      return ["let", nameOf(node.child("name")), lower(node.child("value"))]
    case "if_statement":
    case "ternary_expression":
      return ["if", lower(node.child("condition")), ...fields(node, "consequence", "alternative")]
    case "enhanced_for_statement":
      return ["block", ["loop", nameOf(node.child("name")), lower(node.child("value")), lower(node.child("body"))]]
    case "for_statement":
    case "while_statement":
    case "do_statement":
      return [
        "block",
        ...fields(node, "init"),
        ["loop", null, null, effectsOf(fields(node, "update", "condition", "body"))]
      ]
    case "catch_clause":
    case "switch_rule":
    case "switch_block_statement_group":
      return ["if", null, effectsOf(node.named.map(lower)), null]
    case "return_statement":
      return ["return", lower(node.named[0])]
    case "block":
    case "constructor_body":
      return ["block", ...node.named.map(lower)]
    default:
      return IS_TYPE.test(node!.type)
        ? ["let", nameOf(node!.child("name")), classOf(node!)]
        : effectsOf(node!.named.map(lower))
  }
}

export const lowering: Lowering = {
  grammar: () => shippedGrammar("java"),
  importName: ({ from, item }) => (item === undefined ? from : `${from}.${item}`),
  program: ({ parse }) => [
    "sequence",
    ...parse()
      .named.filter(({ type }) => IS_TYPE.test(type))
      .map((each): Ast => ["define", each.child("name")?.text ?? "", each.start, classOf(each)])
  ]
}
