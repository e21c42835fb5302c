import { relative, resolve } from "node:path"
import { folderOf, joined, upFrom } from "../../../code/discovery/manifest.js"
import { isBelow } from "../../../code/discovery/selection.js"
import { type ExternalValue, firstOf } from "../../../code/resolution/Value.js"
import type { Workspace } from "../../../code/resolution/Workspace.js"
import { withSlashes } from "../../../files/paths.js"
import { type ModuleFile, readModuleFile } from "../manifests.js"
import { isStandardPath } from "../names.js"

/** How far above the loaded folder a `go.mod` or a `go.work` is looked for. */
const MAX_FOLDERS_ABOVE = 8

/** A `go.mod` or a `go.work`. Its folder may lie above the loaded one. */
interface Located extends ModuleFile {
  readonly folder: string
}

/** A module that a build draws on, with its folder if its code is on this disk. */
interface Provider {
  readonly name: string
  readonly folder: string | undefined
}

const isFolder = (target: string): boolean => /^(\.\.?([/\\]|$)|\/|[a-z]:[/\\])/i.test(target)
const longestFirst = (a: { name: string }, b: { name: string }): number => b.name.length - a.name.length

/** Go's modules: which folder an import path leads to, and the reverse. */
export class Modules {
  readonly #listed
  readonly #read
  readonly #providers
  readonly #unrivalled

  constructor(private readonly workspace: Workspace) {
    const { memo } = workspace
    this.#listed = memo.once(() => new Set(workspace.manifests()))
    this.#read = memo.keyed((path: string): Located | undefined => {
      // The listing lacks what is above the root or beside a single loaded file, and a `go.work`, which git often ignores.
      const mayExist = /^(\.\.\/|go\.mod$)|\.work$/.test(path) || this.#listed()?.has(path)
      const text = mayExist ? workspace.read(path) : undefined
      return text === undefined ? undefined : { ...readModuleFile(path, text), folder: folderOf(path) }
    })
    this.#providers = memo.keyed((module: Located) => this.#providersOf(module))
    /** The loaded modules whose path no other has. Each stands for its published versions, which are not here to read. */
    this.#unrivalled = memo.once(() =>
      workspace
        .projects()
        .filter((project, _, all) => all.every((other) => other === project || other.name !== project.name))
    )
  }

  /** The file of this name in a folder, or else the nearest above it. */
  #nearest(folder: string, name: "go.mod" | "go.work"): Located | undefined {
    const folders = folder.startsWith("..")
      ? upFrom("", MAX_FOLDERS_ABOVE).filter((each) => each.length >= folder.length)
      : upFrom(folder, MAX_FOLDERS_ABOVE)
    return firstOf(folders, (each) => this.#read(each === "" ? name : `${each}/${name}`))
  }

  /** The modules that one can import from, the longest path first. */
  #providersOf(module: Located): ReadonlyArray<Provider> {
    const work = this.#nearest(module.folder, "go.work")
    const used = work?.uses.flatMap((use) => this.#read(joined(this.#within(work.folder, use), "go.mod")) ?? []) ?? []
    const isMember = work !== undefined && used.includes(module)
    const main = isMember ? [module, ...used] : [module]
    const replaced = (isMember ? [work, ...main] : main).flatMap((file) => this.#replacedBy(file, module))
    const required = module.requires.map(({ name }) => ({ name, folder: undefined }))
    const providers = new Map<string, Provider>()
    for (const { folder, name } of [...main, ...replaced, ...(this.#unrivalled() ?? []), ...required])
      if (name !== undefined && !providers.has(name)) providers.set(name, { name, folder })
    return [...providers.values()].sort(longestFirst)
  }

  /** A `replace` of the version that `module` requires outranks one of every version. */
  #replacedBy({ folder, replaces }: Located, { requires }: Located): ReadonlyArray<Provider> {
    return [
      ...replaces.filter(
        ({ name, version }) => version && requires.some((each) => each.name === name && each.version === version)
      ),
      ...replaces.filter(({ version }) => version === undefined)
    ].map(({ name, target }) => ({ name, folder: isFolder(target) ? this.#within(folder, target) : undefined }))
  }

  /** A path from `folder`, as one from the root. It may leave the root and come back. */
  #within(folder: string, path: string): string {
    const { root } = this.workspace
    return withSlashes(relative(root, resolve(root, folder, withSlashes(path))))
  }

  /** The path by which the package in a folder is imported. With no module, that is its place in a GOPATH. */
  importPathOf(folder: string): string {
    const { root } = this.workspace
    const module = this.#nearest(folder, "go.mod")
    if (module?.name === undefined) return joined(this.#placeInGopath(), folder)
    // The standard library's own module adds nothing to its packages' paths.
    return joined(
      module.name === "std" ? "" : module.name,
      withSlashes(relative(resolve(root, module.folder), resolve(root, folder)))
    )
  }

  #placeInGopath(): string {
    return /\/src\/([^/]+\.[^/]+(?:\/.*)?)$/.exec(withSlashes(this.workspace.root))?.[1] ?? ""
  }

  /** The folders that may hold a package that is imported in `folder`, the likeliest first. */
  foldersOf(folder: string, importPath: string): ReadonlyArray<string> {
    if (importPath.startsWith(".")) return [joined(folder, importPath)]
    const module = this.#nearest(folder, "go.mod")
    if (module?.name === "std") return [this.#within(module.folder, importPath)]
    const providers = (module && this.#providers(module)) ?? [{ name: this.#placeInGopath(), folder: "" }]
    const folders: Array<string> = []
    for (const { folder, name } of providers) {
      if (!isBelow(name, importPath) || (name === "" && isStandardPath(importPath) && !importPath.includes("/")))
        continue
      if (folder === undefined) break
      folders.push(this.#within(folder, `./${importPath.slice(name.length)}`))
    }
    return folders
  }

  /** A package that is not loaded, with the dependency that provides it to the file at `importer`. */
  external(importer: string, importPath: string): ExternalValue {
    const project = this.workspace.projectOf(importer)
    const [dependency] = project?.dependencies.filter(({ name }) => isBelow(name, importPath)).sort(longestFirst) ?? []
    return { kind: "external", path: importPath, project, dependency }
  }
}
