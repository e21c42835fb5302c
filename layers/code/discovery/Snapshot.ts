import * as Effect from "effect/Effect"
import { lstatSync } from "node:fs"
import { basename, dirname, resolve } from "node:path"
import { type FileError, LimitExceeded } from "../../../schemas/errors.js"
import { digest } from "../../files/digest.js"
import { nextTurn } from "../../files/nextTurn.js"
import { isWithin, orMissing, relativeTo } from "../../files/paths.js"
import type { LoadContext } from "../../sources/Provider.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { MAX_TOTAL_BYTES } from "../limits.js"
import { discover, type DiscoveryOptions, type Listing } from "./discover.js"
import { byExtension } from "./extensions.js"
import { type CachedFile, FileCache } from "./FileCache.js"
import { type Selection, selects } from "./selection.js"
import { looksLikeSource, looksLikeTemplate } from "./unread.js"

export interface SnapshotFile {
  readonly loader: LanguageLoader
  readonly content: CachedFile
}

/** The disk at one moment, as far as one loaded root depends on it. */
export interface Snapshot {
  readonly listing: Listing
  readonly cache: FileCache
  /** The selected source files. */
  readonly files: ReadonlyMap<string, SnapshotFile>
}

const FILES_PER_TURN = 1000

/** Whether a change at `path` could alter which files there are, as opposed to what one of them holds. */
const changesListing = (listing: Listing, loaders: ReadonlyArray<LanguageLoader>, path: string): boolean => {
  if (listing.ruleFiles.get(path)?.() || [".gitignore", ".git", "pyvenv.cfg", "CACHEDIR.TAG"].includes(basename(path)))
    return true
  if (!isWithin(listing.root, path)) return false
  const relative = relativeTo(listing.root, path)
  const stats = orMissing(() => lstatSync(path, { throwIfNoEntry: false }))
  if (listing.sources.has(relative) || listing.manifests.includes(relative)) return stats?.isFile() !== true
  if (listing.folders.has(relative) || (stats !== undefined && !stats.isFile())) return true
  if (listing.unread.has(relative) || listing.templates.has(relative)) return stats === undefined
  return (
    byExtension(loaders)(relative) !== undefined ||
    looksLikeSource(relative) ||
    looksLikeTemplate(relative) ||
    loaders.some((loader) => loader.isManifest?.(relative))
  )
}

/** Reads again what `context` says may have changed since `previous`. */
export const takeSnapshot = (
  context: LoadContext,
  previous: Snapshot | undefined,
  wanted: { readonly selections: ReadonlyArray<Selection>; readonly consulted: ReadonlyArray<string> },
  options: DiscoveryOptions
): Effect.Effect<Snapshot, FileError | LimitExceeded> =>
  Effect.gen(function* () {
    const changed = previous && context.changed
    const hasSameFiles =
      changed && ![...changed].some((path) => changesListing(previous.listing, options.loaders, path))
    const listing = hasSameFiles
      ? previous.listing
      : yield* discover(context.path, { ...options, watch: context.watch })
    const cache =
      previous?.cache.root === listing.root ? previous.cache : new FileCache(listing.root, options.isAllowed)
    const touched = new Set(hasSameFiles ? Array.from(changed, (path) => relativeTo(listing.root, path)) : [])
    const read = (path: string) => (hasSameFiles && !touched.has(path) && cache.cached(path)) || cache.read(path)

    const files = new Map<string, SnapshotFile>()
    let bytes = 0
    for (const [path, loader] of listing.sources) {
      if (!wanted.selections.some((selection) => selects(selection, path, loader.id))) continue
      const content = read(path)
      files.set(path, { loader, content })
      if (!hasSameFiles && files.size % FILES_PER_TURN === 0) yield* nextTurn
      if ((bytes += content.size) <= MAX_TOTAL_BYTES) continue
      const limit = `${MAX_TOTAL_BYTES >> 20} MiB of source code`
      return yield* new LimitExceeded({ subject: listing.root, limit, advice: "Load its projects one by one." })
    }
    // The store may have forgotten a manifest that the cache still holds, as after CLEAR ALL.
    for (const path of new Set([...wanted.consulted, ...cache.paths])) {
      if (!files.has(path) && options.isAllowed(resolve(listing.root, path))) read(path)
    }
    if (!hasSameFiles) watchConsulted(context, listing, wanted.consulted)
    return { listing, cache, files }
  })

/** Manifests may lead to files that discovery never sees, such as a `tsconfig.json` above the root. */
export const watchConsulted = (
  context: LoadContext,
  { folders, root }: Listing,
  consulted: ReadonlyArray<string>
): void => {
  for (const path of consulted.map((relative) => resolve(root, relative))) {
    if (!folders.has(relativeTo(root, dirname(path)))) context.watch(dirname(path), (name) => name === basename(path))
  }
}

/** The source files under the root that the snapshot leaves out. */
export const unreadIn = ({ files, listing }: Snapshot): ReadonlyArray<string> =>
  [...listing.unread, ...listing.sources.keys()].filter((path) => !files.has(path)).sort()

/** The source files that were read again since the snapshot was taken, and held something else. */
export const changedSince = ({ cache, files }: Snapshot): ReadonlyArray<string> =>
  [...files.keys()].filter((path) => cache.cached(path)?.hash !== files.get(path)!.content.hash)

/** The same for two snapshots exactly when they would give the same triples. */
export const fingerprintOf = (snapshot: Snapshot, consulted: ReadonlyArray<string>): string => {
  const { cache, files, listing } = snapshot
  return digest(
    listing.root,
    Array.from(files, ([path, { content }]) => `${path}\0${content.hash}`)
      .sort()
      .join("\0"),
    listing.manifests.join("\0"),
    unreadIn(snapshot).join("\0"),
    [...listing.templates].sort().join("\0"),
    consulted.map((path) => `${path}\0${cache.cached(path)?.hash}`).join("\0")
  )
}

/** Frees the files' bytes. Files that the next snapshot will not check are forgotten, so that they cannot go stale. */
export const release = ({ cache, files }: Snapshot, consulted: ReadonlyArray<string>): void =>
  cache.keepOnly((path) => files.has(path) || consulted.includes(path))
