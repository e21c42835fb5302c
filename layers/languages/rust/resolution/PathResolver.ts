import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Definition, Import } from "../../../../schemas/facts.js"
import { Resolver } from "../../../code/resolution/Resolver.js"
import { across, alternatives, firstOf, type ModuleValue, union, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { Modules } from "./Modules.js"
import { IN_SCOPE, STD } from "../prelude.js"

/** Standard items that share a name with one that the prelude describes. */
const NAMESAKES =
  /^std::(slice|vec|collections::\w+|option|result|sync::mpsc|io|fmt|future|char|str|[iu]\d+)::(?!Vec$|Option$|Result$|Future$|HashMap$|HashSet$)/

/** Rust's modules, `use` items and paths: the half of its resolver that knows nothing of methods. */
export class PathResolver extends Resolver {
  override readonly separator = "::"
  override readonly hasOverloads = false

  constructor(
    workspace: Workspace,
    protected readonly modules = new Modules(workspace)
  ) {
    super(workspace)
  }

  override moduleName(file: SourceFile): string {
    const position = this.modules.positionOf(file)
    return position?.parents.length ? position.steps.at(-1)! : super.moduleName(file)
  }

  override modulePath(file: SourceFile): string {
    return this.modules.positionOf(file)?.steps.join("::") ?? super.modulePath(file)
  }

  override parentModules(file: SourceFile): ReadonlyArray<ModuleValue> {
    return this.modules.positionOf(file)?.parents ?? []
  }

  override moduleTraits(file: SourceFile): Pick<Definition, "visibility" | "isTest" | "docstring"> {
    const { declaration, root } = this.modules.positionOf(file) ?? {}
    const isTest = declaration?.isTest ?? (/(^|\/)tests\/[^/]+(\/main)?\.rs$/.test(root?.path ?? "") || undefined)
    return { ...declaration, isTest }
  }

  override importedModule(file: SourceFile, item: Import): ModuleValue | undefined {
    const steps = item.from.split("::")
    return firstOf(steps.keys(), (dropped) =>
      alternatives(this.#path(file, item, steps.slice(0, steps.length - dropped), "type")).find(
        (each) => each.kind === "module"
      )
    )
  }

  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    return [...super.importTargets(file, item), this.imported(file, item, "macro")]
  }

  /** What one of the steps of an import's path names. */
  protected importStep(file: SourceFile, item: Import, name: string): Value | undefined {
    const steps = item.from.split("::")
    return this.#path(file, item, steps.slice(0, steps.indexOf(name) + 1), "type")
  }

  override imported(file: SourceFile, item: Import, space: Space): Value | undefined {
    // A glob is over a module or an enum.
    return this.#path(file, item, item.from.split("::"), item.name === "*" ? "type" : space)
  }

  #path(file: SourceFile, item: Import, steps: ReadonlyArray<string>, space: Space): Value | undefined {
    const spaceOf = (index: number) => (index === steps.length - 1 ? space : "type")
    const here: ModuleValue = { kind: "module", file, definition: file.facts.definitions[item.module ?? -1] }
    const step = (from: Value | undefined, name: string, index: number): Value | undefined => {
      if (index === 0 && (name === "crate" || name === "")) return this.rootOf(file)
      // The `$crate` of a macro in another file is written as `$` and that file's path.
      if (index === 0 && name.startsWith("$")) return this.rootOf(this.workspace.file(name.slice(1)) ?? file)
      if (name === "self" || name === "super") {
        const module = index === 0 ? here : from
        return name === "self"
          ? module
          : across(module, (each) => (each.kind === "module" ? this.modules.parentOf(each) : undefined))
      }
      if (index === 1 && steps[0] === "")
        return (
          this.modules.extern(file, name) ??
          (from && this.member(from, name, spaceOf(index))) ?? { kind: "external", path: name }
        )
      if (index > 0) return across(from, (each) => this.member(each, name, spaceOf(index)))
      // Before the 2018 edition, such a path starts at the crate's root.
      const found = this.lookUp(file, name, item.scope, 0, spaceOf(0))
      const root = this.rootOf(file)
      const isKnown =
        found !== undefined && (found.kind !== "external" || this.modules.extern(file, name) !== undefined)
      return isKnown ? found : ((root && this.member(root, name, spaceOf(0))) ?? found)
    }
    return steps.reduce(step, undefined)
  }

  protected rootOf(file: SourceFile): ModuleValue {
    return { kind: "module", file: this.modules.positionOf(file)?.root ?? file }
  }

  protected inPrelude(name: string, space: Space): Value | undefined {
    const prelude = this.workspace.prelude(STD)
    return prelude && this.inScope(prelude, 0, name, space)
  }

  override global(file: SourceFile, name: string, space: Space): Value | undefined {
    if (space === "macro") return this.#macro(file, name)
    if (IN_SCOPE.test(name)) return this.inPrelude(name, space)
    return space === "type"
      ? (this.modules.extern(file, name) ?? (/^[a-z]/.test(name) ? { kind: "external", path: name } : undefined))
      : undefined
  }

  /** `#[macro_export]` puts a macro at the root of its crate, wherever it is written. */
  #macro(file: SourceFile, name: string): Value | undefined {
    return union(this.modules.exportedMacros(this.rootOf(file).file, name).map((macro) => this.valueOf(macro)))
  }

  protected readonly macrosOf = this.memo.keyed(({ facts }: SourceFile) => {
    const macros = new Map<string, Array<Definition>>()
    for (const definition of facts.definitions) {
      if (definition.kind === "macro") macros.set(definition.name, [...(macros.get(definition.name) ?? []), definition])
    }
    return macros
  })

  /** A `use` binds a name only in the spaces where its target has one, and never hides the start of its own path. */
  override lookUp(file: SourceFile, name: string, scope: number, at: number, space: Space): Value | undefined {
    for (let index: number | undefined = scope; index !== undefined; index = file.facts.scopes[index]!.parent) {
      const bindings = this.reaching(this.bindings(file, index, name, space), at)
      const bound = bindings.length > 0 ? this.bound(file, bindings, space) : undefined
      if (bound !== undefined || bindings.some(({ value }) => value?.[0] !== "import")) return bound
      const isCrate = space === "type" && this.modules.extern(file, name) !== undefined
      const found = isCrate ? undefined : this.globbed(file, index, name, space)
      if (found !== undefined) return found
    }
    return this.global(file, name, space)
  }

  override inScope(file: SourceFile, scope: number, name: string, space: Space): Value | undefined {
    const bindings = this.reaching(this.bindings(file, scope, name, space), Infinity)
    return (
      (bindings.length > 0 ? this.bound(file, bindings, space) : undefined) ?? this.globbed(file, scope, name, space)
    )
  }

  /** Two globs may give one name only if `#[cfg]` chooses between them, so both are possible. */
  override amongGlobs(
    namespaces: ReadonlyArray<Value | undefined>,
    find: (namespace: Value | undefined) => Value | undefined
  ): Value | undefined {
    return union(namespaces.map(find))
  }

  override fromGlob(namespace: Value, name: string, space: Space, importer: SourceFile): Value | undefined {
    if (namespace.kind === "union") return across(namespace, (each) => this.fromGlob(each, name, space, importer))
    if (namespace.kind !== "module") {
      const isVariant = namespace.kind === "definition" && namespace.definition.variants?.includes(name)
      return isVariant ? this.member(namespace, name, space) : undefined
    }
    const { definition, file } = namespace
    const bindings = this.bindings(file, definition?.members ?? 0, name, space)
    if (bindings.length > 0 && bindings.every(({ isPrivate }) => isPrivate)) {
      let inner: SourceFile | undefined = importer
      for (let depth = 0; inner !== file; inner = this.modules.positionOf(inner)?.parents[0]?.file) {
        if (inner === undefined || ++depth > 64) return undefined
      }
    }
    return super.member(namespace, name, space)
  }

  override qualifier(file: SourceFile, object: Expression): Value | undefined {
    return this.refer(file, object, "type")
  }

  override member(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    return this.qualified(object, name, space, receiver)
  }

  /** A member by its path alone, whatever impls there are. */
  protected qualified(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    if (object.kind === "external") {
      const path = `${object.path}::${name}`
      const isDescribed = path.startsWith("std::") && !NAMESAKES.test(path) && /^(std(::[a-z_]+)+)::\w+$/.test(path)
      return (isDescribed ? this.inPrelude(name, space) : undefined) ?? { ...object, path }
    }
    const isRoot = space === "macro" && object.kind === "module" && object.file === this.rootOf(object.file).file
    return super.member(object, name, space, receiver) ?? (isRoot ? this.#macro(object.file, name) : undefined)
  }
}
