// Reads `tsconfig.json` and `jsconfig.json` files, and finds the one that governs a source file.
import { isAbsolute, posix, resolve } from "node:path"
import {
  folderOf,
  isTable,
  joined,
  listOf,
  type Table,
  tableAt,
  textOf,
  textsOf,
  upFrom
} from "../../../../code/discovery/manifest.js"
import { firstOf } from "../../../../code/resolution/Value.js"
import type { Workspace } from "../../../../code/resolution/Workspace.js"
import { relativeTo } from "../../../../files/paths.js"
import { isCompilerConfig, readJson } from "../../manifests.js"
import { isExcluded, isIncluded } from "./globs.js"
import { conditionsOf, entriesOf } from "./packageMaps.js"
import { type Packages, splitSpecifier } from "./Packages.js"

export type Resolution = "classic" | "node10" | "node16" | "bundler"

/** What a configuration says of where modules are. Its paths are from the loaded root. */
export interface Config {
  readonly path: string
  readonly resolution: Resolution
  readonly baseUrl: string | undefined
  readonly paths: Table
  readonly rootDirs: ReadonlyArray<string>
  /** `declarationDir` and `outDir`. */
  readonly outputs: ReadonlyArray<string>
  readonly rootDir: string | undefined
  readonly suffixes: ReadonlyArray<string>
  readonly conditions: ReadonlyArray<string>
  readonly readsExports: boolean
  readonly readsImports: boolean
  readonly allowsJs: boolean
  readonly files: ReadonlySet<string>
  readonly include: ReadonlyArray<string>
  readonly exclude: ReadonlyArray<string>
  readonly references: ReadonlyArray<string>
}

/** Options by name, each with the folder of the file that gave it. */
type Settings = Readonly<Record<string, { readonly value: unknown; readonly folder: string }>>

/** A sub-folder may be loaded without the project around it. */
export const MAX_LEVELS_ABOVE = 2

const CONFIG_DIR = /^\$\{configDir\}/i
const CONFIG_CONDITIONS = conditionsOf(["require", "types", "node"])

/** A path that a configuration in `folder` spells, from the loaded root. */
export const pathFrom = (root: string, folder: string, written: string): string => {
  const path = written.replaceAll("\\", "/")
  const whole = isAbsolute(path) ? path : joined(folder, path)
  return isAbsolute(whole) || whole.startsWith("..") ? joined(relativeTo(root, resolve(root, whole))) : whole
}

const resolutionOf = (option: (name: string) => string | undefined): Resolution => {
  const module = option("module") ?? (/^es[35]$/.test(option("target") ?? "es5") ? "commonjs" : "es2015")
  const named = option("moduleResolution")
  if (named === "node" || named === "node10" || (named === undefined && module === "commonjs")) return "node10"
  if (named === "bundler" || (named === undefined && module === "preserve")) return "bundler"
  return (named ?? module).startsWith("node") ? "node16" : "classic"
}

const configOf = (root: string, path: string, settings: Settings, references: unknown): Config => {
  const folder = folderOf(path)
  const valueOf = (name: string) => settings[name]?.value ?? undefined
  const locate = (base: string, written: string) =>
    CONFIG_DIR.test(written) ? pathFrom(root, folder, written.replace(CONFIG_DIR, "./")) : pathFrom(root, base, written)
  const stringsOf = (name: string) => listOf(valueOf(name)).filter((each) => typeof each === "string")
  const pathsOf = (name: string) => stringsOf(name).map((each) => locate(settings[name]!.folder, each))
  const [baseUrl] = pathsOf("baseUrl")
  const targetsOf = (targets: unknown) =>
    textsOf(targets).map((target) => locate(baseUrl ?? settings.paths!.folder, target) || ".")
  const resolution = resolutionOf((name) => textOf(valueOf(name))?.toLowerCase())
  const readsMap = (name: string) => resolution === "node16" || (resolution === "bundler" && valueOf(name) !== false)
  const outputs = [...pathsOf("declarationDir"), ...pathsOf("outDir")]
  return {
    path,
    resolution,
    baseUrl,
    paths: Object.fromEntries(Object.entries(tableAt(valueOf("paths"))).map(([key, each]) => [key, targetsOf(each)])),
    rootDirs: pathsOf("rootDirs"),
    outputs,
    rootDir: pathsOf("rootDir")[0] ?? (valueOf("composite") === true ? folder : undefined),
    suffixes: stringsOf("moduleSuffixes").length > 0 ? stringsOf("moduleSuffixes") : [""],
    conditions: stringsOf("customConditions"),
    readsExports: readsMap("resolvePackageJsonExports"),
    readsImports: readsMap("resolvePackageJsonImports"),
    allowsJs: (valueOf("allowJs") ?? valueOf("checkJs")) === true,
    files: new Set(pathsOf("files")),
    include: (valueOf("include") ?? valueOf("files")) === undefined ? [joined(folder, "**/*")] : pathsOf("include"),
    exclude: valueOf("exclude") === undefined ? outputs : pathsOf("exclude"),
    references: listOf(references)
      .flatMap((reference) => textsOf(tableAt(reference).path))
      .map((name) => pathFrom(root, folder, name.endsWith(".json") ? name : `${name}/tsconfig.json`))
  }
}

/** For a file that no configuration is above: most such code is bundled. */
const NO_CONFIG = configOf("", "", { moduleResolution: { value: "bundler", folder: "" } }, [])

const matches = ({ exclude, files, include }: Config, path: string): boolean =>
  files.has(path) || (include.some((glob) => isIncluded(glob, path)) && !exclude.some((glob) => isExcluded(glob, path)))

