// The members of Python's modules, classes and instances, in the order that bases are searched.

import type { Space } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import { allOf, type Declarations } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import { across, alternatives, type Declared, opaque, union, type Value } from "../../../code/resolution/Value.js"
import { isContainerMember, PRELUDE_MODULES } from "../prelude.js"
import { isPackageFile } from "./Modules.js"
import { ScopeResolver, UNDEFINED_NAME } from "./ScopeResolver.js"

/** A class as a value, where what it makes is more than a plain instance: `cls`, or `type[T]`. */
export const CLASS_OF = "classOf"
export const SUPER = "super"

/** An attribute's type is taken from its first assignments, up to this many. */
const MAX_ASSIGNMENTS = 40

/** A package's own items are not ours, and nor are their members. Those may hold anything, as `request.user` does. */
const MAX_OUTSIDE_DEPTH = 1

const identity = (value: Value) => (value.kind === "instance" ? value.definition : value)

export class MemberResolver extends ScopeResolver {
  override ownBindings(type: Declared, name: string, space: Space, side: Binding["side"]): ReadonlyArray<Binding> {
    const all = this.#written(type, name, space)
    if (all.length === 0) return all
    const inBody = this.reaching(
      all.filter((binding) => binding.side === undefined),
      Infinity
    )
    const visible = [...inBody, ...all.filter((each) => each.side === "static" || (each.side && side !== "static"))]
    const declared = visible.filter(({ isDeclared }) => isDeclared)
    if (declared.length > 0) return declared
    return inBody.length === 0 && this.#inheritsDeclaration(type, name, space) ? [] : visible
  }

  #written({ definition: { members }, file }: Declared, name: string, space: Space): ReadonlyArray<Binding> {
    const all = members === undefined ? [] : this.bindings(file, members, name, space)
    return all.length > MAX_ASSIGNMENTS ? all.slice(0, MAX_ASSIGNMENTS) : all
  }

  /** Assigning to a base's property or annotated field declares nothing new. */
  #inheritsDeclaration(type: Declared, name: string, space: Space): boolean {
    return this.lineage(type).some(
      (each, position) =>
        position > 0 &&
        each.kind === "instance" &&
        !each.file.isPrelude &&
        this.#written(each, name, space).some(({ isDeclared }) => isDeclared)
    )
  }

  override memberDeclarations(object: Value, name: string, space: Space): Declarations {
    if (name === "__class__" || name === "__dict__") return []
    if (object.kind === "opaque" && (object.tag === CLASS_OF || object.tag === SUPER)) {
      const [side, skip] = object.tag === SUPER ? (["instance", 1] as const) : (["static", 0] as const)
      const types = alternatives(object.items[0]).flatMap((each) => this.boundsOf(each))
      return allOf(
        types.map((type) =>
          type.kind !== "instance"
            ? undefined
            : this.isInheritedFromOutside(type, name, skip)
              ? []
              : this.inheritedDeclarations(type, name, space, side, skip)
        )
      )
    }
    // What is annotated `type` may be any class.
    if (object.kind === "external" && (object === UNDEFINED_NAME || (object.depth ?? 0) > MAX_OUTSIDE_DEPTH))
      return undefined
    if (object.kind === "union") {
      const each = alternatives(object).map((item) => this.memberDeclarations(item, name, space))
      const found = allOf(each)
      return found?.length === 0 && each.includes(undefined) ? undefined : found
    }
    if (object.kind !== "tuple" && !(object.kind === "instance" && object.file.isPrelude))
      return super.memberDeclarations(object, name, space)
    // A member that it lacks shows that it was taken for a built-in wrongly, as from one of several assignments.
    return isContainerMember(name) || this.member(object, name, space) !== undefined ? [] : undefined
  }

  override member(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    if (object.kind === "external") {
      const described = PRELUDE_MODULES.has(object.path ?? "") ? this.fromPrelude(name, space) : undefined
      const depth = Math.min(object.depth ?? 0, MAX_OUTSIDE_DEPTH) + 1
      return described ?? (object === UNDEFINED_NAME ? object : { ...object, depth })
    }
    if (object.kind === "module") {
      const found = super.member(object, name, space)
      return found ?? (isPackageFile(object.file.path) ? this.modules.submodule(object, name) : undefined)
    }
    if (name === "__class__") return opaque(CLASS_OF, "", object)
    if (object.kind !== "opaque") return this.#throughDescriptor(super.member(object, name, space, receiver))
    const [subject, self = subject] = object.items
    if (object.tag === CLASS_OF) {
      return union(
        alternatives(subject)
          .flatMap((each) => this.boundsOf(each))
          .map((type) => (type.kind === "instance" ? this.inherited(type, name, space, "static", subject!) : undefined))
      )
    }
    if (object.tag !== SUPER) return this.modules.submodule(object, name)
    return subject?.kind === "instance" && !this.isInheritedFromOutside(subject, name, 1)
      ? this.inherited(subject, name, space, "instance", self!, 1)
      : undefined
  }

  /** A value of an outside type is like the type itself, however long the path that names it. */
  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    const isFar = type.kind === "external" && (type.depth ?? 0) > MAX_OUTSIDE_DEPTH
    return isFar ? { ...type, depth: MAX_OUTSIDE_DEPTH } : super.instantiate(type, given)
  }

  /** An attribute that is a descriptor stands for what its `__get__` gives. */
  #throughDescriptor(attribute: Value | undefined): Value | undefined {
    return across(attribute, (value) => {
      const getter =
        value.kind === "instance" ? this.inherited(value, "__get__", "value", "instance", value) : undefined
      return getter === undefined ? value : this.resultOf(getter)
    })
  }

  /** Whether a base that is not loaded precedes every base that defines `__init__`, and so probably supplies it. */
  protected isInheritedFromOutside(type: Declared, name: string, skip: number): boolean {
    if (name !== "__init__") return false
    const first = this.lineage(type)
      .slice(skip)
      .find((each) => each.kind !== "instance" || this.ownBindings(each, name, "value", "static").length > 0)
    return first !== undefined && first.kind !== "instance"
  }

  /** C3, as Python orders bases; where they contradict each other, the first that is left. */
  override linearise(type: Declared): ReadonlyArray<Value> {
    const bases = this.bases(type).flatMap(
      (base) => alternatives(base).find(({ kind }) => kind === "instance") ?? { ...base }
    )
    if (bases.length === 1)
      return [genericInstance(type), ...this.ancestry(bases[0]!).filter((each) => identity(each) !== type.definition)]
    let lines = [...bases.map((base) => this.ancestry(base)), bases]
    const merged: Array<Value> = [genericInstance(type)]
    while ((lines = lines.filter((line) => line.length > 0)).length > 0) {
      const heads = lines.map((line) => line[0]!)
      const next =
        heads.find((head) => lines.every((line) => line.findIndex((each) => identity(each) === identity(head)) <= 0)) ??
        heads[0]!
      if (identity(next) !== type.definition) merged.push(next)
      lines = lines.map((line) => line.filter((each) => identity(each) !== identity(next)))
    }
    return merged
  }
}
