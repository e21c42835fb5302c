import * as Effect from "effect/Effect"
import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from "node:fs"
import { homedir } from "node:os"
import { basename, dirname, join } from "node:path"
import { type FileError, LimitExceeded } from "../../../schemas/errors.js"
import { counted } from "../../../schemas/wording.js"
import { nextTurn } from "../../files/nextTurn.js"
import { fileError, isWithin, orMissing, real, relativeTo, tryFile } from "../../files/paths.js"
import { ProjectFolder } from "../../files/ProjectFolder.js"
import { indexPathOf } from "../../files/repository/indexFile.js"
import { isLinkedWorktree } from "../../files/repository/location.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { MAX_FILES, MAX_FOLDERS } from "../limits.js"
import { byExtension } from "./extensions.js"
import { looksLikeSource, looksLikeTemplate } from "./unread.js"

export interface Skipped {
  readonly path: string
  readonly reason: string
}

/** What is below a loaded path. Paths are relative to `root`, with `/`. */
export interface Listing {
  /** The loaded folder, or the folder of a loaded file. */
  readonly root: string
  readonly sources: Map<string, LanguageLoader>
  readonly manifests: Array<string>
  /** Source files in languages that no loader reads. */
  readonly unread: Set<string>
  readonly templates: Set<string>
  readonly folders: Set<string>
  /** The files that decide what belongs, absolute, each with a test of whether a write to it changed that. */
  readonly ruleFiles: Map<string, () => boolean>
  readonly skipped: Array<Skipped>
}

export interface DiscoveryOptions {
  readonly loaders: ReadonlyArray<LanguageLoader>
  readonly storeFolder: string
  readonly isAllowed: (path: string) => boolean
  /** Whether a file or folder is wanted, so that a search for one path need not visit the rest. */
  readonly wants?: (path: string) => boolean
  readonly watch?: (folder: string, filter?: (name: string) => boolean) => void
}

const FOLDERS_PER_TURN = 500

const tooLarge = (path: string, limit: string) =>
  new LimitExceeded({ subject: path, limit, advice: "Load the folder of one project, or its parts one by one." })

/** A folder that is still to be listed. */
interface Pending {
  /** Empty, or ending in a slash. */
  readonly prefix: string
  /** None for the root. */
  readonly parent?: { readonly folder: ProjectFolder; readonly names: ReadonlySet<string> }
}

const emptyListing = (root: string): Listing => ({
  root,
  sources: new Map(),
  manifests: [],
  unread: new Set(),
  templates: new Set(),
  folders: new Set(),
  ruleFiles: new Map(),
  skipped: []
})

const always = () => true

const filters = new Map<string, (name: string) => boolean>()

/** One filter for each name, so that listing a root again adds none to its watches. */
const named = (wanted: string) => {
  if (!filters.has(wanted)) filters.set(wanted, (name) => name === wanted)
  return filters.get(wanted)
}

/** Lists the folders below a root, one at a time. */
class Walk {
  readonly listing: Listing
  readonly pending: Array<Pending> = [{ prefix: "" }]
  readonly #loaderOf: (path: string) => LanguageLoader | undefined

  constructor(
    private readonly root: string,
    private readonly options: DiscoveryOptions
  ) {
    this.listing = emptyListing(root)
    this.#loaderOf = byExtension(options.loaders)
  }

  visit({ parent, prefix }: Pending): void {
    const { storeFolder, wants = always, watch } = this.options
    watch?.(join(this.root, prefix.slice(0, -1)))
    const entries = this.#entriesOf(prefix)
    const names = new Set(entries.map(({ name }) => name))
    const folder = parent === undefined ? this.#top() : this.#enter(parent, prefix, names)
    if (folder === undefined) return
    this.listing.folders.add(prefix.slice(0, -1))
    if (parent === undefined || names.has(".git")) {
      for (const path of folder.notCheckedOut()) this.#skip(prefix + path, "outside the sparse checkout")
    }
    for (const entry of entries) {
      const path = prefix + entry.name
      if (!wants(path)) continue
      if (!entry.isDirectory()) this.#addFile(path, entry, folder)
      else if (folder.hasFolder(entry.name) && join(this.root, path) !== storeFolder) {
        this.pending.push({ prefix: `${path}/`, parent: { folder, names } })
      }
    }
  }

