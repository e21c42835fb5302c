// Types as written, with the fields and methods of structs and interfaces, and functions' signatures.
import type { Expression } from "../../../../schemas/expression.js"
import type { Callable, Definition, UseKind } from "../../../../schemas/facts.js"
import { some, standard } from "../../../code/parsing/expressions.js"
import { headOf } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { BASIC_TYPES } from "../names.js"
import { define, signatureOf } from "./define.js"
import { codeIn, firstIn, globalNamed, isCode, namesIn, type Place } from "./Place.js"

/** A pointer, slice, array, map or channel type. Its element comes last. */
export const composite = (kind: string, detail: string, ...parts: Array<Expression>): Expression => [
  "operation",
  kind,
  detail,
  ...parts
]

/** The name of a type, without its package, its arguments or a pointer to it. */
export const bareName = (node: SyntaxNode | undefined): SyntaxNode | undefined => {
  if (node === undefined || node.type === "type_identifier") return node
  return bareName(node.type === "qualified_type" ? node.child("name") : (node.child("type") ?? firstIn(node)))
}

const namedType = (node: SyntaxNode, place: Place, kind: UseKind): Expression => {
  const { builder, locals } = place.file
  const name = node.text
  const local = locals.find(name)
  // The grammar takes the `i` of `handlers[i](x)` for a type.
  if (local !== undefined && local.kind !== "definition") return local.expression
  const basic = local === undefined ? BASIC_TYPES.get(name) : undefined
  if (basic !== undefined) return standard(basic)
  const path = local?.expression ?? globalNamed(node, name)
  if (local !== undefined || name !== "error") builder.use(kind, path, node.start)
  return ["type", path]
}

const qualifiedType = (node: SyntaxNode, place: Place, kind: UseKind): Expression => {
  const name = node.child("name")
  if (name === undefined) return null
  const path: Expression = ["member", place.file.valueOf(node.child("package"), place), name.text]
  place.file.builder.use(kind, path, name.start)
  return ["type", path]
}

export const typeArgumentsOf = (node: SyntaxNode | undefined, place: Place): Array<Expression> =>
  codeIn(node).map((argument) => typeOf(argument, place))

/**
 * A value of the type that `node` writes. The members of a struct or interface in it get nodes if there is an `owner`
 * to hold them, as there is not for a table of test cases.
 */
export const typeOf = (
  node: SyntaxNode | undefined,
  place: Place,
  owner?: number,
  kind: UseKind = "type"
): Expression => {
  switch (node?.type) {
    case undefined:
      return null
    case "type_identifier":
      return namedType(node, place, kind)
    case "qualified_type":
      return qualifiedType(node, place, kind)
    case "generic_type": {
      const type = typeOf(node.child("type"), place, undefined, kind)
      const given = typeArgumentsOf(node.child("type_arguments"), place)
      return type?.[0] === "type" ? ["type", type[1], ...given] : ["operation", "index", 0, type, ...given]
    }
    case "pointer_type":
      return composite("pointer", "", typeOf(firstIn(node), place, owner))
    case "slice_type":
      return composite("slice", "", typeOf(node.child("element"), place, owner))
    case "array_type":
    case "implicit_length_array_type": {
      const length = node.child("length")
      place.file.valueOf(length, place)
      return composite(
        "array",
        length?.type === "int_literal" ? length.text : "",
        typeOf(node.child("element"), place, owner)
      )
    }
    case "map_type":
      return composite("map", "", typeOf(node.child("key"), place), typeOf(node.child("value"), place, owner))
    case "channel_type": {
      const direction = node.children[0]!.type === "<-" ? "receive" : node.find("<-") ? "send" : ""
      return composite("channel", direction, typeOf(node.child("value"), place, owner))
    }
    case "function_type":
      return ["function", signature(node, place)]
    case "struct_type":
    case "interface_type":
      return anonymousType(node, place, owner)
    case "parenthesized_type":
      return typeOf(firstIn(node), place, owner, kind)
    case "negated_type":
      return typeOf(firstIn(node), place)
    case "type_elem":
    case "type_constraint": {
      const terms = typeArgumentsOf(node, place)
      return terms.length === 1 ? terms[0]! : composite("terms", "", ...terms)
    }
    default:
      return place.file.valueOf(node, place)
  }
}

const anonymousType = (node: SyntaxNode, place: Place, owner: number | undefined): Expression => {
  if (firstIn(node.find("field_declaration_list") ?? node) === undefined) return standard(`${node.children[0]!.type}{}`)
  const { embedded, scope } = membersOf(node, place, owner)
  for (const type of embedded) place.file.builder.glob(scope, type)
  return ["record", scope]
}

