import type { Expression } from "../../../../schemas/expression.js"
import type { UseKind } from "../../../../schemas/facts.js"
import { operationOn, standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { block, condition } from "./blocks.js"
import { call, closure } from "./calls.js"
import { expand, macroIn } from "./invocations.js"
import { readArguments } from "./macroValues.js"
import { bindPattern, borrowOf, declaredField } from "./patterns.js"
import { nameOf, originOf, type Place, use } from "./Place.js"
import { lastName, pathOf, typeArgumentsOf, typeOf } from "./types.js"

/** The method that each operator runs. */
const ARITHMETIC = new Map(
  Object.entries({
    "+": "add",
    "-": "sub",
    "*": "mul",
    "/": "div",
    "%": "rem",
    "&": "bitand",
    "|": "bitor",
    "^": "bitxor",
    "<<": "shl",
    ">>": "shr"
  })
)
const UNARY = new Map(Object.entries({ "-": "neg", "!": "not", "*": "deref" }))
const LITERALS = new Map(
  Object.entries({ string_literal: "str", raw_string_literal: "str", char_literal: "char", boolean_literal: "bool" })
)

const MAX_BRANCHES = 4
/** Each step of `a.b.c` or `a + b + c` is a use that holds those before it, so only so many are followed. */
const MAX_CHAIN = 24

/** Branches have one type, so each may tell what the others leave out. */
const either = (branches: ReadonlyArray<Expression>): Expression => {
  const known = branches.filter((branch) => branch !== null).slice(0, MAX_BRANCHES)
  return known.length > 1 ? ["operation", "either", 0, ...known] : (known[0] ?? null)
}

const operandOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  const value = valueOf(node, place)
  let step: Expression | undefined = value
  for (let count = 0; step?.[0] === "operation"; step = step[3]) if (++count > MAX_CHAIN) return null
  return value
}

/** Records that syntax runs a method of `left`'s type. */
const runs = (
  method: string | undefined,
  at: SyntaxNode,
  place: Place,
  left: Expression,
  ...right: Array<Expression>
): void => {
  const isStandard = left?.[0] === "operation" && left[1] === "standard"
  if (method !== undefined && left !== null && !isStandard)
    use("operator", ["member", ["operation", "operands", 0, left, ...right], method], at, place)
}

/** A path as a value. One in camel case is a unit struct, a variant or a constructor, all of which make a value. */
const named = (node: SyntaxNode, place: Place, kind: UseKind = "read"): Expression => {
  const local = node.type === "scoped_identifier" ? undefined : place.locals.find(nameOf(node), originOf(node))
  if (local !== undefined) return local.binding.value && place.locals.expressionOf(local)
  if (node.type === "self") return null
  return pathOf(node, place, kind === "read" && /^[A-Z][^_]*$/.test(lastName(node)) ? "construct" : kind)
}

const field = (node: SyntaxNode, place: Place, kind: UseKind): Expression => {
  const [object, name] = [operandOf(node.child("value"), place), node.child("field")]
  if (name !== undefined) use(kind, ["member", operationOn("fields", object), nameOf(name)], name, place)
  return operationOn("field", object, nameOf(name))
}

/** The left side of an assignment. */
const assigned = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "field_expression":
      return field(node, place, "write")
    case "identifier":
    case "scoped_identifier":
      return named(node, place, "write")
    case "tuple_expression":
      return ["tuple", ...node.named.map((each) => assigned(each, place))]
    default:
      return valueOf(node, place)
  }
}

const assignment = (node: SyntaxNode, place: Place): void => {
  const [left, operator] = [node.child("left"), node.child("operator")]
  const target = assigned(left, place)
  const local = left?.type === "identifier" ? place.locals.find(nameOf(left), originOf(left)) : undefined
  const value = valueOf(node.child("right"), place, operator || local?.isOpen ? null : target)
  if (operator !== undefined)
    runs(`${ARITHMETIC.get(operator.type.slice(0, -1))}_assign`, operator, place, target, value)
  else if (local?.isOpen && value !== null) {
    local.binding.value = either([local.binding.value, value])
    local.isOpen = false
  }
}

const binary = (node: SyntaxNode, place: Place): Expression => {
  const [left, right] = [operandOf(node.child("left"), place), valueOf(node.child("right"), place)]
  const operator = node.child("operator")
  if (operator === undefined || operator.type === "&&" || operator.type === "||") return standard("bool")
  const method = ARITHMETIC.get(operator.type)
  runs(method ?? (/^[=!]=$/.test(operator.type) ? "eq" : "partial_cmp"), operator, place, left, right)
  return method === undefined ? standard("bool") : operationOn("operator", left, method)
}

const structLiteral = (node: SyntaxNode, place: Place): Expression => {
  const written = node.child("name")
  const path = pathOf(written, place, written?.text === "Self" ? "construct" : undefined)
  if (written !== undefined && written.text !== "Self")
    use(
      "construct",
      ["member", operationOn("literal", path), lastName(written)],
      written.child("name") ?? written,
      place
    )
  for (const part of node.child("body")?.named ?? []) {
    const name = part.type === "shorthand_field_initializer" ? part.find("identifier") : part.child("field")
    if (name !== undefined) use("write", declaredField(path, nameOf(name)), name, place)
    if (part.type === "base_field_initializer") valueOf(part.named[0], place, operationOn("literal", path))
    else valueOf(part.child("value"), place, operationOn("destructure", path, nameOf(name), null))
  }
  return operationOn("literal", path)
}

