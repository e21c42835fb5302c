// Looks a value's name up among the bindings that have been read so far.
import type { Binding, FileFacts, Scope } from "../../../../schemas/facts.js"

const MAX_UNINDEXED = 32

/** Large scopes are indexed as they grow, or a generated file of many assignments would cost their square. */
const indexes = new WeakMap<Scope, { count: number; readonly byName: Map<string, Array<Binding>> }>()

const candidates = (scope: Scope, name: string): ReadonlyArray<Binding> => {
  if (scope.bindings.length <= MAX_UNINDEXED) return scope.bindings
  const index = indexes.get(scope) ?? { count: 0, byName: new Map<string, Array<Binding>>() }
  indexes.set(scope, index)
  for (; index.count < scope.bindings.length; index.count++) {
    const binding = scope.bindings[index.count]!
    if (index.byName.get(binding.name)?.push(binding) === undefined) index.byName.set(binding.name, [binding])
  }
  return index.byName.get(name) ?? []
}

/** The latest binding of a name in one scope, on one side of a class. */
export const ownMember = (
  { scopes }: FileFacts,
  { scope, side }: Pick<Binding, "side"> & { readonly scope: number },
  name: string
): Binding | undefined =>
  candidates(scopes[scope]!, name).findLast(
    (each) => each.name === name && (each.side ?? side) === side && each.space !== "type" && !each.narrows
  )

/** The binding of a name in `scope` or above it, up to `last`. */
export const bindingOf = (facts: FileFacts, name: string, scope: number, last = 0): Binding | undefined => {
  for (let at: number | undefined = scope; at !== undefined; at = at === last ? undefined : facts.scopes[at]!.parent) {
    const binding = ownMember(facts, { scope: at }, name)
    if (binding !== undefined) return binding
  }
  return undefined
}
