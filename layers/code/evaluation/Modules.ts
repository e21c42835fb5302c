// Names that a function's own scopes do not bind: imports, globals, and whatever else the language's resolver finds.
import type { Definition, Import } from "../../../schemas/facts.js"
import type { Declaration } from "../resolution/DeclarationResolver.js"
import { alternatives, firstOf, type Value } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Interpreter } from "./Interpreter.js"
import { Frame, Scope } from "./Scope.js"
import {
  alternativesOf,
  type Class,
  type Deferred,
  either,
  force,
  Lazy,
  type Site,
  type Symbolic,
  UNKNOWN
} from "./symbolic.js"

interface Module {
  readonly scope: Scope
  readonly globs: Array<Deferred>
  readonly defined: Array<{ readonly name: string; readonly at: number; readonly value: Deferred }>
}

const outside = (name: string): Symbolic => ({ kind: "outside", name })

const isLoaded = (value: Value): boolean =>
  value.kind === "opaque" || ("file" in value && value.kind !== "instance" && !value.file.isPrelude)

export class Modules {
  readonly #modules = new Map<SourceFile, Module>()
  readonly #searched = new Set<string>()
  readonly #sites = new Map<SourceFile, ReadonlyMap<number, () => ReadonlyArray<Declaration> | undefined>>()

  constructor(private readonly interpreter: Interpreter) {}

