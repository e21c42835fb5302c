import type { Space } from "../../../../schemas/expression.js"
import type { Scope } from "../../../../schemas/facts.js"
import { substitute } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import { alternatives, type InstanceValue, isStandard, union, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { ANY, type Impl, implementing, Impls, keyOfType, mayBeSame } from "./Impls.js"
import type { Modules } from "./Modules.js"
import { PathResolver } from "./PathResolver.js"

/** An item that is sought among a type's impls. */
export interface Query {
  readonly name: string
  readonly space: Space
  /** The trait that it must come from. */
  readonly trait?: Value | undefined
  /** The type of a call's first argument, which may tell two impls of one trait apart. */
  readonly first?: (() => Value | undefined) | undefined
  /** How many arguments a call gives, its receiver included. A function that takes another number is not meant. */
  readonly count?: number | undefined
  /** `&` or `&mut`, where the receiver is known to be a reference. */
  readonly borrow?: string | undefined
  /** Where it is named: a trait that is not in scope there gives nothing. */
  readonly from?: { readonly file: SourceFile; readonly scope: number } | undefined
}

const MAX_BOUND_DEPTH = 3
const MARKER_TRAITS = /(^|::)(Sized|Send|Sync|Unpin|Debug|Copy|Clone|Ord)$/

export const isTrait = (value: Value | undefined): value is InstanceValue & { definition: { kind: "trait" } } =>
  value?.kind === "instance" && value.definition.kind === "trait"

export const isForeign = (value: Value | undefined): boolean =>
  value?.kind === "external" || value?.kind === "tuple" || (value?.kind === "instance" && value.file.isPrelude)

/** Chooses the `impl` blocks that give a type one of its items. */
export abstract class ImplResolver extends PathResolver {
  protected readonly impls: Impls

  /** A second resolver of one workspace is given the first one's indexes. */
  constructor(workspace: Workspace, modules?: Modules, impls?: Impls) {
    super(workspace, modules)
    this.impls = impls ?? new Impls(this)
  }

  override reindex(): void {
    this.modules.reindex()
    this.impls.reindex()
  }

  protected abstract asType(value: Value | undefined): Value | undefined
  protected abstract element(value: Value | undefined): Value | undefined
  protected abstract awaited(value: Value | undefined): Value | undefined

  #implsOf(type: Value, name: string): ReadonlyArray<Impl> {
    const key = keyOfType(type)
    return key === undefined ? [] : this.impls.of(key, name).filter(({ target }) => mayBeSame(target, type))
  }

  protected declares(impl: Impl, { name, space }: Query): boolean {
    return this.bindings(impl.file, impl.extension.members, name, space).length > 0
  }

  /** An impl's own item or else its trait's, in terms of `type`. */
  protected itemIn(impl: Impl, type: Value, query: Query): Value | undefined {
    const { name, space } = query
    const inference: Inference = { open: new Set(impl.variables), found: new Map() }
    this.unify(impl.target, type, inference)
    if (!this.declares(impl, query)) {
      return substitute(
        isTrait(impl.trait) ? this.inherited(impl.trait, name, space, "instance", type) : undefined,
        inference.found
      )
    }
    const item = this.through(this.inScope(impl.file, impl.extension.members, name, space))
    return substitute(item && space === "type" ? this.instantiate(item, []) : item, inference.found)
  }

  /** An associated type that a standard trait gives `type`, such as the `Target` of `Deref`. */
  protected associated(type: Value, trait: string, name: string): Value | undefined {
    const query: Query = { name, space: "type" }
    const impl = this.#implsOf(type, name).find(
      (each) => each.extension.traitName === trait && this.declares(each, query)
    )
    return impl && this.asType(this.itemIn(impl, type, query))
  }

  /** Whether `type` is known to implement `trait`. */
  #satisfies(type: Value, trait: Value, depth: number): boolean {
    const key = keyOfType(trait)
    if (key === undefined || MARKER_TRAITS.test(typeof key === "string" ? key : key.name)) return true
    const has = (each: Value | undefined): boolean =>
      each?.kind === "intersection"
        ? each.items.some(has)
        : each !== undefined && this.ancestry(each).some((ancestor) => keyOfType(ancestor) === key)
    if (this.boundsOf(type).some(has) || this.#implsOf(type, implementing(key)).some((impl) => has(impl.trait)))
      return true
    if (isStandard(trait, "Iter", "Iterator")) return this.element(type) !== undefined
    if (isStandard(trait, "Pending", "Future")) return this.awaited(type) !== undefined
    return (
      depth < MAX_BOUND_DEPTH &&
      this.#blanketsOf(type, implementing(key), (impl) => has(impl.trait), depth + 1).length > 0
    )
  }

  /** The wanted ones of `impl<T: Bound> Trait for T`. */
  #blanketsOf(type: Value, name: string, isWanted: (impl: Impl) => boolean, depth = 0): ReadonlyArray<Impl> {
    return this.impls
      .of(ANY, name)
      .filter(
        (impl) =>
          isWanted(impl) &&
          this.boundsOf(impl.target).every((bound) => bound.kind !== "function" && this.#satisfies(type, bound, depth))
      )
  }

  /** The traits that a scope brings in under another name than their own, as `use Trait as _` does. */
  readonly #renamedTraits = this.memo.keyed(({ bindings }: Scope, file: SourceFile, index: number) => {
    const renamed = bindings.filter(({ name, value }) =>
      value?.[0] === "import" ? !file.facts.imports[value[1]]!.from.endsWith(`::${name}`) : name === "_"
    )
    const values = [
      ...renamed.map((binding) => this.bound(file, [binding], "type")),
      this.globbed(file, index, "_", "type")
    ]
    return new Set(values.flatMap(alternatives).map(keyOfType))
  })

  #isInScope({ extension, trait }: Impl, { file, scope }: NonNullable<Query["from"]>): boolean {
    const key = keyOfType(trait)
    const { scopes } = file.facts
    for (let index: number | undefined = scope; index !== undefined; index = scopes[index]!.parent) {
      const named = this.inScope(
        file,
        index,
        trait?.kind === "instance" ? trait.definition.name : (extension.traitName ?? ""),
        "type"
      )
      if (alternatives(named).some((each) => keyOfType(each) === key)) return true
      if (this.#renamedTraits(scopes[index]!, file, index)?.has(key)) return true
    }
    return false
  }

  #fitsCount({ extension, file }: Impl, { count, name, space }: Query): boolean {
    const value =
      count === undefined || file.isPrelude ? undefined : this.bindings(file, extension.members, name, space)[0]?.value
    return value?.[0] !== "definition" || file.facts.definitions[value[1]]!.parameters?.length === count
  }

  #gives(impl: Impl, query: Query): boolean {
    const [{ from, name, space, trait }, own] = [query, impl.trait]
    if (trait !== undefined && (keyOfType(own) !== keyOfType(trait) || !mayBeSame(own, trait))) return false
    if (!this.#fitsCount(impl, query)) return false
    if (!isTrait(own)) return this.declares(impl, query)
    if (!this.declares(impl, query) && this.ownBindings(own, name, space, "instance").length === 0) return false
    return trait !== undefined || from === undefined || own.file.isPrelude || this.#isInScope(impl, from)
  }

  /** Those of a trait's impls whose argument, as in `From<A>`, is the type of the call's first. */
  protected forArgument(impls: ReadonlyArray<Impl>, type: Value, given: Value | undefined): ReadonlyArray<Impl> {
    const key = keyOfType(given)
    const parameterOf = ({ extension, trait }: Impl) =>
      extension.header?.includes("> for ") ? (trait?.kind === "instance" ? trait.arguments[0] : undefined) : type
    return impls.filter(
      (impl) => key !== undefined && keyOfType(parameterOf(impl)) === key && mayBeSame(parameterOf(impl), given)
    )
  }

  /** The impls that may give exactly this type an item. */
  protected candidates(type: Value, query: Query): ReadonlyArray<Impl> {
    const gives = (impl: Impl) => this.#gives(impl, query)
    const direct = this.#implsOf(type, query.name).filter(gives)
    const inherent = direct.filter(({ extension }) => extension.traitName === undefined)
    const all = inherent.length > 0 ? inherent : direct.length > 0 ? direct : this.#blanketsOf(type, query.name, gives)
    // Another crate's trait may come with a glob that we cannot see into, so scope only decides between such traits.
    const { from } = query
    const areSeveral = from !== undefined && all.some(({ trait }) => keyOfType(trait) !== keyOfType(all[0]!.trait))
    const inScope = areSeveral ? all.filter((impl) => this.#isInScope(impl, from)) : []
    const impls = inScope.length > 0 ? inScope : all
    // For its own types and generic traits, as in `From<_> for String`, the standard library has impls that are not loaded.
    const hasUnloadedImpls =
      isForeign(type) &&
      impls.every(
        ({ extension, file, trait }) =>
          !file.isPrelude && extension.header?.includes("> for") && (!trait || isForeign(trait))
      )
    if (query.first === undefined || impls.length === 0 || (impls.length === 1 && !hasUnloadedImpls)) return impls
    const exact = this.forArgument(impls, type, this.asType(query.first()))
    return exact.length > 0 || hasUnloadedImpls ? exact : impls
  }

  /** Impls that differ only by `#[cfg]` are all possible. Between others, only the compiler could choose. */
  protected chosen(type: Value, query: Query, impls = this.candidates(type, query)): ReadonlyArray<Impl> {
    const isOne = (these: ReadonlyArray<Impl>) =>
      these.every(({ extension }) => extension.header === these[0]!.extension.header) ||
      these.every((impl) => !this.declares(impl, query) && keyOfType(impl.trait) === keyOfType(these[0]!.trait))
    if (isOne(impls)) return impls
    const forBorrow = (borrow = "") =>
      impls.filter(({ extension }) => (/ for (&mut|&)/.exec(extension.header ?? "")?.[1] ?? "") === borrow)
    const fitting = [query.borrow, undefined].map(forBorrow).find((these) => these.length > 0) ?? []
    return isOne(fitting) ? fitting : []
  }

  /** An item of the impls for exactly this type. */
  protected implItem(type: Value, query: Query): Value | undefined {
    return union(this.chosen(type, query).map((impl) => this.itemIn(impl, type, query)))
  }
}
