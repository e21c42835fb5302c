// Names across the files of a package, and through imports. Go has one space for types and values.
import type { Space } from "../../../../schemas/expression.js"
import type { Import } from "../../../../schemas/facts.js"
import { folderOf } from "../../../code/discovery/manifest.js"
import { Resolver } from "../../../code/resolution/Resolver.js"
import {
  type ExternalValue,
  firstOf,
  isOpaque,
  type ModuleValue,
  opaque,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { BASIC_TYPES, isExported } from "../names.js"
import { BUILTIN, preludePath } from "../prelude.js"
import { Modules } from "./Modules.js"
import { Packages } from "./Packages.js"
import { basic } from "./types.js"

/** A loaded package. The value's text is its folder and its name, and its item is the importing file. */
const PACKAGE = "package"

const BUILT_IN_FUNCTIONS = new Set(
  "cap clear close complex copy delete imag len panic print println real recover".split(" ")
)

/** What is reached from something outside, with the way to it: `net/http.Get`, `os.Stdout.Write`. */
export const outside = ({ dependency, path, project }: ExternalValue, step: string): ExternalValue => ({
  kind: "external",
  path: path + step,
  project,
  dependency
})

export class ScopeResolver extends Resolver {
  override readonly hasOverloads = false
  protected readonly modules = new Modules(this.workspace)
  protected readonly packages = new Packages(this.workspace)

  override modulePath({ facts, path }: SourceFile): string {
    const importPath = this.#importPaths(folderOf(path))
    const isExternalTest = facts.isTest && facts.package?.endsWith("_test")
    return importPath ? importPath + (isExternalTest ? "_test" : "") : (facts.package ?? "main")
  }

  readonly #importPaths = this.memo.keyed((folder: string) => this.modules.importPathOf(folder))

  readonly #located = this.memo.keyed((_key: string, folder: string, importPath: string) =>
    firstOf(this.modules.foldersOf(folder, importPath), (candidate) => {
      const files = this.packages.importable(candidate)
      return files.length === 0 ? undefined : files
    })
  )

  /** The loaded files of the package that an import names. */
  #filesOf(file: SourceFile, { from }: Import): ReadonlyArray<SourceFile> {
    const folder = folderOf(file.path)
    return (file.isPrelude ? undefined : this.#located(`${folder} ${from}`, folder, from)) ?? []
  }

  override importedModules(file: SourceFile, item: Import): ReadonlyArray<ModuleValue> {
    return this.#filesOf(file, item)
      .filter((each) => this.packages.shareBuild(file, each))
      .map((each) => ({ kind: "module", file: each }))
  }

  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    return [this.importedModules(file, item)[0] ?? this.modules.external(file.path, item.from)]
  }

  override imported(file: SourceFile, item: Import): Value | undefined {
    const [first] = this.#filesOf(file, item)
    if (first === undefined) return this.modules.external(file.path, item.from)
    return opaque(PACKAGE, `${folderOf(first.path)}\0${first.facts.package}`, { kind: "module", file })
  }

  readonly #globals = this.memo.keyed((_key: string, file: SourceFile, name: string): Value | undefined => {
    const declaring = this.packages.beside(file, name).filter(({ facts }) => file.facts.isTest || !facts.isTest)
    return this.#declaredIn(declaring, name) ?? this.#fromImports(file, name) ?? this.#predeclared(name)
  })

  override global(file: SourceFile, name: string): Value | undefined {
    return this.#globals(`${file.path} ${name}`, file, name)
  }

  /** Each of several declarations is for another build. */
  #declaredIn(files: ReadonlyArray<SourceFile>, name: string): Value | undefined {
    return union(
      files.flatMap((file) =>
        this.bindings(file, 0, name, "value").map(({ value }) =>
          value?.[0] === "definition" ? this.refer(file, value, "value") : undefined
        )
      )
    )
  }

  #predeclared(name: string): Value | undefined {
    if (BASIC_TYPES.has(name)) return basic(BASIC_TYPES.get(name)!)
    return BUILT_IN_FUNCTIONS.has(name)
      ? { kind: "external", path: `${BUILTIN}.${name}` }
      : this.#described(BUILTIN, name)
  }

  /** A package whose name is not the conventional one, or what a dot import of an outside package must have brought. */
  #fromImports(file: SourceFile, name: string): Value | undefined {
    const { imports } = file.facts
    const named = imports.find((item) => this.#filesOf(file, item)[0]?.facts.package === name)
    if (named !== undefined) return this.imported(file, named)
    const dotted = isExported(name)
      ? imports.filter((item) => item.name === "*" && this.#filesOf(file, item).length === 0)
      : []
    return dotted.length === 1 ? this.member(this.imported(file, dotted[0]!)!, name, "value") : undefined
  }

  #described(importPath: string, name: string): Value | undefined {
    const file = this.workspace.prelude(preludePath(importPath))
    return file && this.#declaredIn([file], name)
  }

  override member(object: Value, name: string, _space: Space): Value | undefined {
    if (object.kind === "external") return this.#described(object.path ?? "", name) ?? outside(object, `.${name}`)
    if (!isOpaque(object, PACKAGE) || !isExported(name)) return undefined
    const [[folder, packageName], importer] = [object.text.split("\0"), object.items[0] as ModuleValue]
    return this.#declaredIn(this.packages.exporting(folder!, packageName, name, importer.file), name)
  }

  protected isPackage(value: Value): boolean {
    return isOpaque(value, PACKAGE)
  }
}
