import type { Expression, Operation, Space } from "../../../../schemas/expression.js"
import type { Import } from "../../../../schemas/facts.js"
import { memberOf, operationOn } from "../../../code/parsing/expressions.js"
import { type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { across, isStandard, union, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { globalTag, isComponentFile } from "../components/names.js"
import { GLOBALS } from "../names.js"
import { LIB, packageModule } from "../prelude.js"
import { AutoImports } from "./AutoImports.js"
import { TypeScriptResolver } from "./TypeScriptResolver.js"

const VUE = /^(?:vue|vue-demi|pinia|@vue\/(?:reactivity|runtime-core|composition-api)|@nuxtjs\/composition-api|#app)$/
const SVELTE = /^svelte(?:\/store)?$/

/** Svelte's `$name` is the value of the store `name`. */
const storeIn = ({ path }: SourceFile, name: string): string | undefined =>
  name.startsWith("$") && /\.svelte$/i.test(path) ? name.slice(1) : undefined

const firstParameter = (callee: Expression): Expression => operationOn("index", operationOn("parameters", callee), 0)

/** Adds what Vue and Svelte give their files: refs, stores, runes, and names that need no import. */
export class ComponentResolver extends TypeScriptResolver {
  readonly #autoImports = new AutoImports(this, this.modules.toolConfigs)

  #fromFramework(framework: "vue" | "svelte", name: string, space: Space): Value | undefined {
    const prelude = this.workspace.prelude(LIB)
    const module = prelude && this.inScope(prelude, 0, packageModule(framework), "value")
    const scope = module?.kind === "module" ? module.definition?.members : undefined
    return prelude && scope !== undefined ? this.inScope(prelude, scope, name, space) : undefined
  }

  override imported(file: SourceFile, given: Import, space: Space): Value | undefined {
    const found = super.imported(file, given, space)
    const { from, item } = given
    if (found?.kind !== "external" || item === undefined) return found
    if (from === "#imports") return this.global(file, item, space) ?? found
    if (from === "#components") return this.global(file, globalTag(item), space) ?? found
    const framework = VUE.test(from) ? "vue" : SVELTE.test(from) ? "svelte" : undefined
    return (framework && this.#fromFramework(framework, item, space)) ?? found
  }

  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    return item.from === "#imports" || item.from === "#components"
      ? [this.imported(file, item, "value"), this.imported(file, item, "type")]
      : super.importTargets(file, item)
  }

  override global(file: SourceFile, name: string, space: Space): Value | undefined {
    if (file.isPrelude) return super.global(file, name, space)
    if (name.startsWith("<")) return this.#autoImports.component(file, name) ?? this.#registered(file, name)
    const store = storeIn(file, name)
    if (
      store !== undefined &&
      this.bindings(file, 0, store, "value").length > 0 &&
      !/^(?:state|derived|props)$/.test(store)
    )
      return this.evaluate(file, firstParameter(firstParameter(memberOf(["name", store, 0, 0], "subscribe"))))
    if (name.startsWith("$") && /\.svelte(?:\.|$)/i.test(file.path))
      return this.#fromFramework("svelte", name, space) ?? super.global(file, name, space)
    const usesVue = /\.vue$/i.test(file.path) || this.#autoImports.isInNuxt(file)
    if (!usesVue) return super.global(file, name, space)
    return (
      this.#autoImports.value(file, name, space) ??
      this.#fromFramework("vue", name, space) ??
      super.global(file, name, space)
    )
  }

  /** What the file's own package registers, or failing that the only file that does. */
  #registered(file: SourceFile, tag: string): Value | undefined {
    const { declaring, projectOf } = this.workspace
    const all = declaring(tag)
    const own = all.filter(({ path }) => projectOf(path) === projectOf(file.path))
    return union(
      (all.length === 1 ? all : own).map((other) =>
        across(this.inScope(other, other.facts.members ?? 0, GLOBALS, "value"), (each) =>
          this.member(each, tag, "value")
        )
      )
    )
  }

  /** A template's names may be an instance's members, whose declarations are not their types. */
  override nameDeclarations(file: SourceFile, name: string, scope: number, at: number, space: Space): Declarations {
    if (!isComponentFile(file.path)) return super.nameDeclarations(file, name, scope, at, space)
    for (let index: number | undefined = scope; index !== undefined; index = file.facts.scopes[index]!.parent) {
      if (this.bindings(file, index, name, space).some(({ narrows }) => !narrows))
        return super.nameDeclarations(file, name, index, at, space)
      const found = file.facts.scopes[index]!.globs && this.recordDeclarations(file, index, name, space)
      if (found !== undefined) return found
    }
    const store = storeIn(file, name)
    const isStore = store !== undefined && this.#fromFramework("svelte", name, space) === undefined
    return isStore ? this.nameDeclarations(file, store, 0, at, space) : declarationsIn(this.global(file, name, space))
  }

  /** Vue unwraps the refs in reactive objects and stores, so any member but `value` is one of what a ref holds. */
  #holder(object: Value, name: string): { readonly held: Value | undefined } | undefined {
    return isStandard(object, "Refs") || (isStandard(object, "Ref") && name !== "value")
      ? { held: object.arguments[0] }
      : undefined
  }

  override member(object: Value, name: string, space: Space, receiver?: Value): Value | undefined {
    const holder = this.#holder(object, name)
    if (holder === undefined) return super.member(object, name, space, receiver)
    const found = holder.held && this.member(holder.held, name, space)
    const ref = found && isStandard(object, "Refs") ? this.#fromFramework("vue", "Ref", "type") : undefined
    return ref ? this.instantiate(ref, [unref(this.through(found))]) : found
  }

  override memberDeclarations(object: Value, name: string, space: Space): Declarations {
    const holder = this.#holder(object, name)
    return holder
      ? holder.held && this.memberDeclarations(holder.held, name, space)
      : super.memberDeclarations(object, name, space)
  }

  override operation(file: SourceFile, operation: Operation, space: Space): Value | undefined {
    return operation[1] === "unref"
      ? unref(this.computed(this.evaluate(file, operation[3])))
      : super.operation(file, operation, space)
  }
}

const unref = (value: Value | undefined): Value | undefined =>
  across(value, (each) => (isStandard(each, "Ref") ? each.arguments[0] : each))
