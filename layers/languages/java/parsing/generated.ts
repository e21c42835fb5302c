// The methods that the compiler and Lombok write. They have no node, but they compete with overloads and carry types,
// and an accessor's binding names the field that a call of it uses.
import type { Expression } from "../../../../schemas/expression.js"
import type { Callable } from "../../../../schemas/facts.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONSTRUCTOR } from "../names.js"
import { type ClassBody, type Field, signatureFor } from "./members.js"
import { annotationName, annotationsOf, hasModifier } from "./modifiers.js"
import type { Place } from "./Place.js"
import { arrayOf, standardName, STRING, VOID } from "./types.js"

const generate = ({ file, scope }: Place, name: string, callable: Callable, field?: Field, into = scope): void => {
  const side = field === undefined || field.isStatic ? "static" : undefined
  const value: Expression = ["function", file.builder.callable(callable)]
  file.builder.bind(into, { name, value, definition: field?.definition, space: "method", side })
}

const selfOf = ({ owner }: Place): Expression => ["operation", "this", owner!]

/** A method that is written out hides the generated one, since its binding comes first. */
export const addImplicitMembers = ({ components, definition, fields, place }: ClassBody): void => {
  if (definition.kind === "enum") {
    generate(place, "values", { parameters: [], returns: arrayOf(selfOf(place)) })
    generate(place, "valueOf", { parameters: [STRING], returns: selfOf(place) })
  }
  if (components === undefined) return
  generate(place, CONSTRUCTOR, signatureFor(components, null))
  for (const field of fields)
    if (!field.isStatic) generate(place, field.name, { parameters: [], returns: field.type }, field)
}

/** The text of each annotation on a declaration, by its name. */
type Annotations = ReadonlyMap<string, string>

const annotationsOn = (node: SyntaxNode): Annotations =>
  new Map(annotationsOf(node).map((annotation) => [annotationName(annotation), annotation.text]))

const option = (annotation: string | undefined, name: string): string | undefined =>
  annotation && new RegExp(`\\b${name}\\s*=\\s*"?([\\w$]*)`).exec(annotation)?.[1]

const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1)

const addAccessors = (field: Field, onClass: Annotations, place: Place): void => {
  const own = annotationsOn(field.declaration)
  const has = (name: string, ...implying: ReadonlyArray<string>) => {
    const inherited = field.isStatic ? undefined : [name, ...implying].map((each) => onClass.get(each)).find(Boolean)
    return !/\bNONE\b/.test(own.get(name) ?? inherited ?? "NONE")
  }
  const style = own.get("Accessors") ?? onClass.get("Accessors")
  const isFluent = option(style, "fluent") === "true"
  const isChained = (option(style, "chain") ?? String(isFluent)) === "true"
  const isFlag = standardName(field.type) === "boolean"
  const stem = capitalised(isFlag ? field.name.replace(/^is(?=\p{Lu})/u, "") : field.name)
  const named = (prefix: string) => (isFluent ? field.name : prefix + stem)
  const parameters = [field.type]
  if (has("Getter", "Data", "Value"))
    generate(place, named(isFlag ? "is" : "get"), { parameters: [], returns: field.type }, field)
  if (has("Setter", "Data") && !hasModifier(field.declaration, "final"))
    generate(place, named("set"), { parameters, returns: isChained ? selfOf(place) : VOID }, field)
  if (has("With")) generate(place, `with${stem}`, { parameters, returns: selfOf(place) }, field)
}

/** The name of the method that adds one item to a `@Singular` collection. */
const singular = (name: string, annotation: string): string =>
  /"([\w$]+)"/.exec(annotation)?.[1] ?? name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh|us)es$|(?<!s)s$/, "")

/** A builder is a record of methods. That of a `@SuperBuilder` has its parents' fields too, which the resolver adds. */
const addBuilder = (annotation: string, fields: ReadonlyArray<Field>, place: Place): void => {
  const scope = place.file.builder.scope()
  const returns: Expression = ["record", scope]
  const prefix = option(annotation, "setterPrefix")
  place.file.builder.glob(scope, selfOf(place))
  for (const field of fields) {
    const item = annotationsOn(field.declaration).get("Singular")
    for (const name of item === undefined ? [field.name] : [field.name, singular(field.name, item)]) {
      const parameters = [name === field.name ? field.type : null]
      generate(place, prefix ? prefix + capitalised(name) : name, { parameters, returns }, field, scope)
    }
  }
  const build = option(annotation, "buildMethodName") ?? "build"
  generate(place, build, { parameters: [], returns: selfOf(place) }, undefined, scope)
  for (const name of [option(annotation, "builderMethodName") ?? "builder", "toBuilder"])
    generate(place, name, { parameters: [], returns })
}

const addConstructors = (onClass: Annotations, fields: ReadonlyArray<Field>, place: Place): void => {
  const isFinal = ({ declaration }: Field) => hasModifier(declaration, "final")
  const all = fields.filter((field) => !(isFinal(field) && field.hasValue))
  const required = all.filter((field) => isFinal(field) || annotationsOn(field.declaration).has("NonNull"))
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

export const addLombokMembers = (declaration: SyntaxNode, { fields, place }: ClassBody): void => {
  const onClass = annotationsOn(declaration)
  const own = fields.filter(({ isStatic }) => !isStatic)
  for (const field of fields) addAccessors(field, onClass, place)
  addConstructors(onClass, own, place)
  const onConstructor = declaration.child("body")?.children.filter(({ type }) => type === "constructor_declaration")
  const builder =
    onClass.get("Builder") ??
    onClass.get("SuperBuilder") ??
    onConstructor?.map((node) => annotationsOn(node).get("Builder")).find(Boolean)
  if (builder !== undefined) addBuilder(builder, own, place)
}
