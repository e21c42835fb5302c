import type { Import } from "../../../../schemas/facts.js"
import { folderOf, joined, upFrom } from "../../../code/discovery/manifest.js"
import { isBelow } from "../../../code/discovery/selection.js"
import { firstOf, type Value } from "../../../code/resolution/Value.js"
import type { Workspace } from "../../../code/resolution/Workspace.js"
import { Aliases } from "./modules/Aliases.js"
import { type Conditions, conditionsOf } from "./modules/packageMaps.js"
import { type Package, Packages, splitSpecifier } from "./modules/Packages.js"
import { type FileKind, type Files, isRelative, kindOf, Search } from "./modules/Search.js"
import { ToolConfigs } from "./modules/ToolConfigs.js"
import { type Config, Configs, pathFrom } from "./modules/tsconfig.js"

type ImportForm = Import["form"]

/** The files behind a specifier. They differ where a declaration file describes code that is loaded too. */
interface Located {
  readonly code: string | undefined
  readonly types: string | undefined
}

const CODE: ReadonlyArray<FileKind> = ["typescript", "javascript"]
const ALL: ReadonlyArray<FileKind> = [...CODE, "declaration"]

const BUILD_FOLDERS = /^(?:(?:dist|build|lib|out|esm|cjs|es|types|dts|src)\/)+/
const SOURCE_EXTENSIONS = ["ts", "tsx", "js", "jsx", "mts", "mjs", "cts", "cjs"]

const isSourceCondition: Conditions = (name) => /source|develop/.test(name)

/**
 * Finds the loaded file behind a specifier. The compiler's answer comes first, with the code in place of its
 * declarations or its build. Where the compiler has none, bundlers' aliases and their looser rules are tried.
 */
export class Modules {
  readonly toolConfigs
  readonly #packages
  readonly #configs
  readonly #aliases
  readonly #paths
  readonly #outputs
  readonly #setting
  readonly #located
  readonly #loaded: Files
  /** A path that a build would make stands for its source. */
  readonly #sources: Files

