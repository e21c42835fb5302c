// Go in the form that evaluation runs. A struct is a class whose embedded types are its bases.
import {
  type Ast,
  type Case,
  comparison,
  effectsOf,
  type Entry,
  literal,
  once,
  type ParameterAst,
  unescaped
} from "../../code/evaluation/ast.js"
import { FILLED } from "../../code/evaluation/builtins.js"
import type { Lowering } from "../../code/evaluation/Programs.js"
import { shippedGrammar } from "../../code/parsing/grammar.js"
import type { SyntaxNode } from "../../code/parsing/SyntaxNode.js"

type Node = SyntaxNode | undefined

const nameOf = (node: Node): Ast => (node && node.text !== "_" ? ["name", node.text, node.start] : null)
const declared = (type: Node): Ast => (type ? ["declared", lower(type), type.start] : null)
const fields = (node: SyntaxNode, ...names: ReadonlyArray<string>) => names.map((name) => lower(node.child(name)))

const parameters = (node: SyntaxNode): ReadonlyArray<ParameterAst> => {
  const [names, rest] = [node.all("name"), node.type.startsWith("variadic") ? "list" : undefined] as const
  return (names.length > 0 ? names : [undefined]).map((name) => ({
    pattern: nameOf(name),
    type: lower(node.child("type")),
    rest
  }))
}

const functionOf = (node: SyntaxNode): Ast => {
  const receiver = node.child("receiver")?.named[0]
  const results = (node.child("result")?.named ?? []).flatMap((each) => each.all("name"))
  const body = (): Ast => [
    "sequence",
    ...results.map((name): Ast => ["let", nameOf(name), literal(null)]),
    ...statementsIn(node.child("body")),
    results.length > 0 ? ["return", several(results.map(nameOf))] : null
  ]
  const given = (node.child("parameters")?.named ?? []).flatMap(parameters)
  const name = node.child("name")?.text
  return [
    "function",
    {
      name,
      start: node.start,
      end: node.end,
      receiver: receiver && (receiver.child("name")?.text ?? "_"),
      parameters: given,
      body: once(body)
    }
  ]
}

const several = (values: ReadonlyArray<Ast>): Ast => (values.length === 1 ? values[0]! : ["list", ...values])

const flattened = (node: SyntaxNode) => (node.type === "statement_list" ? node.named : node)
const statementsIn = (block: Node): ReadonlyArray<Ast> => (block?.named ?? []).flatMap(flattened).map(lower)
const isCase = ({ type }: SyntaxNode) => type.endsWith("_case")

/** A type that is no struct is only a conversion. */
const typeOf = (type: Node, start: number, name = ""): Ast => {
  if (type?.type !== "struct_type") {
    const value: Ast = ["name", "value", start]
    return ["function", { start, parameters: [{ pattern: value }], body: () => ["return", value] }]
  }
  const all = type.named[0]?.named ?? []
  const embedded = all.filter((each) => each.child("name") === undefined)
  const namesOf = (field: SyntaxNode) =>
    embedded.includes(field) ? [field.child("type")?.child("name") ?? field.child("type") ?? field] : field.all("name")
  const body = all.flatMap((field) =>
    namesOf(field).map((name): Ast => ["let", nameOf(name), declared(field.child("type"))])
  )
  const bases = embedded.map((field) => lower(field.child("type")))
  const positions = all.flatMap(namesOf).map(({ text }) => text)
  return ["class", { name, start, bases, decorators: [], body: ["sequence", ...body], positions }]
}

