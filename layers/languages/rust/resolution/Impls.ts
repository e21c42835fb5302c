import type { Definition, Extension, TypeVariable } from "../../../../schemas/facts.js"
import { Index } from "../../../code/resolution/Index.js"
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
  /** Those of its members and its trait's, and what `implementing` gives for the trait. */
  readonly names: ReadonlySet<string>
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

/** The name under which the impls of a trait are found. No member can have it. */
export const implementing = (trait: TypeKey): string => `impl ${typeof trait === "string" ? trait : trait.name}`

const memberNames = (file: SourceFile, scope: number | undefined): ReadonlyArray<string> =>
  file.facts.scopes[scope ?? -1]?.bindings.map(({ name }) => name) ?? []

/** Where `#[cfg]` chooses between types of one name, an impl in the same file as one, and under its condition, is for that one. */
export const targetsOf = (resolver: Resolver, file: SourceFile, extension: Extension): ReadonlyArray<Value> => {
  const all = alternatives(resolver.evaluate(file, extension.target))
  if (all.length < 2) return all
  const near = all.filter((target) => "file" in target && target.file === file)
  const alike = near.filter(
    (target) => target.kind === "instance" && target.definition.condition === extension.condition
  )
  return alike.length > 0 ? alike : near.length > 0 ? near : all
}

/** Every `impl` in the workspace and the prelude, by the type that it is for and the members that it gives. */
export class Impls {
  readonly #index
  readonly #inFile

  constructor(private readonly resolver: Resolver) {
    const { workspace } = resolver
    this.#index = new Index<TypeKey, Impl>(workspace.memo, { hasName: ({ names }, name) => names.has(name) })
    this.#inFile = workspace.memo.keyed((file: SourceFile) =>
      file.facts.extensions.flatMap((extension) => implsOf(resolver, file, extension))
    )
  }

  of(key: TypeKey, name: string): ReadonlyArray<Impl> {
    return this.#index.get(key, name)
  }

  /** A header's types are found by paths alone, so making the index never reads it. */
  reindex(): void {
    const { workspace } = this.resolver
    const files = [workspace.prelude(STD), ...workspace.paths().map(workspace.file)]
    this.#index.replace(files.flatMap((file) => (file && this.#inFile(file)) ?? []))
  }
}

const implsOf = (resolver: Resolver, file: SourceFile, extension: Extension): Array<readonly [TypeKey, Impl]> => {
  const trait = resolver.evaluate(file, extension.trait)
  const variables = extension.typeVariables?.map((variable) => file.facts.typeVariables[variable]!) ?? []
  const traitKey = keyOfType(trait)
  const names = new Set([
    ...memberNames(file, extension.members),
    ...(trait?.kind === "instance" ? memberNames(trait.file, trait.definition.members) : []),
    ...(traitKey === undefined ? [] : [implementing(traitKey)])
  ])
  return targetsOf(resolver, file, extension).flatMap((target) => {
    const key = target.kind === "variable" ? ANY : keyOfType(target)
    return key === undefined ? [] : [[key, { file, extension, target, trait, variables, names }] as const]
  })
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