  constructor(private readonly workspace: Workspace) {
    const { memo } = workspace
    const packages = (this.#packages = new Packages(workspace))
    this.#configs = new Configs(workspace, packages)
    this.toolConfigs = new ToolConfigs(workspace, packages)
    this.#aliases = new Aliases(workspace, this.toolConfigs)
    this.#paths = memo.once(() => new Map(workspace.paths().map((path) => [withLowerExtension(path), path])))
    this.#outputs = memo.once(() => this.#configs.all().filter(({ outputs }) => outputs.length > 0))
    this.#setting = memo.keyed((importer: string) => {
      const configs = this.#configs.of(importer)
      return { configs, key: [folderOf(importer), ...configs.map(({ path }) => path)].join("\0") }
    })
    this.#located = memo.keyed((_key: string, locate: () => Located) => locate())
    this.#loaded = { packages, find: (path) => this.#file(path) }
    this.#sources = { packages, find: (path, home) => this.#source(path, home) }
  }

  find(importer: string, specifier: string, form?: ImportForm): Value | undefined {
    const path = this.#locate(importer, specifier, form)?.code
    const file = path === undefined ? undefined : this.workspace.file(path)
    if (file !== undefined || specifier.startsWith(".")) return file && { kind: "module", file }
    const [name] = splitSpecifier(specifier)
    const projects = upFrom(folderOf(importer)).flatMap((above) => this.workspace.projectOf(joined(above, "_")) ?? [])
    const declared = firstOf([name, `@types/${name}`], (wanted) =>
      firstOf(projects, (project) => {
        const dependency = project.dependencies.find((each) => each.name === wanted)
        return dependency && { project, dependency }
      })
    )
    return { kind: "external", ...declared }
  }

  /** The declaration file that the compiler reads in place of what `find` gives, if there is one. */
  declarations(importer: string, specifier: string, form?: ImportForm): Value | undefined {
    const { code, types } = this.#locate(importer, specifier, form) ?? {}
    const file = types === undefined || types === code ? undefined : this.workspace.file(types)
    return file && { kind: "module", file }
  }

  #locate(importer: string, written: string, form: ImportForm | undefined): Located | undefined {
    const setting = this.#setting(importer)
    if (setting === undefined) return undefined
    const format = /\.([cm])[jt]s$/i.exec(importer)?.[1]?.toLowerCase()
    return this.#located(`${setting.key}\0${format}\0${form}\0${written}`, () => {
      const [folder, specifier] = [folderOf(importer), written.replace(/(?<=.)\?.*/, "")]
      // Asked again, so that the result lasts no longer than the configurations.
      const configs = this.#setting(importer)?.configs
      const isImport = (config: Config) => this.#isImport(config, folder, format, form)
      const types = firstOf(configs, (config) => this.#compiled(config, folder, specifier, isImport(config)))
      const bundled = (kinds: ReadonlyArray<FileKind>) =>
        firstOf(configs, (config) => this.#bundled(config, folder, specifier, isImport(config), kinds))
      if (types === undefined) return { code: bundled(CODE) ?? bundled(ALL), types }
      if (kindOf(types) === "declaration") return { code: bundled(CODE) ?? types, types }
      const home = isRelative(specifier) ? undefined : this.#packages.named(splitSpecifier(specifier)[0], folder)
      return { code: home && isBelow(home.folder, types) ? this.#source(types, home) : types, types: undefined }
    })
  }

  /** Whether the `import` condition holds, as opposed to `require`. */
  #isImport({ resolution }: Config, folder: string, format: string | undefined, form: ImportForm | undefined): boolean {
    if (form !== undefined || format !== undefined) return form === undefined ? format === "m" : form === "dynamic"
    return resolution !== "node16" || this.#packages.around(folder)?.json.type === "module"
  }

  #compiled(config: Config, folder: string, specifier: string, isImport: boolean): string | undefined {
    const isNode = config.resolution === "node16"
    const names = [isImport ? "import" : "require", "types", ...(isNode ? ["node"] : []), ...config.conditions]
    const rules = { config, kinds: ALL, conditions: conditionsOf(names), isStrict: isNode && isImport }
    return new Search(this.#loaded, rules).find(folder, specifier)
  }

  #bundled(own: Config, folder: string, specifier: string, isImport: boolean, kinds: ReadonlyArray<FileKind>) {
    const config = { ...own, suffixes: [...new Set([...own.suffixes, ""])] }
    const search = (conditions: Conditions) =>
      new Search(this.#sources, { config, kinds, conditions, isStrict: false, isLenient: true })
    const usual = conditionsOf([isImport ? "import" : "require", "node", "svelte", ...config.conditions])
    const first = search((name) => isSourceCondition(name) || usual(name))
    if (isRelative(specifier)) return first.find(folder, specifier) ?? first.path(joined(folder, specifier))
    return (
      firstOf(this.#aliases.of(folder, specifier), (target) =>
        "path" in target ? first.path(target.path) : first.find(folder, target.specifier)
      ) ??
      first.find(folder, specifier) ??
      search(() => true).find(folder, specifier)
    )
  }

  #file(path: string): string | undefined {
    return this.#paths()?.get(
      withLowerExtension(path.startsWith("..") ? pathFrom(this.workspace.root, "", path) : path)
    )
  }

  /** The file that `path` is built from, by a configuration or by the usual names of a package's folders, or itself. */
  #source(path: string, home: Package | undefined): string | undefined {
    const configured = (this.#outputs() ?? []).flatMap(({ outputs, path: config, rootDir }) => {
      const roots = rootDir === undefined ? [joined(folderOf(config), "src"), folderOf(config)] : [rootDir]
      const output = outputs.find((each) => each !== "" && isBelow(each, path))
      return output === undefined ? [] : roots.map((root) => joined(root, path.slice(output.length)))
    })
    const sourceAt = (built: string) => {
      const stem = built.replace(/(\.d)?\.[cm]?[jt]sx?$/, "")
      return stem === built ? this.#file(built) : firstOf(SOURCE_EXTENSIONS, (each) => this.#file(`${stem}.${each}`))
    }
    if (home === undefined) return this.#file(path) ?? firstOf(configured, sourceAt)
    const inside = joined(path.slice(home.folder.length))
    const bare = inside.replace(BUILD_FOLDERS, "")
    const guesses = [joined(home.folder, "src", bare), joined(home.folder, bare)]
    const isBuilt = bare !== inside && !inside.startsWith("src/")
    return (
      firstOf(isBuilt ? [...configured, guesses[0]!] : configured, sourceAt) ??
      this.#file(path) ??
      (inside.startsWith("src/") ? undefined : firstOf(isBuilt ? guesses : guesses.slice(0, 1), sourceAt))
    )
  }
}

const withLowerExtension = (path: string): string => path.replace(/\.\w+$/, (end) => end.toLowerCase())
