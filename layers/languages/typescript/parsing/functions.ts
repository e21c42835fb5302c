import type { Expression } from "../../../../schemas/expression.js"
import type { Definition } from "../../../../schemas/facts.js"
import { operationOn, some, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { define } from "./definitions.js"
import { destructure } from "./patterns.js"
import type { Place } from "./Place.js"

/** Opens a scope with a declaration's type parameters. */
export const generics = (
  node: SyntaxNode,
  outer: Place
): { readonly place: Place; readonly variables: Array<number> | undefined } => {
  const { builder, read } = outer.file
  const place = { ...outer, scope: builder.scope(outer.scope) }
  const variables = node.child("type_parameters")?.named.map((parameter) => {
    const name = parameter.child("name")?.text ?? ""
    const bound = read.type(parameter.child("constraint")?.named[0], place)
    const fallback = read.type(parameter.child("value")?.named[0], place) ?? undefined
    const variable = builder.typeVariable({ name, bounds: bound ? [bound] : undefined, fallback })
    builder.bind(place.scope, { name, value: ["variable", variable], space: "type" })
    return variable
  })
  return { place, variables }
}

export const parametersOf = (node: SyntaxNode): ReadonlyArray<SyntaxNode> => {
  const single = node.child("parameter")
  return single
    ? [single]
    : (node.child("parameters")?.named ?? []).filter((each) => each.child("pattern")?.type !== "this")
}

/** Reads a function's signature and body, and gives its callable. `context` is the function type that is expected. */
export const callable = (node: SyntaxNode, outer: Place, context: Expression = null): number => {
  const { builder, read } = outer.file
  const { place: signature, variables } = generics(node, outer)
  const { scope } = signature
  const given = parametersOf(node)
  const index = builder.callable({
    parameters: [],
    returns: null,
    context: context ?? undefined,
    typeVariables: variables
  })
  const made = builder.facts.callables[index]!
  const annotation = node.child("return_type") ?? node.child("type")
  const declared = read.type(annotation, signature)
  const isAsync = node.find("async") !== undefined
  const expected = declared ?? operationOn("get", context)
  const returns = { values: [] as Array<Expression>, expected: isAsync ? operationOn("await", expected) : expected }
  const typedThis = node.child("parameters")?.named.find((each) => each.child("pattern")?.type === "this")
  const self = typedThis ? read.type(typedThis.child("type"), signature) : outer.this
  const place: Place = { ...signature, functionScope: scope, exports: undefined, isAmbient: false, returns, this: self }

  made.parameters = given.map((parameter, position) => {
    const written = parameter.child("type")
    const type = read.type(written, place)
    const fallback = read.value(parameter.child("value"), place, type)
    const isRest = parameter.child("pattern")?.type === "rest_pattern"
    const inferred: Expression =
      context && !isRest ? ["parameter", index, position] : fallback?.[0] === "result" ? fallback : null
    destructure(parameter.child("pattern") ?? parameter, written ? type : inferred, place, (name, value) =>
      builder.bind(scope, { name: name.text, value, space: "value" })
    )
    if (isRest) made.hasRest = true
    else if (parameter.type === "required_parameter" && !parameter.child("value")) made.required = position + 1
    return type
  })

  const body = node.child("body")
  if (body?.type === "statement_block") read.statements(body.children, place)
  else if (body !== undefined) returns.values.push(read.value(body, place, returns.expected))
  const inferred = node.find("*") ? null : unionOf(returns.values)
  made.returns = annotation
    ? declared
    : isAsync && inferred
      ? standard("Promise", operationOn("await", inferred))
      : inferred
  const predicate =
    annotation?.find("type_predicate") ?? (annotation?.type === "type_predicate" ? annotation : undefined)
  if (predicate && predicate.child("name")?.text === given[0]?.child("pattern")?.text)
    made.proves = read.type(predicate.child("type"), signature)
  return index
}

const parameterName = (parameter: SyntaxNode): string =>
  oneLine((parameter.child("pattern") ?? parameter).text).replace(/^\.\.\./, "")

export interface Naming {
  readonly name: string
  /** The declaration that the function is the value of; by default the function itself. */
  readonly declaration?: SyntaxNode
  readonly expected?: Expression | undefined
  readonly details?: Partial<Definition>
  /** The definition that earlier overloads have begun. */
  readonly overloads?: number | undefined
}

/** Defines a function that has a name. The calls inside it are its own. */
export const namedFunction = (
  node: SyntaxNode,
  { details, expected = null, declaration = node, name, overloads }: Naming,
  place: Place
): number => {
  const { builder, isJavaScript } = place.file
  const { definitions } = builder.facts
  const annotation = node.child("return_type")
  const body = node.child("body")
  const added = define(place, "function", name, declaration, body, {
    isAsync: node.find("async") !== undefined || undefined,
    parameters: some(parametersOf(node).map(parameterName)),
    returnType: annotation && headOf(annotation, annotation.end).replace(/^:\s*/, ""),
    ...details
  })
  const index = overloads ?? added
  const earlier = definitions[overloads ?? -1]
  if (earlier !== undefined) {
    const latest = definitions.pop()!
    definitions[index] = body ? { ...latest, docstring: latest.docstring ?? earlier.docstring } : earlier
  }
  let inside: Place = { ...place, parent: index, caller: index }
  if (node.type === "function_declaration" || node.type === "function_expression") {
    const isConstructor = isJavaScript && /^[A-Z]/.test(name) && !(declaration !== node && place.owner)
    if (isConstructor) definitions[index]!.members = builder.scope()
    if (isConstructor)
      inside = { ...inside, this: typeNamed(["definition", index]), owner: { index, side: "instance", isConstructor } }
    else if (declaration === node || declaration.type === "variable_declarator")
      inside = { ...inside, this: undefined, owner: undefined }
  }
  if (node.type !== "function_declaration" && declaration !== node && node.child("name")) {
    inside = { ...inside, scope: builder.scope(place.scope) }
    builder.bind(inside.scope, { name: node.child("name")!.text, value: ["definition", index], space: "value" })
  }
  const signature = callable(node, inside, expected)
  // Callers see the overloads, never the implementation.
  definitions[index]!.callables =
    earlier?.callables && body ? earlier.callables : [...(earlier?.callables ?? []), signature]
  return index
}

/** The bodiless function of this name that was defined just before, whose overload or implementation comes next. */
const openOverloads = (place: Place, scope: number, name: string, variant?: string): number | undefined => {
  const { definitions, scopes } = place.file.builder.facts
  const latest = scopes[scope]!.bindings.findLast((binding, at, all) => binding.name === name || at < all.length - 8)
  const index = latest?.name === name && latest.value?.[0] === "definition" ? latest.value[1] : undefined
  const earlier = definitions[index ?? -1]
  return earlier?.kind === "function" && earlier.variant === variant && bodiless.has(earlier) ? index : undefined
}

const bodiless = new WeakSet<Definition>()

/** `namedFunction` for a declaration that may be one of several overloads. Gives nothing if it continued another. */
export const overloadable = (node: SyntaxNode, naming: Naming, scope: number, place: Place): number | undefined => {
  const overloads = openOverloads(place, scope, naming.name, naming.details?.variant)
  const index = namedFunction(node, { ...naming, overloads }, place)
  if (node.child("body") === undefined) bodiless.add(place.file.builder.facts.definitions[index]!)
  return overloads === undefined ? index : undefined
}
