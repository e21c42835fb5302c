import type { Definition, Extension, TypeVariable } from "../../../../schemas/facts.js"
import type { Resolver } from "../../../code/resolution/Resolver.js"
import { alternatives, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { STD } from "../prelude.js"

/** An `impl` block with its header resolved. */
export interface Impl {
  readonly file: SourceFile
  readonly extension: Extension
  readonly target: Value
  readonly trait: Value | undefined
  readonly variables: ReadonlyArray<TypeVariable>
}

export type TypeKey = Definition | string

/** The key of `impl<T> Trait for T`. */
export const ANY = "any"

/** What tells one type from another, its arguments aside. */
export const keyOfType = (type: Value | undefined): TypeKey | undefined => {
  switch (type?.kind) {
    case "instance":
    case "definition":
      return type.definition
    case "external":
      return type.path
    case "tuple":
      return `(${type.items.length})`
    default:
      return undefined
  }
}

/** Every `impl` in the workspace and the prelude, by the type that it is for. */
export class Impls {
  readonly #index

  constructor(private readonly resolver: Resolver) {
    this.#index = resolver.workspace.memo.once(() => this.#build())
  }

  of(key: TypeKey): ReadonlyArray<Impl> {
    return this.#index()?.get(key) ?? []
  }

  #build(): ReadonlyMap<TypeKey, ReadonlyArray<Impl>> {
    const { resolver } = this
    const { workspace } = resolver
    const index = new Map<TypeKey, Array<Impl>>()
    for (const file of [workspace.prelude(STD), ...workspace.paths().map(workspace.file)]) {
      for (const extension of file?.facts.extensions ?? []) {
        const trait = resolver.evaluate(file!, extension.trait)
        const variables = extension.typeVariables?.map((variable) => file!.facts.typeVariables[variable]!) ?? []
        const targets = alternatives(resolver.evaluate(file!, extension.target))
        // Where `#[cfg]` chooses between types of one name, an impl in the same file as one of them is for that one.
        const near = targets.filter((target) => "file" in target && target.file === file)
        for (const target of near.length > 0 ? near : targets) {
          const key = target.kind === "variable" ? ANY : keyOfType(target)
          if (key === undefined) continue
          const impls = index.get(key) ?? []
          index.set(key, impls)
          impls.push({ file: file!, extension, target, trait, variables })
        }
      }
    }
    return index
  }
}

/** False only where the two are known to be different types. */
export const mayBeSame = (one: Value | undefined, other: Value | undefined): boolean => {
  const [key, otherKey] = [keyOfType(one), keyOfType(other)]
  if (key === undefined || otherKey === undefined) return true
  if (key !== otherKey) return false
  return (
    one?.kind !== "instance" ||
    other?.kind !== "instance" ||
    one.arguments.every((each, at) => mayBeSame(each, other.arguments[at]))
  )
}
