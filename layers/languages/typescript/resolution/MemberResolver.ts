import type { Expression, Member, Space } from "../../../../schemas/expression.js"
import type { Binding, Scope, Use } from "../../../../schemas/facts.js"
import { allOf, type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance, substitute } from "../../../code/resolution/generics.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  type FunctionValue,
  type InstanceValue,
  isOpaque,
  opaque,
  type OpaqueValue,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { INDEX_SIGNATURE } from "../names.js"
import { LIB } from "../prelude.js"
import { ModuleResolver } from "./ModuleResolver.js"
import { isMemberOfType, shapeOf } from "./shapes.js"

const NONE: ReadonlyArray<never> = []
const MAX_NESTING = 8

/** Whether a `Pick`, an `Omit` or a mapped type has a member of the type that it is made from. */
const keeps = ({ tag, text }: OpaqueValue, name: string): boolean =>
  tag === "mapped" || ((tag === "pick" || tag === "omit") && text.split("|").includes(name) === (tag === "pick"))

/** The type and the declaration of a member, of every kind of value. */
export abstract class MemberResolver extends ModuleResolver {
  /** A value with its deferred types, such as `ReturnType<T>`, worked out. */
  abstract computed(value: Value | undefined): Value | undefined

  override refer(file: SourceFile, expression: Expression | undefined, space: Space): Value | undefined {
    if (expression?.[0] !== "member" || space !== "value") return super.refer(file, expression, space)
    return across(this.computed(this.evaluate(file, expression[1])), (object) => this.property(object, expression[2]))
  }

  /** A member, or else what the index signature gives. */
  property(object: Value, name: string): Value | undefined {
    return this.member(object, name, "value") ?? this.member(object, INDEX_SIGNATURE, "value")
  }

  override member(given: Value, name: string, space: Space, receiver?: Value): Value | undefined {
    const object = this.computed(given)
    switch (object?.kind) {
      case undefined:
        return undefined
      case "module":
        return this.exported(object, name, space)
      case "function": {
        if (name === "prototype") return this.instantiate(object, [])
        const own = this.#expandos(object, name, space)
        if (own.length > 0) return this.bound(object.file, own, space)
        return across(this.declaredType(object), (type) =>
          type.kind === "function" ? undefined : this.member(type, name, space)
        )
      }
      case "tuple":
        return across(this.asArray(object), (array) => this.member(array, name, space))
      case "opaque": {
        if (object.tag === "keys") return opaque("literal", name)
        const [source, template] = object.items
        const found = source && keeps(object, name) ? this.member(source, name, space) : undefined
        return object.tag === "mapped" ? (template ?? found) : found
      }
      default:
        return object?.kind === "definition" && name === "prototype"
          ? genericInstance(object)
          : object && super.member(object, name, space, receiver ?? object)
    }
  }

