import type { Expression } from "../../../../schemas/expression.js"
import type { Callable, Definition } from "../../../../schemas/facts.js"
import { operationOn, some, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { decorate, define, exportedName } from "./definitions.js"
import { type Tag, tagNamed, tagsOf } from "./docComments.js"
import { documentedType, parameterTags, parameterType, tagType, templates } from "./docTypes.js"
import { destructure } from "./patterns.js"
import type { Place } from "./Place.js"
import { choicesIn, isFunction, unwrapped } from "./syntax.js"
import { handedBack, keepsSignature } from "./wrappers.js"

/** Opens a scope with a declaration's type parameters. */
export const generics = (
  node: SyntaxNode,
  outer: Place
): { readonly place: Place; readonly variables: Array<number> | undefined } => {
  const { builder, docs, read } = outer.file
  const place = { ...outer, scope: builder.scope(outer.scope) }
  const variables = node.child("type_parameters")?.named.map((parameter) => {
    const name = parameter.child("name")?.text ?? ""
    const bound = read.type(parameter.child("constraint")?.named[0], place)
    const fallback = read.type(parameter.child("value")?.named[0], place) ?? undefined
    const variable = builder.typeVariable({ name, bounds: bound ? [bound] : undefined, fallback })
    builder.bind(place.scope, { name, value: ["variable", variable], space: "type" })
    return variable
  })
  return { place, variables: variables ?? (docs && some(templates(tagsOf(node, docs), node, place))) }
}

export const parametersOf = (node: SyntaxNode): ReadonlyArray<SyntaxNode> => {
  const single = node.child("parameter")
  return single
    ? [single]
    : (node.child("parameters")?.named ?? []).filter((each) => each.child("pattern")?.type !== "this")
}

const parameterName = (parameter: SyntaxNode): string =>
  oneLine((parameter.child("pattern") ?? parameter).text).replace(/^\.\.\./, "")

/** Binds the parameters of the callable at `index`, and gives it their declared types. */
const bindParameters = (node: SyntaxNode, index: number, tags: ReadonlyArray<Tag>, place: Place): void => {
  const { builder, docs, read } = place.file
  const made = builder.facts.callables[index]!
  const described = parameterTags(tags)
  made.parameters = parametersOf(node).map((parameter, position) => {
    const [pattern, annotation] = [parameter.child("pattern") ?? parameter, parameter.child("type")]
    const isPattern = pattern.type === "object_pattern" || pattern.type === "array_pattern"
    const inline = parameter.start > node.start ? docs?.before.get(parameter.start) : undefined
    const tag =
      (inline && tagNamed(inline, "type")) ??
      (isPattern ? described[position] : described.find(({ name }) => name === parameterName(parameter)))
    const type = tag ? parameterType(tag, tags, node, place) : read.type(annotation, place)
    const isRest = pattern.type === "rest_pattern"
    const contextual: Expression = made.context && !isRest ? ["parameter", index, position] : null
    const fallback = read.value(parameter.child("value"), place, type ?? contextual)
    // What callers pass proves no type, and the flow of values follows it.
    const passed: Expression = place.file.isJavaScript && !made.context ? ["parameter", index, position] : null
    const value = annotation || tag?.type ? type : (contextual ?? unionOf([fallback, passed]))
    destructure(pattern, value, place, ({ text }, part) =>
      builder.bind(place.scope, { name: text, value: part, space: "value" })
    )
    decorate(parameter.all("decorator"), place)
    if (isRest) made.hasRest = true
    else if (parameter.type === "required_parameter" && !parameter.child("value") && !tag?.isOptional)
      made.required = position + 1
    return type
  })
}

/** What a signature says that it returns, and proves of its first argument. `undefined` if it does not say. */
const declaredResult = (
  node: SyntaxNode,
  tags: ReadonlyArray<Tag>,
  place: Place
): Pick<Callable, "returns" | "proves"> | undefined => {
  const { read } = place.file
  const isFirst = (name: string | undefined) => parametersOf(node).slice(0, 1).map(parameterName)[0] === name
  const annotation = node.child("return_type") ?? node.child("type")
  if (annotation !== undefined) {
    const predicate =
      annotation.type === "type_predicate"
        ? annotation
        : (annotation.find("asserts") ?? annotation).find("type_predicate")
    return predicate && isFirst(predicate.child("name")?.text)
      ? { returns: null, proves: read.type(predicate.child("type"), place) }
      : { returns: read.type(annotation, place) }
  }
  const tag = tagNamed(tags, "returns")
  if (tag?.type === undefined) return undefined
  const [head = "", subject] = /^\s*(?:asserts\s+)?([\w$]+)\s+is\s+/.exec(tag.type) ?? []
  const type = tagType(tag, node, place, head.length)
  return subject === undefined ? { returns: type } : { returns: null, proves: isFirst(subject) ? type : undefined }
}

/** Reads a function's signature and body, and gives its callable. `context` is the function type that is expected. */
export const callable = (node: SyntaxNode, outer: Place, context: Expression = null): number => {
  const { builder, docs, read } = outer.file
  const { place: signature, variables } = generics(node, outer)
  const tags = tagsOf(node, docs)
  const declared = declaredResult(node, tags, signature)
  const made: Callable = {
    parameters: [],
    returns: null,
    ...declared,
    context: context ?? undefined,
    typeVariables: variables
  }
  const index = builder.callable(made)
  const isAsync = node.find("async") !== undefined
  const expected = declared?.returns ?? operationOn("get", context)
  const returns = { values: [] as Array<Expression>, expected: isAsync ? operationOn("await", expected) : expected }
  const typedThis = node.child("parameters")?.named.find((each) => each.child("pattern")?.type === "this")
  const self = typedThis ? read.type(typedThis.child("type"), signature) : documentedType(node, signature, "this")
  const place: Place = {
    ...signature,
    functionScope: signature.scope,
    exports: undefined,
    isAmbient: false,
    narrowedPaths: undefined,
    returns,
    this: self === undefined ? outer.this : self,
    owner: self === undefined ? outer.owner : undefined
  }
  bindParameters(node, index, tags, place)

  const body = node.child("body")
  if (body?.type === "statement_block") read.statements(body.children, place)
  else if (body !== undefined) returns.values.push(read.value(body, place, returns.expected))
  const inferred = declared || node.find("*") ? null : unionOf(returns.values)
  if (inferred !== null) made.returns = isAsync ? standard("Promise", operationOn("await", inferred)) : inferred
  return index
}

export interface Naming {
  readonly name: string
  /** The declaration that the function is the value of; by default the function itself. */
  readonly declaration?: SyntaxNode
  readonly expected?: Expression | undefined
  readonly details?: Partial<Definition>
  /** The definition that earlier overloads have begun. */
  readonly overloads?: number | undefined
}

/** The place inside a `function`, which has a `this` of its own unless it is written as a member. */
const withOwnThis = (node: SyntaxNode, declaration: SyntaxNode, index: number, place: Place): Place => {
  const { builder, docs, isJavaScript } = place.file
  if (node.type !== "function_declaration" && node.type !== "function_expression") return place
  const definition = builder.facts.definitions[index]!
  const isMethod = declaration !== node && place.owner?.side === "instance"
  const isConstructor =
    isJavaScript && !isMethod && (/^_?[A-Z]/.test(definition.name) || !!tagNamed(tagsOf(node, docs), "class"))
  if (isConstructor) {
    definition.members = builder.scope()
    return { ...place, this: typeNamed(["definition", index]), owner: { index, side: "instance", isConstructor } }
  }
  return declaration === node || declaration.type === "variable_declarator"
    ? { ...place, this: undefined, owner: undefined }
    : place
}

/** Defines a function that has a name. The calls inside it are its own. */
export const namedFunction = (
  node: SyntaxNode,
  { declaration = node, details, expected = null, name, overloads }: Naming,
  place: Place
): number => {
  const { builder, docs } = place.file
  const { definitions } = builder.facts
  const [annotation, body] = [node.child("return_type"), node.child("body")]
  const documented = tagNamed(tagsOf(node, docs), "returns")?.type
  const type = details?.value ?? documentedType(node, place) ?? undefined
  const added = define(place, "function", name, declaration, body, {
    isAsync: node.find("async") !== undefined || undefined,
    parameters: some(parametersOf(node).map(parameterName)),
    returnType: annotation
      ? headOf(annotation, annotation.end).replace(/^:\s*/, "")
      : documented && oneLine(documented),
    ...details,
    value: type
  })
  const index = overloads ?? added
  const earlier = definitions[overloads ?? -1]
  if (earlier !== undefined) {
    const latest = definitions.pop()!
    const shown = body
      ? { ...latest, docstring: latest.docstring ?? earlier.docstring }
      : { ...earlier, endLine: latest.endLine }
    definitions[index] = { ...shown, start: earlier.start, end: latest.end }
  }
  let inside = withOwnThis(node, declaration, index, { ...place, parent: index, caller: index })
  if (node.type !== "function_declaration" && declaration !== node && node.child("name")) {
    inside = { ...inside, scope: builder.scope(place.scope) }
    builder.bind(inside.scope, { name: node.child("name")!.text, value: ["definition", index], space: "value" })
  }
  const signature = callable(node, inside, type ?? expected)
  // Callers see the overloads, never the implementation.
  definitions[index]!.callables =
    earlier?.callables && body ? earlier.callables : [...(earlier?.callables ?? []), signature]
  return index
}

/** Reads the types in `value as A as B`, and gives the last. */
export const assertedType = (node: SyntaxNode | undefined, place: Place): Expression => {
  if (node === undefined || node === unwrapped(node)) return null
  const inner = assertedType(node.named[0], place)
  return place.file.read.type(node.named[1], place) ?? inner
}

/**
 * Defines the function that a declaration's value is, or that a wrapper in it hands back. If there is none, it reads
 * nothing. `asMethod` is the place inside a `function`, where `this` differs from that of an arrow function.
 */
export const initialisedFunction = (
  written: SyntaxNode | undefined,
  naming: Naming & { readonly declaration: SyntaxNode },
  place: Place,
  asMethod = place
): number | undefined => {
  const { builder, read } = place.file
  const value = unwrapped(written)
  const node = isFunction(value) ? value : handedBack(value, naming.name, naming.declaration, place)
  if (node === undefined) return undefined
  const asserted = assertedType(written, place)
  const declared = naming.details?.value ?? asserted ?? undefined
  const inside = node.type === "arrow_function" ? place : asMethod
  if (node === value) return namedFunction(node, { ...naming, details: { ...naming.details, value: declared } }, inside)

  let index: number | undefined
  const readWrapped = (expected: Expression): Expression => {
    index = namedFunction(node, { ...naming, expected, details: { ...naming.details, value: undefined } }, inside)
    return ["function", builder.facts.definitions[index]!.callables![0]!]
  }
  const result = read.value(
    value,
    { ...place, wrapped: { nodes: [node], read: readWrapped } },
    declared ?? naming.expected
  )
  const definition = builder.facts.definitions[index ?? -1]
  if (definition !== undefined) {
    definition.value = declared ?? result
    if (!keepsSignature(value!)) definition.callables = [builder.callable({ parameters: [], returns: null })]
    definition.signature += node.type === "arrow_function" ? " => …)" : " {…})"
  }
  return index
}

/** Reads what a module exports as a whole. Each function that a condition in it may choose is a definition. */
export const chosenExport = (
  written: SyntaxNode | undefined,
  declaration: SyntaxNode,
  place: Place,
  expected: Expression = null
): Expression => {
  const nodes = choicesIn(written).filter(isFunction)
  const readChosen = (context: Expression, node: SyntaxNode): Expression => {
    const naming = { name: exportedName(node), expected: context, details: { visibility: "public" } } as const
    return ["definition", namedFunction(node, nodes.length > 1 ? naming : { ...naming, declaration }, place)]
  }
  return place.file.read.value(written, { ...place, wrapped: { nodes, read: readChosen } }, expected)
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
