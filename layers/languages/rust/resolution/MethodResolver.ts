import type { Space } from "../../../../schemas/expression.js"
import { substitute, substitutionOf } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  firstOf,
  type InstanceValue,
  isOpaque,
  opaque,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import { ANY, type Impl, indexImpls, keyOfType, mayBeSame } from "./Impls.js"
import { PathResolver } from "./PathResolver.js"
import { STD } from "../prelude.js"

/** `T::Item` while `T` is a variable. Its text is the name, and its item is `T`. */
const PROJECTION = "projection"
/** An enum's variant. Its items are the enum and the variant's fields. */
export const VARIANT = "variant"

const MAX_DEREFS = 8
const MAX_BOUND_DEPTH = 3
const MARKER_TRAITS = /(^|::)(Sized|Send|Sync|Unpin|Debug|Copy|Clone)$/

const isTrait = (value: Value | undefined): value is InstanceValue & { definition: { kind: "trait" } } =>
  value?.kind === "instance" && value.definition.kind === "trait"

/** A type that is known only by its traits. */
const isAbstract = (type: Value): boolean => type.kind === "variable" || type.kind === "intersection" || isTrait(type)

/** What a type has from its `impl` blocks, its traits and what it dereferences to. */
export class MethodResolver extends PathResolver {
  readonly #impls = this.memo.once(() => indexImpls(this))

  #implsOf(type: Value): ReadonlyArray<Impl> {
    const key = keyOfType(type)
    return (key === undefined ? [] : (this.#impls()?.get(key) ?? [])).filter(({ target }) => mayBeSame(target, type))
  }

  #substituted(impl: Impl, type: Value, value: Value | undefined): Value | undefined {
    const inference: Inference = { open: new Set(impl.variables), found: new Map() }
    this.unify(impl.target, type, inference)
    return substitute(value, inference.found)
  }

