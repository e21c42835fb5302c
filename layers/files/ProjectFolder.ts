// Decides which files belong to a project. In a repository, those that git tracks do, and those that it does not ignore.
// Outside one, `.gitignore` files still count. Code, Ansible and the comparison of a work tree all ask here.

import { existsSync, lstatSync } from "node:fs"
import { basename, join } from "node:path"
import { messageOf } from "../../schemas/errors.js"
import { orMissing, relativeTo } from "./paths.js"
import { type Checkout, digestOf, stagedLines, trackedDigest, trackedEntries } from "./repository/checkout.js"
import { readConfig } from "./repository/config.js"
import { Mode } from "./repository/trees.js"
import type { IndexEntry } from "./repository/indexFile.js"
import { linesOf, type Location, repositoryAround, repositoryAt } from "./repository/location.js"
import { type Matcher, matcherOf } from "./repository/patterns.js"
import { TrackedFiles } from "./repository/TrackedFiles.js"

export interface ProjectOptions {
  readonly isAllowed: (path: string) => boolean
  /** Which tracked files are a reason to look into a folder that would be left out. By default, all. */
  readonly matters?: (path: string) => boolean
  /** Told of each file that the decision depends on, before it is read. */
  readonly dependsOn?: (file: string) => void
  /** The same for a repository's index. Even `git status` writes that, so `hasChanged` tells whether a write mattered. */
  readonly dependsOnIndex?: (location: Location, hasChanged: () => boolean) => void
  /** Told that a repository's index cannot be read. Its files then count as untracked. */
  readonly warn?: (repository: string, reason: string) => void
}

interface IgnoreFile {
  /** The length of the path of its folder. */
  readonly depth: number
  readonly matches: Matcher
}

interface State {
  readonly options: ProjectOptions
  readonly path: string
  readonly checkout: Checkout | undefined
  /** The folder's path from the top of the work tree, or of the project: empty, or ending in a slash. */
  readonly prefix: string
  /** The nearest first, which has the last word. */
  readonly ignoreFiles: ReadonlyArray<IgnoreFile>
  /** What becomes of untracked things here: the rules decide, or they are left out, or just the folders are. */
  readonly untracked: "by rules" | "none" | "files"
}

const VERSION_CONTROL = new Set([".git", ".hg", ".svn", ".jj"])

/** Where package managers put other people's code. */
const VENDORED = new Set(
  "node_modules bower_components jspm_packages .yarn site-packages __pypackages__ ansible_collections vendor".split(" ")
)

const readCheckout = (location: Location, { dependsOn, dependsOnIndex, isAllowed, warn }: ProjectOptions): Checkout => {
  const config = readConfig(location, isAllowed)
  for (const file of config.files) dependsOn?.(file)
  let entries: ReadonlyArray<IndexEntry> = []
  dependsOnIndex?.(location, () => trackedDigest(location, isAllowed) !== digestOf(entries))
  try {
    entries = trackedEntries(location, config, isAllowed)
  } catch (thrown) {
    warn?.(location.root, messageOf(thrown))
  }
  return { location, config, tracked: new TrackedFiles(entries, config) }
}

const withPatterns = (state: State, patterns: ReadonlyArray<string>): State => {
  if (patterns.length === 0) return state
  const matches = matcherOf(patterns, state.checkout?.config.flag("core.ignorecase") ?? false)
  return { ...state, ignoreFiles: [{ depth: state.prefix.length, matches }, ...state.ignoreFiles] }
}

const withIgnoreFile = (state: State, file: string | undefined): State => {
  if (file === undefined) return state
  state.options.dependsOn?.(file)
  return withPatterns(state, linesOf(file))
}

/** Git follows no `.gitignore` that is a link, and reads the index's copy of one that a sparse checkout leaves out. */
const withGitignore = (state: State, isListed = true): State => {
  const { options, path, prefix, untracked, checkout } = state
  if (untracked === "none") return state
  const file = join(path, ".gitignore")
  if (isListed) options.dependsOn?.(file)
  if (isListed && orMissing(() => lstatSync(file, { throwIfNoEntry: false })?.isFile()))
    return withPatterns(state, linesOf(file))
  const entry = checkout?.tracked.get(`${prefix}.gitignore`)
  return checkout && entry?.skipsWorkTree ? withPatterns(state, stagedLines(checkout, entry, options.isAllowed)) : state
}

const outsideRepository = (path: string, options: ProjectOptions): State => ({
  ...{ options, path, checkout: undefined },
  ...{ prefix: "", ignoreFiles: [], untracked: "by rules" }
})

const topOf = (checkout: Checkout, options: ProjectOptions): State =>
  [checkout.config.file("core.excludesfile", "ignore"), join(checkout.location.commonDir, "info", "exclude")].reduce(
    withIgnoreFile,
    { ...outsideRepository(checkout.location.root, options), checkout }
  )

/** One folder of a project, with all that decides which of its entries belong. */
export class ProjectFolder {
  private constructor(private readonly state: State) {}

  /** The folder that a user asked for. If git ignores the whole of it, the rules from above it are set aside. */
  static at(path: string, options: ProjectOptions): ProjectFolder {
    const location = repositoryAround(path)
    if (location === undefined || location.isBare) {
      return new ProjectFolder(withGitignore(outsideRepository(path, options))).#watchingForRepository()
    }
    let folder = ProjectFolder.top(readCheckout(location, options), options)
    for (const name of relativeTo(location.root, path).split("/").filter(Boolean)) {
      folder = folder.enter(name, (entry) => entry === ".gitignore")
    }
    const isAllIgnored = folder.state.untracked === "none" && !folder.#tracksWhatMatters("")
    return isAllIgnored ? new ProjectFolder(withGitignore(outsideRepository(path, options))) : folder
  }

