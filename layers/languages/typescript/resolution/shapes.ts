// What is known of an object that no named type describes: the names of its members.
import type { Scope } from "../../../../schemas/facts.js"
import type { Declaration } from "../../../code/resolution/DeclarationResolver.js"

/** Each file that uses an object lists its names, so those of a larger one are not told. */
const MAX_NAMES = 100

const ANY: ReadonlyArray<string> = []
const shapes = new WeakMap<Scope, ReadonlyArray<string>>()

/** None for an object that may have any member, as one with a spread does. */
export const shapeOf = (scope: Scope): ReadonlyArray<string> => {
  if (scope.globs !== undefined || scope.bindings.length > MAX_NAMES) return ANY
  if (!shapes.has(scope)) shapes.set(scope, [...new Set(scope.bindings.map(({ name }) => name))])
  return shapes.get(scope)!
}

/** Whether a class, an interface, an enum or a named type declares it, as opposed to an object literal. */
export const isMemberOfType = ({ definition, file }: Declaration): boolean => {
  const owner = file.facts.definitions[definition?.parent ?? -1]?.kind
  return definition?.kind === "field" || (owner !== undefined && owner !== "constant" && owner !== "function")
}
