import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Binding, Use } from "../../../../schemas/facts.js"
import { allOf, type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance, substitute } from "../../../code/resolution/generics.js"
import {
  across,
  alternatives,
  type Declared,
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

const NONE: ReadonlyArray<never> = []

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
      if (own.length > 0) return this.declaredBy(object.file, own, space)
      if (type !== undefined && type.kind !== "function") return this.memberDeclarations(type, name, space)
      return /^(?:call|apply|bind|name|length|prototype)$/.test(name) ? NONE : undefined
    }
    if (object.kind === "module") {
      const whole = this.wholeExport(object)
      return (whole && this.memberDeclarations(whole, name, space)) ?? declarationsIn(this.member(object, name, space))
    }
    const isStandard = (object.kind === "instance" || object.kind === "definition") && object.file.isPrelude
    return isStandard ? NONE : super.memberDeclarations(object, name, space)
  }

  /** `{ limit }` and `exports.limit = limit` pass a definition on under its own name, so renaming it renames them. */
  override recordDeclarations(file: SourceFile, scope: number, name: string, space: Space): Declarations {
    const [binding] = this.bindings(file, scope, name, space)
    const value = binding?.definition === undefined ? binding?.value : undefined
    const own =
      value?.[0] === "name" && value[1] === name
        ? (this.declarations(file, value, space) ?? NONE)
        : super.recordDeclarations(file, scope, name, space)
    if (binding === undefined || own?.length !== 0) return own
    // In `{ depth: 1, ...options }`, the key stands in for the field of what is spread.
    const spread = this.searchGlobs(file, scope, name, space, (sources) =>
      allOf(sources.map((source) => source && (this.memberDeclarations(source, name, space) ?? NONE)))
    )
    return file.facts.scopes[scope]!.globs === undefined ? own : spread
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
