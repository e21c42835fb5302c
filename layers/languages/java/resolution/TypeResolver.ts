// How types relate: inheritance, erasure, subtyping and boxing.
import type { Expression } from "../../../../schemas/expression.js"
import type { TypeVariable } from "../../../../schemas/facts.js"
import { genericInstance, typeVariablesOf } from "../../../code/resolution/generics.js"
import { Resolver } from "../../../code/resolution/Resolver.js"
import {
  type Declared,
  type ExternalValue,
  type InstanceValue,
  isOpaque,
  isSame,
  isStandard,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { NUMBERS, promoted } from "../names.js"
import { Modules } from "./Modules.js"
import {
  anyOf,
  arrayOf,
  both,
  BOXES,
  externalInstance,
  Fit,
  fitIf,
  isDeclared,
  isObject,
  isPrimitive,
  isSameExternal,
  PRIMITIVES,
  rawInstance,
  unboxed,
  WILDCARD
} from "./types.js"

const NONE: ReadonlyArray<never> = []
const UNKNOWN_CLASS = externalInstance(undefined)

const isInterface = (type: Value): boolean => type.kind !== "instance" || type.definition.kind === "trait"

const isOfJdk = ({ path }: ExternalValue): boolean => path === undefined || /^(javax?\.|[^.]*$)/.test(path)

const keyOf = (value: Value) => (value.kind === "instance" ? value.definition : value.kind === "external" && value.path)

/** In a cycle of inheritance, the order and the type arguments would depend on which class was asked about first. */
const inFixedOrder = (types: ReadonlyArray<Value>): ReadonlyArray<Value> => {
  const placeOf = (type: Value) =>
    type.kind === "instance" ? `${type.file.path} ${type.definition.start}` : `${keyOf(type)}`
  return types
    .map((type) => (type.kind === "instance" ? rawInstance(type) : type))
    .sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1))
}

const widens = (from: string, to: string): boolean =>
  from === to || (to !== "char" && NUMBERS.includes(from) && NUMBERS.indexOf(from) < NUMBERS.indexOf(to))

export abstract class TypeResolver extends Resolver {
  readonly modules = new Modules(this.workspace)
  protected readonly object = this.builtIn("Object")

  /** A primitive type, or a class of the prelude. */
  builtIn(name: string, typeArguments: ReadonlyArray<Value | undefined> = NONE): Value | undefined {
    const type = PRIMITIVES.get(name) ?? this.modules.standard(name)
    if (type?.kind !== "definition") return type
    return { kind: "instance", file: type.file, definition: type.definition, arguments: typeArguments }
  }

  boxed(type: Value | undefined): Value | undefined {
    return isOpaque(type, "primitive") ? this.builtIn(BOXES.get(type.text)!) : type
  }

