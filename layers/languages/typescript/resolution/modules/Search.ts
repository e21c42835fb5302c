// One search for the file behind a specifier, in the order of TypeScript's resolver.
import { folderOf, joined, textsOf, upFrom } from "../../../../code/discovery/manifest.js"
import { isBelow } from "../../../../code/discovery/selection.js"
import { firstOf } from "../../../../code/resolution/Value.js"
import { type Conditions, entriesOf, type Mapped, mapped, versionedPaths } from "./packageMaps.js"
import { type Package, type Packages, splitSpecifier } from "./Packages.js"
import type { Config } from "./tsconfig.js"

export type FileKind = "typescript" | "declaration" | "javascript"

export interface Rules {
  readonly config: Config
  readonly kinds: ReadonlyArray<FileKind>
  readonly conditions: Conditions
  /** Node's rule for ECMAScript modules: no extension is added, and no folder stands for its index. */
  readonly isStrict: boolean
  /** For what only a bundler finds: more extensions, and more of a package's fields. */
  readonly isLenient?: boolean
}

export interface Files {
  readonly packages: Packages
  /** The loaded file at a path. `home` is given where the path is one of that package's entry points. */
  readonly find: (path: string, home?: Package) => string | undefined
}

type Found = string | undefined

const PLAIN = [".ts", ".tsx", ".d.ts", ".js", ".jsx"]
const BUNDLED = [...PLAIN, ".mjs", ".cjs", ".mts", ".cts", ".vue", ".svelte"]

/** The extensions that a specifier's own may stand for. */
const substitutes = (extension: string): ReadonlyArray<string> => {
  const [, format, isJsx] = /^(?:\.d)?\.([cm]?)[jt]s(x?)$/.exec(extension) ?? []
  if (format === undefined) return [`.d${extension}.ts`]
  if (format !== "") return [`.${format}ts`, `.d.${format}ts`, `.${format}js`]
  return isJsx ? [".tsx", ".ts", ".d.ts", ".jsx", ".js"] : PLAIN
}

export const kindOf = (path: string): FileKind =>
  /\.d\.(?:[cm]?|[^./]+\.)ts$/i.test(path) ? "declaration" : /\.[cm]?tsx?$/i.test(path) ? "typescript" : "javascript"

const EXTENSION = /(?:\.d(?=\.[cm]?ts$))?\.[^./]+$/

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier)

const MAX_REDIRECTS = 8

export class Search {
  constructor(
    private readonly files: Files,
    private readonly rules: Rules,
    private readonly depth = 0
  ) {}

  /** What `specifier` means in a file of `folder`. */
  find(folder: string, specifier: string): Found {
    const isClassic = this.rules.config.resolution === "classic" && !this.rules.isLenient
    const isSplit = isClassic || this.rules.config.resolution === "node10"
    return this.#typesFirst(isSplit, (search) =>
      isRelative(specifier)
        ? search.#relative(folder, specifier)
        : (search.#configured(specifier) ??
          (isClassic
            ? firstOf(upFrom(folder), (above) => search.#file(joined(above, specifier)))
            : search.#bare(folder, specifier)))
    )
  }

  /** A path as a file, or else as a folder. */
  path(path: string, isFolder = false): Found {
    const { config, isLenient, isStrict } = this.rules
    const skipsFolders = isStrict || (config.resolution === "classic" && !isLenient)
    return (
      (isFolder || path === "" ? undefined : this.#file(path)) ??
      (skipsFolders ? undefined : this.#folder(path, this.files.packages.at(path)))
    )
  }

  #with(rules: Partial<Rules>): Search {
    return new Search(this.files, { ...this.rules, ...rules }, this.depth + 1)
  }

  /** In places the compiler goes all the way for TypeScript files before it looks for JavaScript. */
  #typesFirst(isSplit: boolean, search: (search: Search) => Found): Found {
    const { kinds } = this.rules
    if (!isSplit || kinds.length < 3) return search(this)
    return search(this.#with({ kinds: ["typescript", "declaration"] })) ?? search(this.#with({ kinds: ["javascript"] }))
  }

  #exact(path: string, home?: Package): Found {
    return firstOf(this.rules.config.suffixes, (suffix) =>
      this.files.find(suffix === "" ? path : path.replace(EXTENSION, (extension) => suffix + extension), home)
    )
  }

  #withExtension(stem: string, extensions: ReadonlyArray<string>, home?: Package): Found {
    return firstOf(extensions, (each) =>
      this.rules.kinds.includes(kindOf(each)) ? this.#exact(stem + each, home) : undefined
    )
  }

  /** The file that a path with an extension is, or is compiled from. */
  #spelled(path: string, home?: Package): Found {
    const extension = EXTENSION.exec(path)?.[0]
    if (extension === undefined) return undefined
    const component = this.rules.isLenient && /^\.(vue|svelte)$/i.test(extension) ? this.#exact(path, home) : undefined
    return component ?? this.#withExtension(path.slice(0, -extension.length), substitutes(extension), home)
  }