/** `type` is the literal's own, or that which the literal around it gives its elements. */
const composite = (type: Node, body: Node): Ast => {
  if (type?.type === "pointer_type") return composite(type.named[0], body)
  const element = (node: Node, of: Node): Ast => {
    const value = node?.type === "literal_element" ? node.named[0] : node
    return value?.type === "literal_value" ? composite(of, value) : lower(value)
  }
  const parts = body?.named ?? []
  const [keyed, plain] = [
    parts.filter((each) => each.type === "keyed_element"),
    parts.filter((each) => each.type !== "keyed_element")
  ]
  if (type?.child("element"))
    return ["list", ...parts.map((each) => element(each.child("value") ?? each, type.child("element")))]
  if (type?.type === "map_type")
    return [
      "record",
      ...keyed.map(({ named: [key, value] }): Entry => [element(key, undefined), element(value, type.child("value"))])
    ]
  const keywords = keyed.map(({ named: [key, value] }): Entry => [literal(key?.text ?? ""), element(value, undefined)])
  const callee = type?.type === "struct_type" ? typeOf(type, type.start) : lower(type)
  return ["call", callee, plain.map((each) => element(each, undefined)), (type ?? body)?.start ?? -1, keywords]
}

/** The functions that put settings where a pointer leads, as `flag.StringVar` and `json.Unmarshal` do. */
const FILLS = /VarP?$|^(Unmarshal|Decode|Parse|Process|MustProcess|Read(Config|Env)|Load)/

const call = (node: SyntaxNode): Ast => {
  const [callee, given] = [node.child("function"), node.child("arguments")?.named ?? []]
  if (callee?.text === "string") return lower(given[0])
  if (callee?.text === "new" || callee?.text === "make") return composite(given[0], undefined)
  const name = callee?.child("field") ?? callee ?? node
  const pointers = FILLS.test(name.text)
    ? given.filter((each) => each.type === "unary_expression" && each.find("&"))
    : []
  // A flag's default comes after its name, and after its short name if it has one.
  const fallback = /StringVarP?$/.test(name.text) ? lower(given.at(-2)) : undefined
  const filled = pointers.map(lower).map((target): Ast => {
    return ["set", target, ["call", ["name", FILLED, -1], [fallback ?? target], -1]]
  })
  const made: Ast = ["call", lower(callee), given.map(lower), name.start]
  return filled.length === 0 ? made : ["sequence", ...filled, made]
}

const assignment = (mode: "let" | "set", targets: ReadonlyArray<SyntaxNode>, values: ReadonlyArray<Ast>): Ast => {
  const patterns = targets.map((each) => (each.type === "identifier" ? nameOf(each) : lower(each)))
  return [mode, patterns.length === 1 ? patterns[0]! : ["results", ...patterns], several(values)]
}

/** A variable of the package is a definition, which other files find by its name. */
const specification = (node: SyntaxNode, isTop: boolean): Ast => {
  const [names, values] = [node.all("name").filter(({ isNamed }) => isNamed), node.child("value")?.named.map(lower)]
  const type = node.child("type")
  const empty: Ast = type?.type === "slice_type" ? ["list"] : declared(type)
  if (!isTop) return assignment("let", names, values ?? names.map(() => empty))
  const valueAt = (position: number) => (values ? (values[position] ?? null) : empty)
  return ["sequence", ...names.map((name, position): Ast => ["define", name.text, name.start, valueAt(position)])]
}

const declaration = (node: SyntaxNode, isTop: boolean): Ast => {
  const name = node.child("name")
  if (node.type === "var_spec" || node.type === "const_spec") return specification(node, isTop)
  if (name === undefined) return ["sequence", ...node.named.map((each) => declaration(each, isTop))]
  const type = node.child("type")
  const value = node.type === "type_alias" ? lower(type) : type ? typeOf(type, node.start, name.text) : functionOf(node)
  return isTop ? ["define", name.text, node.start, value] : ["let", nameOf(name), value]
}

const loop = (node: SyntaxNode): Ast => {
  const range = node.find("range_clause")
  if (range === undefined) {
    const clause = node.find("for_clause")
    // The step comes first, so that a counter is unknown in the body.
    const parts = [lower(clause?.child("update")), lower(clause?.child("condition")), lower(node.child("body"))]
    return ["block", lower(clause?.child("initializer")), ["loop", null, null, effectsOf(parts)]]
  }
  const items: Ast = ["call", ["name", "<range>", -1], fields(range, "right"), -1]
  return [
    "block",
    ["loop", ["list", ...(range.child("left")?.named ?? []).map(nameOf)], items, lower(node.child("body"))]
  ]
}

