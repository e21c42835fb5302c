import type { Expression } from "../../../../schemas/expression.js"
import type { Definition } from "../../../../schemas/facts.js"
import { operationOn, some, standard, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { annotation, signatureComment, typeComment, useTypes } from "./annotations.js"
import { finishFields, newClassBody } from "./fields.js"
import { parameterName } from "./patterns.js"
import { bind, type Body, define, newBody, type Place } from "./Place.js"
import { docstringOf, lastName } from "./syntax.js"
import { typeArgumentsOf, typedAs, typeOf } from "./types.js"
import { isPath, nameOffset, pathOf } from "./uses.js"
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

const decoratorsOf = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  node.parent?.type === "decorated_definition"
    ? node.parent.children.flatMap((child) => (child.type === "decorator" && child.named[0]) || [])
    : []

/** What a `def` and a `class` have in common. */
const header = (node: SyntaxNode): Partial<Definition> => ({
  signature: headOf(node, node.find(":")?.start ?? node.end),
  docstring: docstringOf(node.child("body")),
  decorators: some(decoratorsOf(node).map((decorator) => headOf(decorator, decorator.end)))
})

/** Records the calls to a definition's decorators, innermost first, and what they make of it. */
const decorate = (node: SyntaxNode, index: number, place: Place): void => {
  const { builder } = place.file
  let value: Expression = ["definition", index]
  for (const decorator of decoratorsOf(node).toReversed()) {
    const name = isPath(decorator) ? lastName(decorator) : ""
    if (BUILT_IN_DECORATORS.has(name)) {
      if (decorator.type === "attribute") valueOf(decorator.child("object"), place)
      continue
    }
    const callee = isPath(decorator) ? pathOf(decorator, place) : valueOf(decorator, place)
    value = builder.result(builder.call({ callee, name, caller: place.caller, at: nameOffset(decorator) }), [value])
    builder.facts.definitions[index]!.decorated = value
  }
}

/** Binds the parameters in the square brackets of PEP 695. */
export const typeParameters = (list: SyntaxNode | undefined, scope: number, place: Place): Array<number> =>
  (list?.named ?? []).map((parameter) => {
    const name = /\w+/.exec(parameter.text)?.[0] ?? ""
    const bound =
      parameter.named[0]?.type === "constrained_type" ? annotation(parameter.named[0].named[1], place) : null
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

const starsOf = (parameter: SyntaxNode): number => /^\**/.exec(parameter.text)![0].length

interface Signature {
  /** Where annotations are read. */
  readonly place: Place
  readonly callable: number
  /** What the first parameter is, in a method. */
  readonly self: Expression | undefined
  /** The types of a `# type: (…) -> …` comment, which may leave out `self`. */
  readonly commented: ReadonlyArray<SyntaxNode>
}

/** Binds the parameters in the function's `scope`, and gives their declared types. */
const bindParameters = (
  parameters: ReadonlyArray<SyntaxNode>,
  { callable, commented, place, self }: Signature,
  scope: number,
  body: Body
): Array<Expression> =>
  parameters.map((parameter, position) => {
    const name = parameterName(parameter)!
    const written =
      parameter.child("type") ??
      commented[position - parameters.length + commented.length] ??
      typeComment(parameter.end, place)
    const [declared, fallback] = [annotation(written, place), valueOf(parameter.child("value"), place)]
    const stars = starsOf(parameter)
    const passed = unionOf([["parameter", callable, position], operationOn("possibly", fallback)])
    // A default that is constructed types the parameter. One that names a function or a class does not: callers pass others.
    const constructed = written === undefined && fallback?.[0] === "result" ? fallback : null
    const type =
      declared && stars > 0 ? (stars === 1 ? standard("list", declared) : standard("dict", null, declared)) : declared
    const value = position === 0 && stars === 0 && self ? (type ?? self) : typedAs(type ?? constructed, passed)
    place.file.builder.bind(scope, { name, value })
    if (declared !== null && stars === 0) body.declared.set(name, declared)
    return declared
  })

export const functionDefinition = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const { definitions, scopes } = builder.facts
  const name = node.child("name")?.text
  if (!name) return
  const decorators = decoratorsOf(node).map(lastName)
  const parameters = (node.child("parameters")?.named ?? []).filter(parameterName)
  const written = node.child("return_type")
  const isAsync = node.children[0]?.type === "async"
  const isInTests = place.isInClassBody
    ? definitions[place.owner!]!.isTest
    : place.file.isTest && place.parent === undefined
  const variant = decorators.includes("setter") ? "set" : decorators.includes("deleter") ? "delete" : undefined

  const earlier = overloaded(place, name)
  const overloads = definitions[earlier ?? -1]?.callables ?? []
  const added = define(place, "function", name, node, {
    ...header(node),
    variant,
    isAsync: isAsync || undefined,
    isTest: (isInTests && name.startsWith("test") && !decorators.includes("fixture")) || undefined,
    parameters: some(parameters.map((parameter) => parameterName(parameter)!)),
    returnType: written && oneLine(written.text)
  })
  const index = earlier ?? added
  if (earlier !== undefined) {
    const latest = definitions.pop()!
    if (!decorators.includes("overload"))
      definitions[earlier] = { ...latest, docstring: latest.docstring ?? definitions[earlier]!.docstring }
    if (place.parent === undefined) place.file.topLevel.set(name, earlier)
    if (place.isInClassBody) place.classBody!.declared.set(name, earlier)
  }
  decorate(node, index, place)

  const generics = node.child("type_parameters")
  const signatureScope = generics ? builder.scope(place.scope) : place.scope
  const typeVariables = some(typeParameters(generics, signatureScope, place))
  const signature = { ...place, scope: signatureScope }
  const scope = builder.scope(place.closure)
  scopes[scope]!.isDeferred = true
  if (generics) scopes[scope]!.bindings.push(...scopes[signatureScope]!.bindings)

  const isBound = place.isInClassBody === true && !decorators.includes("staticmethod")
  const isOnClass =
    decorators.includes("classmethod") || decorators.includes("classproperty") || IMPLICITLY_ON_CLASS.has(name)
  const comment = signatureComment(node.find(":")?.end ?? node.end, place)
  const result = written ?? comment.returns
  const returnType = annotation(result, signature)
  const missingName = name === "__getattr__" && parameters[1] ? parameterName(parameters[1]) : undefined
  const body = { ...newBody(), returnType, missingName }
  const callable = builder.callable({ parameters: [], returns: null, typeVariables })
  const self = !isBound ? undefined : isOnClass ? operationOn("classOf", place.self ?? null) : place.self
  const types = bindParameters(
    parameters,
    { place: signature, callable, self, commented: comment.parameters },
    scope,
    body
  )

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
    isOnClass: isBound ? isOnClass : place.isOnClass,
    until: undefined
  }
  place.file.statement(node.child("body") ?? node.children.at(-1)!, inside)

  const isGenerator = body.yields.length > 0
  // `def copy(self: T) -> T` is the older way to write `Self`.
  const isSelfTyped = isBound && written !== undefined && written.text === parameters[0]?.child("type")?.text
  const given = isSelfTyped
    ? (place.self ?? null)
    : result
      ? unionOf([returnType, operationOn("possibly", unionOf(body.returns))])
      : isGenerator
        ? standard("Iterator", unionOf(body.yields))
        : unionOf(body.returns)
  const returns = isAsync && !isGenerator && given ? standard("Awaitable", given) : given
  const positionOf = (stars: number) => {
    const position = parameters.findIndex((parameter) => starsOf(parameter) === stars)
    return position === -1 ? undefined : position
  }
  Object.assign(builder.facts.callables[callable]!, {
    parameters: types.slice(isBound ? 1 : 0),
    returns,
    rest: positionOf(1),
    restKeywords: positionOf(2)
  })
  definitions[index]!.callables =
    earlier === undefined || decorators.includes("overload") ? [...overloads, callable] : overloads

  const isProperty = decorators.some((mark) => /(property|_attr|reify)$/i.test(mark))
  if (variant === undefined)
    bind(
      place,
      name,
      isProperty ? ["operation", "get", 0, ["definition", index]] : ["definition", index],
      node.end,
      true,
      isProperty ? index : undefined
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
    builder.bind(scope, { name, value: ["variable", variable], narrows: true })
    return variable
  })
}

