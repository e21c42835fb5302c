import { type FSWatcher, statfsSync, statSync, watch } from "node:fs"
import { release } from "node:os"
import { basename, join } from "node:path"
import { orMissing } from "../../files/paths.js"

type NameFilter = (name: string) => boolean

/** An entry changed; with no path, anything may have. */
type Listener = (path?: string) => void

/** The folders of one source. */
export interface Watches {
  /** False once the system has refused a watch, until `release`. */
  readonly isReliable: () => boolean
  /** Starts a load. When one that `isFull` finishes, the folders that it did not `watch` are no longer watched. */
  readonly begin: (isFull: boolean) => {
    readonly watch: (folder: string, filter?: NameFilter) => void
    readonly finish: () => void
  }
  readonly release: () => void
}

interface Watched {
  readonly watcher: FSWatcher
  readonly fileId: string | undefined
  readonly filters: Set<NameFilter>
}

/** Tells a folder from another that has taken its path; `undefined` when nothing is there. */
export const fileIdOf = (path: string): string | undefined => {
  const stats = orMissing(() => statSync(path, { throwIfNoEntry: false }))
  return stats && (stats.isDirectory() ? `${stats.dev}:${stats.ino}` : "file")
}

/** NFS, SMB in three forms, VirtualBox, and Windows drives under WSL: a watch succeeds there, and misses changes. */
const UNWATCHABLE_FILE_SYSTEMS = new Set([
  0x6969,
  0x517b,
  0xff534d42,
  0xfe534d42,
  0x786f4256,
  ...(/microsoft/i.test(release()) ? [0x01021997] : [])
])

const missesChanges = (folder: string): boolean =>
  process.platform === "linux" && UNWATCHABLE_FILE_SYSTEMS.has(orMissing(() => statfsSync(folder).type) ?? 0)

/** What cannot be listed holds nothing to load, and its parent's watch tells when that changes. */
const isUnlistable = (thrown: unknown): boolean =>
  thrown instanceof Error && "code" in thrown && ["ENOENT", "ENOTDIR", "EACCES", "ELOOP"].includes(String(thrown.code))

/** Linux queues 16,384 events and drops the rest, which Node does not report. A full queue arrives in one turn. */
const OVERFLOW_BURST = 8192

// That queue belongs to the process, so a burst in one source's folders concerns every source.
const listeners = new Set<Listener>()
let eventsThisTurn = 0
const countEvent = () => {
  if (eventsThisTurn++ === 0) setImmediate(() => (eventsThisTurn = 0))
  if (eventsThisTurn === OVERFLOW_BURST) for (const listener of listeners) listener()
}

const MAX_FILTERS = 8
const everything: NameFilter = () => true

export const makeWatches = (listener: Listener): Watches => {
  const folders = new Map<string, Watched>()
  let isReliable = true

  const unwatch = (folder: string) => {
    folders.get(folder)?.watcher.close()
    folders.delete(folder)
  }
  const unwatchAll = () => {
    for (const folder of folders.keys()) unwatch(folder)
    listeners.delete(listener)
  }
  const stopWatching = () => {
    unwatchAll()
    isReliable = false
  }
  const onWatchLost = (folder: string) => {
    unwatch(folder)
    listener()
  }

  const install = (folder: string, fileId: string | undefined): Watched | undefined => {
    const filters = new Set<NameFilter>()
    const onEvent = (event: string, name: string | null) => {
      countEvent()
      // A folder that is deleted or moved reports its own name, and its watch is of no more use.
      if (!name || (event === "rename" && name === basename(folder))) onWatchLost(folder)
      else if ([...filters].some((filter) => filter(name))) listener(join(folder, name))
    }
    try {
      const watcher = watch(folder, { persistent: false }, onEvent).on("error", () => onWatchLost(folder))
      folders.set(folder, { watcher, fileId, filters })
      listeners.add(listener)
    } catch (thrown) {
      if (!isUnlistable(thrown)) stopWatching()
    }
    return folders.get(folder)
  }

  return {
    isReliable: () => isReliable,
    begin: (isFull) => {
      const wanted = new Set<string>()
      return {
        watch: (folder, filter = everything) => {
          if (wanted.size === 0 && missesChanges(folder)) stopWatching()
          if (!isReliable) return
          const fileId = fileIdOf(folder)
          if (folders.get(folder)?.fileId !== fileId) unwatch(folder)
          const filters = (folders.get(folder) ?? install(folder, fileId))?.filters
          if (isFull && !wanted.has(folder)) filters?.clear()
          filters?.add(filters.size < MAX_FILTERS ? filter : everything)
          wanted.add(folder)
        },
        finish: () => {
          if (isFull) for (const folder of folders.keys()) if (!wanted.has(folder)) unwatch(folder)
        }
      }
    },
    release: () => {
      unwatchAll()
      isReliable = true
    }
  }
}