const lower = (node: Node): Ast => {
  switch (node?.type) {
    case undefined:
      return null
    case "interpreted_string_literal":
      return literal(unescaped(node.text.slice(1, -1)))
    case "raw_string_literal":
      return literal(node.text.slice(1, -1))
    case "int_literal":
      return literal(Number(node.text.replaceAll("_", "")))
    case "true":
    case "false":
      return literal(node.type === "true")
    case "nil":
      return literal(null)
    case "identifier":
    case "type_identifier":
    case "package_identifier":
      return nameOf(node)
    case "selector_expression":
    case "qualified_type": {
      const [object, name = node] = node.named
      return ["member", lower(object), name.text, name.start]
    }
    case "index_expression":
      return ["index", lower(node.child("operand")), lower(node.child("index")), (node.child("index") ?? node).start]
    case "call_expression":
      return call(node)
    case "composite_literal":
      return composite(node.child("type"), node.child("body"))
    case "func_literal":
      return functionOf(node)
    case "variadic_argument":
      return ["spread", lower(node.named[0])]
    case "parenthesized_expression":
    case "pointer_type":
    case "generic_type":
    case "type_assertion_expression":
    case "expression_statement":
      return lower(node.named[0])
    case "unary_expression":
      if (node.find("!")) return ["not", lower(node.child("operand"))]
      return (node.find("&") ?? node.find("*")) ? lower(node.child("operand")) : effectsOf(fields(node, "operand"))
    case "binary_expression":
      return node.find("+")
        ? ["add", lower(node.child("left")), lower(node.child("right"))]
        : comparison(node.child("operator")?.type, lower(node.child("left")), lower(node.child("right")))
    case "short_var_declaration":
    case "assignment_statement": {
      const [targets, values] = [node.child("left")?.named ?? [], node.child("right")?.named.map(lower) ?? []]
      if (node.find("+=")) return assignment("set", targets, [["add", lower(targets[0]), several(values)]])
      return assignment(
        node.find(":=") ? "let" : "set",
        targets,
        (node.find(":=") ?? node.find("=")) ? values : [effectsOf(values)]
      )
    }
    case "inc_statement":
    case "dec_statement":
      return ["set", lower(node.named[0]), null]
    case "var_declaration":
    case "const_declaration":
    case "type_declaration":
      return declaration(node, false)
    case "if_statement": {
      const [first, test, ...branches] = fields(node, "initializer", "condition", "consequence", "alternative")
      return ["block", first!, ["if", test!, ...branches]]
    }
    case "expression_switch_statement": {
      const cases = node.named.filter(isCase).map((each): Case => {
        const statements = each.named.filter(({ field }) => field !== "value")
        return [each.child("value")?.named.map(lower) ?? [], ["block", ...statements.flatMap(flattened).map(lower)]]
      })
      const subject = node.child("value") ? lower(node.child("value")) : literal(true)
      return ["block", lower(node.child("initializer")), ["switch", subject, ...cases]]
    }
    case "continue_statement":
      return node.named.length === 0 ? ["continue"] : null
    case "type_switch_statement":
    case "select_statement": {
      const cases = node.named.filter(isCase).map((each): Ast => ["block", ...statementsIn(each)])
      return ["block", ...node.named.filter((each) => !isCase(each)).map(lower), ["if", null, ...cases, null]]
    }
    case "for_statement":
      return loop(node)
    // With no values, it gives the named results, as the end of the function does.
    case "return_statement":
      return node.named[0] ? ["return", several(node.named[0].named.map(lower))] : null
    case "block":
      return ["block", ...statementsIn(node)]
    default:
      return node!.type.endsWith("_type") ? null : effectsOf(node!.named.map(lower))
  }
}

export const lowering: Lowering = {
  grammar: () => shippedGrammar("go"),
  importName: ({ from }) => from,
  program: ({ parse, text }) => {
    const declarations = parse(`${text}\n`).named.filter(({ type }) => /^(?!import).*_declaration$/.test(type))
    return ["sequence", ...declarations.map((each) => declaration(each, true))]
  }
}