  #declaredIn(impl: Impl, name: string, space: Space): boolean {
    return this.bindings(impl.file, impl.extension.members, name, space).length > 0
  }

  #itemOf(impl: Impl, type: Value, name: string, space: Space): Value | undefined {
    const item = this.through(this.inScope(impl.file, impl.extension.members, name, space))
    return this.#substituted(impl, type, item && space === "type" ? this.instantiate(item, []) : item)
  }

  /** An associated type that a standard trait gives `type`, such as the `Target` of `Deref`. */
  protected associated(type: Value, trait: string, name: string): Value | undefined {
    const impl = this.#implsOf(type).find(
      (each) => each.extension.traitName === trait && this.#declaredIn(each, name, "type")
    )
    return impl && this.asType(this.#itemOf(impl, type, name, "type"))
  }

  /** `value` as a type that has methods. */
  protected asType(value: Value | undefined, depth = 0): Value | undefined {
    if (isOpaque(value, VARIANT)) return value.items[0]
    if (value?.kind === "definition") return this.instantiate(value, [])
    if (value?.kind === "union") return across(value, (each) => this.asType(each, depth))
    if (!isOpaque(value, PROJECTION)) return value
    const base = depth < MAX_DEREFS ? this.asType(value.items[0], depth + 1) : undefined
    if (base === undefined) return undefined
    const own =
      base.kind === "variable" || isTrait(base)
        ? this.#fromBounds(base, value.text, "type", base)
        : this.#own(base, value.text, "type")
    const found =
      own ?? (value.text === "Item" ? this.element(base) : value.text === "Output" ? this.awaited(base) : undefined)
    return this.asType(found, depth + 1)
  }

  #fromBounds(type: Value, name: string, space: Space, receiver: Value): Value | undefined {
    const bounds = this.boundsOf(type).flatMap((bound) => (bound.kind === "intersection" ? bound.items : [bound]))
    return firstOf(bounds.flatMap(alternatives), (bound) =>
      isTrait(bound)
        ? this.inherited(bound, name, space, "instance", receiver)
        : bound.kind === "instance"
          ? this.#own(bound, name, space)
          : undefined
    )
  }

  /** Whether `type` is known to implement `trait`. */
  #satisfies(type: Value, trait: Value, depth = 0): boolean {
    const key = keyOfType(trait)
    if (key === undefined || MARKER_TRAITS.test(typeof key === "string" ? key : key.name)) return true
    const has = (each: Value | undefined): boolean =>
      each?.kind === "intersection"
        ? each.items.some(has)
        : each !== undefined && this.ancestry(each).some((ancestor) => keyOfType(ancestor) === key)
    if (this.boundsOf(type).some(has) || this.#implsOf(type).some((impl) => has(impl.trait))) return true
    if (trait.kind === "instance" && trait.file.isPrelude && trait.definition.name === "Iter")
      return this.element(type) !== undefined
    if (trait.kind === "instance" && trait.file.isPrelude && trait.definition.name === "Pending")
      return this.awaited(type) !== undefined
    return depth < MAX_BOUND_DEPTH && this.#blanketsOf(type, (impl) => has(impl.trait), depth + 1).length > 0
  }

  #blanketsOf(type: Value, isWanted: (impl: Impl) => boolean, depth = 0): ReadonlyArray<Impl> {
    return (this.#impls()?.get(ANY) ?? []).filter(
      (impl) =>
        isWanted(impl) &&
        this.boundsOf(impl.target).every((bound) => bound.kind !== "function" && this.#satisfies(type, bound, depth))
    )
  }

  /** An item of the impls for exactly this type. `first` is the first argument, which may tell two impls apart. */
  #own(type: Value, name: string, space: Space, trait?: Value, first?: () => Value | undefined): Value | undefined {
    const provided = ({ trait }: Impl) =>
      isTrait(trait) && this.ownBindings(trait, name, space, "instance").length > 0
        ? this.inherited(trait, name, space, "instance", type)
        : undefined
    const isWanted = (impl: Impl) =>
      (trait === undefined || (keyOfType(impl.trait) === keyOfType(trait) && mayBeSame(impl.trait, trait))) &&
      (this.#declaredIn(impl, name, space) || provided(impl) !== undefined)
    const direct = this.#implsOf(type).filter(isWanted)
    const inherent = direct.filter(({ extension }) => extension.traitName === undefined)
    let impls = inherent.length > 0 ? inherent : direct.length > 0 ? direct : this.#blanketsOf(type, isWanted)
    // For its own types and generic traits, as in `From<_> for String`, the standard library has impls that are not loaded.
    const isForeign = (value: Value | undefined) =>
      value?.kind === "external" || (value?.kind === "instance" && value.file.isPrelude)
    const hasUnloadedImpls =
      isForeign(type) &&
      impls.every(
        (impl) =>
          !impl.file.isPrelude &&
          impl.extension.header?.includes("> for") &&
          (impl.trait === undefined || isForeign(impl.trait))
      )
    if ((impls.length > 1 || hasUnloadedImpls) && first !== undefined) {
      const given = this.asType(first())
      const parameterOf = ({ trait }: Impl) => (trait?.kind === "instance" ? trait.arguments[0] : undefined)
      const exact = impls.filter(
        (impl) =>
          keyOfType(given) !== undefined &&
          keyOfType(parameterOf(impl)) === keyOfType(given) &&
          mayBeSame(parameterOf(impl), given)
      )
      if (exact.length > 0 || hasUnloadedImpls) impls = exact
    }
    // Impls that differ only by `#[cfg]` are all possible. Between others, only the compiler could choose.
    const headers = new Set(impls.map(({ extension }) => `${extension.header}`))
    const items = impls.map((impl) =>
      this.#declaredIn(impl, name, space)
        ? this.#itemOf(impl, type, name, space)
        : this.#substituted(impl, type, provided(impl))
    )
    const found = union(items)
    if (found?.kind !== "union" || headers.size === 1) return found
    const byValue = impls.flatMap(({ extension }, index) =>
      extension.header?.includes(" for &") ? [] : [items[index]]
    )
    return byValue.length === 1 && name !== "into_iter"
      ? byValue[0]
      : this.returning(
          alternatives(found).every((each) => each.kind === "function") && name === "from" ? type : undefined
        )
  }

  /** A function of which only the result is known. */
  protected returning(result: Value | undefined): Value | undefined {
    return result && opaque("returning", "", result)
  }

  /** What `Type::name` or `<Type as Trait>::name` is. */
  itemOf(given: Value, name: string, space: Space, trait?: Value, first?: () => Value | undefined): Value | undefined {
    return across(this.asType(given), (type) => {
      if (type.kind === "instance" && type.definition.variants?.includes(name)) {
        return substitute(
          this.inScope(type.file, type.definition.members!, name, space),
          type.arguments.some(Boolean) ? substitutionOf(type) : undefined
        )
      }
      if (space === "type" && !trait) return opaque(PROJECTION, name, type)
      if (isAbstract(type) && isTrait(trait)) return this.inherited(trait, name, space, "instance", type)
      const found =
        (isAbstract(type) ? this.#fromBounds(type, name, space, type) : undefined) ??
        this.#own(type, name, space, trait, first)
      return (
        found ?? (type.kind === "instance" && /^(default|from|clone)$/.test(name) ? this.returning(type) : undefined)
      )
    })
  }

  override member(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    if (object.kind === "module" || object.kind === "record" || object.kind === "union")
      return super.member(object, name, space, receiver)
    if (object.kind !== "external") return this.itemOf(object, name, space)
    const isType = /(^|::)[A-Z]\w*$/.test(object.path ?? "")
    return (
      (isType && space === "value" ? this.#own(object, name, space) : undefined) ?? super.member(object, name, space)
    )
  }

  protected dereferenced(type: Value): Value | undefined {
    return this.associated(type, "Deref", "Target")
  }

  /** The first answer that `find` gives for a value, what it dereferences to, and so on. */
  protected autoderef(
    value: Value | undefined,
    find: (type: Value) => Value | undefined,
    depth = 0
  ): Value | undefined {
    return across(
      this.asType(value),
      (type) =>
        find(type) ?? (depth < MAX_DEREFS ? this.autoderef(this.dereferenced(type), find, depth + 1) : undefined)
    )
  }

  /** What `value.name(…)` calls. */
  methodOf(value: Value | undefined, name: string, first?: () => Value | undefined): Value | undefined {
    const isMethod = (found: Value | undefined) =>
      alternatives(found).some(
        (each) => each.kind === "function" && (each.file.isPrelude || each.definition?.parameters?.[0] === "self")
      )
    return this.autoderef(value, (type) => {
      const found =
        (isAbstract(type) ? this.#fromBounds(type, name, "value", type) : undefined) ??
        this.#own(type, name, "value", undefined, first)
      if (isMethod(found)) return found
      if (name === "clone" || name === "to_owned") return this.returning(type)
      const item = this.associated(type, "Iterator", "Item")
      const iterator = item && this.standard(STD, "Iter", item)
      return iterator && this.#own(iterator, name, "value")
    })
  }

  #argumentOf(value: Value | undefined, name: string): Value | undefined {
    const types =
      value === undefined
        ? []
        : this.boundsOf(value).flatMap((bound) => (bound.kind === "intersection" ? bound.items : [bound]))
    return firstOf(types, (type) =>
      type?.kind === "instance" && type.file.isPrelude && type.definition.name === name ? type.arguments[0] : undefined
    )
  }

  /** What a `for` loop over a value gives. */
  protected element(value: Value | undefined): Value | undefined {
    return this.autoderef(value, (type) => {
      const own =
        this.#argumentOf(type, "Iter") ??
        this.associated(type, "Iterator", "Item") ??
        this.associated(type, "IntoIterator", "Item")
      return (
        own ??
        (type.kind === "instance" && type.file.isPrelude
          ? this.#argumentOf(this.resultOf(this.#own(type, "into_iter", "value")), "Iter")
          : undefined)
      )
    })
  }

  protected awaited(value: Value | undefined): Value | undefined {
    return this.autoderef(
      value,
      (type) => this.#argumentOf(type, "Pending") ?? this.associated(type, "Future", "Output")
    )
  }
}
