import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONSTRUCTOR, WHOLE_EXPORT } from "../names.js"
import { assignment } from "./assignments.js"
import { callable, namedFunction } from "./functions.js"
import { importOf, requiredBy } from "./imports.js"
import { members } from "./members.js"
import { callIndexes, narrowedBy } from "./narrowing.js"
import type { Place } from "./Place.js"
import { unwrapped, keyOf } from "./syntax.js"
import { pathOf, typeArgumentsOf, typeOf } from "./types.js"

/** An array literal's type is taken from its first items. */
const SAMPLED_ITEMS = 8

const TAKES_CONTEXT = new Set([
  "arrow_function",
  "function_expression",
  "generator_function",
  "object",
  "array",
  "ternary_expression"
])

const calledName = (callee: SyntaxNode | undefined): string =>
  callee?.type === "identifier" || callee?.type === "super" ? callee.text : (callee?.child("property")?.text ?? "")

const superOf = (place: Place, what: string): Expression =>
  place.owner ? ["operation", "super", what, ["definition", place.owner.index]] : null

const call = (node: SyntaxNode, place: Place): Expression => {
  const { builder } = place.file
  const from = requiredBy(node)
  if (from !== undefined)
    return importOf(place, node, from, "*", node.child("function")?.type === "import" ? undefined : WHOLE_EXPORT)
  const written = node.child("function") ?? node.child("constructor")
  // The grammar takes `await f<T>(x)` for a call of `await f`.
  const isAwaited = written?.type === "await_expression"
  const target = isAwaited ? written.named[0] : written
  const callee = target?.type === "super" ? superOf(place, CONSTRUCTOR) : valueOf(target, place)
  const name = calledName(unwrapped(target))
  const form = node.type === "new_expression" ? "new" : undefined
  const index = builder.call({ callee, name, caller: place.caller, form, typeArguments: typeArgumentsOf(node, place) })
  if (callee !== null) callIndexes.set(node, index)
  const list = node.child("arguments")
  const values = (list?.type === "arguments" ? list.named : list ? [list] : []).map((argument, position) =>
    valueOf(
      argument,
      place,
      callee && TAKES_CONTEXT.has(unwrapped(argument)?.type ?? "") ? ["expected", index, position] : null
    )
  )
  const result = builder.result(index, values)
  // What `bind` gives runs the function that it was called on.
  return name === "bind" && callee?.[0] === "member"
    ? unionOf([result, operationOn("bound", callee[1])])
    : isAwaited
      ? operationOn("await", result)
      : result
}

const element = (node: SyntaxNode, place: Place): void => {
  const tag = node.child("name")
  if (tag === undefined || !/^[A-Z_$]|\./.test(tag.text)) return
  place.file.builder.call({ callee: pathOf(tag, place), name: tag.text.split(".").at(-1)!, caller: place.caller })
}

const anonymous = (node: SyntaxNode, place: Place, expected: Expression): Expression => {
  if (node.type === "arrow_function") return ["function", callable(node, place, expected)]
  const name = node.child("name")?.text
  const inside = { ...place, this: undefined, owner: undefined, scope: place.file.builder.scope(place.scope) }
  if (name === undefined) return ["function", callable(node, inside, expected)]
  const value: Expression = ["definition", namedFunction(node, { name, expected }, inside)]
  place.file.builder.bind(inside.scope, { name, value, space: "value" })
  return value
}

/** Records the calls in an expression, and gives what is known of its type. */
export const valueOf = (node: SyntaxNode | undefined, place: Place, expected: Expression = null): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "identifier":
      return ["name", node.text, place.scope, node.start]
    case "this":
      return place.this ?? null
    case "super":
      return superOf(place, place.owner?.side ?? "instance")
    case "member_expression":
      return memberOf(valueOf(node.child("object"), place), node.child("property")?.text ?? "")
    case "subscript_expression": {
      const [object, key] = [valueOf(node.child("object"), place), node.child("index")]
      valueOf(key, place)
      const detail =
        key?.type === "number"
          ? Number(key.text) || 0
          : key?.type === "string"
            ? keyOf(key)
            : key?.type === "identifier" || key?.type === "member_expression"
              ? `[${key.text}]`
              : ""
      return operationOn("index", object, detail)
    }
    case "call_expression":
    case "new_expression":
      return call(node, place)
    case "parenthesized_expression":
    case "non_null_expression":
    case "instantiation_expression":
      return valueOf(node.named[0], place, expected)
    case "sequence_expression":
      return node.named.map((each) => valueOf(each, place)).at(-1) ?? null
    case "as_expression":
    case "satisfies_expression":
    case "type_assertion": {
      const [subject, written] = node.type === "type_assertion" ? [node.named[1], node.named[0]?.named[0]] : node.named
      const type = typeOf(written, place)
      const value = valueOf(subject, place, type ?? expected)
      return written === undefined || node.type === "satisfies_expression" ? value : type
    }
    case "await_expression":
      return operationOn("await", valueOf(node.named[0], place))
    case "arrow_function":
    case "function_expression":
    case "generator_function":
      return anonymous(node, place, expected)
    case "class":
      return ["definition", place.file.read.class(node, place, node.child("name")?.text ?? "anonymous")]
    case "object": {
      const scope = place.file.builder.scope()
      members(node.named, { scope, expected, isNamed: true }, place)
      return ["record", scope]
    }
    case "array": {
      const wanted = operationOn("element", expected)
      const items = node.named.map((each) =>
        each.type === "spread_element"
          ? operationOn("element", valueOf(each.named[0], place))
          : valueOf(each, place, wanted)
      )
      const isTuple = items.length > 1 && items.length <= 4 && !node.find("spread_element")
      return items.every((item) => item === null)
        ? null
        : isTuple
          ? ["tuple", ...items]
          : standard("Array", unionOf(items.slice(0, SAMPLED_ITEMS)))
    }
    case "ternary_expression": {
      const test = node.child("condition")
      valueOf(test, place)
      return unionOf([
        valueOf(node.child("consequence"), narrowedBy(place, test, true), expected),
        valueOf(node.child("alternative"), narrowedBy(place, test, false), expected)
      ])
    }
    case "binary_expression": {
      const [operator, first] = [node.child("operator")?.type, node.child("left")]
      const left = valueOf(first, place)
      const isLogical = operator === "&&" || operator === "||" || operator === "??"
      const right = valueOf(
        node.child("right"),
        isLogical && operator !== "??"
          ? narrowedBy(
              place,
              unwrapped(first)?.child("operator")?.type === operator ? unwrapped(first)?.child("right") : first,
              operator === "&&"
            )
          : place,
        isLogical ? expected : null
      )
      return !isLogical ? null : operator === "&&" ? right : unionOf([left, right])
    }
    case "assignment_expression":
      return assignment(node, place)
    case "augmented_assignment_expression": {
      const target = valueOf(node.child("left"), place)
      return unionOf([target, valueOf(node.child("right"), place, target)])
    }
    case "string":
      return node.parent?.type === "public_field_definition" ? ["operation", "literal", keyOf(node)] : null
    default:
      if (node!.type === "jsx_opening_element" || node!.type === "jsx_self_closing_element") element(node!, place)
      for (const child of node!.children) if (child.children.length > 0) valueOf(child, place)
      return null
  }
}
