import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { lastName } from "./syntax.js"

const WRAPPERS = new Set([
  "Optional",
  "Annotated",
  "Final",
  "ClassVar",
  "Required",
  "NotRequired",
  "ReadOnly",
  "InitVar",
  "Mapped"
])
const UNINFORMATIVE = new Set([
  "Any",
  "object",
  "str",
  "int",
  "bool",
  "float",
  "bytes",
  "TypeGuard",
  "TypeIs",
  "NoReturn",
  "TypeAlias"
])

// Annotations may name what is defined further down.
export const END = Number.MAX_SAFE_INTEGER

/** Whether a name is in the annotation of a variable of that same name. */
const isOwnAnnotation = (name: SyntaxNode): boolean => {
  let node = name.parent
  while (node !== undefined && node.type !== "assignment" && node.type !== "block") node = node.parent
  return node?.child("left")?.text === name.text
}

/** The name or the dotted path that a node is. */
export const typePath = (node: SyntaxNode | undefined, place: Place, at: number): Expression => {
  if (node?.type === "identifier") {
    // In a class, `date: date` means the type from outside.
    const isOuter = at === END && place.isInClassBody && (/^[a-z]/.test(node.text) || isOwnAnnotation(node))
    return ["name", node.text, place.scope, isOuter ? node.start : at]
  }
  if (node?.type === "type") return typePath(node.named[0], place, at)
  const isDotted = node?.type === "attribute" || node?.type === "member_type"
  return isDotted ? memberOf(typePath(node.named[0], place, at), lastName(node)) : null
}

const unwrapped = (node: SyntaxNode): SyntaxNode => (node.type === "type" ? (node.named[0] ?? node) : node)

export const typeArgumentsOf = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  (node.type === "generic_type" ? (node.find("type_parameter")?.named ?? []) : node.all("subscript")).map(unwrapped)

const applied = (node: SyntaxNode, place: Place, at: number): Expression => {
  const name = lastName(node)
  const nodes = typeArgumentsOf(node)
  const types = () => nodes.map((each) => typeOf(each, place, at))
  if (WRAPPERS.has(name)) return typeOf(nodes[0], place, at)
  switch (name) {
    case "Literal":
      return null
    case "Union":
      return unionOf(types())
    case "Type":
    case "type":
      return operationOn("classOf", typeOf(nodes[0], place, at))
    case "Tuple":
    case "tuple":
      return nodes[1]?.type === "ellipsis" ? standard("list", typeOf(nodes[0], place, at)) : ["tuple", ...types()]
    case "Callable": {
      const parameters = nodes[0]?.type === "list" ? nodes[0].named.map((each) => typeOf(each, place, at)) : []
      return ["function", place.file.builder.callable({ parameters, returns: typeOf(nodes[1], place, at) })]
    }
    default:
      return UNINFORMATIVE.has(name) ? null : typeNamed(typePath(node.named[0], place, at), types())
  }
}

/** The annotation inside a string. */
export const unquoted = (node: SyntaxNode, place: Place): SyntaxNode | undefined => {
  const content = node.find("string_content")
  const parsed = content && place.file.source.parse(`(${content.text})`, content.start - 1)
  return parsed?.hasError === false ? parsed.named[0] : undefined
}

const quoted = (node: SyntaxNode, place: Place): Expression => {
  const content = node.find("string_content")
  if (content === undefined) return null
  if (/^\w+$/.test(content.text))
    return content.text === "Self" ? (place.self ?? null) : typeNamed(["name", content.text, place.scope, END])
  return typeOf(unquoted(node, place), place)
}

/** A value of the type that an annotation names, as seen at the offset `at`. */
export const typeOf = (node: SyntaxNode | undefined, place: Place, at = END): Expression => {
  switch (node?.type) {
    case "type":
    case "expression_statement":
    case "parenthesized_expression":
      return typeOf(node.named[0], place, at)
    case "identifier":
    case "attribute":
    case "member_type": {
      const name = lastName(node)
      if (name === "Self") return place.self ?? null
      return UNINFORMATIVE.has(name) || name === "Final" || name === "ClassVar"
        ? null
        : typeNamed(typePath(node, place, at))
    }
    case "subscript":
    case "generic_type":
      return applied(node, place, at)
    case "binary_operator":
    case "union_type":
    case "tuple":
      return unionOf(node.named.map((each) => typeOf(each, place, at)))
    case "string":
      return quoted(node, place)
    default:
      return null
  }
}

/** An annotation decides the type. What is assigned still tells the flow of values which functions are held. */
export const typedAs = (declared: Expression, assigned: Expression): Expression =>
  declared && assigned ? ["union", declared, ["operation", "possibly", 0, assigned]] : (declared ?? assigned)

const TYPING =
  /^(Union|Optional|Callable|Literal|Annotated|Type|type|Tuple|tuple|List|list|Dict|dict|set|frozenset|FrozenSet|Collection|Coroutine|Awaitable|(Mutable)?(Mapping|Sequence|Set)|(Async)?(Iterable|Iterator|Generator|ContextManager))$/

/** Whether the value of an assignment can only be a type, as in `Ids = list[int]`. */
export const isPlainlyType = (node: SyntaxNode | undefined): boolean =>
  node?.type === "binary_operator"
    ? node.child("operator")?.type === "|" && node.named.some((side) => side.type === "none" || isPlainlyType(side))
    : node?.type === "subscript" && TYPING.test(lastName(node))
