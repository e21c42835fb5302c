// Most names in a file are its own local variables. Their uses lead to no node, so they are dropped before facts travel.
import type { Binding, FileFacts, Scope, Use } from "../../../schemas/facts.js"

/** Whether a binding only holds a value, and is neither a definition's own name nor an import. */
export const isVariable = ({ definition, isModule, value }: Binding): boolean =>
  definition === undefined && !isModule && value?.[0] !== "definition" && value?.[0] !== "import"

const holdsAt = ({ from = 0, until = Infinity }: Binding, at: number): boolean => from <= at && at <= until

const byName = ({ bindings }: Scope): ReadonlyMap<string, ReadonlyArray<Binding>> => {
  const index = new Map<string, Array<Binding>>()
  for (const binding of bindings) {
    if (!binding.narrows && index.get(binding.name)?.push(binding) === undefined) index.set(binding.name, [binding])
  }
  return index
}

/** The uses that may denote a definition. One in doubt stays, for the resolver to decide. */
export const withoutLocalUses = ({ scopes, uses }: FileFacts): Array<Use> | undefined => {
  const indexes: Array<ReturnType<typeof byName> | undefined> = []
  return uses?.filter(([kind, target, , , space = kind === "type" ? "type" : "value"]) => {
    if (target[0] !== "name") return true
    const [, name, scope, at] = target
    for (let index: number | undefined = scope; index !== undefined; index = scopes[index]!.parent) {
      const bindings =
        scopes[index]!.bindings.length === 0 ? undefined : (indexes[index] ??= byName(scopes[index]!)).get(name)
      if (bindings === undefined) continue
      if (!bindings.every(isVariable)) return true
      if (bindings.some((binding) => (binding.space ?? space) === space && holdsAt(binding, at))) return false
    }
    return true
  })
}
