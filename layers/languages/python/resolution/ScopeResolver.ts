// Python's modules, imports and scopes.

import type { Space } from "../../../../schemas/expression.js"
import type { Binding, Import } from "../../../../schemas/facts.js"
import { type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { Resolver } from "../../../code/resolution/Resolver.js"
import type { ModuleValue, Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { BUILTINS, isBuiltIn } from "../prelude.js"
import { Modules } from "./Modules.js"

export const UNDEFINED_NAME: Value = { kind: "external" }

export class ScopeResolver extends Resolver {
  protected readonly modules = new Modules(this.workspace)

  override moduleName(file: SourceFile): string {
    return this.modules.nameOf(file.path).at(-1) ?? super.moduleName(file)
  }

  override modulePath(file: SourceFile): string {
    return this.modules.nameOf(file.path).join(".")
  }

  /** The files whose dotted names pass a test. */
  pathsOfModules(matches: (name: string) => boolean): ReadonlyArray<string> {
    return (this.#moduleNames() ?? []).flatMap(([path, name]) => (matches(name) ? path : []))
  }

  readonly #moduleNames = this.memo.once(() =>
    this.workspace.paths().map((path) => [path, this.modules.nameOf(path).join(".")] as const)
  )

  override parentModules(file: SourceFile): ReadonlyArray<ModuleValue> {
    const parent = this.modules.parentOf(file.path)
    return parent?.kind === "module" ? [parent] : []
  }

  override importedModule(file: SourceFile, item: Import): ModuleValue | undefined {
    const from = this.modules.find(file.path, item.from)
    const named = from && item.item !== undefined ? this.modules.submodule(from, item.item) : undefined
    const module = named?.kind === "module" && this.imported(file, item, "value")?.kind === "module" ? named : from
    return module?.kind === "module" ? module : undefined
  }

  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    return [this.imported(file, item, "value")]
  }

  override imported(file: SourceFile, item: Import, space: Space): Value | undefined {
    const from = this.modules.find(file.path, item.from)
    if (from === undefined || item.item === undefined) return from
    const isOwnPackage = from.kind === "module" && from.file === file
    return (isOwnPackage ? this.modules.submodule(from, item.item) : undefined) ?? this.member(from, item.item, space)
  }

  override global(_file: SourceFile, name: string, space: Space): Value | undefined {
    if (name === "object") return undefined
    return (/^[a-z]/.test(name) ? this.fromPrelude(name, space) : undefined) ?? UNDEFINED_NAME
  }

  protected fromPrelude(name: string, space: Space): Value | undefined {
    const prelude = this.workspace.prelude(BUILTINS)
    return prelude && this.inScope(prelude, 0, name, space)
  }

  override lookUp(file: SourceFile, name: string, scope: number, at: number, space: Space): Value | undefined {
    const found = this.visible(file, name, scope, at, space)
    return found === undefined || "kind" in found ? found : this.bound(file, found, space)
  }

  override nameDeclarations(file: SourceFile, name: string, scope: number, at: number, space: Space): Declarations {
    const found = this.visible(file, name, scope, at, space, false)
    // What nothing defines may be a definition that has just been removed.
    if (found === UNDEFINED_NAME && !isBuiltIn(name)) return undefined
    return found === undefined || "kind" in found ? declarationsIn(found) : this.declaredBy(file, found, space)
  }

  /** The file's own bindings that a name may refer to, or else what a glob or the built-ins give it. */
  visible(file: SourceFile, name: string, scope: number, at: number, space: Space, isNarrowed = true) {
    const { scopes } = file.facts
    for (let index: number | undefined = scope; index !== undefined; index = scopes[index]!.parent) {
      const all = this.bindings(file, index, name, space)
      if (all.length > 0) {
        const bindings = this.reaching(isNarrowed ? all : all.filter(({ narrows }) => !narrows), at)
        if (bindings.length > 0) return bindings
        // A name that a function assigns anywhere is its own everywhere.
        const later = scopes[index]!.isDeferred ? all.filter(({ narrows }) => !narrows) : []
        if (later.length > 0) return later
      }
      const found = this.globbed(file, index, name, space)
      if (found !== undefined) return found
      if (scopes[index]!.isDeferred) at = Infinity
    }
    return this.global(file, name, space)
  }

  /** The latest assignment that is sure to have run, and those after it that may have. */
  override reaching(bindings: ReadonlyArray<Binding>, at: number): ReadonlyArray<Binding> {
    const reached: Array<Binding> = []
    for (let index = bindings.length - 1; index >= 0; index--) {
      const binding = bindings[index]!
      const isSure = at <= (binding.until ?? Infinity)
      if ((binding.from ?? 0) > at || (binding.narrows && !isSure)) continue
      reached.push(binding)
      if (isSure) break
    }
    return reached
  }

  #isInGlobs = false

  readonly #fromGlobs = this.memo.keyed((_key: string, path: string, name: string) => {
    const file = this.workspace.file(path)
    return file && super.globbed(file, 0, name, "value")
  })

  /** A package may gather thousands of names through layers of `import *`, so the outermost search is remembered. */
  override globbed(file: SourceFile, scope: number, name: string, space: Space): Value | undefined {
    if (file.facts.scopes[scope]!.globs === undefined) return undefined
    if (scope !== 0 || this.#isInGlobs) return super.globbed(file, scope, name, space)
    this.#isInGlobs = true
    try {
      return this.#fromGlobs(`${name} ${file.path}`, file.path, name)
    } finally {
      this.#isInGlobs = false
    }
  }

  override fromGlob(namespace: Value, name: string, space: Space, importer: SourceFile): Value | undefined {
    if (namespace.kind !== "module") return undefined
    const { file } = namespace
    const isListed = file.facts.exports?.includes(name) === true
    const hasFixedList = this.bindings(file, 0, "*", space).length > 0
    if (!isListed && (hasFixedList || name.startsWith("_"))) return undefined
    return isListed ? super.fromGlob(namespace, name, space, importer) : this.inScope(file, 0, name, space)
  }
}