/** Reads a struct or an interface into a scope of its members, and the types that it embeds. */
export const membersOf = (node: SyntaxNode, place: Place, owner: number | undefined) => {
  const { builder } = place.file
  const scope = builder.scope()
  const embedded: Array<Expression> = []
  for (const member of (node.find("field_declaration_list") ?? node).children) {
    if (member.type === "field_declaration") fields(member, scope, embedded, place, owner)
    else if (member.type === "method_elem") requiredMethod(member, scope, place, owner)
    else if (member.type === "type_elem") embedded.push(typeOf(member, place))
  }
  return { scope, embedded }
}

const fields = (node: SyntaxNode, scope: number, embedded: Array<Expression>, place: Place, owner?: number): void => {
  const [written, listed] = [node.child("type"), namesIn(node)]
  const names = (listed.length > 0 ? listed.map(({ text }) => text) : [bareName(written)?.text ?? "_"]).filter(
    (name) => name !== "_"
  )
  const defined =
    owner === undefined ? [] : names.map((name) => define("field", name, node, signatureOf(node), owner, place))
  const tags = node.child("tag")?.text.match(/[^\s`":]+:"(?:[^"\\]|\\.)*"/g) ?? undefined
  if (tags !== undefined) for (const index of defined) place.file.builder.facts.definitions[index]!.decorators = tags
  const type = typeOf(written, place, defined[0])
  const value = listed.length === 0 && node.find("*") ? composite("pointer", "", type) : type
  if (listed.length === 0) embedded.push(type)
  names.forEach((name, index) => place.file.builder.bind(scope, { name, value, definition: defined[index] }))
}

const requiredMethod = (node: SyntaxNode, scope: number, place: Place, owner: number | undefined): void => {
  const { builder } = place.file
  const name = node.child("name")?.text ?? ""
  if (owner === undefined) return builder.bind(scope, { name, value: ["function", signature(node, place)] })
  const index = define("function", name, node, headOf(node, node.end), owner, place)
  describeFunction(builder.facts.definitions[index]!, node, signature(node, place))
  builder.bind(scope, { name, value: ["definition", index] })
}

export const describeFunction = (definition: Definition, node: SyntaxNode, callable: number): void => {
  const result = node.child("result")
  definition.callables = [callable]
  definition.parameters = some(
    codeIn(node.child("parameters"))
      .flatMap(namesIn)
      .map(({ text }) => text)
      .filter((name) => name !== "_")
  )
  definition.returnType = result && headOf(result, result.end)
}

type Named = Array<readonly [name: SyntaxNode, type: Expression]>

/** One type for each parameter or result in a list. */
const listedTypes = (list: SyntaxNode | undefined, place: Place, named: Named | undefined): Array<Expression> => {
  const types: Array<Expression> = []
  for (const parameter of list?.children ?? []) {
    if (!isCode(parameter)) continue
    const written = typeOf(parameter.child("type"), place)
    const type = parameter.type === "variadic_parameter_declaration" ? composite("slice", "", written) : written
    const count = types.length
    for (const name of parameter.children) {
      if (name.field !== "name" || !name.isNamed) continue
      types.push(type)
      named?.push([name, type])
    }
    if (types.length === count) types.push(type)
  }
  return types
}

/** Adds the signature of a function or a function type. Its named parameters and results go into `named`. */
export const signature = (node: SyntaxNode, place: Place, named?: Named): number => {
  const [list, result] = [node.child("parameters"), node.child("result")]
  const parameters = listedTypes(list, place, named)
  const results =
    result?.type === "parameter_list" ? listedTypes(result, place, named) : result ? [typeOf(result, place)] : []
  const callable: Callable = { parameters, returns: results.length === 1 ? results[0]! : ["tuple", ...results] }
  if (list?.find("variadic_parameter_declaration")) callable.hasRest = true
  return place.file.builder.callable(callable)
}

/** Declares type parameters in the current block. All are declared first, since a constraint may name a later one. */
export const typeParameters = (list: SyntaxNode | undefined, place: Place): Array<number> | undefined => {
  if (list === undefined) return undefined
  const { builder, locals } = place.file
  const groups = codeIn(list).map((group) => ({
    constraint: group.child("type"),
    variables: namesIn(group).map(({ text: name }) => {
      const variable = builder.typeVariable({ name })
      locals.declareTypeVariable(name, ["variable", variable])
      return variable
    })
  }))
  return groups.flatMap(({ constraint, variables }) => {
    const bounds = [typeOf(constraint, place)]
    for (const variable of variables) builder.facts.typeVariables[variable]!.bounds = bounds
    return variables
  })
}