  #top(): ProjectFolder {
    return ProjectFolder.at(this.root, {
      isAllowed: this.options.isAllowed,
      matters: (path) => this.#loaderOf(path) !== undefined || looksLikeSource(path),
      dependsOn: (file) => this.#follow(file),
      dependsOnIndex: (location, hasChanged) => this.#follow(indexPathOf(location), hasChanged),
      warn: (repository, reason) => {
        const path = isWithin(this.root, repository) ? relativeTo(this.root, join(repository, ".git")) : ".git"
        this.#skip(path, `tracked files that are also ignored may be missing, because ${reason}`)
      }
    })
  }

  /** A folder with these `names` in it, unless it is left out. */
  #enter(
    parent: NonNullable<Pending["parent"]>,
    prefix: string,
    names: ReadonlySet<string>
  ): ProjectFolder | undefined {
    const name = basename(prefix)
    if (parent.folder.isSubmodule(name)) {
      if (names.size === 0) this.#skip(prefix, "a submodule that is not checked out")
      if (names.has(".git")) return parent.folder.enter(name, (entry) => names.has(entry))
    }
    if (names.has(".git") && isLinkedWorktree(join(this.root, prefix))) return undefined
    const folder = parent.folder.enter(name, (entry) => names.has(entry))
    if (!this.options.loaders.some((loader) => loader.ignores?.(name, names, parent.names))) return folder
    const kept = folder.asGenerated()
    if (kept !== "vendored") return kept
    this.#skip(prefix, "vendored code that git tracks, which is loaded only if asked for by itself")
    return undefined
  }

  #addFile(path: string, entry: Dirent, folder: ProjectFolder): void {
    const loader = this.#loaderOf(entry.name)
    const isManifest = this.options.loaders.some((each) => each.isManifest?.(path))
    const isUnread = loader === undefined && !isManifest && looksLikeSource(entry.name)
    const isTemplate = loader === undefined && looksLikeTemplate(path)
    if (!(loader || isManifest || isUnread || isTemplate || entry.isSymbolicLink()) || !folder.hasFile(entry.name))
      return
    if (!entry.isSymbolicLink() && folder.isLinkAsFile(entry.name)) return
    if (isUnread) this.listing.unread.add(path)
    if (isTemplate) this.listing.templates.add(path)
    if (isManifest) this.listing.manifests.push(path)
    if (entry.isSymbolicLink()) this.#noteLink(path, loader !== undefined)
    else if (loader !== undefined) this.listing.sources.set(path, loader)
  }

  /** A link that stays inside the root leads to something that is found under its own name. */
  #noteLink(path: string, isSource: boolean): void {
    // Following a link is slow, and one named like a file of another kind is not a folder of code.
    if (!isSource && /\.[a-z]{1,5}$/i.test(path)) return
    const target = orMissing(() => realpathSync.native(join(this.root, path)))
    if (target !== undefined && isWithin(this.root, target)) return
    if (!isSource && !(target !== undefined && orMissing(() => statSync(target).isDirectory()))) return
    this.#skip(path, target === undefined ? "a broken link" : "a link that leads out of the loaded folder")
  }

  /** Watches a file of rules. Where its folder is not there, the coming of that folder is watched for. */
  #follow(file: string, hasChanged: () => boolean = always): void {
    if (!existsSync(dirname(file)) && dirname(file) !== file) return this.#follow(dirname(file))
    this.listing.ruleFiles.set(file, hasChanged)
    this.options.watch?.(dirname(file), named(basename(file)))
  }

  #entriesOf(prefix: string): ReadonlyArray<Dirent> {
    try {
      return readdirSync(join(this.root, prefix), { withFileTypes: true })
    } catch (thrown) {
      this.#skip(prefix, fileError(prefix, thrown).reason)
      return []
    }
  }

  #skip(path: string, reason: string): void {
    this.listing.skipped.push({ path, reason })
  }
}

const discoverFile = (path: string, { loaders, watch }: DiscoveryOptions): Listing => {
  const [listing, name] = [emptyListing(dirname(path)), basename(path)]
  const loader = byExtension(loaders)(name)
  watch?.(listing.root, named(name))
  if (loader !== undefined) listing.sources.set(name, loader)
  return listing
}

/** Finds the source files and manifests at `path`. */
export const discover = (path: string, options: DiscoveryOptions): Effect.Effect<Listing, FileError | LimitExceeded> =>
  Effect.gen(function* () {
    if (!(yield* tryFile(path, () => statSync(path))).isDirectory()) return discoverFile(path, options)
    if (isWithin(path, real(homedir())) || dirname(path) === path) {
      return yield* tooLarge(
        `${path}, which is or holds the home folder,`,
        `one project of ${counted(MAX_FILES, "source file")}`
      )
    }
    yield* tryFile(path, () => readdirSync(path))
    const walk = new Walk(path, options)
    const { listing, pending } = walk
    for (let visited = 1, next = pending.pop(); next !== undefined; visited++, next = pending.pop()) {
      walk.visit(next)
      if (listing.sources.size > MAX_FILES) return yield* tooLarge(path, counted(MAX_FILES, "source file"))
      if (visited > MAX_FOLDERS) return yield* tooLarge(path, counted(MAX_FOLDERS, "folder"))
      if (visited % FOLDERS_PER_TURN === 0) yield* nextTurn
    }
    listing.manifests.sort()
    return listing
  })
