import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { assignment } from "./assignments.js"
import { call, element, superOf } from "./calls.js"
import { usedInPlace } from "./definitions.js"
import { tagNamed } from "./docComments.js"
import { documentedType, tagType } from "./docTypes.js"
import { callable, namedFunction } from "./functions.js"
import { members } from "./members.js"
import { chosenByTags, narrowedBy, narrowedPath } from "./narrowing.js"
import { OWN_EXPORTS } from "./objects.js"
import { written } from "./patterns.js"
import type { Place } from "./Place.js"
import { isString, keyOf, lastStep, unwrapped } from "./syntax.js"
import { literal, pathOf, typeArgumentsOf, typeOf } from "./types.js"

/** An array literal's type is taken from its first items. */
const SAMPLED_ITEMS = 8

const anonymous = (node: SyntaxNode, place: Place, context: Expression): Expression => {
  if (place.wrapped?.nodes.includes(node)) return place.wrapped.read(context, node)
  const expected = documentedType(node, place) ?? context
  if (node.type === "arrow_function") return ["function", callable(node, place, expected)]
  const name = node.child("name")?.text
  const inside = { ...place, this: undefined, owner: undefined, scope: place.file.builder.scope(place.scope) }
  if (name === undefined) return ["function", callable(node, inside, expected)]
  const value = usedInPlace(namedFunction(node, { name, expected }, inside), node, place)
  place.file.builder.bind(inside.scope, { name, value, space: "value" })
  return value
}

const objectLiteral = (node: SyntaxNode, place: Place, context: Expression): Expression => {
  const [scope, parts] = [place.file.builder.scope(), node.named]
  const expected = chosenByTags(context, parts, place)
  const methods = { owner: undefined, this: ["intersection", expected, ["record", scope]] } as const
  members(parts, { scope, expected, methods, isNamed: true, isExported: place.exportedLiterals?.includes(node) }, place)
  return ["record", scope]
}

const arrayLiteral = (node: SyntaxNode, place: Place, expected: Expression): Expression => {
  const items = node.named.map((each, position) =>
    each.type === "spread_element"
      ? operationOn("element", valueOf(each.named[0], place, expected))
      : valueOf(each, place, operationOn("item", expected, position))
  )
  if (items.every((item) => item === null)) return items.length === 0 ? null : standard("Array")
  const isTuple = items.length > 1 && items.length <= SAMPLED_ITEMS && !node.find("spread_element")
  return isTuple ? ["tuple", ...items] : standard("Array", unionOf(items.slice(0, SAMPLED_ITEMS)))
}

const binary = (node: SyntaxNode, place: Place, expected: Expression): Expression => {
  const [operator, first, second] = [node.child("operator")?.type, node.child("left"), node.child("right")]
  const isChoice = operator === "||" || operator === "??"
  const left = valueOf(first, place, isChoice ? expected : null)
  if (!isChoice && operator !== "&&") return (valueOf(second, place), null)
  const right = valueOf(second, operator === "??" ? place : narrowedAfter(first, operator, place), expected)
  return isChoice ? unionOf([left, right]) : right
}

const MAX_CONDITIONS = 4

/** The place after `a && b &&` or `a || b ||`. Only the last few tests count, or a long chain would cost its square. */
const narrowedAfter = (node: SyntaxNode | undefined, operator: string, place: Place, left = MAX_CONDITIONS): Place => {
  const test = unwrapped(node)
  if (test?.child("operator")?.type !== operator) return narrowedBy(place, test, operator === "&&")
  const before = left > 1 ? narrowedAfter(test.child("left"), operator, place, left - 1) : place
  return narrowedBy(before, test.child("right"), operator === "&&")
}

const assertion = (node: SyntaxNode, place: Place, expected: Expression): Expression => {
  const [subject, annotation] = node.type === "type_assertion" ? [node.named[1], node.named[0]?.named[0]] : node.named
  const type = typeOf(annotation, place)
  const value = valueOf(subject, place, annotation === undefined ? expected : type)
  if (node.type !== "satisfies_expression") return annotation === undefined ? value : type
  // An object keeps its own type, and its keys are also the fields of the type that it satisfies.
  return value?.[0] === "record" && type !== null ? ["intersection", value, type] : value
}

/** Brackets after a `@type` comment are JavaScript's `as`. */
const bracketed = (node: SyntaxNode, place: Place, expected: Expression): Expression => {
  const tags = place.file.docs?.before.get(node.start)
  const tag = tags && (tagNamed(tags, "type") ?? tagNamed(tags, "satisfies"))
  if (tag?.type === undefined || tag.type === "const") return valueOf(node.named[0], place, expected)
  const type = tagType(tag, node, place)
  const value = valueOf(node.named[0], place, type)
  return tag.tag === "type" ? type : value
}

/** Whether a literal keeps its exact type: as the value of a constant or a field, or under `as const`. */
const isConstant = ({ parent }: SyntaxNode, isNested = false): boolean =>
  parent?.type === "as_expression"
    ? parent.find("const") !== undefined
    : parent?.type === "pair" || parent?.type === "object"
      ? isConstant(parent, true)
      : !isNested && (parent?.type === "public_field_definition" || parent?.parent?.child("kind")?.type === "const")