  get #resolver() {
    return this.interpreter.programs.resolver
  }

  /** Whether definitions are found by the resolver, and not as the variables of a file that has run. */
  get #isStatic(): boolean {
    return this.interpreter.programs.lowering.importName !== undefined
  }

  /** A file whose top has run, or is running. */
  of(file: SourceFile): Module {
    const known = this.#modules.get(file)
    if (known !== undefined) return known
    const module: Module = { scope: new Scope(new Frame(file)), globs: [], defined: [] }
    this.#modules.set(file, module)
    this.interpreter.apart(() => this.interpreter.evaluate(this.interpreter.programs.of(file).ast, module.scope))
    return module
  }

  /** What an import in the program brings. Only a module from outside is known at once. */
  imported(file: SourceFile, from: string, item?: string, form?: "require"): Deferred {
    const whole: Import = { name: "", path: from, from, form, scope: 0, startLine: 1, endLine: 1 }
    if (this.#isStatic)
      return this.#loaded(this.#resolver.imported(file, { ...whole, item }, "type")) ?? outside(`${from}.${item}`)
    const [module] = alternatives(this.#resolver.imported(file, whole, "value"))
    const isDefault = item === "default" && this.interpreter.programs.lowering.exports !== undefined
    if (module === undefined || !isLoaded(module)) {
      const name = from.replace(/^node:/, "")
      return name.startsWith(".") ? UNKNOWN : outside(item === undefined || isDefault ? name : `${name}.${item}`)
    }
    const namespace: Symbolic = { kind: "namespace", value: module }
    if (item === undefined && form === undefined) return namespace
    return new Lazy(() => {
      const found = item === undefined ? undefined : this.member(module, item, file)
      if (found !== undefined || (item !== undefined && !isDefault)) return found ?? UNKNOWN
      const exports = module.kind === "module" ? this.#exports(module.file) : undefined
      return exports === undefined || exports.kind === "struct" ? namespace : exports
    })
  }

  /** A member of a namespace, as `importer` sees it. */
  member(namespace: Value, name: string, importer?: SourceFile): Deferred | undefined {
    const isOwn = namespace.kind === "module" && namespace.definition === undefined && namespace.file !== importer
    const variable = isOwn && !this.#isStatic && this.#variable(namespace.file, name)
    if (variable) return variable
    const found = (space: "value" | "type") => this.#loaded(this.#resolver.member(namespace, name, space))
    if (namespace.kind === "module" && namespace.file === importer)
      return this.#submodule(importer, name) ?? found("value")
    return found("value") ?? found("type") ?? (isOwn ? this.#importedAs(namespace.file, name) : undefined)
  }

  /** A name that no scope binds. */
  free(file: SourceFile, name: string, at: number): Deferred {
    const proven = this.#isStatic ? this.proven({ file, at }) : undefined
    const found = proven ?? this.#fromGlobs(file, name) ?? this.#importedAs(file, name)
    if (found !== undefined) return found
    const around = file.facts.definitions.findLast(
      ({ end, kind, start }) => kind === "module" && start <= at && at < end
    )
    const lookUp = (space: "value" | "type") => {
      const value = this.#resolver.lookUp(file, name, around?.members ?? 0, at, space)
      // Among types, Java takes any unknown word for a package, though a glob may bring a function of that name.
      return space === "type" && value?.kind === "opaque" ? undefined : this.#loaded(value)
    }
    return lookUp("value") ?? lookUp("type") ?? this.#throughPreludes(file, name) ?? this.#global(file, name)
  }

  /** The function or constant that types prove for the name at a site, where values do not tell. */
  proven({ at, file }: Site): Deferred | undefined {
    const [only, other] = this.#sitesIn(file).get(at)?.() ?? []
    const kind = other === undefined ? only?.definition?.kind : undefined
    if (kind === "module" || (only && !other && !only.definition))
      return { kind: "namespace", value: { kind: "module", ...only! } }
    const isFixed = kind === "function" || kind === "constant" || (kind === "field" && this.#isStatic)
    return isFixed ? new Lazy(() => this.declared(only!.file, only!.definition!) ?? UNKNOWN) : undefined
  }

  /** A method that is written outside its type. */
  method({ ast, scope: { frame } }: Class, name: string): Deferred | undefined {
    if (!this.#isStatic) return undefined
    const definition = frame.file.facts.definitions.findLast(
      (each) => each.kind === "class" && each.start <= ast.start && ast.start < each.end
    )
    const found =
      definition &&
      this.#resolver.member({ kind: "instance", file: frame.file, definition, arguments: [] }, name, "value")
    return found?.kind === "function" ? this.#loaded(found) : undefined
  }

  #sitesIn(file: SourceFile) {
    const resolver = this.#resolver
    const sites =
      this.#sites.get(file) ??
      new Map<number, () => ReadonlyArray<Declaration> | undefined>([
        ...(file.facts.uses ?? []).map((use) => [use[3], () => resolver.used(file, use)] as const),
        ...file.facts.calls.map((call) => [call.at ?? -1, () => resolver.targets(file, call)] as const)
      ])
    this.#sites.set(file, sites)
    return sites
  }

  /** An outside name that a glob brings from a loaded module, which imports it. */
  #throughPreludes(file: SourceFile, name: string): Deferred | undefined {
    if (!this.#isStatic) return undefined
    return firstOf(file.facts.imports, (item) => {
      const module = item.name === "*" ? this.#resolver.imported(file, item, "type") : undefined
      return module?.kind === "module" ? this.#importedAs(module.file, name) : undefined
    })
  }

  /** A global, or what a glob over an outside module of interest may bring. */
  #global(file: SourceFile, name: string): Deferred {
    const { importName = ({ from }: Import) => from } = this.interpreter.programs.lowering
    const modules = file.facts.imports
      .filter((item) => item.name === "*" && item.form === undefined)
      .map(importName)
      .filter((module) => this.interpreter.observer.knows?.(`${module}.${name}`))
    return modules.length === 0 ? outside(name) : either(modules.map((module) => outside(`${module}.${name}`)))
  }

  #importedAs(file: SourceFile, name: string): Deferred | undefined {
    const { importName } = this.interpreter.programs.lowering
    const item = importName && file.facts.imports.find((each) => each.name === name)
    if (importName === undefined || item === undefined) return undefined
    const found = (space: "value" | "type") => this.#loaded(this.#resolver.imported(file, item, space))
    return found("value") ?? found("type") ?? outside(importName(item))
  }

  /** In a package's own file, `from . import name` is the submodule, though it binds a variable of that name. */
  #submodule(file: SourceFile, name: string): Deferred | undefined {
    const item = file.facts.imports.find((each) => each.item === name)
    return item && this.#loaded(this.#resolver.imported(file, item, "value"))
  }

  /** The object that an assignment to a member of a value changes: of a module, its exports. */
  objectOf(value: Symbolic): Symbolic {
    return (value.kind === "namespace" && value.value.kind === "module" && this.#exports(value.value.file)) || value
  }

  #exports(file: SourceFile): Symbolic | undefined {
    const { exports } = this.interpreter.programs.lowering
    return (exports && force(this.interpreter.evaluate(exports, this.of(file).scope))) || undefined
  }

  #variable(file: SourceFile, name: string): Deferred | undefined {
    return this.#ownVariable(file, name) ?? this.#fromGlobs(file, name)
  }

  /** A file may replace its exports as a whole, with a function or an instance. */
  #ownVariable(file: SourceFile, name: string): Deferred | undefined {
    const exports = this.#exports(file)
    if (exports === undefined) return this.of(file).scope.own(name)
    if (exports.kind !== "struct" || (exports.type !== undefined && name !== "default"))
      return name === "default" ? exports : this.interpreter.objects.member(exports, name)
    const field = exports.fields.get(name)
    return field && this.interpreter.assignments.member(() => [exports], name, field)
  }

  #fromGlobs(file: SourceFile, name: string): Deferred | undefined {
    const key = `${name} ${file.path}`
    const { globs } = this.of(file)
    if (globs.length === 0 || this.#searched.has(key)) return undefined
    this.#searched.add(key)
    try {
      return firstOf(globs.toReversed().flatMap(alternativesOf), (glob) =>
        glob.kind === "namespace" ? this.member(glob.value, name) : undefined
      )
    } finally {
      this.#searched.delete(key)
    }
  }

  #loaded(value: Value | undefined): Deferred | undefined {
    const found = alternatives(value)
      .filter(isLoaded)
      .flatMap((each): Deferred | [] => {
        const namespace: Symbolic = { kind: "namespace", value: each }
        if (each.kind === "module" || each.kind === "opaque")
          return each.kind === "opaque" && !each.text ? [] : namespace
        if ((each.kind !== "function" && each.kind !== "definition") || each.definition === undefined) return []
        const { definition, file } = each
        const isType = definition.kind !== "function" && definition.kind !== "constant"
        return new Lazy(() => this.declared(file, definition) ?? (isType ? namespace : UNKNOWN))
      })
    return found.length === 0 ? undefined : either(found)
  }

  /** The value of one of a file's definitions. */
  declared(file: SourceFile, { end, name, parent, start }: Definition): Deferred | undefined {
    const { defined, scope } = this.of(file)
    const found = defined.find((each) => each.name === name && start <= each.at && each.at < end)
    if (found !== undefined || parent === undefined) return found?.value ?? scope.own(name)
    const owner = force(this.declared(file, file.facts.definitions[parent]!))
    if (owner.kind === "struct") return owner.fields.get(name)
    return owner.kind === "class" ? owner.scope.own(name) : undefined
  }
}
