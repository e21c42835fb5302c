import type { Expression } from "../../../../schemas/expression.js"
import type { Definition, DefinitionKind } from "../../../../schemas/facts.js"
import { operationOn, some, spanOf, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { parameterName } from "./patterns.js"
import { bind, newBody, type Place } from "./Place.js"
import { docstringOf, lastName, lastToken, visibilityOf } from "./syntax.js"
import { typeArgumentsOf, typeOf } from "./types.js"
import { valueOf } from "./values.js"

const ENUMS = /^(Enum|IntEnum|StrEnum|ReprEnum|Flag|IntFlag|TextChoices|IntegerChoices)$/
const BUILT_IN_DECORATORS = new Set([
  "property",
  "staticmethod",
  "classmethod",
  "overload",
  "setter",
  "getter",
  "deleter",
  "abstractmethod"
])
const BASES_WITHOUT_MEMBERS = new Set(["Generic", "Protocol", "ABC", "object"])
const IMPLICITLY_ON_CLASS = new Set(["__new__", "__init_subclass__", "__class_getitem__"])

export const define = (
  place: Place,
  kind: DefinitionKind,
  name: string,
  node: SyntaxNode,
  details: Partial<Definition>
): number => {
  const { builder, topLevel } = place.file
  const last = lastToken(node)
  const whole = node.parent?.type === "decorated_definition" ? node.parent : node
  const span = { ...spanOf(node, whole), endLine: last.endLine, end: last.end }
  const index = builder.define({
    kind,
    name,
    ...span,
    parent: place.parent,
    visibility: visibilityOf(name),
    ...details
  })
  if (place.parent === undefined) topLevel.set(name, index)
  return index
}

const decoratorsOf = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  node.parent?.type === "decorated_definition"
    ? node.parent.children.flatMap((child) => (child.type === "decorator" && child.named[0]) || [])
    : []

/** Records the calls to the decorators, and gives what a `def` and a `class` have in common. */
const header = (node: SyntaxNode, place: Place): Partial<Definition> => {
  const decorators = decoratorsOf(node)
  for (const decorator of decorators) {
    const [callee, name] = [valueOf(decorator, place), lastName(decorator)]
    if (decorator.type !== "call" && !BUILT_IN_DECORATORS.has(name))
      place.file.builder.call({ callee, name, caller: place.caller })
  }
  return {
    signature: headOf(node, node.find(":")?.start ?? node.end),
    docstring: docstringOf(node.child("body")),
    decorators: some(decorators.map((decorator) => headOf(decorator, decorator.end)))
  }
}

/** Binds the parameters in the square brackets of PEP 695. */
export const typeParameters = (list: SyntaxNode | undefined, scope: number, place: Place): Array<number> =>
  (list?.named ?? []).map((parameter) => {
    const name = /\w+/.exec(parameter.text)?.[0] ?? ""
    const bound = parameter.named[0]?.type === "constrained_type" ? typeOf(parameter.named[0].named[1], place) : null
    const variable = place.file.builder.typeVariable({ name, bounds: bound ? [bound] : undefined })
    place.file.builder.bind(scope, { name, value: ["variable", variable] })
    return variable
  })

/** The function that earlier `@overload`s of this name have begun. */
const overloaded = (place: Place, name: string): number | undefined => {
  const { definitions, scopes } = place.file.builder.facts
  const latest = scopes[place.scope]!.bindings.at(-1)
  const index = latest?.name === name && latest.value?.[0] === "definition" ? latest.value[1] : undefined
  return definitions[index ?? -1]?.decorators?.some((text) => /(^|\.)overload$/.test(text)) ? index : undefined
}

export const functionDefinition = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const { definitions, scopes } = builder.facts
  const name = node.child("name")?.text
  if (!name) return
  const decorators = decoratorsOf(node).map(lastName)
  const parameters = (node.child("parameters")?.named ?? []).filter(parameterName)
  const annotation = node.child("return_type")
  const isAsync = node.children[0]?.type === "async"
  const isInTests = place.isInClassBody
    ? definitions[place.owner!]!.isTest
    : place.file.isTest && place.parent === undefined
  const variant = decorators.includes("setter") ? "set" : decorators.includes("deleter") ? "delete" : undefined

  const earlier = overloaded(place, name)
  const overloads = definitions[earlier ?? -1]?.callables ?? []
  const added = define(place, "function", name, node, {
    ...header(node, place),
    variant,
    isAsync: isAsync || undefined,
    isTest: (isInTests && name.startsWith("test") && !decorators.includes("fixture")) || undefined,
    parameters: some(parameters.map((parameter) => parameterName(parameter)!)),
    returnType: annotation && oneLine(annotation.text)
  })
  const index = earlier ?? added
  if (earlier !== undefined) {
    const latest = definitions.pop()!
    if (!decorators.includes("overload"))
      definitions[earlier] = { ...latest, docstring: latest.docstring ?? definitions[earlier]!.docstring }
    if (place.parent === undefined) place.file.topLevel.set(name, earlier)
  }

  const generics = node.child("type_parameters")
  const signatureScope = generics ? builder.scope(place.scope) : place.scope
  const typeVariables = some(typeParameters(generics, signatureScope, place))
  const signature = { ...place, scope: signatureScope }
  const scope = builder.scope(place.closure)
  scopes[scope]!.isDeferred = true
  if (generics) scopes[scope]!.bindings.push(...scopes[signatureScope]!.bindings)

  const body = newBody()
  const isBound = place.isInClassBody === true && !decorators.includes("staticmethod")
  const isOnClass =
    decorators.includes("classmethod") || decorators.includes("classproperty") || IMPLICITLY_ON_CLASS.has(name)
  const types = parameters.map((parameter, position): Expression => {
    const [written, fallback] = [parameter.child("type"), valueOf(parameter.child("value"), place)]
    const declared = typeOf(written, signature)
    const stars = /^\**/.exec(parameter.text)![0].length
    const self =
      isBound && position === 0 && stars === 0
        ? isOnClass
          ? operationOn("classOf", place.self ?? null)
          : place.self
        : undefined
    // A default that is constructed types the parameter. One that names a function or a class does not: callers pass others.
    const plain = declared ?? self ?? (written === undefined && fallback?.[0] === "result" ? fallback : null)
    const value =
      stars === 0 || plain === null ? plain : stars === 1 ? standard("list", plain) : standard("dict", null, plain)
    builder.bind(scope, { name: parameterName(parameter)!, value })
    if (declared !== null && stars === 0) body.declared.set(parameterName(parameter)!, declared)
    return declared
  })

  const selfName =
    isBound && parameters[0] ? parameterName(parameters[0]) : place.isInClassBody ? undefined : place.selfName
  const inside = {
    ...place,
    scope,
    closure: scope,
    body,
    parent: index,
    caller: index,
    isInClassBody: false,
    selfName,
    until: undefined
  }
  place.file.statement(node.child("body") ?? node.children.at(-1)!, inside)

  const isGenerator = body.yields.length > 0
  // `def copy(self: T) -> T` is the older way to write `Self`.
  const isSelfTyped = isBound && annotation !== undefined && annotation.text === parameters[0]?.child("type")?.text
  const given = isSelfTyped
    ? (place.self ?? null)
    : annotation
      ? typeOf(annotation, signature)
      : isGenerator
        ? standard("Iterator", unionOf(body.yields))
        : unionOf(body.returns)
  const returns = isAsync && !isGenerator && given ? standard("Awaitable", given) : given
  const callable = builder.callable({ parameters: types.slice(isBound ? 1 : 0), returns, typeVariables })
  definitions[index]!.callables =
    earlier === undefined || decorators.includes("overload") ? [...overloads, callable] : overloads

  const isProperty = decorators.some((mark) => /(property|_attr|reify)$/i.test(mark))
  if (variant === undefined)
    bind(
      place,
      name,
      isProperty ? ["operation", "get", 0, ["definition", index]] : ["definition", index],
      node.end,
      true
    )
}

