import type { Expression } from "../../../../schemas/expression.js"
import type { Binding, Visibility } from "../../../../schemas/facts.js"
import { memberOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CALL_SIGNATURE, CONSTRUCT_SIGNATURE, CONSTRUCTOR, INDEX_SIGNATURE } from "../names.js"
import { callable, namedFunction, overloadable, parametersOf } from "./functions.js"
import type { Place } from "./Place.js"
import { unwrapped, isFunction, keyOf } from "./syntax.js"

/** What members are being read into. */
export interface Container {
  readonly scope: number
  /** The class or interface; none for an object literal or a structural type. */
  readonly type?: number | undefined
  /** For an object literal, the type that its context asks for. */
  readonly expected?: Expression | undefined
  /** Whether bodiless methods are definitions. In a type that has no name they are only signatures. */
  readonly isNamed: boolean
}

const visibilityOf = (member: SyntaxNode, name: string): Visibility => {
  const written = member.find("accessibility_modifier")?.text
  return written === "private" || written === "protected" ? written : name.startsWith("#") ? "private" : "public"
}

/** Reads the members of a class, an interface, a structural type or an object literal, and gives the fields' names. */
export const members = (nodes: ReadonlyArray<SyntaxNode>, container: Container, outer: Place): Array<string> => {
  const { builder, read } = outer.file
  const fields: Array<string> = []
  const isClass = container.type !== undefined && builder.facts.definitions[container.type]!.kind === "class"

  const member = (node: SyntaxNode): void => {
    const key = node.child("name") ?? node.child("key")
    const name = keyOf(key ?? node)
    const isStatic = node.find("static") !== undefined || node.find("static get") !== undefined
    const side: Binding["side"] = isClass ? (isStatic || name === CONSTRUCTOR ? "static" : "instance") : undefined
    const bind = (bound: string, value: Expression) => builder.bind(container.scope, { name: bound, value, side })
    const owner = isClass
      ? ({
          index: container.type!,
          side: isStatic ? "static" : "instance",
          isConstructor: name === CONSTRUCTOR
        } as const)
      : undefined
    const place: Place = isClass
      ? { ...outer, owner, this: isStatic ? ["definition", container.type!] : outer.this }
      : outer
    // In an object literal, only methods and `function`s have the object for `this`.
    const asMethod: Place =
      container.expected === undefined
        ? place
        : { ...place, owner: undefined, this: ["intersection", container.expected, ["record", container.scope]] }
    const expected = memberOf(container.expected ?? null, name)
    const accessor = node.find("get") || node.find("static get") ? "get" : node.find("set") ? "set" : undefined
    const variant = [isStatic && "static", accessor].filter(Boolean).join("-") || undefined
    const details = { variant, visibility: visibilityOf(node, name) }
    if (key?.type === "computed_property_name") read.value(key.named[0], outer)

    switch (node.type) {
      case "method_definition":
      case "method_signature":
      case "abstract_method_signature": {
        const index = container.isNamed
          ? overloadable(node, { name, details, expected }, container.scope, asMethod)
          : undefined
        const value: Expression = !container.isNamed
          ? ["function", callable(node, place)]
          : index === undefined
            ? null
            : ["definition", index]
        if (value !== null && accessor !== "set") bind(name, accessor ? ["operation", "get", 0, value] : value)
        for (const parameter of name === CONSTRUCTOR && isClass ? parametersOf(node) : []) {
          if (!parameter.find("accessibility_modifier") && !parameter.find("readonly")) continue
          const field = parameter.child("pattern")?.text ?? ""
          const scope = builder.facts.scopes.findLastIndex(
            ({ bindings, parent }) => parent === place.scope && bindings.some((each) => each.name === field)
          )
          builder.bind(container.scope, {
            name: field,
            value: ["name", field, Math.max(0, scope), parameter.end],
            side: "instance"
          })
          fields.push(field)
        }
        return
      }
      case "public_field_definition":
      case "property_signature":
      case "pair": {
        const [given, annotation] = [node.child("value"), node.child("type")]
        const [declared, value] = [read.type(annotation, place), unwrapped(given)]
        if (isFunction(value)) {
          const naming = {
            name,
            declaration: node,
            expected: declared ?? expected,
            details: { ...details, value: declared ?? undefined }
          }
          return bind(name, [
            "definition",
            namedFunction(value, naming, value.type === "arrow_function" ? place : asMethod)
          ])
        }
        const assigned = read.value(given, place, declared ?? expected)
        fields.push(name)
        // A field with neither type nor value takes what the constructor gives it.
        if (annotation !== undefined || given !== undefined) bind(name, annotation ? declared : assigned)
        return
      }
      case "shorthand_property_identifier":
        return bind(name, ["name", name, place.scope, node.start])
      case "spread_element": {
        const spread = read.value(node.named[0], place)
        return spread === null ? undefined : builder.glob(container.scope, spread)
      }
      case "call_signature":
      case "construct_signature":
        return bind(node.type === "call_signature" ? CALL_SIGNATURE : CONSTRUCT_SIGNATURE, [
          "function",
          callable(node, place)
        ])
      case "index_signature":
        return bind(INDEX_SIGNATURE, node.find("mapped_type_clause") ? null : read.type(node.child("type"), place))
      case "class_static_block":
        return read.statements(node.named, place)
      case "ERROR":
        return node.named.forEach(member)
    }
  }

  nodes.forEach(member)
  return fields
}