  #file(path: string, home?: Package): Found {
    const { isLenient, isStrict } = this.rules
    return (
      this.#spelled(path, home) ?? (isStrict ? undefined : this.#withExtension(path, isLenient ? BUNDLED : PLAIN, home))
    )
  }

  /** A path that a `package.json` gives. One that names a TypeScript file means that file alone. */
  #entry(path: string, home?: Package): Found {
    const kind = kindOf(path)
    if (kind === "javascript" || !this.rules.kinds.includes(kind)) return this.#spelled(path, home)
    const found = this.#exact(path, home)
    if (found !== undefined) return this.files.find(path, home) ?? found
    return this.rules.isLenient ? this.#spelled(path, home) : undefined
  }

  #mapped(targets: ReadonlyArray<Mapped>, base: string, load: (path: string) => Found): Found {
    return firstOf(targets, ({ isExact, path }) => {
      const isWanted = isExact && (!this.rules.isLenient || this.rules.kinds.includes(kindOf(path)))
      return (isWanted ? this.#exact(joined(base, path)) : undefined) ?? load(joined(base, path))
    })
  }

  #folder(folder: string, home: Package | undefined): Found {
    const { isLenient, isStrict, kinds } = this.rules
    const json = home?.json ?? {}
    const types = kinds.includes("declaration") ? [json.typings, json.types] : []
    const fields = home?.folder === folder ? textsOf([...types, json.main]).slice(0, 1) : []
    const bundled = home?.folder === folder && isLenient
    const entries = bundled
      ? textsOf([json.source, json.svelte, json.module, json.main, json.types, json.typings])
      : fields
    const loose = this.#with({ isStrict: isStrict && json.type === "module" })
    const load = (path: string) =>
      this.#entry(path, home) ??
      loose.#file(path, home) ??
      (loose.rules.isStrict ? undefined : loose.#file(joined(path, "index"), home))
    const versioned = mapped(versionedPaths(json), joined(fields[0] ?? "index"))
    if (versioned !== undefined && !isLenient) return this.#mapped(versioned, folder, load)
    return (
      firstOf(entries, (entry) => load(joined(folder, entry))) ??
      (isStrict ? undefined : this.#file(joined(folder, "index"), home))
    )
  }

  #relative(folder: string, specifier: string): Found {
    const { rootDirs } = this.rules.config
    const [path, isFolder] = [joined(folder, specifier), /(^|\/)\.{0,2}$/.test(specifier)]
    const [own] = rootDirs
      .filter((root) => (specifier.endsWith("/") || root !== path) && isBelow(root, path))
      .sort((a, b) => b.length - a.length)
    const others = own === undefined ? [] : rootDirs.map((root) => joined(root, path.slice(own.length)))
    return firstOf([path, ...others], (each) => this.path(each, isFolder))
  }

  /** By `paths`, or where no pattern fits by `baseUrl`. */
  #configured(specifier: string): Found {
    const { baseUrl, paths } = this.rules.config
    const targets = mapped(paths, specifier)
    const found = targets && this.#mapped(targets, "", (path) => this.path(path))
    const isSettled = found !== undefined || (targets !== undefined && !this.rules.isLenient)
    return isSettled || baseUrl === undefined ? found : this.path(joined(baseUrl, specifier))
  }

  #bare(folder: string, specifier: string): Found {
    const { config, isLenient } = this.rules
    const own = this.files.packages.around(folder)
    if (specifier.startsWith("#"))
      return own && (config.readsImports || isLenient)
        ? this.#inMap(own, own.json.imports, specifier, folder)
        : undefined
    const [name, subpath] = splitSpecifier(specifier)
    const namesItself = own?.json.exports && own.json.name === name && config.resolution !== "node10"
    const member = this.files.packages.named(name, folder)
    return (
      (namesItself
        ? this.#typesFirst(!config.allowsJs, (search) => search.#inMap(own, own.json.exports, subpath, folder))
        : undefined) ??
      (member && this.#typesFirst(true, (search) => search.#inPackage(member, subpath)))
    )
  }

  #inPackage(home: Package, subpath: string): Found {
    const { config, isLenient, isStrict } = this.rules
    const { folder, json } = home
    if (json.exports && (config.readsExports || isLenient)) {
      const found = this.#inMap(home, json.exports, subpath)
      if (found !== undefined || config.readsExports) return found
    }
    if (subpath === ".")
      return this.#folder(folder, home) ?? (isStrict ? this.#spelled(joined(folder, "index.js"), home) : undefined)
    const inner = this.files.packages.at(joined(folder, subpath))
    const load = (path: string) => this.#file(path, home) ?? this.#folder(path, inner ?? home)
    const versioned = inner ? undefined : mapped(versionedPaths(json), subpath.slice(2))
    const found = versioned && this.#mapped(versioned, folder, load)
    return found ?? (versioned && !isLenient ? undefined : load(joined(folder, subpath)))
  }

  /** By `exports` or `imports`. `from` is given where the importer is in the package itself. */
  #inMap(home: Package, map: unknown, subpath: string, from?: string): Found {
    return firstOf(entriesOf(map, subpath, this.rules.conditions), (entry) => {
      if (!entry.startsWith("./"))
        return subpath.startsWith("#") && this.depth < MAX_REDIRECTS
          ? this.#with({}).find(home.folder, entry)
          : undefined
      const path = joined(home.folder, entry)
      const found = (from === undefined ? undefined : this.#input(path, home)) ?? this.#entry(path, home)
      return found ?? (this.rules.isLenient ? this.path(path) : undefined)
    })
  }

  /** The source of one of the importer's own project's outputs. */
  #input(path: string, home: Package): Found {
    const { outputs, path: configPath, rootDir } = this.rules.config
    const output = outputs.find((each) => isBelow(each, path))
    if (output === undefined || !isBelow(home.folder, folderOf(configPath))) return undefined
    const roots = rootDir === undefined ? upFrom(home.folder).toReversed() : [rootDir]
    const [, stem, format = ""] =
      /^(.*)\.(?:([cm]?)js|d\.([cm]?)ts)$/.exec(path.slice(output.length))?.filter((part) => part !== undefined) ?? []
    const extensions = (format ? [`.${format}ts`, `.${format}js`] : [".tsx", ".ts", ".jsx", ".js"]).filter((each) =>
      this.rules.kinds.includes(kindOf(each))
    )
    const inputs =
      stem === undefined ? [] : roots.flatMap((root) => extensions.map((each) => joined(root, stem + each)))
    const input = firstOf(inputs, (each) => this.files.find(each))
    return input && this.#entry(input)
  }
}