/** The variables of `Generic[T]`, or else those that the bases are given. */
const inheritedVariables = (bases: ReadonlyArray<SyntaxNode>, scope: number, place: Place): Array<number> => {
  const { builder, typeVariables } = place.file
  const listing = bases.find((base) => base.type === "subscript" && BASES_WITHOUT_MEMBERS.has(lastName(base)))
  const names = (listing ? [listing] : bases).flatMap(typeArgumentsOf).map(({ text }) => text)
  return [
    ...new Set(names.filter((name) => listing || typeVariables.has(name) || /^_?[A-Z]{1,2}(_\w+)?$/.test(name)))
  ].map((name) => {
    const variable = builder.typeVariable({ name, bounds: [typeNamed(["name", name, place.closure, bases[0]!.start])] })
    builder.bind(scope, { name, value: ["variable", variable] })
    return variable
  })
}

export const classDefinition = (node: SyntaxNode, place: Place): void => {
  const { builder, topLevel } = place.file
  const { definitions } = builder.facts
  const name = node.child("name")?.text
  if (!name) return
  const given = node.child("superclasses")?.named ?? []
  for (const argument of given) valueOf(argument, place)
  const bases = given.filter(({ type }) => type !== "keyword_argument")
  const local = bases.map((base) => definitions[topLevel.get(base.text) ?? -1])
  const isEnum = bases.some((base) => ENUMS.test(lastName(base))) || local.some((base) => base?.kind === "enum")
  const kind = bases.some((base) => lastName(base) === "Protocol") ? "trait" : isEnum ? "enum" : "class"
  const isTestCase = bases.some((base) => lastName(base).endsWith("TestCase")) || local.some((base) => base?.isTest)

  const closure = builder.scope(place.closure)
  const generics = node.child("type_parameters")
  const typeVariables = some(
    generics ? typeParameters(generics, closure, place) : inheritedVariables(bases, closure, place)
  )
  const basePlace = typeVariables ? { ...place, scope: closure } : place
  const index = define(place, kind, name, node, {
    ...header(node, place),
    isTest: isTestCase || (place.file.isTest && /^Test|Tests?$/.test(name)) || undefined,
    members: builder.scope(),
    typeVariables,
    bases: some(
      bases
        .filter((base) => !BASES_WITHOUT_MEMBERS.has(lastName(base)))
        .map((base) => typeOf(base, basePlace, node.start))
    )
  })
  const instance = typeNamed(
    ["definition", index],
    typeVariables?.map((variable) => ["variable", variable])
  )
  const self: Expression = ["variable", builder.typeVariable({ name: "Self", isSelf: true, bounds: [instance] })]
  const inside = {
    file: place.file,
    scope: builder.scope(closure),
    closure,
    parent: index,
    caller: place.caller,
    owner: index,
    self
  }
  place.file.statement(node.child("body") ?? node.children.at(-1)!, { ...inside, isInClassBody: true })
  bind(place, name, ["definition", index], node.end, true)
}
