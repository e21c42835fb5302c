import type { Space } from "../../../../schemas/expression.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  type InstanceValue,
  isOpaque,
  isStandard,
  opaque,
  type Value
} from "../../../code/resolution/Value.js"
import { derivedResult } from "../derives.js"
import { EQUIVALENTS, STD } from "../prelude.js"
import { ImplResolver, isForeign, isTrait, type Query } from "./ImplResolver.js"

/** `T::Item` while `T` is a variable. Its text is the name, and its items are `T` and any reference to it. */
export const PROJECTION = "projection"
/** A function of which only the result, its item, is known. */
export const RETURNING = "returning"

/** The standard library's iterators whose items are told by their arguments. */
const ITERATOR =
  /^std::(slice|vec|option|iter|collections::\w+)::(Iter|IterMut|IntoIter|Drain|Keys|Values|ValuesMut|Peekable|Rev|Fuse|Cloned|Copied|Skip|Take)$/

const MAX_DEREFS = 8

/** A type that is known only by its traits. */
export const isAbstract = (type: Value): boolean =>
  type.kind === "variable" || type.kind === "intersection" || isTrait(type)

/** Whether it is a type or a trait from outside, as its capital letter tells. */
export const isTypePath = (value: Value | undefined): boolean =>
  value?.kind === "external" && /(^|::)[A-Z]\w*$/.test(value.path ?? "")

export const takesSelf = (callee: Value | undefined): boolean =>
  alternatives(callee).some(
    (each) => each.kind === "function" && (each.file.isPrelude || each.definition?.parameters?.[0] === "self")
  )

const takesPin = (method: Value | undefined): boolean =>
  method?.kind === "function" && /\bself: [\w:]*Pin</.test(method.definition?.signature ?? "")

/** The type that a variant, or a struct's own name, makes a value of. */
export const typeMadeBy = ({ definition, file }: Declared): Declared => ({
  file,
  definition: definition.kind === "variant" ? file.facts.definitions[definition.parent!]! : definition
})