  /** An argument that is `?`, or is left out of a raw type, stands for its variable's bound. */
  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    if (type.kind === "external") return externalInstance(type.path)
    if (type.kind !== "definition") return type.kind === "record" ? type : undefined
    const { definition, file } = type
    if (definition.typeVariables === undefined) return rawInstance(type)
    const values = typeVariablesOf(type).map((variable, position) => {
      const value = position < given.length ? given[position] : WILDCARD
      return value === WILDCARD ? this.#erasedBound(file, variable) : value
    })
    return { kind: "instance", file, definition, arguments: values }
  }

  /** The bound's own arguments are not evaluated, since they may name the variable again. */
  #erasedBound(file: SourceFile, { bounds }: TypeVariable): Value | undefined {
    const bound = bounds?.[0]
    if (bound?.[0] !== "type") return bound === undefined ? this.object : undefined
    const type = this.refer(file, bound[1], "type")
    return type?.kind === "definition" ? rawInstance(type) : type && this.instantiate(type, NONE)
  }

  /** The type with its variables replaced by their first bounds: all of them, or those among `only`. */
  erased(type: Value | undefined, only?: ReadonlyArray<TypeVariable>): Value | undefined {
    if (isOpaque(type, "array")) {
      const element = this.erased(type.items[0], only)
      return element === type.items[0] ? type : arrayOf(element)
    }
    if (type?.kind !== "variable" || only?.includes(type.variable) === false) return type
    return this.upperBounds(type)[0]
  }

  /** The types whose members a value has. */
  upperBounds(type: Value): ReadonlyArray<Value | undefined> {
    if (type.kind === "intersection") return type.items
    if (type.kind !== "variable") return [type]
    const bounds = this.boundsOf(type)
    return bounds.length > 0 ? bounds : [type.variable.bounds === undefined ? this.object : undefined]
  }

  /** What a class extends and implements, written or implied. One that is not known is an `external`. */
  supertypes({ definition, file }: Declared): ReadonlyArray<Value> {
    const { bases = NONE, interfaces = NONE, kind, parent } = definition
    if (kind === "variant") return [rawInstance({ file, definition: file.facts.definitions[parent!]! })]
    const resolved = (type: Expression) => this.evaluate(file, type) ?? UNKNOWN_CLASS
    const isAnnotation = kind === "trait" && isDeclared(definition, /@interface\b/)
    const implied =
      kind === "enum"
        ? this.builtIn("Enum", [rawInstance({ file, definition })])
        : isAnnotation && this.builtIn("Annotation")
    return [...(implied ? [implied] : bases.map(resolved)), ...interfaces.map(resolved)]
  }

  /** Classes, then interfaces with each before those that it extends, then `Object`. */
  override linearise(type: Declared): ReadonlyArray<Value> {
    const self = genericInstance(type)
    if (isObject(self) || this.object === undefined) return [self]
    const all = this.supertypes(type).flatMap((supertype) => this.ancestry(supertype))
    const last = new Map(all.map((value, position) => [keyOf(value), position]))
    const ancestors = all.filter(
      (value, position) => last.get(keyOf(value)) === position && keyOf(value) !== type.definition && !isObject(value)
    )
    if (last.has(type.definition)) return [self, ...inFixedOrder(ancestors), this.object]
    return [self, ...ancestors.filter((each) => !isInterface(each)), ...ancestors.filter(isInterface), this.object]
  }

  /** Whether a class may inherit members that are not known. */
  isOpen(type: Declared): boolean {
    return this.lineage(type).some(({ kind }) => kind === "external")
  }

  /** Type arguments are not compared: two overloads cannot differ by them alone. */
  isSubtype(type: Value | undefined, wanted: Value | undefined): Fit {
    if (type === undefined || wanted === undefined) return Fit.maybe
    if (type.kind === "instance" && wanted.kind === "instance" && type.definition === wanted.definition) return Fit.yes
    if (isOpaque(wanted, "primitive")) return fitIf(isOpaque(type, "primitive") && widens(type.text, wanted.text))
    if (type.kind === "opaque" && type.tag !== "array") return fitIf(type.tag === "null")
    if (isObject(wanted) || isSame(type, wanted)) return Fit.yes
    if (wanted.kind === "intersection") return wanted.items.map((part) => this.isSubtype(type, part)).reduce(both)
    switch (type.kind) {
      case "variable":
        if (wanted.kind === "variable") return fitIf(this.#extendsVariable(type.file, type.variable, wanted.variable))
        return anyOf(this.upperBounds(type).map((bound) => this.isSubtype(bound, wanted)))
      case "intersection":
        return anyOf(type.items.map((part) => this.isSubtype(part, wanted)))
      case "opaque": {
        if (!isOpaque(wanted, "array")) return fitIf(isStandard(wanted, "Cloneable", "Serializable"))
        const [element, wantedElement] = [type.items[0], wanted.items[0]]
        const isExact = element && wantedElement && (isPrimitive(element) || isPrimitive(wantedElement))
        return isExact ? fitIf(element === wantedElement) : this.isSubtype(element, wantedElement)
      }
      case "external":
        return this.#externalIsSubtype(type, wanted)
      case "instance":
        return this.#classIsSubtype(type, wanted)
      default:
        return Fit.maybe
    }
  }

  #extendsVariable(file: SourceFile, { bounds }: TypeVariable, wanted: TypeVariable): boolean {
    return bounds?.some((bound) => bound?.[0] === "variable" && file.facts.typeVariables[bound[1]] === wanted) === true
  }

  #classIsSubtype(type: InstanceValue, wanted: Value): Fit {
    let fit: Fit = Fit.no
    for (const ancestor of this.lineage(type)) {
      if (ancestor.kind === "external") fit = Math.max(fit, this.#externalIsSubtype(ancestor, wanted)) as Fit
      else if (ancestor.kind === "instance" && wanted.kind === "instance" && ancestor.definition === wanted.definition)
        return Fit.yes
    }
    return fit
  }

  /** A library cannot extend the project's classes, nor the JDK a library's, nor anyone a final class. */
  #externalIsSubtype(type: ExternalValue, wanted: Value): Fit {
    if (wanted.kind === "external") {
      if (isSameExternal(type, wanted)) return Fit.yes
      return type.path?.startsWith("java.") && !isOfJdk(wanted) ? Fit.no : Fit.maybe
    }
    if (wanted.kind !== "instance" || wanted.definition.kind === "enum") return Fit.no
    const mayExtend = wanted.file.isPrelude ? !isDeclared(wanted.definition, /\bfinal\b/) : type.path === undefined
    return mayExtend ? Fit.maybe : Fit.no
  }

  /** Subtyping, after boxing or unboxing if that is needed. */
  isAssignable(type: Value | undefined, wanted: Value | undefined): Fit {
    if (type === undefined || wanted === undefined) return isObject(wanted) ? Fit.yes : Fit.maybe
    if (!isPrimitive(wanted)) return this.isSubtype(this.boxed(type), wanted)
    const name = unboxed(this.erased(type))
    return name === undefined ? Fit.no : this.isSubtype(PRIMITIVES.get(name), wanted)
  }

  /** The nearest type that both have. */
  commonType(one: Value | undefined, other: Value | undefined): Value | undefined {
    if (one === undefined || other === undefined) return undefined
    if (isSame(one, other)) return one
    if (isOpaque(one, "null") || isOpaque(other, "null")) return this.boxed(isOpaque(one, "null") ? other : one)
    if (isPrimitive(one) || isPrimitive(other)) {
      const [left, right] = [unboxed(one), unboxed(other)]
      if (left === undefined || right === undefined) return this.commonType(this.boxed(one), this.boxed(other))
      return PRIMITIVES.get(left === right ? left : promoted(left, right))
    }
    if (one.kind === "instance" && other.kind === "instance" && one.definition === other.definition) {
      const merged = one.arguments.map((each, at) => each ?? other.arguments[at])
      return { kind: "instance", file: one.file, definition: one.definition, arguments: merged }
    }
    if (this.isSubtype(one, other) === Fit.yes) return other
    if (this.isSubtype(other, one) === Fit.yes) return one
    const shared = this.upperBounds(one)
      .flatMap((bound) => (bound === undefined ? UNKNOWN_CLASS : this.ancestry(bound)))
      .filter((ancestor) => this.isSubtype(other, ancestor) !== Fit.no)
    if (shared.some((each) => this.isSubtype(other, each) === Fit.maybe && !isInterface(each))) return undefined
    const known = shared.filter((each) => each.kind === "instance" && this.isSubtype(other, each) === Fit.yes)
    const nearest = known.filter((each) => !known.some((sub) => sub !== each && this.isSubtype(sub, each) === Fit.yes))
    return nearest.length > 1 ? { kind: "intersection", items: nearest } : nearest[0]
  }
}
