import { basename, posix, resolve } from "node:path"
import { folderOf, joined, upFrom } from "../../../code/discovery/manifest.js"
import { firstOf, isOpaque, opaque, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { sourceFoldersOf } from "../manifests.js"
import { STANDARD_MODULES } from "../prelude.js"
import { distributionsOf, normalised } from "../distributions.js"

/** A package with no `__init__.py`. The value's text is its folders, which may be several, and may be above the root. */
const NAMESPACE = "namespace"
/** A package whose `__init__.py` has not been read, so that an import which only passes through does not depend on it. */
const UNOPENED = "unopened"
const MAX_PACKAGES_ABOVE = 8

const namespaceOf = (folders: ReadonlyArray<string>): Value => opaque(NAMESPACE, [...new Set(folders)].join("\0"))

const isReal = (value: Value): boolean => value.kind === "module" || isOpaque(value, UNOPENED)

/** What Python makes of the candidates for one name: the first real module, or else all the folders as one package. */
const chosen = (candidates: ReadonlyArray<Value>): Value | undefined => {
  const folders = candidates.flatMap((each) => (isOpaque(each, NAMESPACE) ? each.text.split("\0") : []))
  return candidates.find(isReal) ?? (folders.length === 0 ? undefined : namespaceOf(folders))
}

/** Whether an `__init__.py` shares its package with other distributions, in the way of `pkgutil` or `pkg_resources`. */
const isShared = ({ facts }: SourceFile): boolean =>
  facts.calls.some(({ name }) => name === "extend_path" || name === "declare_namespace")

const stemOf = (path: string): string => path.replace(/\.\w+$/, "")
export const isPackageFile = (path: string): boolean => posix.basename(stemOf(path)) === "__init__"

/** Python's import system, over the loaded files. */
export class Modules {
  readonly #layout
  readonly #enclosingPackages
  readonly #sourceFolders
  readonly #topLevel
  readonly #located

  constructor(private readonly workspace: Workspace) {
    const { memo } = workspace
    this.#layout = memo.once(() => {
      const paths = workspace.paths()
      // A source file stands for its stub.
      const byStem = new Map(
        [...paths, ...paths.filter((path) => !/\.pyi$/i.test(path))].map((path) => [stemOf(path), path])
      )
      return { byStem, folders: new Set([...new Set(paths.map(folderOf))].flatMap((folder) => upFrom(folder))) }
    })
    /** The names of the packages that the loaded folder is inside, itself included. */
    this.#enclosingPackages = memo.once(() => {
      const names: Array<string> = []
      for (const folder of upFrom("", MAX_PACKAGES_ABOVE)) {
        if (folder === "" ? !this.#isPackage("") : workspace.read(`${folder}/__init__.py`) === undefined) break
        names.unshift(basename(resolve(workspace.root, folder)))
      }
      return names
    })
    this.#sourceFolders = memo.once(() => [...new Set(["src", ...workspace.projects().flatMap(sourceFoldersOf)])])
    this.#located = memo.keyed((_key: string, folder: string, dotted: string) =>
      this.#opened(this.#locate(folder, dotted))
    )
    this.#topLevel = memo.keyed((_key: string, folder: string, name: string) => this.#findTopLevel(folder, name))
  }

  /** The module that `from <dotted> import …` names in the file at `importer`. */
  find(importer: string, dotted: string): Value | undefined {
    const folder = folderOf(importer)
    return this.#located(`${folder} ${dotted}`, folder, dotted)
  }

  #locate(folder: string, dotted: string): Value | undefined {
    const dots = /^\.*/.exec(dotted)![0].length
    const steps = dotted.slice(dots).split(".").filter(Boolean)
    const outer = this.#enclosingPackages() ?? []
    const isInRoot = dots === 0 && outer.length > 0 && outer.every((name, index) => steps[index] === name)
    const start =
      dots > 0
        ? this.#relative(joined(folder, "../".repeat(dots - 1)))
        : isInRoot
          ? this.#package("")
          : this.#topLevel(`${folder} ${steps[0]}`, folder, steps[0] ?? "")
    const rest = steps.slice(dots > 0 ? 0 : isInRoot ? outer.length : 1)
    const found = rest.reduce(
      (module, step) => (module?.kind === "external" ? module : module && this.#submodule(module, step)),
      start
    )
    // Other distributions may have more of a namespace than is loaded.
    return found ?? (dots === 0 && isOpaque(start, NAMESPACE) ? { kind: "external", path: steps[0] } : undefined)
  }

  #relative(folder: string): Value | undefined {
    const found = this.#package(folder)
    return isOpaque(found, NAMESPACE) ? namespaceOf(this.#portions(folder)) : found
  }

  submodule(parent: Value, name: string): Value | undefined {
    const isPackage = parent.kind === "module" && isPackageFile(parent.file.path)
    return this.#opened(this.#submodule(isPackage ? opaque(UNOPENED, folderOf(parent.file.path)) : parent, name))
  }

  #submodule(parent: Value, name: string): Value | undefined {
    const within = (folders: ReadonlyArray<string>) =>
      chosen(folders.flatMap((folder) => this.#below(folder, name) ?? []))
    if (isOpaque(parent, NAMESPACE)) return within(parent.text.split("\0"))
    if (!isOpaque(parent, UNOPENED)) return undefined
    const found = this.#below(parent.text, name)
    if (found !== undefined) return found
    const own = this.#opened(parent)
    return own?.kind === "module" && isShared(own.file) ? within(this.#portions(parent.text)) : undefined
  }

  #opened(found: Value | undefined): Value | undefined {
    return isOpaque(found, UNOPENED) ? this.#file(joined(found.text, "__init__")) : found
  }

  /** The folders that have the same dotted name as this one, in all the source folders. */
  #portions(folder: string): ReadonlyArray<string> {
    const bases = this.#sourceFolders() ?? []
    const base = upFrom(folderOf(folder)).find((each) => bases.includes(each))
    return base === undefined || folder === ""
      ? [folder]
      : [folder, ...bases.map((each) => joined(each, folder.slice(base.length)))]
  }

  /** What a folder holds under a name. One above the root holds only the way down to it. */
  #below(folder: string, name: string): Value | undefined {
    if (!/^\.\.(\/|$)/.test(folder)) return this.#at(joined(folder, name))
    const next = folder.slice(3)
    if (basename(resolve(this.workspace.root, next)) !== name) return undefined
    return next === "" ? this.#package("") : namespaceOf([next])
  }

  /** The package that a file is directly in. */
  parentOf(path: string): Value | undefined {
    const own = isPackageFile(path) ? folderOf(path) : path
    return own === "" ? undefined : this.#opened(this.#package(folderOf(own)))
  }

  /** The steps of a file's dotted name. */
  nameOf(path: string): ReadonlyArray<string> {
    const folders = upFrom(folderOf(path))
    const declared = folders.find((folder) => !this.#isPackage(folder) && this.#sourceFolders()?.includes(folder))
    const topPackage = folders.findLast((folder) => this.#isPackage(folder))
    const base = declared ?? (topPackage === undefined ? "" : folderOf(topPackage))
    const steps = (isPackageFile(path) ? folderOf(path) : stemOf(path)).slice(base.length).split("/").filter(Boolean)
    return base === "" ? [...(this.#enclosingPackages() ?? []), ...steps] : steps
  }

  #file(stem: string): Value | undefined {
    const path = this.#layout()?.byStem.get(stem)
    const file = path === undefined ? undefined : this.workspace.file(path)
    return file && { kind: "module", file }
  }

  #isPackage(folder: string): boolean {
    return this.#layout()?.byStem.has(joined(folder, "__init__")) ?? false
  }

  #package(folder: string): Value | undefined {
    if (this.#isPackage(folder)) return opaque(UNOPENED, folder)
    return this.#layout()?.folders.has(folder) ? opaque(NAMESPACE, folder) : undefined
  }

  #at(path: string): Value | undefined {
    return (this.#isPackage(path) ? undefined : this.#file(path)) ?? this.#package(path)
  }

  #findTopLevel(folder: string, name: string): Value | undefined {
    const project = this.workspace.projectOf(joined(folder, "_"))
    const dependency = firstOf(distributionsOf(name), (wanted) =>
      project?.dependencies.find((each) => normalised(each.name) === wanted)
    )
    const near = upFrom(folder).filter((each) => !this.#isPackage(each) && !(STANDARD_MODULES.has(name) && each !== ""))
    const own = [...near, ...near.map((each) => joined(each, "src"))]
    const others = STANDARD_MODULES.has(name) ? [] : (this.#sourceFolders() ?? [])
    const found = [...own, ...others].flatMap((base, index) => {
      const module = this.#at(joined(base, name))
      // Another project's loose scripts, such as its `conftest.py`, are not installed with it.
      return module === undefined ||
        (index >= own.length &&
          module.kind === "module" &&
          !isPackageFile(module.file.path) &&
          !dependency &&
          !base.endsWith("src"))
        ? []
        : module
    })
    // As in Python, a folder with no `__init__.py` gives way to any real module, an installed one too.
    const real = found.find(isReal)
    if (real !== undefined) return real
    const external: Value = { kind: "external", path: name, project, dependency }
    if (dependency !== undefined || STANDARD_MODULES.has(name)) return external
    // The loaded folder may itself be a namespace package, or lie inside one. A project's root is neither.
    const isProject = this.workspace.projects().some((each) => each.folder === "")
    const above = isProject ? [] : upFrom("", MAX_PACKAGES_ABOVE).slice(1)
    return chosen([...found, ...above.flatMap((each) => this.#below(each, name) ?? [])]) ?? external
  }
}