export class Configs {
  readonly #settings: (path: string) => Settings | undefined
  readonly #config
  readonly #above
  readonly #all

  constructor(
    private readonly workspace: Workspace,
    private readonly packages: Packages
  ) {
    const { memo, root } = workspace
    // The memo gives nothing for a file that is still being read, which ends a cycle of `extends`.
    this.#settings = memo.keyed((path: string) => this.#read(path))
    this.#config = memo.keyed((path: string) => {
      const settings = this.#settings(path)
      return settings && configOf(root, path, settings, readJson(path, workspace.read(path))?.references)
    })
    this.#all = memo.once(() => new Set(workspace.manifests().filter(isCompilerConfig)))
    this.#above = memo.keyed((folder: string) => this.#candidates(folder))
  }

  /** Every configuration below the root. */
  all(): ReadonlyArray<Config> {
    return [...(this.#all() ?? [])].flatMap((path) => this.#config(path) ?? [])
  }

  /** The configuration that lists a file. A file that none lists may still be imported, so the nearest ones stand in. */
  of(path: string): ReadonlyArray<Config> {
    const { all = [], nearest = [] } = this.#above(folderOf(path)) ?? {}
    const owner = all.length === 1 ? all[0] : all.find((config) => this.#lists(config, path))
    return owner ? [owner] : nearest.length > 0 ? nearest : [NO_CONFIG]
  }

  /** Wildcards pass over a JavaScript file that has a TypeScript namesake, taking it for that one's output. */
  #lists(config: Config, path: string): boolean {
    const [, stem, format] = /^(.*)\.([cm]?)jsx?$/i.exec(path) ?? []
    if (config.files.has(path) || stem === undefined) return matches(config, path)
    const isSource = (each: string) => this.workspace.file(each) !== undefined && matches(config, each)
    return config.allowsJs && matches(config, path) && ![`${stem}.${format}ts`, `${stem}.tsx`].some(isSource)
  }

  /** In an editor's order: upwards, each after those that it refers to. Last come those that only a script names. */
  #candidates(folder: string): { readonly all: ReadonlyArray<Config>; readonly nearest: ReadonlyArray<Config> } {
    const listed = this.#all() ?? new Set()
    const folders = upFrom(folder, this.workspace.manifests().includes("package.json") ? 0 : MAX_LEVELS_ABOVE)
    const named = (...names: ReadonlyArray<string>) =>
      folders
        .flatMap((above) => names.map((name) => joined(above, name)))
        .flatMap((path) => ((path.startsWith("..") || listed.has(path)) && this.#config(path)) || [])
    const seen = new Set<Config>()
    const withReferences = (config: Config | undefined): ReadonlyArray<Config> =>
      config === undefined || seen.size === seen.add(config).size
        ? []
        : [...config.references.flatMap((path) => withReferences(this.#config(path))), config]
    const main = named("tsconfig.json", "jsconfig.json")
    const found = main.flatMap(withReferences)
    const others = this.all().filter((each) => folders.includes(folderOf(each.path)) && !seen.has(each))
    const [first = named("tsconfig.base.json")[0]] = main
    const beside = found.filter((each) => first && each !== first && folderOf(each.path) === folderOf(first.path))
    // A base that others extend lists every file without meaning to.
    const deliberate = others.filter(({ include, path }) => include[0] !== joined(folderOf(path), "**/*"))
    return { all: [...found, ...deliberate], nearest: first ? [first, ...beside] : others }
  }

  #read(path: string): Settings | undefined {
    const json = readJson(path, this.workspace.read(path))
    if (json === undefined) return undefined
    const folder = folderOf(path)
    const { exclude, files, include } = json
    const implied = posix.basename(path) === "jsconfig.json" ? { allowJs: true } : {}
    const own = Object.entries({ ...implied, ...tableAt(json.compilerOptions), files, include, exclude })
    return Object.assign(
      {},
      ...textsOf(json.extends).map((name) => firstOf(this.#extended(folder, name), this.#settings)),
      Object.fromEntries(own.flatMap(([name, value]) => (value === undefined ? [] : [[name, { value, folder }]])))
    )
  }

  /** Where the file that `extends` names may be. */
  #extended(folder: string, name: string): ReadonlyArray<string> {
    const { root } = this.workspace
    const asFile = (path: string) => (path.endsWith(".json") ? [path] : [`${path}.json`])
    const asFileOrFolder = (path: string) => [...asFile(path), joined(path, "tsconfig.json")]
    if (/^\.\.?([/\\]|$)/.test(name) || isAbsolute(name)) {
      const path = pathFrom(root, folder, name)
      return [...(/[^./]$/.test(name) ? [path] : []), ...asFileOrFolder(path)]
    }
    const scope = this.packages.around(folder)
    const inMap = (home: string, map: unknown, subpath: string) =>
      entriesOf(map, subpath, CONFIG_CONDITIONS).map((entry) => joined(home, entry))
    if (name.startsWith("#")) return scope ? inMap(scope.folder, scope.json.imports, name) : []
    const [packageName, subpath] = splitSpecifier(name)
    const member = this.packages.named(packageName, folder)
    const installed = upFrom(folder).map((above) => joined(above, "node_modules", packageName))
    return (member ? [member.folder] : installed).flatMap((home) => {
      const json = readJson("", this.workspace.read(joined(home, "package.json"))) ?? {}
      if (isTable(json.exports) || textOf(json.exports)) return inMap(home, json.exports, subpath)
      if (subpath !== ".") return asFileOrFolder(joined(home, subpath))
      return [...textsOf(json.tsconfig), "tsconfig.json"].flatMap((each) => asFile(joined(home, each)))
    })
  }
}
