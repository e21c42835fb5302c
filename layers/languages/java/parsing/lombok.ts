// The accessors, constructors and builders that Lombok writes.
import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { accessorKey, CONSTRUCTOR } from "../names.js"
import { generate, selfOf } from "./generated.js"
import type { ClassBody, Field } from "./members.js"
import { annotationName, annotationsOf, hasModifier } from "./modifiers.js"
import type { Place } from "./Place.js"
import { standardName, VOID } from "./types.js"

/** The text of each of Lombok's annotations on a declaration, by its name. */
type Annotations = ReadonlyMap<string, string>

/** Other libraries have a `@Value` and a `@Builder` too. */
const annotationsOn = (node: SyntaxNode, { file }: Place): Annotations => {
  const { imports } = file.builder.facts
  const isLomboks = (name: string, text: string) => {
    const single = imports.find(({ item }) => item === name)
    if (/^@[\w$]+\./.test(text)) return text.startsWith("@lombok.")
    return single === undefined ? file.imports("lombok.") : single.path.startsWith("lombok.")
  }
  const all = annotationsOf(node).map((annotation) => [annotationName(annotation), annotation.text] as const)
  return new Map(all.filter(([name, text]) => isLomboks(name, text)))
}

const option = (annotation: string | undefined, name: string): string | undefined =>
  annotation && new RegExp(`\\b${name}\\s*=\\s*"?([\\w$]*)`).exec(annotation)?.[1]

const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1)

const isFinal = ({ declaration }: Field, onClass: Annotations, place: Place): boolean =>
  hasModifier(declaration, "final") ||
  ((onClass.has("Value") || option(onClass.get("FieldDefaults"), "makeFinal") === "true") &&
    !annotationsOn(declaration, place).has("NonFinal"))

const addAccessors = (field: Field, onClass: Annotations, place: Place): void => {
  const own = annotationsOn(field.declaration, place)
  const has = (name: string, ...implying: ReadonlyArray<string>) => {
    const inherited = field.isStatic ? undefined : [name, ...implying].map((each) => onClass.get(each)).find(Boolean)
    const annotation = own.get(name) ?? inherited
    return annotation !== undefined && !/\bNONE\b/.test(annotation)
  }
  const add = (name: string, parameters: Array<Expression>, returns: Expression) => {
    generate(place, name, { parameters, returns }, field)
    ;(place.file.builder.facts.globals ??= []).push(accessorKey(name))
  }
  const style = own.get("Accessors") ?? onClass.get("Accessors")
  const isFluent = option(style, "fluent") === "true"
  const isChained = (option(style, "chain") ?? String(isFluent)) === "true"
  const isFlag = standardName(field.type) === "boolean"
  const stem = capitalised(isFlag ? field.name.replace(/^is(?=\p{Lu})/u, "") : field.name)
  const named = (prefix: string) => (isFluent ? field.name : prefix + stem)
  if (has("Getter", "Data", "Value")) add(named(isFlag ? "is" : "get"), [], field.type)
  if (has("Setter", "Data") && !isFinal(field, onClass, place))
    add(named("set"), [field.type], isChained ? selfOf(place) : VOID)
  if (has("With")) add(`with${stem}`, [field.type], selfOf(place))
}

const addConstructors = (onClass: Annotations, fields: ReadonlyArray<Field>, place: Place): void => {
  const all = fields.filter(
    (field) => !field.hasValue || !isFinal(field, onClass, place) || /\bBuilder\.Default\b/.test(field.declaration.text)
  )
  const required = all.filter(
    (field) =>
      !field.hasValue && (isFinal(field, onClass, place) || annotationsOn(field.declaration, place).has("NonNull"))
  )
  const taken = {
    NoArgsConstructor: [],
    RequiredArgsConstructor: required,
    AllArgsConstructor: all,
    Data: required,
    Value: all,
    Builder: all
  }
  const hasConstructor =
    [...onClass.keys()].some((name) => name.endsWith("ArgsConstructor")) ||
    place.file.builder.facts.scopes[place.scope]!.bindings.some(({ name }) => name === CONSTRUCTOR)
  for (const [name, list] of Object.entries(taken)) {
    const [annotation, parameters] = [onClass.get(name), list.map(({ type }) => type)]
    const factory = option(annotation, "static(?:Name|Constructor)")
    if (factory) generate(place, factory, { parameters, returns: selfOf(place) })
    else if (annotation && (name.endsWith("Constructor") || !hasConstructor))
      generate(place, CONSTRUCTOR, { parameters, returns: null })
  }
}

