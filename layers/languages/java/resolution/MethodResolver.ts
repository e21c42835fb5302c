// The methods that a type has under a name, declared or inherited.
import type { Binding, Definition, TypeVariable } from "../../../../schemas/facts.js"
import {
  type Declared,
  firstOf,
  type InstanceValue,
  isOpaque,
  type RecordValue,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { CONSTRUCTOR } from "../names.js"
import { keyedByName } from "./byName.js"
import { classOf, ScopeResolver, seenFrom } from "./ScopeResolver.js"
import { Fit, isDeclared, isSameExternal } from "./types.js"

const NONE: ReadonlyArray<never> = []

export interface Method {
  readonly file: SourceFile
  /** The class that declares it. */
  readonly owner: Definition
  /** None for one that the compiler or Lombok writes. */
  readonly definition: Definition | undefined
  /** The field that a generated accessor uses. */
  readonly field: Definition | undefined
  /** None where the prelude does not tell overloads apart, and any arguments will do. */
  readonly parameters: ReadonlyArray<Value | undefined> | undefined
  readonly hasRest: boolean
  readonly returns: Value | undefined
  readonly variables: ReadonlyArray<TypeVariable>
  readonly isStatic: boolean
}

/** A method with the type variables of its class replaced by an instance's arguments. */
export const methodSeenFrom = (type: InstanceValue, method: Method): Method =>
  type.definition.typeVariables === undefined || method.isStatic
    ? method
    : {
        file: method.file,
        owner: method.owner,
        definition: method.definition,
        field: method.field,
        parameters: method.parameters?.map((parameter) => seenFrom(type, parameter)),
        hasRest: method.hasRest,
        returns: seenFrom(type, method.returns),
        variables: method.variables,
        isStatic: false
      }

export const isInherited = ({ definition, isStatic, owner }: Method): boolean =>
  definition?.visibility !== "private" && !(isStatic && owner.kind === "trait")

export abstract class MethodResolver extends ScopeResolver {
  readonly #declared = keyedByName(this.memo, (owner: Definition, name, file): ReadonlyArray<Method> => {
    const methods = this.#boundIn(file, owner.members, owner, name, "method")
    // There a field stands for all the methods of its name.
    if (file.isPrelude) return [...methods, ...this.#boundIn(file, owner.members, owner, name, "value")]
    const isHidden = (method: Method, at: number) =>
      method.definition === undefined &&
      methods.slice(0, at).some((earlier) => this.#hasSameParameters(earlier, method))
    return methods.filter((method, at) => !isHidden(method, at))
  })

  readonly #all = keyedByName(this.memo, (definition: Definition, name, file): ReadonlyArray<Method> => {
    const methods = [...this.declaredMethods({ file, definition }, name)]
    for (const ancestor of name === CONSTRUCTOR ? NONE : this.lineage({ file, definition }).slice(1)) {
      if (ancestor.kind !== "instance") continue
      const nearer = methods.slice()
      for (const declared of this.declaredMethods(ancestor, name).filter(isInherited)) {
        const method = methodSeenFrom(ancestor, declared)
        const at = nearer.findIndex((each) => this.overrides(each, method, declared))
        if (at < 0) methods.push(method)
        else if (methods[at]!.owner !== definition && this.#refines(method, methods[at]!)) methods[at] = method
      }
    }
    return methods
  })

  readonly #functional = this.memo.keyed((definition: Definition, file: SourceFile) =>
    firstOf(this.lineage({ file, definition }), (ancestor) => {
      if (ancestor.kind !== "instance" || ancestor.definition.kind !== "trait") return undefined
      return firstOf(this.methodsOf(ancestor), (own) =>
        isDeclared(own, /\b(default|static|private)\b/) || /^(equals|hashCode|toString)$/.test(own.name)
          ? undefined
          : this.#all(definition, own.name, file)?.find((method) => method.definition === own)
      )
    })
  )

  #boundIn(file: SourceFile, scope: number | undefined, owner: Definition, name: string, space: "method" | "value") {
    const bindings = scope === undefined ? NONE : this.bindings(file, scope, name, space)
    return bindings.map((binding) => this.#method(file, owner, binding))
  }

  #method(file: SourceFile, owner: Definition, binding: Binding): Method {
    const { callables, definitions, typeVariables } = file.facts
    const { value } = binding
    const definition = value?.[0] === "definition" ? definitions[value[1]] : undefined
    const callable = callables[(value?.[0] === "function" ? value[1] : definition?.callables?.[0]) ?? -1]
    return {
      file,
      owner,
      definition,
      field: callable && definitions[binding.definition ?? -1],
      parameters: callable?.parameters.map((type) => this.evaluate(file, type)),
      hasRest: callable?.hasRest === true,
      returns: this.evaluate(file, callable === undefined ? value : callable.returns),
      variables: callable?.typeVariables?.map((index) => typeVariables[index]!) ?? NONE,
      isStatic: callable !== undefined && binding.side === "static" && binding.name !== CONSTRUCTOR
    }
  }

  /** Those that a class itself declares. */
  declaredMethods({ definition, file }: Declared, name: string): ReadonlyArray<Method> {
    const { members } = definition
    if (members === undefined) return NONE
    if (!file.isPrelude && this.bindings(file, members, name, "method").length === 0) return NONE
    return this.#declared(definition, name, file) ?? NONE
  }

  /** Those that a value, or a class, has: declared or inherited, and not overridden. */
  methods(receiver: Value | undefined, name: string): ReadonlyArray<Method> {
    switch (receiver?.kind) {
      case "definition":
        return this.#all(receiver.definition, name, receiver.file) ?? NONE
      case "instance": {
        const { arguments: given, definition, file } = receiver
        const methods = this.#all(definition, name, file) ?? NONE
        if (definition.typeVariables === undefined) return methods
        // A bound is kept without arguments, so that `S extends Builder<S>` has an end. It gets them back here.
        const type = given.length > 0 ? receiver : this.instantiate({ kind: "definition", file, definition }, NONE)
        return methods.map((method) => methodSeenFrom(type as InstanceValue, method))
      }
      case "variable":
      case "intersection": {
        const all = this.upperBounds(receiver).flatMap((bound) => this.methods(bound, name))
        const isHidden = (method: Method, at: number) =>
          all.some(
            (other, position) =>
              (other.file.isPrelude === method.file.isPrelude ? position < at : method.file.isPrelude) &&
              this.#hasSameParameters(other, method)
          )
        return all.filter((method, at) => !isHidden(method, at))
      }
      case "record":
        return this.#builderMethods(receiver, name)
      case "external":
      case "opaque":
        return this.methods(this.object, name)
      default:
        return NONE
    }
  }

  /** A Lombok builder's own methods, or those of the builder of a class that its own extends. */
  #builderMethods(builder: RecordValue, name: string): ReadonlyArray<Method> {
    const built = classOf(builder.file, builder.file.facts.scopes[builder.scope]!)!
    const own = this.#boundIn(builder.file, builder.scope, built.definition, name, "method")
    if (own.length > 0) return own
    const inherited = firstOf(this.lineage(built).slice(1), (type) => {
      if (type.kind !== "instance") return undefined
      const other = this.declaredMethods(type, "toBuilder").at(-1)?.returns
      const methods =
        other?.kind === "record" ? this.#boundIn(other.file, other.scope, type.definition, name, "method") : NONE
      return methods.length > 0 ? methods : undefined
    })
    return inherited?.map((method) => ({ ...method, returns: builder })) ?? NONE
  }

  /** The method that a lambda of this type implements. */
  functionalMethod(type: Value | undefined): Method | undefined {
    if (type?.kind === "intersection") return firstOf(type.items, (part) => this.functionalMethod(part))
    if (type?.kind !== "instance" || type.definition.kind !== "trait") return undefined
    const method = this.#functional(type.definition, type.file)
    return method && methodSeenFrom(type, method)
  }

  hasSameErasure(left: Value | undefined, right: Value | undefined): boolean {
    const [one, other] = [this.erased(left), this.erased(right)]
    if (one?.kind === "instance") return other?.kind === "instance" && one.definition === other.definition
    if (one?.kind === "external") return other?.kind === "external" && isSameExternal(one, other)
    if (isOpaque(one, "array")) return isOpaque(other, "array") && this.hasSameErasure(one.items[0], other.items[0])
    return one === other
  }

  /** Types that are not known are compared as they are written. */
  #hasSameParameters(one: Method, other: Method): boolean {
    const [these, those] = [one.parameters, other.parameters]
    if (these === undefined || those === undefined || these.length !== those.length) return these === those
    const written = ({ definition }: Method, at: number) => definition?.variant?.split("-")[at]
    return these.every((type, at) =>
      type === undefined && those[at] === undefined
        ? written(one, at) === written(other, at)
        : this.hasSameErasure(type, those[at])
    )
  }

  /** Of one method that two interfaces declare, a class has the one with the narrower result. */
  #refines(one: Method, other: Method): boolean {
    const areAbstract = one.owner.kind === "trait" && other.owner.kind === "trait" && !one.file.isPrelude
    return (
      areAbstract &&
      this.isSubtype(one.returns, other.returns) === Fit.yes &&
      this.isSubtype(other.returns, one.returns) === Fit.no
    )
  }

  /** `inherited` is `declared` as the subclass sees it. A method may also match the erasure of the declared one. */
  protected overrides(method: Method, inherited: Method, declared: Method): boolean {
    if (method.file.isPrelude && method.parameters === undefined) return inherited.file.isPrelude
    return this.#hasSameParameters(method, inherited) || this.#hasSameParameters(method, declared)
  }
}
