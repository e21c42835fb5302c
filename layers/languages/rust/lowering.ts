// Rust in the form that evaluation runs. The resolver finds items and imports, and the project's macros are not expanded.
import { type Ast, comparison, effectsOf, type Entry, literal, once, unescaped } from "../../code/evaluation/ast.js"
import type { Lowering } from "../../code/evaluation/Programs.js"
import type { SourceText } from "../../code/LanguageLoader.js"
import { shippedGrammar } from "../../code/parsing/grammar.js"
import type { SyntaxNode } from "../../code/parsing/SyntaxNode.js"
import { eachAnnotated } from "./parsing/attributes.js"

type Node = SyntaxNode | undefined

/** Methods that give their receiver, as far as evaluation cares. */
const TRANSPARENT = /^(clone|unwrap|expect|into|to_owned|to_string|as_str|as_ref)$/

const nameOf = (node: Node): Ast => (node ? ["name", node.text, node.start] : null)

const stringIn = (node: SyntaxNode): string => {
  const content = node.text.replace(/^\w*#*"|"#*$/g, "")
  return node.type === "raw_string_literal" ? content : unescaped(content.replace(/\\\n\s*/g, ""))
}

/** An attribute's bare words, as `get` is in `(get, …)` and in `(method(get), …)`. */
const wordsIn = ({ children }: SyntaxNode): ReadonlyArray<Ast> =>
  children.flatMap((token, at) => {
    const before = children[at - 1]?.text
    if (token.type === "token_tree") return before === "method" ? wordsIn(token) : []
    return token.type === "identifier" && before !== "=" ? [literal(token.text)] : []
  })

const programOf = (source: SourceText): Ast => {
  /** A macro's or an attribute's arguments, read as those of a call. */
  const argumentsIn = (tokens: Node): { given: Array<Ast>; keywords: Array<Entry> } => {
    const text = tokens && `f(${tokens.text.slice(1, -1)});`
    const call = text && source.parse(text, tokens.start - 1).named[0]?.named[0]
    const all = (call && !call.hasError && call.child("arguments")?.named) || []
    const isNamed = ({ type }: SyntaxNode) => type === "assignment_expression"
    return {
      given: all.filter((each) => !isNamed(each)).map(lower),
      keywords: all.filter(isNamed).map((each) => [literal(each.child("left")!.text), lower(each.child("right"))])
    }
  }

  const invocation = (node: SyntaxNode): Ast => {
    const path = node.child("macro")
    const { given, keywords } = argumentsIn(node.find("token_tree"))
    const [first, ...rest] = given
    if (path?.text === "vec") return ["list", ...given]
    if (path?.text === "concat") return ["template", ...given]
    if (path?.text !== "format" || first?.[0] !== "literal") {
      const name: Ast = ["name", `${path?.text.replaceAll("::", ".")}!`, node.start]
      return ["call", name, given, node.start, keywords]
    }
    const captured = Array.from(String(first[1]).matchAll(/\{([A-Za-z_]\w*)\}/g), ([, name]): Entry => [
      literal(name!),
      ["name", name!, node.start]
    ])
    return ["call", ["member", first, "format", -1], rest, -1, [...captured, ...keywords]]
  }

  /** Only an attribute that starts with a string, or that has a `path`, is kept: no other gives a route. */
  const attribute = (node: SyntaxNode): ReadonlyArray<Ast> => {
    const tokens = node.child("arguments")
    if (!tokens?.named[0]?.type.endsWith("string_literal")) {
      const isKept = tokens?.named.some(({ text }) => text === "path")
      return isKept ? [["call", lower(node.named[0]), wordsIn(tokens!), node.start, settingsIn(tokens!)]] : []
    }
    const { given, keywords } = argumentsIn(tokens)
    // A key may be repeated, as in `method = "GET", method = "HEAD"`.
    const names = new Set(keywords.map(([key]) => (key?.[0] === "literal" ? key[1] : null)))
    const lists = Array.from(names, (name): Entry => [
      literal(name),
      ["list", ...keywords.flatMap(([key, value]) => (key?.[1] === name ? [value] : []))]
    ])
    return [["call", lower(node.named[0]), given, node.start, lists]]
  }

  /** Each `name = value` of an attribute that cannot be read as a call. Only a value of one token is known. */
  const settingsIn = ({ children }: SyntaxNode): ReadonlyArray<Entry> =>
    children.flatMap((token, at): Array<Entry> => {
      const isWhole = /^[,)]$/.test(children[at + 2]?.type ?? "")
      return token.type === "=" ? [[literal(children[at - 1]!.text), isWhole ? lower(children[at + 1]) : null]] : []
    })

  const functionOf = (node: SyntaxNode, attributes: ReadonlyArray<SyntaxNode> = []): Ast => {
    const given = node.child("parameters")?.named.filter(({ type }) => type !== "attribute_item") ?? []
    const isSelf = (each: SyntaxNode) => each.type === "self_parameter" || each.child("pattern")?.type === "self"
    return [
      "function",
      {
        name: node.child("name")?.text,
        start: node.start,
        end: node.end,
        receiver: given.some(isSelf) ? "self" : undefined,
        parameters: given
          .filter((each) => !isSelf(each))
          .map((each) => ({ pattern: pattern(each.child("pattern") ?? each), type: lower(each.child("type")) })),
        body: once(() => ["return", lower(node.child("body"))]),
        decorators: attributes.flatMap(attribute)
      }
    ]
  }

  /** Items come first, since they hold in their whole block. A module's attributes count for its own functions. */
  const statements = (parent: Node, shared: ReadonlyArray<SyntaxNode> = []): ReadonlyArray<Ast> => {
    const [items, others]: [Array<Ast>, Array<Ast>] = [[], []]
    eachAnnotated(parent?.children ?? [], (node, { nodes }) => {
      const name = node.child("name")
      const define = (value: Ast) => {
        const item: Ast = ["define", name?.text ?? "", node.start, value]
        items.push(parent?.type === "block" ? ["let", nameOf(name), item] : item)
      }
      if (node.type === "function_item") define(functionOf(node, [...shared, ...nodes]))
      else if (node.type === "const_item" || node.type === "static_item") define(lower(node.child("value")))
      else if (/^(mod|impl|trait)_item$/.test(node.type))
        items.push(...statements(node.child("body"), node.type === "mod_item" ? nodes : []))
      else if (parent?.type === "block" && !/_item$|^use_|^macro_definition/.test(node.type)) others.push(lower(node))
    })
    return [...items, ...others]
  }

  const pattern = (node: Node): Ast => {
    if (node?.type === "identifier" || node?.type === "shorthand_field_identifier") return nameOf(node)
    if (node?.type === "tuple_pattern") return ["results", ...node.children.filter(isItem).map(pattern)]
    if (node?.type === "mut_pattern" || node?.type === "reference_pattern") return pattern(node.named.at(-1))
    const parts = node?.named.filter(({ field }) => field !== "type" && field !== "condition") ?? []
    return ["list", ...parts.map((part): Ast => ["spread", pattern(part)])]
  }

  const call = (node: SyntaxNode): Ast => {
    const written = node.child("function")
    const callee = written?.type === "generic_function" ? written.child("function") : written
    const name = callee?.child("field") ?? callee?.child("name") ?? callee ?? node
    const given = (node.child("arguments")?.named ?? []).filter(({ type }) => type !== "attribute_item").map(lower)
    const isTransparent = callee?.type === "field_expression" && TRANSPARENT.test(name.text)
    return isTransparent ? lower(callee.child("value")) : ["call", lower(callee), given, name.start]
  }

  const field = (node: SyntaxNode): Entry =>
    node.type === "base_field_initializer"
      ? [undefined, lower(node.named[0])]
      : [literal((node.child("field") ?? node).text), lower(node.child("value") ?? node.named[0])]

  const lower = (node: Node): Ast => {
    switch (node?.type) {
      case undefined:
        return null
      case "string_literal":
      case "raw_string_literal":
        return literal(stringIn(node))
      case "char_literal":
        return literal(unescaped(node.text.slice(1, -1)))
      case "integer_literal":
        return literal(parseInt(node.text.replaceAll("_", "")))
      case "boolean_literal":
        return literal(node.text === "true")
      case "identifier":
      case "type_identifier":
      case "self":
        return nameOf(node)
      case "scoped_identifier":
      case "scoped_type_identifier": {
        const [path, name] = [node.child("path"), node.child("name") ?? node]
        // What these start from depends on where they stand, which the resolver knows.
        const start = /^(crate|super|self|Self)$/.test(path?.text ?? "") ? null : lower(path)
        return path ? ["member", start, name.text, name.start] : nameOf(name)
      }
      case "field_expression": {
        const name = node.child("field") ?? node
        return ["member", lower(node.child("value")), name.text, name.start]
      }
      case "generic_type":
      case "reference_type":
        return lower(node.child("type"))
      case "generic_function":
        return lower(node.child("function"))
      case "call_expression":
        return call(node)
      case "macro_invocation":
        return invocation(node)
      case "reference_expression":
        return lower(node.child("value"))
      case "parenthesized_expression":
      case "try_expression":
      case "await_expression":
      case "expression_statement":
      case "else_clause":
      case "unsafe_block":
      case "async_block":
        return lower(node.named[0])
      case "array_expression":
      case "tuple_expression":
        return ["list", ...node.named.map(lower)]
      case "struct_expression":
        // The spread keeps it open, so that its methods are left to the resolver.
        return ["record", [undefined, null], ...(node.child("body")?.named ?? []).map(field)]
      case "closure_expression":
        return functionOf(node)
      case "let_declaration":
      case "let_condition":
        return ["sequence", ["let", pattern(node.child("pattern")), lower(node.child("value"))], null]
      case "assignment_expression":
        return ["set", lower(node.child("left")), lower(node.child("right"))]
      case "compound_assignment_expr":
        return ["set", lower(node.child("left")), effectsOf([lower(node.child("right"))])]
      case "binary_expression": {
        const sides = [lower(node.child("left")), lower(node.child("right"))] as const
        const operator = node.child("operator")?.type
        return operator === "+" ? ["add", ...sides] : comparison(operator, ...sides)
      }
      case "if_expression":
        return [
          "block",
          ["if", lower(node.child("condition")), lower(node.child("consequence")), lower(node.child("alternative"))]
        ]
      case "match_expression": {
        const arms = (node.child("body")?.named ?? []).map((arm): Ast => [
          "block",
          ["let", pattern(arm.child("pattern")), null],
          lower(arm.child("value"))
        ])
        return ["if", effectsOf([lower(node.child("value"))]), ...arms]
      }
      case "for_expression":
        return [
          "block",
          ["loop", pattern(node.child("pattern")), lower(node.child("value")), lower(node.child("body"))]
        ]
      case "while_expression":
        return ["block", ["if", null, effectsOf(node.named.map(lower)), null]]
      case "return_expression":
        return ["return", lower(node.named[0])]
      case "block":
        return ["block", ...statements(node)]
      default:
        return effectsOf(node!.named.map(lower))
    }
  }

  return ["sequence", ...statements(source.parse())]
}

const isItem = ({ isNamed, type }: SyntaxNode) => isNamed || type === "_"

export const lowering: Lowering = {
  grammar: () => shippedGrammar("rust"),
  importName: ({ from }) => from.replace(/^::/, "").replaceAll("::", "."),
  program: programOf
}
