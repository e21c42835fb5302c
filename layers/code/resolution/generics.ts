import type { TypeVariable } from "../../../schemas/facts.js"
import { type Declared, type InstanceValue, type Substitution, union, type Value } from "./Value.js"

/** Types that keep growing, as `Box<Box<…>>` does, are cut here. */
const MAX_TYPE_DEPTH = 8

export const keyOf = (variable: TypeVariable): TypeVariable | "self" => (variable.isSelf === true ? "self" : variable)

const compose = (inner: Substitution | undefined, outer: Substitution, depth: number): Substitution => {
  if (inner === undefined) return outer
  const composed = new Map(outer)
  for (const [key, value] of inner) composed.set(key, substitute(value, outer, depth + 1))
  return composed
}

/** `value` with its type variables replaced. Functions and records carry the substitution until they are used. */
export const substitute = (
  value: Value | undefined,
  substitution: Substitution | undefined,
  depth = 0
): Value | undefined => {
  if (value === undefined || substitution === undefined || substitution.size === 0) return value
  if (depth > MAX_TYPE_DEPTH) return undefined
  const inside = (items: ReadonlyArray<Value | undefined>) =>
    items.map((item) => substitute(item, substitution, depth + 1))
  switch (value.kind) {
    case "variable":
      return substitution.has(keyOf(value.variable)) ? substitution.get(keyOf(value.variable)) : value
    case "instance":
      return value.arguments.length === 0 ? value : { ...value, arguments: inside(value.arguments) }
    case "function":
    case "record":
      return { ...value, substitution: compose(value.substitution, substitution, depth + 1) }
    case "union":
      return union(inside(value.items))
    case "tuple":
    case "intersection":
    case "opaque":
      return value.items.length === 0 ? value : { ...value, items: inside(value.items) }
    default:
      return value
  }
}

export const typeVariablesOf = ({ file, definition }: Declared): ReadonlyArray<TypeVariable> =>
  definition.typeVariables?.map((index) => file.facts.typeVariables[index]!) ?? []

/** What an instance's arguments make of its type's variables. */
export const substitutionOf = (instance: InstanceValue): Map<TypeVariable | "self", Value | undefined> =>
  new Map(typeVariablesOf(instance).map((variable, index) => [variable, instance.arguments[index]]))

/** An instance as its own members see it, with the type's variables for arguments. */
export const genericInstance = (type: Declared): InstanceValue => ({
  kind: "instance",
  file: type.file,
  definition: type.definition,
  arguments: typeVariablesOf(type).map((variable) => ({ kind: "variable", file: type.file, variable }))
})