export const classDefinition = (node: SyntaxNode, place: Place): void => {
  const { builder, topLevel } = place.file
  const { definitions } = builder.facts
  const name = node.child("name")?.text
  if (!name) return
  const given = node.child("superclasses")?.named ?? []
  for (const argument of given) {
    const keyword = argument.child("name")?.text
    if (argument.type !== "keyword_argument") useTypes(argument, place, node.start)
    else if (keyword === "metaclass") useTypes(argument.child("value"), place, node.start)
    else valueOf(argument, place)
  }
  const metaclass = given.find((argument) => argument.child("name")?.text === "metaclass")?.child("value")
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
    ...header(node),
    isTest: isTestCase || (place.file.isTest && /^Test|Tests?$/.test(name)) || undefined,
    members: builder.scope(),
    value: typeOf(metaclass, place, node.start) ?? undefined,
    typeVariables,
    bases: some(
      bases
        .filter((base) => !BASES_WITHOUT_MEMBERS.has(lastName(base)))
        .map((base) => typeOf(base, basePlace, node.start))
    )
  })
  decorate(node, index, place)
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
    self,
    classBody: newClassBody(),
    isInClassBody: true,
    isTypeOnly: place.isTypeOnly
  }
  place.file.statement(node.child("body") ?? node.children.at(-1)!, inside)
  finishFields(inside)
  bind(place, name, ["definition", index], node.end, true)
}