/** A name or a member, without its use: the caller knows whether it is read, written or called. */
export const targetOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "identifier":
    case "shorthand_property_identifier":
    case "shorthand_property_identifier_pattern":
      return ["name", node.text, place.scope, node.start]
    case "member_expression": {
      const object = node.child("object")
      const name = node.child("property")?.text ?? ""
      return name === "exports" && object?.text === "module" ? OWN_EXPORTS : ["member", valueOf(object, place), name]
    }
    case "subscript_expression": {
      const [object, key] = [valueOf(node.child("object"), place), node.child("index")]
      if (isString(key)) return ["member", object, keyOf(key)]
      valueOf(key, place)
      const isPath = key?.type === "identifier" || key?.type === "member_expression"
      return operationOn(
        "index",
        object,
        key?.type === "number" ? Number(key.text) || 0 : isPath ? `[${key.text}]` : keyPattern(key)
      )
    }
    case "non_null_expression":
      return targetOf(node.named[0], place)
    default:
      return valueOf(node, place)
  }
}

/** `on*` for the key `"on" + name`, or the same as a template; empty where it begins with no text. */
const keyPattern = (key: SyntaxNode | undefined): string =>
  /^(?:["']([\w$]+)["']\s*\+|`([\w$]+)\$\{)/
    .exec(key?.text ?? "")
    ?.slice(1)
    .join("")
    .concat("*") ?? ""

/** The grammar takes `x as A.B.C` for `(x as A.B).C`. */
const misreadAssertion = (node: SyntaxNode, inner: SyntaxNode, place: Place): Expression => {
  const name = lastStep(node)
  const path = memberOf(pathOf(inner.named[1], place), name.text)
  place.file.builder.use("type", path, name.start)
  return (valueOf(inner.named[0], place, typeNamed(path)), typeNamed(path))
}

const readOf = (node: SyntaxNode, place: Place): Expression => {
  const object = node.child("object")
  if (object?.type === "as_expression") return misreadAssertion(node, object, place)
  const target = targetOf(node, place)
  if (target?.[0] === "name" && target[1] === "exports" && place.file.usesExports) return OWN_EXPORTS
  if (target?.[0] !== "name" && target?.[0] !== "member") return target
  place.file.builder.use("read", target, lastStep(node).start)
  return target[0] === "name" ? target : (narrowedPath(node, place) ?? (target[1] && target))
}

/** `a += b`, `a++` and `delete a`. */
const update = (node: SyntaxNode, place: Place): Expression => {
  const subject = node.child("left") ?? node.child("argument")
  const target = written(subject, place)
  if (target?.[0] === "member" && node.type !== "unary_expression")
    place.file.builder.use("read", target, lastStep(subject!).start)
  const before = target?.[0] === "member" ? target[1] && target : target
  return unionOf([before, valueOf(node.child("right"), place, before)])
}

/** Records the calls and uses in an expression, and gives what is known of its type. */
export const valueOf = (node: SyntaxNode | undefined, place: Place, expected: Expression = null): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "identifier":
    case "shorthand_property_identifier":
    case "member_expression":
    case "subscript_expression":
      return readOf(node, place)
    case "this":
      return place.this ?? null
    case "meta_property":
      return node.text === "import.meta" ? typeNamed(["name", "ImportMeta", 0, node.start]) : null
    case "super":
      return superOf(place, place.owner?.side ?? "instance")
    case "call_expression":
    case "new_expression":
      return call(node, place, expected)
    case "jsx_element":
    case "jsx_self_closing_element":
      return (element(node, place), null)
    case "parenthesized_expression":
      return bracketed(node, place, expected)
    case "instantiation_expression":
      return (typeArgumentsOf(node, place), valueOf(node.named[0], place, expected))
    case "non_null_expression":
    case "jsx_expression":
      return valueOf(node.named[0], place, expected)
    case "sequence_expression":
      return node.named.map((each) => valueOf(each, place)).at(-1) ?? null
    case "as_expression":
    case "satisfies_expression":
    case "type_assertion":
      return assertion(node, place, expected)
    case "await_expression":
      return operationOn("await", valueOf(node.named[0], place))
    case "arrow_function":
    case "function_expression":
    case "generator_function":
      return anonymous(node, place, expected)
    case "class":
      return ["definition", place.file.read.class(node, place, node.child("name")?.text ?? "anonymous")]
    case "object":
      return objectLiteral(node, place, expected)
    case "array":
      return arrayLiteral(node, place, expected)
    case "ternary_expression": {
      const test = node.child("condition")
      valueOf(test, place)
      return unionOf([
        valueOf(node.child("consequence"), narrowedBy(place, test, true), expected),
        valueOf(node.child("alternative"), narrowedBy(place, test, false), expected)
      ])
    }
    case "binary_expression":
      return binary(node, place, expected)
    case "assignment_expression":
      return assignment(node, place)
    case "augmented_assignment_expression":
    case "update_expression":
      return update(node, place)
    case "unary_expression":
      return (node.find("delete") ? update(node, place) : valueOf(node.child("argument"), place), null)
    case "string":
      return isConstant(node) ? literal(node) : null
    case "type_annotation":
    case "type_arguments":
      return (typeOf(node, place), null)
    default:
      for (const child of node!.children) if (child.isNamed) valueOf(child, place)
      return null
  }
}