/** What a type has from its `impl` blocks, its traits and what it dereferences to. */
export class MethodResolver extends ImplResolver {
  /** The name of the prelude's type that stands for one from outside. */
  protected equivalentOf(type: Value): string | undefined {
    const path = type.kind === "external" ? type.path : undefined
    if (path === undefined) return undefined
    // After `use std::str`, the name still means the primitive type too.
    return (
      /^std::(str|char|[fiu]\d+|[iu]size)$/.exec(path)?.[1] ?? EQUIVALENTS.find(([pattern]) => pattern.test(path))?.[1]
    )
  }

  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    // Whatever pointer it is behind, a pinned value has the same methods.
    const isPinnedBox =
      type.kind === "definition" && type.file.isPrelude && type.definition.name === "Pin" && isStandard(given[0], "Box")
    if (isPinnedBox) return super.instantiate(type, (given[0] as InstanceValue).arguments)
    if (type.kind === "definition") return super.instantiate({ kind: "definition", ...typeMadeBy(type) }, given)
    const equivalent = this.equivalentOf(type)
    if (equivalent !== undefined) return this.standard(STD, equivalent, ...given)
    const iterator = type.kind === "external" ? ITERATOR.exec(type.path ?? "") : null
    if (iterator !== null) {
      const [[key, value], [, module, name]] = [given, iterator]
      const entry: Value | undefined =
        name === "Keys" ? key : name!.startsWith("Values") ? value : { kind: "tuple", items: given }
      return this.standard(
        STD,
        "Iter",
        module === "iter" ? key && opaque(PROJECTION, "Item", key) : module!.endsWith("map") ? entry : key
      )
    }
    // A dependency's `Result<T>` or `ParseResult<T>` is the standard one with an error type of its own.
    const isResult = type.kind === "external" && (given.length === 1 ? /Result$/ : /::Result$/).test(type.path ?? "")
    return isResult && given.length > 0 ? this.standard(STD, "Result", ...given) : super.instantiate(type, given)
  }

  /** `value` as a type that has methods. */
  protected asType(value: Value | undefined, depth = 0): Value | undefined {
    if (value?.kind === "definition" || (value && this.equivalentOf(value))) return this.instantiate(value, [])
    if (value?.kind === "union") return across(value, (each) => this.asType(each, depth))
    if (!isOpaque(value, PROJECTION)) return value
    const base = depth < MAX_DEREFS ? this.asType(value.items[0], depth + 1) : undefined
    if (base === undefined) return undefined
    const [name, borrow] = [value.text, value.items[1]]
    const query: Query = { name, space: "type", borrow: isOpaque(borrow, "borrow") ? borrow.text : undefined }
    const own = isAbstract(base) ? this.#fromBounds(base, query) : this.implItem(base, query)
    const found =
      own ?? (value.text === "Item" ? this.element(base) : value.text === "Output" ? this.awaited(base) : undefined)
    return this.asType(found, depth + 1)
  }

  /** Each trait that an abstract type is known by. */
  protected traitsOf(type: Value): ReadonlyArray<Value> {
    return this.boundsOf(type)
      .flatMap((bound) => (bound.kind === "intersection" ? bound.items : [bound]))
      .flatMap(alternatives)
  }

  #fromBounds(type: Value, query: Query): Value | undefined {
    return firstOf(isAbstract(type) ? this.traitsOf(type) : [], (bound) =>
      isTrait(bound)
        ? this.inherited(bound, query.name, query.space, "instance", type)
        : bound.kind === "instance"
          ? this.implItem(bound, { name: query.name, space: query.space })
          : undefined
    )
  }

  /** What `Type::name` or `<Type as Trait>::name` is. */
  protected itemOf(given: Value | undefined, query: Query): Value | undefined {
    const { name, space, trait } = query
    return across(this.asType(given), (type) => {
      if (type.kind === "instance" && type.definition.variants?.includes(name)) {
        return this.inScope(type.file, type.definition.members!, name, space)
      }
      if (space === "type" && !trait) return opaque(PROJECTION, name, type)
      if (isAbstract(type) && isTrait(trait)) return this.inherited(trait, name, space, "instance", type)
      const found = this.#fromBounds(type, query) ?? this.implItem(type, query)
      if (found !== undefined || type.kind !== "instance") return found
      const derived = derivedResult(type.definition, name)
      if (derived === undefined) return undefined
      return opaque(RETURNING, name, derived === "Self" ? type : this.standard(STD, derived, type))
    })
  }

  override member(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    if (object.kind === "module" || object.kind === "record" || object.kind === "union")
      return super.member(object, name, space, receiver)
    if (object.kind !== "external") return this.itemOf(object, { name, space })
    if (isTypePath(object) && this.equivalentOf(object) !== undefined) return this.itemOf(object, { name, space })
    return (
      (isTypePath(object) && space === "value" ? this.implItem(object, { name, space }) : undefined) ??
      super.member(object, name, space)
    )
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
        find(type) ??
        (depth < MAX_DEREFS ? this.autoderef(this.associated(type, "Deref", "Target"), find, depth + 1) : undefined)
    )
  }

  /** What `value.name(…)` calls. */
  protected methodOf(value: Value | undefined, query: Query): Value | undefined {
    const { name } = query
    return this.autoderef(value, (type) => {
      const found = this.#fromBounds(type, query) ?? this.implItem(type, query)
      // A method with `self: Pin<&mut Self>` is that of what is pinned, and not that of an impl for `Pin`.
      if (takesSelf(found)) return isStandard(type, "Pin") && takesPin(found) ? undefined : found
      // pin-project writes this method, whose result has the struct's fields.
      if (/^project(_ref)?$/.test(name) && !isForeign(type))
        return opaque(RETURNING, name, this.standard(STD, "Projected", type))
      if (name === "clone" || name === "to_owned") return opaque(RETURNING, name, type)
      if (name === "deref" || name === "deref_mut")
        return opaque(RETURNING, name, this.associated(type, "Deref", "Target") ?? type)
      if (name === "to_string") return opaque(RETURNING, name, this.standard(STD, "String"))
      const item = this.associated(type, "Iterator", "Item")
      const iterator = item && this.standard(STD, "Iter", item)
      return iterator && this.implItem(iterator, { name, space: "value" })
    })
  }

  #argumentOf(value: Value | undefined, name: string): Value | undefined {
    return firstOf(value && this.traitsOf(value), (type) => (isStandard(type, name) ? type.arguments[0] : undefined))
  }

  /** What a `for` loop over a value gives. */
  protected element(value: Value | undefined): Value | undefined {
    return this.autoderef(value, (type) => {
      const own =
        this.#argumentOf(type, "Iter") ??
        this.associated(type, "Iterator", "Item") ??
        this.associated(type, "IntoIterator", "Item")
      if (own !== undefined || type.kind !== "instance" || !type.file.isPrelude) return own
      return this.#argumentOf(this.resultOf(this.implItem(type, { name: "into_iter", space: "value" })), "Iter")
    })
  }

  protected awaited(value: Value | undefined): Value | undefined {
    return this.autoderef(
      value,
      (type) => this.#argumentOf(type, "Pending") ?? this.associated(type, "Future", "Output")
    )
  }
}
