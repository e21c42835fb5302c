import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, some, standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { expansionOf } from "./macroRules.js"
import { expressionsIn, mayExpand } from "./macros.js"
import { bindPattern, type Extent } from "./patterns.js"
import { nameOf, type Place } from "./Place.js"
import { lastName, pathOf, typeArgumentsOf, typeOf } from "./types.js"

const OPERATORS = new Map(
  Object.entries({ "+": "add", "-": "sub", "*": "mul", "/": "div", "&": "bitand", "|": "bitor", "^": "bitxor" })
)
const LITERALS = new Map(
  Object.entries({ string_literal: "str", raw_string_literal: "str", char_literal: "char", boolean_literal: "bool" })
)

/** Macros whose value is made from that of their first argument. */
const MACROS = new Map<string, (first: Expression) => Expression>([
  ["vec", (first) => standard("Vec", first)],
  ["pin", (first) => standard("Pin", first)],
  ["ready", (first) => operationOn("ready", first)],
  ["try", (first) => operationOn("try", first)],
  ["dbg", (first) => first]
])

const MAX_BRANCHES = 4

const isItem = ({ type }: SyntaxNode): boolean =>
  type.endsWith("_item") ||
  type === "use_declaration" ||
  type === "extern_crate_declaration" ||
  type === "macro_definition"

/** Branches have one type, so each may tell what the others leave out. */
const either = (branches: ReadonlyArray<Expression>): Expression => {
  const known = branches.filter((branch) => branch !== null).slice(0, MAX_BRANCHES)
  return known.length > 1 ? ["operation", "either", 0, ...known] : (known[0] ?? null)
}

const closure = (node: SyntaxNode, place: Place, context: Expression = null): number => {
  const { builder } = place.file
  const callable = builder.callable({ parameters: [], returns: null, context })
  const given = node.child("parameters")?.children.filter((child) => child.isNamed || child.type === "_") ?? []
  given.forEach((parameter, position) => {
    const isTyped = parameter.type === "parameter"
    const value =
      (isTyped ? typeOf(parameter.child("type"), place) : null) ?? (context && ["parameter", callable, position])
    bindPattern(
      isTyped ? parameter.child("pattern") : parameter,
      value,
      { from: parameter.end, until: node.end },
      place
    )
  })
  const body = valueOf(node.child("body"), place)
  builder.facts.callables[callable]!.returns = typeOf(node.child("return_type"), place) ?? body
  return callable
}

/** `wanted` is the type that the result is declared to have. */
const call = (node: SyntaxNode, place: Place, wanted: Expression): Expression => {
  const { builder } = place.file
  const written = node.child("function")
  const typeArguments = written?.type === "generic_function" ? some(typeArgumentsOf(written, place)) : undefined
  const target = written?.type === "generic_function" ? written.child("function") : written
  const isMethod = target?.type === "field_expression" && target.child("field")?.type === "field_identifier"
  const name = isMethod
    ? nameOf(target.child("field"))
    : target?.type.endsWith("identifier")
      ? lastName(target).replace(/^\$.*/, "")
      : ""
  const receiver = isMethod
    ? valueOf(target.child("value"), place)
    : wanted !== null && target?.text === "Default::default"
      ? wanted
      : null
  const callee = isMethod || receiver !== null ? memberOf(receiver, name) : valueOf(target, place)
  const index = builder.call({
    callee,
    name,
    caller: place.caller,
    typeArguments,
    form: isMethod ? "method" : undefined
  })
  const values = (node.child("arguments")?.named ?? [])
    .filter(({ type }) => type !== "attribute_item")
    .map((argument, position): Expression => {
      const inner = argument.type === "reference_expression" ? argument.child("value") : argument
      return inner?.type === "closure_expression"
        ? ["function", closure(inner, place, callee && ["expected", index, position])]
        : valueOf(argument, place)
    })
  const collection = isMethod && name === "collect" ? (typeArguments?.[0] ?? wanted) : null
  return collection ? ["operation", "collect", 0, collection, receiver] : builder.result(index, values)
}

const macro = (node: SyntaxNode, place: Place): Expression => {
  const [name, tokens] = [lastName(node.child("macro")), node.find("token_tree")]
  const shape = MACROS.get(name)
  const mayCall = tokens?.children.some(({ type }) => type === "token_tree")
  const plain = name === "format" ? standard("String") : null
  if (tokens === undefined || !mayExpand(name, place)) return plain
  const inside = { ...place, macroDepth: place.macroDepth + 1 }
  const expansion = expansionOf(name, tokens, place)
  if (expansion !== undefined) {
    const scope = place.file.builder.scope(place.scope)
    for (const [variable, given] of expansion.arguments)
      place.file.builder.bind(scope, { name: variable, value: valueOf(given, inside) })
    if (expansion.isPartial) for (const piece of expressionsIn(tokens, place)) valueOf(piece, inside)
    return valueOf(expansion.body, { ...inside, scope, isExpanded: true })
  }
  if (!mayCall && shape === undefined) return plain
  const [first = null] = expressionsIn(tokens, place).flatMap((piece) =>
    piece.type === "array_expression" ? piece.named.map((each) => valueOf(each, inside)) : [valueOf(piece, inside)]
  )
  return shape?.(first) ?? plain
}

