// What is left of a union once a test has passed or failed. Where nothing can be told, all of it is.
import { alternatives, isOpaque, isSame, union, type Value } from "../../../code/resolution/Value.js"
import type { MemberResolver } from "./MemberResolver.js"

type Test = (alternative: Value) => boolean

/** The alternatives that pass a test, also those of a union that is a variable's bound or inside another type. */
const filtered = (resolver: MemberResolver, given: Value | undefined, test: Test): Value | undefined => {
  const value = resolver.computed(given)
  if (value?.kind === "intersection")
    return { ...value, items: value.items.map((item) => filtered(resolver, item, test) ?? item) }
  if (value?.kind === "opaque" && value.items[0] !== undefined)
    return { ...value, items: value.items.with(0, filtered(resolver, value.items[0], test)) }
  const [bound] = value?.kind === "variable" ? resolver.boundsOf(value) : [value]
  return bound?.kind === "union"
    ? union(alternatives(bound).flatMap((each) => (test(each) ? (filtered(resolver, each, test) ?? []) : [])))
    : value
}

const literalsIn = (value: Value | undefined): ReadonlyArray<string> | undefined => {
  const all = alternatives(value)
  return all.length > 0 && all.every((each) => isOpaque(each, "literal")) ? all.map(({ text }) => text) : undefined
}

const tagsOf = (resolver: MemberResolver, object: Value, property: string) =>
  literalsIn(resolver.computed(resolver.through(resolver.member(object, property, "value"))))

/** The alternatives whose `property` may be, or may not be, one of the `values`. */
export const discriminated = (
  resolver: MemberResolver,
  value: Value | undefined,
  property: string,
  values: ReadonlyArray<Value | undefined>,
  isEqual: boolean
): Value | undefined => {
  const wanted = values.includes(undefined) ? undefined : literalsIn(union(values))
  if (wanted === undefined) return value
  const mayFit: Test = (each) =>
    tagsOf(resolver, each, property)?.some((tag) => wanted.includes(tag) === isEqual) ?? true
  return filtered(resolver, value, mayFit) ?? value
}

/** The alternatives that have, or lack, a member. */
export const withMember = (resolver: MemberResolver, value: Value | undefined, name: string, has: boolean) =>
  filtered(resolver, value, (each) => (resolver.memberDeclarations(each, name, "value") !== undefined) === has) ?? value

/** Whether a value is of a type: by inheritance, or for an object type by the literals that it fixes. */
const isOf = (resolver: MemberResolver, value: Value, type: Value): boolean => {
  if (isSame(value, type)) return true
  if (type.kind === "instance") return resolver.asInstanceOf(value, type) !== undefined
  if (type.kind !== "record") return false
  const fixed = type.file.facts.scopes[type.scope]!.bindings.flatMap(({ name }) => {
    const wanted = tagsOf(resolver, type, name)
    return wanted === undefined ? [] : (tagsOf(resolver, value, name)?.every((tag) => wanted.includes(tag)) ?? false)
  })
  return fixed.length > 0 && !fixed.includes(false)
}

/** `value`, where a test has shown that it is a `type`. */
export const narrowed = (resolver: MemberResolver, value: Value | undefined, type: Value | undefined) => {
  const types = alternatives(resolver.computed(type))
  if (types.length === 0) return value
  const fitting = alternatives(resolver.computed(value)).filter((each) =>
    types.some((one) => isOf(resolver, each, one))
  )
  return union(fitting) ?? type
}

/** `value`, where a test has shown that it is no `type`. */
export const excluded = (resolver: MemberResolver, value: Value | undefined, type: Value | undefined) => {
  const types = alternatives(resolver.computed(type))
  return filtered(resolver, value, (each) => !types.some((one) => isOf(resolver, each, one))) ?? value
}
