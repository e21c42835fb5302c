import type { Space } from "../../../../schemas/expression.js"
import type { Import } from "../../../../schemas/facts.js"
import { Resolver } from "../../../code/resolution/Resolver.js"
import { across, type ModuleValue, union, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { GLOBALS, WHOLE_EXPORT } from "../names.js"
import { LIB, packageModule } from "../prelude.js"
import { Modules } from "./Modules.js"

const EXTERNAL: Value = { kind: "external" }

/** What modules export and import, in both ECMAScript's way and CommonJS's, and what is global. */
export class ModuleResolver extends Resolver {
  protected readonly modules = new Modules(this.workspace)

  override moduleName(file: SourceFile): string {
    return super.moduleName(file).replace(/\.d$/, "")
  }

  override importedModule(file: SourceFile, item: Import): ModuleValue | undefined {
    const module = this.modules.find(file.path, item.from, item.form)
    return module?.kind === "module" ? module : undefined
  }

  /** An import from a package leads to the package, even where the prelude describes it. */
  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    const module = this.modules.find(file.path, item.from, item.form)
    return module?.kind === "external" ? [module] : super.importTargets(file, item)
  }

  override imported(file: SourceFile, { form, from, item }: Import, space: Space): Value | undefined {
    const module = this.modules.find(file.path, from, form)
    if (module?.kind === "external") return this.#fromPackage(from, item, space) ?? module
    if (module?.kind !== "module" || item === undefined) return module
    if (item !== "default" && item !== WHOLE_EXPORT) {
      const declared = () => this.modules.declarations(file.path, from, form)
      return this.member(module, item, space) ?? across(declared(), (types) => this.member(types, item, space))
    }
    const hasNoDefault = item === WHOLE_EXPORT || !this.#exports(module, "default", space)
    return (
      super.member(module, item, space) ??
      super.member(module, WHOLE_EXPORT, space) ??
      (hasNoDefault ? module : undefined)
    )
  }

  #exports({ file }: ModuleValue, name: string, space: Space): boolean {
    return this.bindings(file, file.facts.members ?? 0, name, space).length > 0
  }

  #fromPackage(specifier: string, item: string | undefined, space: Space): Value | undefined {
    // lodash has a module, and a package, for each function.
    const [, name = specifier, single] = /^(lodash)(?:-es)?[./](\w+)/.exec(specifier) ?? []
    const described = this.#inPrelude(packageModule(name), "value")
    if (described === undefined) return undefined
    const isWhole = item === undefined || item === "default" || item === WHOLE_EXPORT
    return (
      super.member(described, single ?? (isWhole ? "default" : item), space) ??
      (isWhole && !single ? described : undefined)
    )
  }

  #inPrelude(name: string, space: Space): Value | undefined {
    const prelude = this.workspace.prelude(LIB)
    return prelude && this.inScope(prelude, 0, name, space)
  }

  override global(file: SourceFile, name: string, space: Space): Value | undefined {
    const standard = this.#inPrelude(name === "React" ? packageModule("react") : name, space)
    if (standard !== undefined || file.isPrelude) return standard
    // What a project adds to `window`, it declares in the interface `Window`.
    if (name === "window" && space === "value")
      return across(this.global(file, "Window", "type"), (type) => this.instantiate(type, []))
    return union(
      this.workspace
        .declaring(name)
        .flatMap((other) =>
          this.bindings(other, other.facts.members ?? 0, GLOBALS, "value").map(({ value }) =>
            value?.[0] === "record" ? this.inScope(other, value[1], name, space) : undefined
          )
        )
    )
  }

  override fromGlob(namespace: Value, name: string, space: Space, importer: SourceFile): Value | undefined {
    const isPassedOn = name !== "default" && name !== WHOLE_EXPORT
    return isPassedOn ? super.fromGlob(namespace, name, space, importer) : undefined
  }

  /** What `module.exports =` has made of a file, unless that is the file's own exports. */
  protected wholeExport(module: ModuleValue, space: Space = "value"): Value | undefined {
    if (module.definition !== undefined) return undefined
    return across(this.through(super.member(module, WHOLE_EXPORT, space)), (whole) =>
      whole.kind === "module" && whole.file === module.file && !whole.definition ? undefined : whole
    )
  }

  /** An export. A constant stays itself, even in the object that `module.exports` is. */
  protected exported(module: ModuleValue, name: string, space: Space): Value | undefined {
    const own = super.member(module, name, space)
    if (own !== undefined || module.file.isPrelude) return own ?? EXTERNAL
    const whole = this.wholeExport(module)
    const found = across(whole, (each) =>
      each.kind === "record" ? this.inScope(each.file, each.scope, name, space) : this.member(each, name, space)
    )
    return found ?? (name === "default" ? whole : undefined)
  }
}