const letStatement = (node: SyntaxNode, extent: Extent, place: Place): void => {
  const declared = typeOf(node.child("type"), place)
  const given = node.child("value")
  const assigned = given?.type === "call_expression" ? call(given, place, declared) : valueOf(given, place)
  const hasHoles = /\b_\b/.test(node.child("type")?.text ?? "")
  valueOf(node.child("alternative"), place)
  bindPattern(
    node.child("pattern"),
    declared === null ? assigned : hasHoles ? ["operation", "annotated", 0, declared, assigned] : declared,
    extent,
    place
  )
}

const block = (node: SyntaxNode, outer: Place): Expression => {
  const hasItems = !outer.isExpanded && node.children.some((child) => isItem(child) && child.type !== "attribute_item")
  const place = hasItems ? { ...outer, scope: outer.file.builder.scope(outer.scope), owner: undefined } : outer
  if (hasItems)
    place.file.items(
      node.children.filter(
        (child) => child.isNamed && !child.type.startsWith("macro_inv") && child.type !== "expression_statement"
      ),
      place
    )
  let value: Expression = null
  for (const statement of node.named) {
    if (statement.type === "let_declaration") letStatement(statement, { from: statement.end, until: node.end }, place)
    if (isItem(statement) || statement.type === "let_declaration") value = null
    else if (statement.type !== "expression_statement") value = valueOf(statement, place)
    else {
      const result = valueOf(statement.named[0], place)
      value = statement.children.length === 1 ? result : null
    }
  }
  return value
}

const condition = (test: SyntaxNode | undefined, until: number, place: Place): void => {
  if (test?.type === "let_chain") test.named.forEach((part) => condition(part, until, place))
  else if (test?.type === "let_condition") letStatement(test, { from: test.end, until }, place)
  else valueOf(test, place)
}

/** Records the calls in an expression, and gives what is known of its type. */
export const valueOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "self":
    case "identifier":
      return ["name", nameOf(node), place.scope, node.start]
    case "scoped_identifier":
      return pathOf(node, place)
    case "generic_function":
      return valueOf(node.child("function"), place)
    case "call_expression":
      return call(node, place, null)
    case "macro_invocation":
      return macro(node, place)
    case "field_expression":
      return operationOn("field", valueOf(node.child("value"), place), nameOf(node.child("field")))
    case "reference_expression":
      return valueOf(node.child("value"), place)
    case "parenthesized_expression":
    case "unsafe_block":
    case "const_block":
    case "else_clause":
      return valueOf(node.named[0], place)
    case "unary_expression": {
      const operand = valueOf(node.named[0], place)
      return node.children[0]?.type === "*" ? operationOn("dereference", operand) : operand
    }
    case "binary_expression": {
      const [left = null] = node.named.map((each) => valueOf(each, place))
      const method = OPERATORS.get(node.child("operator")?.type ?? "")
      return method === undefined ? null : operationOn("operator", left, method)
    }
    case "try_expression":
      return operationOn("try", valueOf(node.named[0], place))
    case "await_expression":
      return operationOn("await", valueOf(node.named[0], place))
    case "async_block":
      return standard("Pending", valueOf(node.find("block"), place))
    case "index_expression": {
      const [object = null] = node.named.map((each) => valueOf(each, place))
      return node.named[1]?.type === "range_expression" ? object : operationOn("index", object)
    }
    case "range_expression":
      return standard("Iter", either(node.named.map((each) => valueOf(each, place))))
    case "type_cast_expression":
      valueOf(node.child("value"), place)
      return typeOf(node.child("type"), place)
    case "tuple_expression":
      return ["tuple", ...node.named.map((each) => valueOf(each, place))]
    case "array_expression":
      return standard("Slice", node.named.map((each) => valueOf(each, place))[0] ?? null)
    case "struct_expression":
      valueOf(node.child("body"), place)
      return operationOn("literal", pathOf(node.child("name"), place))
    case "closure_expression":
      return ["function", closure(node, place)]
    case "block":
      return block(node, place)
    case "if_expression":
    case "while_expression": {
      const body = node.child("consequence") ?? node.child("body")
      condition(node.child("condition"), body?.end ?? node.end, place)
      return either([valueOf(body, place), valueOf(node.child("alternative"), place)])
    }
    case "for_expression": {
      const items = node.child("value")
      bindPattern(
        node.child("pattern"),
        operationOn("element", valueOf(items, place)),
        { from: items?.end ?? node.start, until: node.end },
        place
      )
      valueOf(node.child("body"), place)
      return null
    }
    case "match_expression": {
      const subject = valueOf(node.child("value"), place)
      const arms = (node.child("body")?.named ?? []).map((arm) => {
        bindPattern(arm.child("pattern"), subject, { from: arm.start, until: arm.end }, place)
        condition(arm.child("pattern")?.child("condition"), arm.end, place)
        return valueOf(arm.child("value"), place)
      })
      return either(arms)
    }
    case "attribute_item":
      return null
    default: {
      const literal = LITERALS.get(node!.type)
      if (literal !== undefined) return standard(literal)
      for (const child of node!.children) if (child.children.length > 0) valueOf(child, place)
      return null
    }
  }
}
