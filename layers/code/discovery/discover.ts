import * as Effect from "effect/Effect"
import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs"
import { homedir } from "node:os"
import { basename, dirname, join } from "node:path"
import { type FileError, LimitExceeded } from "../../../schemas/errors.js"
import { counted } from "../../../schemas/wording.js"
import { nextTurn } from "../../files/nextTurn.js"
import { fileError, isWithin, orMissing, real, tryFile } from "../../files/paths.js"
import {
  type IgnoreRules,
  isIgnored,
  isLinkedWorktree,
  ruleFilesOf,
  rulesAbove,
  rulesWithin
} from "../../files/ignoreRules.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { MAX_FILES, MAX_FOLDERS } from "../limits.js"
import { byExtension } from "./extensions.js"
import { looksLikeSource } from "./unread.js"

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
  readonly folders: Set<string>
  /** The files of ignore patterns that were consulted, absolute. */
  readonly ruleFiles: Set<string>
  readonly skipped: Array<Skipped>
}

export interface DiscoveryOptions {
  readonly loaders: ReadonlyArray<LanguageLoader>
  readonly storeFolder: string
  /** Whether a file or folder is wanted, so that a search for one path need not visit the rest. */
  readonly wants?: (path: string) => boolean
  readonly watch?: (folder: string, filter?: (name: string) => boolean) => void
}

const VERSION_CONTROL = new Set([".git", ".hg", ".svn", ".jj"])
const FOLDERS_PER_TURN = 500

const tooLarge = (path: string, limit: string) =>
  new LimitExceeded({ subject: path, limit, advice: "Load the folder of one project, or its parts one by one." })

interface Pending {
  /** Empty, or ending in a slash. */
  readonly prefix: string
  readonly rules: IgnoreRules
  readonly siblings: ReadonlySet<string> | undefined
}

/** Finds the source files and manifests at `path`. */
export const discover = (path: string, options: DiscoveryOptions): Effect.Effect<Listing, FileError | LimitExceeded> =>
  Effect.gen(function* () {
    const { loaders, storeFolder, wants = () => true, watch = () => {} } = options
    const loaderOf = byExtension(loaders)
    const isFolder = (yield* tryFile(path, () => statSync(path))).isDirectory()
    const root = isFolder ? path : dirname(path)
    const listing: Listing = {
      root,
      sources: new Map(),
      manifests: [],
      unread: new Set(),
      folders: new Set(),
      ruleFiles: new Set(),
      skipped: []
    }
    if (!isFolder) {
      const [name, loader] = [basename(path), loaderOf(basename(path))]
      watch(root, (changed) => changed === name)
      if (loader !== undefined) listing.sources.set(name, loader)
      return listing
    }
    if (isWithin(root, real(homedir())) || dirname(root) === root) {
      return yield* tooLarge(
        `${root}, which is or holds the home folder,`,
        `one project of ${counted(MAX_FILES, "source file")}`
      )
    }
    yield* tryFile(root, () => readdirSync(root))

    const follow = (file: string) => {
      listing.ruleFiles.add(file)
      if (!isWithin(root, file) || basename(file) !== ".gitignore")
        watch(dirname(file), (name) => name === basename(file))
    }

    /** A link that stays inside the root leads to something that is found under its own name. */
    const noteLink = (relative: string, isSource: boolean) => {
      // Following a link is slow, and one named like a file of another kind is not a folder of code.
      if (!isSource && /\.[a-z]{1,5}$/i.test(relative)) return
      const target = orMissing(() => realpathSync.native(join(root, relative)))
      if (target !== undefined && isWithin(root, target)) return
      if (!isSource && !(target !== undefined && orMissing(() => statSync(target).isDirectory()))) return
      const reason = target === undefined ? "a broken link" : "a link that leads out of the loaded folder"
      listing.skipped.push({ path: relative, reason })
    }

    const entriesOf = (prefix: string): ReadonlyArray<Dirent> => {
      try {
        return readdirSync(join(root, prefix), { withFileTypes: true })
      } catch (thrown) {
        listing.skipped.push({ path: prefix, reason: fileError(prefix, thrown).reason })
        return []
      }
    }

    const above = rulesAbove(root)
    above.files.forEach(follow)
    const pending: Array<Pending> = [{ prefix: "", rules: above.rules, siblings: undefined }]

    const visit = ({ prefix, rules: outer, siblings }: Pending) => {
      const folder = join(root, prefix.slice(0, -1))
      watch(folder)
      const entries = entriesOf(prefix)
      const names = new Set(entries.map(({ name }) => name))
      if (siblings !== undefined) {
        if (loaders.some((loader) => loader.ignores?.(basename(folder), names, siblings))) return
        if (names.has(".git") && isLinkedWorktree(folder)) return
      }
      listing.folders.add(prefix.slice(0, -1))
      const ruleFiles = ruleFilesOf(folder, (name) => names.has(name))
      ruleFiles.forEach(follow)
      const rules = rulesWithin(outer, ruleFiles, prefix, names.has(".git"))
      for (const entry of entries) {
        const relative = prefix + entry.name
        if (!wants(relative)) continue
        if (entry.isDirectory()) {
          if (VERSION_CONTROL.has(entry.name) || isIgnored(rules, `${relative}/`)) continue
          if (join(root, relative) !== storeFolder) pending.push({ prefix: `${relative}/`, rules, siblings: names })
          continue
        }
        const loader = loaderOf(entry.name)
        const isManifest = loaders.some((each) => each.isManifest?.(relative))
        const isUnread = loader === undefined && !isManifest && looksLikeSource(entry.name)
        if (!(loader || isManifest || isUnread || entry.isSymbolicLink()) || isIgnored(rules, relative)) continue
        if (isUnread) listing.unread.add(relative)
        if (isManifest) listing.manifests.push(relative)
        if (entry.isSymbolicLink()) noteLink(relative, loader !== undefined)
        else if (loader !== undefined) listing.sources.set(relative, loader)
      }
    }

    for (let visited = 1, next = pending.pop(); next !== undefined; visited++, next = pending.pop()) {
      visit(next)
      if (listing.sources.size > MAX_FILES) return yield* tooLarge(root, counted(MAX_FILES, "source file"))
      if (visited > MAX_FOLDERS) return yield* tooLarge(root, counted(MAX_FOLDERS, "folder"))
      if (visited % FOLDERS_PER_TURN === 0) yield* nextTurn
    }
    listing.manifests.sort()
    return listing
  })