  /** What `f.name = …` has added to a function. */
  #expandos({ definition, file }: FunctionValue, name: string, space: Space): ReadonlyArray<Binding> {
    return definition === undefined ? NONE : this.ownBindings({ file, definition }, name, space, "static")
  }

  /** The annotation that a function is assigned to, or what its wrapper returns. */
  protected declaredType({ definition, file, substitution }: FunctionValue): Value | undefined {
    return definition?.value ? this.computed(substitute(this.#declared(definition, file), substitution)) : undefined
  }

  readonly #declared = this.memo.keyed(({ value }: Declared["definition"], file: SourceFile) =>
    this.evaluate(file, value)
  )

  protected asArray(value: Value): Value | undefined {
    return value.kind === "tuple" ? this.standard(LIB, "Array", union(value.items)) : value
  }

  /** A function that is used with `new` has instances, as a class does, and a module stands for the class that it is. */
  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    if (type.kind === "module")
      return across(this.wholeExport(type, "type"), (whole) => super.instantiate(whole, given))
    // A package's generic type may hold the loaded types that it is given, so its members are not known to be its own.
    if (type.kind === "external") return given.some((each) => each && each.kind !== "external") ? undefined : type
    if (type.kind !== "function") return super.instantiate(type, given)
    const { definition, file } = type
    return definition?.members === undefined ? undefined : { kind: "instance", file, definition, arguments: [] }
  }

  /** The type that a `Pick` or an `Omit` is made from, and any other as it is. */
  #whole(given: Value | undefined): Value | undefined {
    const value = this.computed(given)
    return isOpaque(value, "pick") || isOpaque(value, "omit") ? this.#whole(value.items[0]) : value
  }

  override bases(type: Declared): ReadonlyArray<Value> {
    return super.bases(type).flatMap((base) => alternatives(this.#whole(base)))
  }

  override asInstanceOf(value: Value, type: Declared): InstanceValue | undefined {
    const subject = across(this.#whole(value), (each) => this.asArray(each))
    if (type.file.isPrelude && type.definition.name === "Record" && subject?.kind === "record")
      return { kind: "instance", ...type, arguments: [undefined, this.member(subject, INDEX_SIGNATURE, "value")] }
    return subject && super.asInstanceOf(subject, type)
  }

  override memberDeclarations(given: Value, name: string, space: Space): Declarations {
    const object = this.computed(given)
    if (object === undefined) return undefined
    if (object.kind === "tuple" || isOpaque(object, "literal") || isOpaque(object, "keys")) return NONE
    if (object.kind === "opaque") {
      const [source] = object.items
      return source && keeps(object, name) ? this.memberDeclarations(source, name, space) : undefined
    }
    if (object.kind === "function") {
      const [own, type] = [this.#expandos(object, name, space), this.declaredType(object)]
      const isTyped = type !== undefined && type.kind !== "function"
      const declared = isTyped ? this.memberDeclarations(type, name, space) : undefined
      if (own.length > 0) return allOf([this.declaredBy(object.file, own, space), declared])
      if (isTyped) return declared
      return /^(?:call|apply|bind|name|length|prototype)$/.test(name) ? NONE : undefined
    }
    if (object.kind === "module") {
      const whole = this.wholeExport(object)
      return (whole && this.memberDeclarations(whole, name, space)) ?? declarationsIn(this.member(object, name, space))
    }
    const isStandard = (object.kind === "instance" || object.kind === "definition") && object.file.isPrelude
    return isStandard ? NONE : super.memberDeclarations(object, name, space)
  }

  /** A member of an object with spreads may come from its key, and from each spread that the key does not replace. */
  override recordDeclarations(file: SourceFile, scope: number, name: string, space: Space): Declarations {
    const [binding] = this.bindings(file, scope, name, space)
    const own = binding && this.#keyDeclarations(file, scope, binding, space)
    if (file.facts.scopes[scope]!.globs === undefined) return own
    // In `{ ...options, depth: 1 }`, a key that is no definition stands in for the field of what is spread.
    const first = own?.length ? binding?.replacedFrom : 0
    if (first === undefined) return own
    const spread = this.searchGlobs(file, scope, name, space, (sources) =>
      allOf(
        sources
          .slice(first)
          .map((source) =>
            source && source.kind !== "external" ? this.memberDeclarations(source, name, space) : undefined
          )
      )
    )
    return allOf([own, spread])
  }

  /** `{ limit }` and `exports.limit = limit` pass a definition on under its own name, so renaming it renames them. */
  #keyDeclarations(file: SourceFile, scope: number, { definition, name, value }: Binding, space: Space): Declarations {
    return definition === undefined && value?.[0] === "name" && value[1] === name
      ? (this.declarations(file, value, space) ?? NONE)
      : super.recordDeclarations(file, scope, name, space)
  }

  /** A literal that is written for a type with no name has that type's shape. */
  override shapeAround(file: SourceFile, [, object, name]: Member, found: Declarations, literal?: number) {
    if (found?.some(isMemberOfType)) return undefined
    const scope = this.#scopeWith(this.qualifier(file, object, "value"), name) ?? file.facts.scopes[literal ?? -1]
    return scope && shapeOf(scope)
  }

  /** The object literal, or the type with no name, that gives a value this member. */
  #scopeWith(given: Value | undefined, name: string, depth = 0): Scope | undefined {
    const value = depth > MAX_NESTING ? undefined : this.computed(given)
    switch (value?.kind) {
      case "record": {
        const { file, scope } = value
        const has =
          file.facts.scopes[scope]!.globs !== undefined || this.bindings(file, scope, name, "value").length > 0
        return has && !file.isPrelude ? file.facts.scopes[scope] : undefined
      }
      case "variable":
        return firstOf(this.boundsOf(value), (bound) => this.#scopeWith(bound, name, depth + 1))
      case "union":
      case "intersection":
      case "opaque":
        return firstOf(value.items, (item) => this.#scopeWith(item, name, depth + 1))
      default:
        return undefined
    }
  }

  /** A type's path is one use, of the type and of the namespaces before it, which may share names with types. */
  override used(file: SourceFile, use: Use): Declarations {
    const [kind, target, , , space] = use
    if (kind !== "type" || space === "value") return super.used(file, use)
    const step = (path: Expression, isLast: boolean): Declarations => {
      const all = this.declarations(file, path, "type")
      const fitting = all?.filter(({ definition }) => (definition?.kind === "module") !== isLast)
      const own = fitting?.length === 0 && !isLast ? all : fitting
      return own && path?.[0] === "member" && path[1]?.[0] !== "operation" ? allOf([own, step(path[1], false)]) : own
    }
    return step(target, true)
  }
}