const invocation = (node: SyntaxNode, place: Place, wanted: Expression): Expression => {
  const macro = macroIn(node, place)
  const expanded = macro && expand(node, macro, "block", place)
  const given = expanded?.isComplete ? null : readArguments(node, place)
  return expanded?.node ? block(expanded.node, expanded.place, wanted) : given
}

const forLoop = (node: SyntaxNode, place: Place): void => {
  const items = valueOf(node.child("value"), place)
  for (const method of ["into_iter", "next"]) runs(method, node, place, items)
  bindPattern(node.child("pattern"), operationOn("element", items), place)
  valueOf(node.child("body"), place)
}

/** Records the calls and uses in an expression, and gives what is known of its type. `wanted` is the type it must have. */
export const valueOf = (node: SyntaxNode | undefined, place: Place, wanted: Expression = null): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "self":
    case "identifier":
    case "scoped_identifier":
      return named(node, place)
    case "generic_function":
      typeArgumentsOf(node, place)
      return valueOf(node.child("function"), place)
    case "call_expression":
      return call(node, place, wanted)
    case "macro_invocation":
      return invocation(node, place, wanted)
    case "field_expression":
      return field(node, place, "read")
    case "assignment_expression":
    case "compound_assignment_expr":
      assignment(node, place)
      return null
    case "reference_expression":
      return valueOf(node.child("value"), place, wanted)
    case "parenthesized_expression":
    case "unsafe_block":
    case "const_block":
    case "else_clause":
      return valueOf(node.named[0], place, wanted)
    case "return_expression":
      valueOf(node.named[0], place, place.returns)
      return null
    case "unary_expression": {
      const [operand, method] = [operandOf(node.named[0], place), UNARY.get(node.children[0]!.type)]
      runs(method, node, place, operand)
      // The first star of `**self` only undoes the reference.
      const isThrough = /^\*\* ?self$/.test(node.text) && borrowOf(node.named[0]?.named[0], place) && !place.selfBorrow
      if (isThrough && operand?.[0] === "operation") return operationOn("target", operand[3] ?? null)
      return method === "deref" ? operationOn("dereference", operand) : operand
    }
    case "binary_expression":
      return binary(node, place)
    case "try_expression":
      return operationOn("try", valueOf(node.named[0], place, wanted && standard("Result", wanted)))
    case "await_expression":
      return operationOn("await", valueOf(node.named[0], place))
    case "async_block":
      return standard("Pending", valueOf(node.find("block"), { ...place, returns: null }))
    case "index_expression": {
      const [object, index] = [operandOf(node.named[0], place), valueOf(node.named[1], place)]
      runs("index", node.find("[") ?? node, place, object, index)
      return node.named[1]?.type === "range_expression" ? operationOn("slice", object) : operationOn("index", object)
    }
    case "range_expression":
      return standard("Iter", either(node.named.map((each) => valueOf(each, place))))
    case "type_cast_expression":
      valueOf(node.child("value"), place)
      return typeOf(node.child("type"), place)
    case "tuple_expression":
      return [
        "tuple",
        ...node.named.map((each, position) => valueOf(each, place, operationOn("field", wanted, position)))
      ]
    case "array_expression":
      return standard("Slice", node.named.map((each) => valueOf(each, place))[0] ?? null)
    case "struct_expression":
      return structLiteral(node, place)
    case "closure_expression":
      return closure(node, place, wanted)
    case "block":
      return block(node, place, wanted)
    case "if_expression":
    case "while_expression": {
      const value = place.locals.within(() => {
        condition(node.child("condition"), place)
        return valueOf(node.child("consequence") ?? node.child("body"), place, wanted)
      })
      return either([value, valueOf(node.child("alternative"), place, wanted)])
    }
    case "for_expression":
      place.locals.within(() => forLoop(node, place))
      return null
    case "match_expression": {
      const subject = operandOf(node.child("value"), place)
      const borrow = borrowOf(node.child("value"), place)
      const arms = (node.child("body")?.named ?? []).map((arm) =>
        place.locals.within(() => {
          bindPattern(arm.child("pattern"), subject, place, borrow)
          condition(arm.child("pattern")?.child("condition"), place)
          return valueOf(arm.child("value"), place, wanted)
        })
      )
      return either(arms)
    }
    case "integer_literal":
    case "float_literal": {
      const suffix = /(?:[iu](?:8|16|32|64|128|size)|(?<!^0x.*)f(?:32|64))$/.exec(node.text)?.[0]
      return suffix === undefined ? null : standard(suffix)
    }
    case "attribute_item":
    case "label":
    case "lifetime":
      return null
    default: {
      const literal = LITERALS.get(node!.type)
      if (literal === "str" && node!.text.startsWith("b")) return standard("Slice", standard("u8"))
      if (literal !== undefined) return standard(literal === "char" && node!.text.startsWith("b") ? "u8" : literal)
      const isError = node!.type === "ERROR"
      for (const child of node!.children) if (isError ? child.children.length > 0 : child.isNamed) valueOf(child, place)
      return null
    }
  }
}