  static top(checkout: Checkout, options: ProjectOptions): ProjectFolder {
    return new ProjectFolder(withGitignore(topOf(checkout, options)))
  }

  hasFile(name: string): boolean {
    return this.isTracked(name) || (name !== ".git" && this.#takesUntracked(name, false))
  }

  /** Whether to look into a folder. An ignored one is looked into for its tracked files alone. */
  hasFolder(name: string): boolean {
    if (!VERSION_CONTROL.has(name) && this.#takesUntracked(name, true)) return true
    return this.isSubmodule(name) || this.#tracksWhatMatters(`${name}/`)
  }

  isTracked(name: string): boolean {
    return this.#entryOf(name) !== undefined
  }

  /** The paths from here of the tracked files that matter, outside submodules. */
  trackedBelow(): ReadonlyArray<string> {
    const { options, prefix, checkout } = this.state
    const paths = Array.from(checkout?.tracked.below(prefix) ?? [], ({ path }) => path)
    return paths.filter((path) => options.matters?.(path) ?? true).map((path) => path.slice(prefix.length))
  }

  isSubmodule(name: string): boolean {
    return this.#entryOf(name)?.mode === Mode.submodule
  }

  /** Whether git checked out a symbolic link as a file that holds the link's target. */
  isLinkAsFile(name: string): boolean {
    return this.#entryOf(name)?.mode === Mode.link && this.state.checkout?.config.flag("core.symlinks") === false
  }

  /** What a sparse checkout leaves out here, each as the path of the outermost file or folder that is not on disk. */
  notCheckedOut(): ReadonlySet<string> {
    const { options, path: folder, prefix, checkout } = this.state
    const missing = new Set<string>()
    if (!checkout?.config.flag("core.sparsecheckout")) return missing
    for (const { mode, path, skipsWorkTree } of checkout.tracked.below(prefix)) {
      if (!skipsWorkTree || !(mode === Mode.folder || (options.matters?.(path) ?? true))) continue
      let way = ""
      for (const [step] of path.slice(prefix.length).matchAll(/[^/]+\/?/g)) {
        way += step
        if (!missing.has(way) && existsSync(join(folder, way))) continue
        missing.add(way)
        break
      }
    }
    return missing
  }

  /** The repository that a folder in this one is the top of. To git, a folder with tracked files is never one. */
  repositoryIn(name: string): Location | undefined {
    const location = this.#tracksFolder(name) ? undefined : repositoryAt(join(this.state.path, name))
    return location?.isBare ? undefined : location
  }

  /** `holds` tells whether that folder has an entry, to save looking for it. A repository starts afresh. */
  enter(name: string, holds: (entry: string) => boolean): ProjectFolder {
    const { options, path, prefix, untracked } = this.state
    const location = holds(".git") ? this.repositoryIn(name) : undefined
    if (location !== undefined) return ProjectFolder.top(readCheckout(location, options), options)
    const inner: State = {
      ...this.state,
      path: join(path, name),
      prefix: `${prefix}${name}/`,
      untracked: this.#isIgnored(name, true) ? "none" : untracked
    }
    const folder = new ProjectFolder(withGitignore(inner, holds(".gitignore")))
    return holds(".git") ? folder.#watchingForRepository() : folder
  }

  /**
   * For a folder that looks built or installed, as `target` does. It is left out unless git tracks files there that
   * matter. Then it stays without its untracked folders, or is `vendored`: left out, which the user must be told.
   */
  asGenerated(): ProjectFolder | "vendored" | undefined {
    if (!this.#tracksWhatMatters("")) return undefined
    if (VENDORED.has(basename(this.state.path))) return "vendored"
    return this.state.untracked === "none" ? this : new ProjectFolder({ ...this.state, untracked: "files" })
  }

  /** A `.git` that is no repository may be one that is still being made. */
  #watchingForRepository(): this {
    const dotGit = join(this.state.path, ".git")
    if (existsSync(dotGit)) for (const name of ["HEAD", "objects"]) this.state.options.dependsOn?.(join(dotGit, name))
    return this
  }

  #entryOf(name: string): IndexEntry | undefined {
    return this.state.checkout?.tracked.get(this.state.prefix + name)
  }

  #tracksWhatMatters(folder: string): boolean {
    const { options, prefix, checkout } = this.state
    for (const { mode, path } of checkout?.tracked.below(prefix + folder) ?? []) {
      if (mode === Mode.submodule || (options.matters?.(path) ?? true)) return true
    }
    return false
  }

  #tracksFolder(name: string): boolean {
    return this.state.checkout?.tracked.hasFolder(`${this.state.prefix}${name}/`) ?? false
  }

  #takesUntracked(name: string, isFolder: boolean): boolean {
    return !(isFolder && this.state.untracked === "files") && !this.#isIgnored(name, isFolder)
  }

  #isIgnored(name: string, isFolder: boolean): boolean {
    const { ignoreFiles, prefix, untracked } = this.state
    if (untracked === "none") return true
    for (const { depth, matches } of ignoreFiles) {
      const isIgnored = matches(prefix.slice(depth) + name, isFolder)
      if (isIgnored !== undefined) return isIgnored
    }
    return false
  }
}
