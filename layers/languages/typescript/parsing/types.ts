import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { LIB } from "../prelude.js"
import { callable } from "./functions.js"
import { typeMembers } from "./members.js"
import type { Place } from "./Place.js"
import { argumentsOf, isString, keyOf, lastStep } from "./syntax.js"

/** Built-in types that compute with their argument. */
const COMPUTED = new Map([
  ["ReturnType", "get"],
  ["Awaited", "await"],
  ["InstanceType", "instance"],
  ["Parameters", "parameters"],
  ["ConstructorParameters", "parameters"],
  ["Extract", "narrow"],
  ["Exclude", "exclude"]
])

/** Those that only the prelude has. */
const PRELUDE_COMPUTED = new Map([
  ...COMPUTED,
  ["Flat", "flat"],
  ["AllAwaited", "awaitAll"],
  ["Props", "componentProps"]
])

export const literal = (node: SyntaxNode | undefined): Expression =>
  isString(node) || node?.type === "true" || node?.type === "false" ? ["operation", "literal", keyOf(node)] : null

/** A path as an expression. It records no use. */
export const pathOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  switch (node?.type) {
    case "identifier":
    case "type_identifier":
      // The parser is shown some `import("…")` types as one long name.
      return node.text.endsWith(")")
        ? ["operation", "module", /["'](.*)["']/.exec(node.text)?.[1] ?? ""]
        : ["name", node.text, place.scope, node.start]
    case "nested_type_identifier":
    case "nested_identifier":
    case "member_expression":
      return memberOf(pathOf(node.named[0], place), lastStep(node).text)
    case "call_expression":
      return node.child("function")?.type === "import" ? ["operation", "module", keyOf(argumentsOf(node)[0])] : null
    case "this":
      return place.this ?? null
    default:
      return null
  }
}

/** A type's name, as a use of it and of the namespaces before it. */
const typePath = (node: SyntaxNode | undefined, place: Place): Expression => {
  const path = pathOf(node, place)
  if (node !== undefined && path?.[0] !== "operation") place.file.builder.use("type", path, lastStep(node).start)
  return path
}

/** A value's name in a type, as after `typeof`, with each step as a use. */
const valuePath = (node: SyntaxNode | undefined, place: Place): Expression => {
  if (node?.type === "instantiation_expression") return (typeArgumentsOf(node, place), valuePath(node.named[0], place))
  if (node?.type === "subscript_expression") return place.file.read.value(node, place)
  const isMember = node?.type === "member_expression" || node?.type === "nested_identifier"
  const path = isMember ? memberOf(valuePath(node.named[0], place), lastStep(node).text) : pathOf(node, place)
  if (path?.[0] === "name" || path?.[0] === "member")
    place.file.builder.use("type", path, lastStep(node!).start, "value")
  return path
}

export const typeArgumentsOf = (node: SyntaxNode, place: Place): Array<Expression> | undefined =>
  node.child("type_arguments")?.named.map((each) => typeOf(each, place))

const flattened = (node: SyntaxNode, type = node.type): ReadonlyArray<SyntaxNode> => {
  const parts: Array<SyntaxNode> = []
  let rest: SyntaxNode | undefined = node
  for (; rest?.type === type; rest = rest.named.at(-2)) parts.push(rest.named.at(-1)!)
  return (rest ? [...parts, rest] : parts).reverse()
}

/** The strings in `"a" | "b"`. */
const keysIn = (node: SyntaxNode | undefined): ReadonlyArray<SyntaxNode> =>
  node === undefined ? [] : flattened(node, "union_type").flatMap((each) => each.find("string") ?? [])

const withTypeNames = (place: Place, names: ReadonlyArray<string>): Place => {
  if (names.length === 0) return place
  const scope = place.file.builder.scope(place.scope)
  for (const name of names) place.file.builder.bind(scope, { name, value: null, space: "type" })
  return { ...place, scope }
}

/** `{ [K in keyof T]: … }` has the members of `T`, and any other mapped type one type, or the key, for every key. */
const mappedType = (signature: SyntaxNode, clause: SyntaxNode, outer: Place): Expression => {
  const [name = "", keys] = [clause.child("name")?.text, clause.child("type")]
  const place = withTypeNames(outer, [name])
  const source = keys?.type === "index_type_query" ? keys.named[0] : undefined
  const [from, template] = [typeOf(source ?? keys, place), typeOf(signature.child("type"), place)]
  typeOf(clause.child("alias"), place)
  const isKey = signature.child("type")?.named[0]?.text === name
  if (source === undefined) return isKey ? ["operation", "keys", 0] : standard("Record", null, template)
  const isCopy = signature.child("type")?.named[0]?.text === `${source.text}[${name}]`
  return isCopy ? from : ["operation", "mapped", 0, from, template]
}

const conditionalType = (node: SyntaxNode, place: Place, isNamed: boolean): Expression => {
  // What `infer` names is unknown, and must not be mistaken for a namesake outside.
  const inferred = node.child("right")?.text.matchAll(/\binfer\s+([\w$]+)/g) ?? []
  const inside = withTypeNames(
    place,
    Array.from(inferred, ([, name]) => name!)
  )
  typeOf(node.child("left"), place)
  typeOf(node.child("right"), inside)
  const branches = [
    typeOf(node.child("consequence"), inside, isNamed),
    typeOf(node.child("alternative"), place, isNamed)
  ]
  return branches.every((each) => each === null) ? null : ["operation", "either", 0, ...branches]
}

const genericType = (node: SyntaxNode, place: Place, isNamed: boolean, returns: Expression = null): Expression => {
  const written = node.child("type_arguments")?.named ?? []
  const name = node.child("name")?.text ?? ""
  const given = written.map((each, at) => typeOf(each, place, isNamed && !(name === "Extract" && at === 1)))
  const [first = null] = given
  const computed = (place.file.source.path === LIB ? PRELUDE_COMPUTED : COMPUTED).get(name)
  // A loaded type may have a built-in one's name, so the name is still a use.
  if (computed !== undefined)
    return (typePath(node.child("name"), place), operationOn("defer", first, computed, ...given.slice(1)))
  // JSDoc's `function(A): R` and `Object<K, V>`
  if (name === "function") return ["function", place.file.builder.callable({ parameters: given, returns })]
  if (name === "Object") return standard("Record", ...given)
  // The compiler does not tie these keys to members, but whoever renames one must see them.
  const keys = name === "Pick" || name === "Omit" ? keysIn(written[1]) : []
  for (const key of keys) place.file.builder.use("type", ["member", null, keyOf(key)], key.start, "value")
  if (keys.length > 0 && node.parent?.type !== "implements_clause")
    return operationOn(name.toLowerCase(), first, keys.map(keyOf).join("|"))
  return typeNamed(typePath(node.child("name"), place), given)
}

const indexedType = (node: SyntaxNode, place: Place): Expression => {
  const [written, key] = node.named
  const object = typeOf(written, place)
  const keys = keysIn(key)
  for (const each of keys) place.file.builder.use("type", ["member", object, keyOf(each)], each.start, "value")
  if (keys.length > 0) return unionOf(keys.map((each) => operationOn("defer", object, `index ${keyOf(each)}`)))
  typeOf(key, place)
  if (key?.type === "index_type_query") return operationOn("defer", object, "values")
  return key?.type === "literal_type" || key?.text === "number"
    ? operationOn("defer", object, key.text === "number" ? "index " : `item ${key.text}`)
    : null
}

const isEmptyType = ({ text }: SyntaxNode): boolean => text === "undefined" || text === "null"

const unionType = (node: SyntaxNode, place: Place, isNamed: boolean): Expression => {
  const parts = flattened(node).filter((part) => !isEmptyType(part))
  const types = parts.map((part) => typeOf(part, place, isNamed))
  // Literals tell alternatives apart only where they are all that a type can be.
  return unionOf(types.includes(null) ? types.filter((_, at) => parts[at]!.type !== "literal_type") : types)
}

/** A value of a type. `isNamed` says that the type is an alias's, whose members are definitions. */
export const typeOf = (node: SyntaxNode | undefined, place: Place, isNamed = false): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "predefined_type":
      // Known, so that `text.match` is no doubt about a loaded `match`. In a union it would hide an unknown alternative.
      return node.text === "string" && node.parent?.type !== "union_type" ? ["operation", "string", 0] : null
    case "type_annotation":
    case "opting_type_annotation":
    case "omitting_type_annotation":
    case "adding_type_annotation":
    case "parenthesized_type":
    case "readonly_type":
    case "optional_type":
      return typeOf(node.named[0], place, isNamed)
    case "required_parameter":
    case "optional_parameter":
      return typeOf(node.child("type"), place)
    case "type_identifier":
    case "nested_type_identifier":
    case "member_expression":
      return typeNamed(typePath(node, place))
    case "generic_type":
      return genericType(node, place, isNamed)
    case "array_type":
      return standard("Array", typeOf(node.named[0], place, isNamed))
    case "tuple_type":
      return ["tuple", ...node.named.map((each) => typeOf(each, place, isNamed))]
    case "union_type":
      return unionType(node, place, isNamed)
    case "intersection_type": {
      const parts = flattened(node)
      return parts[0]?.child("name")?.text === "function"
        ? genericType(parts[0], place, false, typeOf(parts[1], place))
        : ["intersection", ...parts.map((each) => typeOf(each, place, isNamed))]
    }
    case "function_type":
    case "constructor_type":
      return ["function", callable(node, place)]
    case "object_type": {
      const signature = node.find("index_signature")
      const clause = signature?.find("mapped_type_clause")
      return signature && clause ? mappedType(signature, clause, place) : typeMembers(node, place, isNamed)
    }
    case "type_query":
      return operationOn("value", valuePath(node.named[0], place))
    case "this_type":
      return place.this ?? null
    case "lookup_type":
      return indexedType(node, place)
    case "conditional_type":
      return conditionalType(node, place, isNamed)
    case "infer_type":
      return (typeOf(node.named[1], place), null)
    case "literal_type":
      return literal(node.named[0])
    default:
      for (const child of node!.children) if (child.isNamed) typeOf(child, place)
      return null
  }
}
