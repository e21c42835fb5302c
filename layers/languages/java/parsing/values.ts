// Expressions. Reading one records its calls and uses, and gives what its static type is made of.
import type { Expression } from "../../../../schemas/expression.js"
import type { UseKind } from "../../../../schemas/facts.js"
import { operationOn, standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { NUMBERS, promoted } from "../names.js"
import { construction, either, invocation, lambda, methodReference, receiverOf, self } from "./calls.js"
import { assuming, condition } from "./conditions.js"
import { annotation } from "./modifiers.js"
import type { Place } from "./Place.js"
import { firstCode, isCode } from "./syntax.js"
import { BOOLEAN, INT, standardName, STRING, typeOf, withDimensions } from "./types.js"

const [CHAR, DOUBLE, FLOAT, LONG, NULL] = ["char", "double", "float", "long", "null"].map((name) => standard(name))

const COMPARISONS = new Set(["==", "!=", "<", ">", "<=", ">="])

const used = (kind: UseKind, path: Expression, at: number, { file }: Place): Expression => {
  file.builder.use(kind, path, at)
  return path
}

/** A name or a field access that is read or written. */
const variable = (kind: UseKind, node: SyntaxNode | undefined, place: Place): Expression => {
  if (node?.type === "identifier") {
    const name = node.text
    const local = place.file.variables.get(name)
    if (local === undefined) return used(kind, ["name", name, place.scope, 0], node.start, place)
    if (!place.file.variables.isOlder(name, place.captured)) return local
    // A field that the class inherits hides a variable from around the class.
    return used(kind, ["member", ["operation", "captured", place.owner!, local], name], node.start, place)
  }
  if (node?.type !== "field_access") return valueOf(node, place)
  const [object, field] = [node.child("object"), node.child("field")]
  if (object === undefined || field === undefined) return null
  if (field.type === "this") return self("this", object, place)
  const name = field.text
  return used(kind, ["member", receiverOf(node, object, place), name], field.start, place)
}

const arithmetic = (operator: string, left: Expression, right: Expression): Expression => {
  const [first = "", second = ""] = [standardName(left), standardName(right)]
  if (operator === "+" && (first === "String" || second === "String")) return STRING
  if (first === "boolean" && second === "boolean") return BOOLEAN
  if (NUMBERS.includes(first) && NUMBERS.includes(second)) return standard(promoted(first, second))
  return ["operation", "arithmetic", operator, left, right]
}

const test = (node: SyntaxNode, place: Place): Expression => {
  condition(node, place)
  return BOOLEAN
}

const binary = (node: SyntaxNode, place: Place): Expression => {
  const operator = node.child("operator")?.type ?? ""
  if (operator === "&&" || operator === "||") return test(node, place)
  const left = valueOf(node.child("left"), place)
  const right = valueOf(node.child("right"), place)
  if (COMPARISONS.has(operator)) return BOOLEAN
  return arithmetic(operator, left, operator.startsWith("<<") || operator.startsWith(">>") ? INT : right)
}

const ternary = (node: SyntaxNode, place: Place, expected?: Expression): Expression => {
  const { whenFalse, whenTrue } = condition(node.child("condition"), place)
  return either([
    assuming(whenTrue, place, () => valueOf(node.child("consequence"), place, expected)),
    assuming(whenFalse, place, () => valueOf(node.child("alternative"), place, expected))
  ])
}

const cast = (node: SyntaxNode, place: Place): Expression => {
  const types = node.all("type").map((type) => typeOf(type, place))
  const type: Expression = types.length === 1 ? types[0]! : ["intersection", ...types]
  valueOf(node.child("value"), place, type)
  return type
}

const newArray = (node: SyntaxNode, place: Place): Expression => {
  let type = typeOf(node.child("type"), place)
  for (const dimensions of node.all("dimensions")) type = withDimensions(type, dimensions, place)
  valueOf(node.child("value"), place, type)
  return type
}

const switchValue = (node: SyntaxNode, place: Place, expected: Expression = null): Expression => {
  const [outer, values] = [place.yields, [] as Array<Expression>]
  place.yields = { from: node, expected, values }
  place.file.statement(node, place)
  place.yields = outer
  return either(values)
}

const endsIn = ({ end, source }: SyntaxNode, letter: string): boolean => source.text[end - 1]!.toLowerCase() === letter

/** `expected` is the type that the context asks for, which is what gives a lambda its own. */
export const valueOf = (node: SyntaxNode | undefined, place: Place, expected?: Expression): Expression => {
  if (node === undefined) return null
  switch (node.type) {
    case "identifier":
    case "field_access":
      return variable("read", node, place)
    case "method_invocation":
      return invocation(node, place, expected)
    case "string_literal":
      return STRING
    case "decimal_integer_literal":
    case "hex_integer_literal":
    case "octal_integer_literal":
    case "binary_integer_literal":
      return endsIn(node, "l") ? LONG! : INT
    case "decimal_floating_point_literal":
    case "hex_floating_point_literal":
      return endsIn(node, "f") ? FLOAT! : DOUBLE!
    case "character_literal":
      return CHAR!
    case "true":
    case "false":
      return BOOLEAN
    case "null_literal":
      return NULL!
    case "this":
    case "super":
      return self(node.type, undefined, place)
    case "binary_expression":
      return binary(node, place)
    case "parenthesized_expression":
      return valueOf(firstCode(node), place, expected)
    case "object_creation_expression":
      return construction(node, place, expected)
    case "assignment_expression": {
      const target = variable("write", node.child("left"), place)
      valueOf(node.child("right"), place, target)
      return target
    }
    case "update_expression":
      return variable("write", firstCode(node), place)
    case "unary_expression": {
      const operand = valueOf(node.child("operand"), place)
      return node.child("operator")?.type === "!" ? BOOLEAN : arithmetic("-", operand, INT)
    }
    case "cast_expression":
      return cast(node, place)
    case "ternary_expression":
      return ternary(node, place, expected)
    case "instanceof_expression":
      return test(node, place)
    case "lambda_expression":
      return lambda(node, place, expected)
    case "method_reference":
      return methodReference(node, place, expected)
    case "class_literal":
      return standard("Class", typeOf(firstCode(node), place))
    case "array_access": {
      const array = valueOf(node.child("array"), place)
      valueOf(node.child("index"), place)
      return operationOn("element", array)
    }
    case "array_creation_expression":
      return newArray(node, place)
    case "array_initializer": {
      const element = operationOn("element", expected ?? null)
      for (const item of node.children) if (item.isNamed) valueOf(item, place, element)
      return null
    }
    case "switch_expression":
      return switchValue(node, place, expected)
    case "annotation":
    case "marker_annotation":
      return annotation(node, place)
    default:
      for (const child of node.children) if (isCode(child)) place.file.statement(child, place)
      return null
  }
}