/** What a builder is given: a field, or a parameter of the constructor or method that it calls. */
type Part = Pick<Field, "name" | "type"> & Partial<Field>

/** The name of the method that adds one item to a `@Singular` collection. */
const singular = (name: string, annotation: string): string =>
  /"([\w$]+)"/.exec(annotation)?.[1] ?? name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh|us)es$|(?<!s)s$/, "")

/** Lombok fills in a builder's class that is written out. Any other has no node, and is a record of methods. */
const builderNamed = (name: string, place: Place): { readonly scope: number; readonly type: Expression } => {
  const { builder } = place.file
  const { definitions, scopes } = builder.facts
  const value = scopes[place.scope]!.bindings.find((each) => each.name === name && each.space === "type")?.value
  if (value?.[0] === "definition")
    return { scope: definitions[value[1]]!.members!, type: ["operation", "this", value[1]] }
  if (value?.[0] === "record") return { scope: value[1], type: value }
  const scope = builder.scope()
  builder.glob(scope, selfOf(place))
  builder.bind(place.scope, { name, value: ["record", scope], space: "type" })
  return { scope, type: ["record", scope] }
}

/** That of a `@SuperBuilder` has its parents' fields too, which the resolver adds. */
const addBuilder = (annotation: string, parts: ReadonlyArray<Part>, built: Expression, owner: ClassBody): void => {
  const { definition, place } = owner
  const { scope, type: returns } = builderNamed(
    option(annotation, "builderClassName") ?? `${definition.name}Builder`,
    place
  )
  const [inBuilder, prefix] = [{ file: place.file, scope }, option(annotation, "setterPrefix")]
  const named = (name: string) => (prefix ? prefix + capitalised(name) : name)
  for (const part of parts) {
    // A builder's type arguments are not kept, so a type variable takes anything.
    const type = part.type?.[0] === "variable" ? null : part.type
    generate(inBuilder, named(part.name), { parameters: [type], returns }, part)
    const item = part.declaration && annotationsOn(part.declaration, place).get("Singular")
    if (item === undefined) continue
    const isMap = type?.[0] === "type" && type.length > 3
    generate(inBuilder, named(singular(part.name, item)), { parameters: isMap ? [null, null] : [null], returns }, part)
    generate(inBuilder, `clear${capitalised(part.name)}`, { parameters: [], returns }, part)
  }
  generate(inBuilder, option(annotation, "buildMethodName") ?? "build", { parameters: [], returns: built }, {})
  generate(place, option(annotation, "builderMethodName") ?? "builder", { parameters: [], returns })
  generate(place, "toBuilder", { parameters: [], returns }, {})
}

/** `@Builder` on a constructor or a method. A parameter stands for the field of its name, if there is one. */
const addMemberBuilder = (member: SyntaxNode, owner: ClassBody): void => {
  const annotation = annotationsOn(member, owner.place).get("Builder")
  if (annotation === undefined) return
  const { callables, definitions } = owner.place.file.builder.facts
  const method = definitions.findLast(({ kind, start }) => kind === "function" && start === member.start)
  const callable = callables[method?.callables?.[0] ?? -1]
  if (callable === undefined) return
  const parts = callable.parameters.map((type, at): Part => {
    const name = method!.parameters![at]!
    return { ...owner.fields.find((field) => field.name === name && !field.isStatic), name, type }
  })
  addBuilder(annotation, parts, callable.returns ?? selfOf(owner.place), owner)
}

export const addLombokMembers = (body: SyntaxNode, owner: ClassBody): void => {
  const { fields, place } = owner
  const onClass = annotationsOn(body.parent ?? body, place)
  const own = fields.filter(({ isStatic }) => !isStatic)
  for (const field of fields) addAccessors(field, onClass, place)
  addConstructors(onClass, own, place)
  const builder = onClass.get("Builder") ?? onClass.get("SuperBuilder")
  if (builder !== undefined) addBuilder(builder, own, selfOf(place), owner)
  for (const member of body.children) addMemberBuilder(member, owner)
}
