// The members of classes, interfaces, object types and object literals.
import type { Expression } from "../../../../schemas/expression.js"
import type { Binding, Visibility } from "../../../../schemas/facts.js"
import { memberOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { ABSENT, CALL_SIGNATURE, CONSTRUCT_SIGNATURE, CONSTRUCTOR, INDEX_SIGNATURE } from "../names.js"
import { defineVariable } from "./definitions.js"
import { tagsOf } from "./docComments.js"
import { documentedType } from "./docTypes.js"
import { isOwnExport } from "./exportedValues.js"
import { callable, initialisedFunction, overloadable, parametersOf } from "./functions.js"
import type { Place } from "./Place.js"
import { keyOf, unwrapped } from "./syntax.js"

/** What members are being read into. */
export interface Container {
  readonly scope: number
  /** The class that they belong to, if any. */
  readonly class?: number | undefined
  /** Whether signatures are definitions. In a type that has no name they are not. */
  readonly isNamed: boolean
  /** For an object literal: the type that its context asks for, and what `this` is in its methods. */
  readonly expected?: Expression | undefined
  readonly methods?: Pick<Place, "this" | "owner"> | undefined
  readonly side?: Binding["side"]
  /** Its keys are a CommonJS module's exports. */
  readonly isExported?: boolean | undefined
}

/** One member, with what its modifiers say. */
interface Member {
  readonly node: SyntaxNode
  readonly name: string
  readonly accessor: "get" | "set" | undefined
  readonly details: { readonly variant: string | undefined; readonly visibility: Visibility }
  readonly expected: Expression
  readonly place: Place
  /** In an object literal, only methods and `function`s have the object for `this`. */
  readonly asMethod: Place
  readonly bind: (value: Expression, definition?: number) => void
}

export const visibilityOf = (member: SyntaxNode, name: string, { file }: Place): Visibility => {
  const written =
    member.find("accessibility_modifier")?.text ??
    tagsOf(member, file.docs).find(({ tag }) => tag === "private" || tag === "protected")?.tag
  return written === "private" || written === "protected" ? written : name.startsWith("#") ? "private" : "public"
}

const memberAt = (node: SyntaxNode, container: Container, outer: Place): Member => {
  const { builder, read } = outer.file
  const key = node.child("name") ?? node.child("key") ?? node
  const name = keyOf(key)
  const isStatic = node.find("static") !== undefined || node.find("static get") !== undefined
  const accessor = node.find("get") || node.find("static get") ? "get" : node.find("set") ? "set" : undefined
  const index = container.class
  const isConstructor = name === CONSTRUCTOR
  const side = index === undefined ? container.side : isStatic || isConstructor ? "static" : "instance"
  const place: Place =
    index === undefined
      ? outer
      : {
          ...outer,
          owner: { index, side: isStatic ? "static" : "instance", isConstructor },
          this: isStatic ? ["operation", "value", 0, ["definition", index]] : outer.this
        }
  // An object literal may be what a CommonJS module exports, whose classes are types too.
  const space = container.methods === undefined ? "value" : undefined
  const expected = memberOf(container.expected ?? null, name)
  if (key.type === "computed_property_name") read.value(key.named[0], outer)
  else if (container.methods === undefined) builder.use("write", expected, key.start)
  else builder.use("write", expected ?? ["member", null, name], key.start, container.scope)
  return {
    node,
    name,
    accessor,
    details: {
      variant: [isStatic && "static", accessor].filter(Boolean).join("-") || undefined,
      visibility: visibilityOf(node, name, outer)
    },
    expected,
    place,
    asMethod: container.methods ? { ...place, ...container.methods } : place,
    bind: (value, definition) => builder.bind(container.scope, { name, value, side, definition, space })
  }
}

/** Defines the fields that a constructor's parameters declare. Its parameters are bound in `scope`. */
const parameterFields = ({ node, place }: Member, container: Container, scope: number): Array<string> =>
  parametersOf(node).flatMap((parameter) => {
    if (!parameter.find("accessibility_modifier") && !parameter.find("readonly")) return []
    const { builder } = place.file
    const name = parameter.child("pattern")?.text ?? ""
    const definition = defineVariable(place, "field", name, parameter, {
      visibility: visibilityOf(parameter, name, place)
    })
    // The parameter and the field are one declaration, so a use of either is a use of it.
    const own = builder.facts.scopes[scope]!.bindings.find((binding) => binding.name === name)
    if (own !== undefined) own.definition = definition
    builder.bind(container.scope, { name, value: own?.value ?? null, side: "instance", definition })
    return name
  })

const method = (member: Member, container: Container): Array<string> => {
  const { accessor, asMethod, bind, details, expected, name, node, place } = member
  const nextScope = place.file.builder.facts.scopes.length
  const index = container.isNamed
    ? overloadable(node, { name, details, expected }, container.scope, asMethod)
    : undefined
  const value: Expression = !container.isNamed
    ? ["function", callable(node, place)]
    : index === undefined
      ? null
      : ["definition", index]
  if (accessor !== undefined) bind(accessor === "get" ? ["operation", "get", 0, value] : null, index)
  else if (value !== null) bind(value)
  return name === CONSTRUCTOR && container.class !== undefined ? parameterFields(member, container, nextScope) : []
}

const propertySignature = ({ bind, details, name, node, place }: Member, { isNamed }: Container): Array<string> => {
  const index = isNamed ? defineVariable(place, "field", name, node, details) : undefined
  const type = place.file.read.type(node.child("type"), isNamed ? { ...place, parent: index } : place, isNamed)
  // A tag that may be left out does not rule its type out of a union where a test finds it missing.
  const isOptionalTag = type?.[0] === "operation" && type[1] === "literal" && node.find("?") !== undefined
  bind(isOptionalTag ? ["union", type, ABSENT] : type, index)
  return [name]
}

/** The Constant or the Class that an exported key names. */
const exportedKey = ({ expected, name, node, place }: Member, declared: Expression | undefined): Expression => {
  const { builder, read } = place.file
  const value = unwrapped(node.child("value"))
  if (value?.type === "class") return ["definition", read.class(value, place, name)]
  const index = defineVariable(place, "constant", name, node, { visibility: "public" })
  const assigned = read.value(node.child("value"), { ...place, parent: index }, declared ?? expected)
  builder.facts.definitions[index]!.value = declared ?? assigned
  return ["definition", index]
}

/** A class's field, or a key of an object literal, which is no definition unless it holds a function or is exported. */
const property = (member: Member, { isExported }: Container): Array<string> => {
  const { asMethod, bind, details, expected, name, node, place } = member
  const { read } = place.file
  const [given, annotation] = [node.child("value"), node.child("type")]
  const declared = annotation ? read.type(annotation, place) : documentedType(node, place)
  const naming = { name, declaration: node, expected, details: { ...details, value: declared ?? undefined } }
  const held = initialisedFunction(given, naming, place, asMethod)
  if (held !== undefined) return (bind(["definition", held]), [])
  if (isExported && node.child("key")?.type !== "computed_property_name" && isOwnExport(unwrapped(given)))
    return (bind(exportedKey(member, declared)), [])
  const index = node.type === "pair" ? undefined : defineVariable(place, "field", name, node, details)
  const assigned = read.value(given, place, declared ?? expected)
  bind(declared === undefined ? assigned : declared, index)
  return [name]
}

const readMember = (node: SyntaxNode, container: Container, place: Place): Array<string> | void => {
  const { builder, read } = place.file
  const bind = (name: string, value: Expression) => builder.bind(container.scope, { name, value })
  switch (node.type) {
    case "method_definition":
    case "method_signature":
    case "abstract_method_signature":
      return method(memberAt(node, container, place), container)
    case "property_signature":
      return propertySignature(memberAt(node, container, place), container)
    case "public_field_definition":
    case "pair":
      return property(memberAt(node, container, place), container)
    case "shorthand_property_identifier":
      return memberAt(node, container, place).bind(read.value(node, place))
    case "spread_element":
      return builder.spread(container.scope, read.value(node.named[0], place, container.expected))
    case "call_signature":
      return bind(CALL_SIGNATURE, ["function", callable(node, place)])
    case "construct_signature":
      return bind(CONSTRUCT_SIGNATURE, ["function", callable(node, place)])
    case "index_signature":
      read.type(node.child("index_type"), place)
      return bind(INDEX_SIGNATURE, read.type(node.child("type"), place))
    case "class_static_block":
      return read.statements(node.named, {
        ...place,
        this: ["operation", "value", 0, ["definition", container.class ?? 0]]
      })
    case "ERROR":
      return members(node.named, container, place)
  }
}

/** Reads members into a container, and gives the names of the fields among them. */
export const members = (nodes: ReadonlyArray<SyntaxNode>, container: Container, place: Place): Array<string> =>
  nodes.flatMap((node) => readMember(node, container, place) ?? [])

export const typeMembers = (node: SyntaxNode, place: Place, isNamed: boolean): Expression => {
  const scope = place.file.builder.scope()
  members(node.named, { scope, isNamed }, place)
  return ["record", scope]
}
