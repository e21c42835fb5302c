import { type FSWatcher, statfsSync, statSync, watch } from "node:fs"
import { release } from "node:os"
import { basename, join } from "node:path"
import { orMissing } from "../files/paths.js"

type Matter = (name: string) => boolean

/** An entry changed; with no path, anything may have. */
type Listener = (path?: string) => void

/** The folders of one source. */
export interface Watches {
  /** False once the system has refused a watch, until `release`. */
  readonly isReliable: () => boolean
  /** Starts a pass. When a pass that `isFull` finishes, the folders that it did not `watch` are let go. */
  readonly begin: (isFull: boolean) => {
    readonly watch: (folder: string, matter?: Matter) => void
    readonly finish: () => void
  }
  readonly release: () => void
}

interface Watched {
  readonly watcher: FSWatcher
  readonly identity: string | undefined
  readonly matters: Set<Matter>
}

/** Tells a folder from another that has taken its path; `undefined` when nothing is there. */
export const identityOf = (path: string): string | undefined => {
  const stats = orMissing(() => statSync(path, { throwIfNoEntry: false }))
  return stats && (stats.isDirectory() ? `${stats.dev}:${stats.ino}` : "file")
}

/** NFS, SMB in three forms, VirtualBox, and Windows drives under WSL: a watch succeeds there, and misses changes. */
const SILENT_FILE_SYSTEMS = new Set([
  0x6969,
  0x517b,
  0xff534d42,
  0xfe534d42,
  0x786f4256,
  ...(/microsoft/i.test(release()) ? [0x01021997] : [])
])

const isSilent = (folder: string): boolean =>
  process.platform === "linux" && SILENT_FILE_SYSTEMS.has(orMissing(() => statfsSync(folder).type) ?? 0)

/** What cannot be listed holds nothing to load, and its parent's watch tells when that changes. */
const isUnlistable = (thrown: unknown): boolean =>
  thrown instanceof Error && "code" in thrown && ["ENOENT", "ENOTDIR", "EACCES", "ELOOP"].includes(String(thrown.code))

/** Linux queues 16,384 events and drops the rest, which Node does not report. A full queue arrives in one turn. */
const SUSPICIOUS_BURST = 8192

// That queue belongs to the process, so a burst in one source's folders concerns every source.
const listeners = new Set<Listener>()
let eventsThisTurn = 0
const countEvent = () => {
  if (eventsThisTurn++ === 0) setImmediate(() => (eventsThisTurn = 0))
  if (eventsThisTurn === SUSPICIOUS_BURST) for (const listener of listeners) listener()
}

const MAX_MATTERS = 8
const everything: Matter = () => true

export const makeWatches = (listener: Listener): Watches => {
  const folders = new Map<string, Watched>()
  let isReliable = true

  const letGo = (folder: string) => {
    folders.get(folder)?.watcher.close()
    folders.delete(folder)
  }
  const letAllGo = () => {
    for (const folder of folders.keys()) letGo(folder)
    listeners.delete(listener)
  }
  const giveUp = () => {
    letAllGo()
    isReliable = false
  }
  const lose = (folder: string) => {
    letGo(folder)
    listener()
  }

  const install = (folder: string, identity: string | undefined): Watched | undefined => {
    const matters = new Set<Matter>()
    const onEvent = (event: string, name: string | null) => {
      countEvent()
      // A folder that is deleted or moved reports its own name, and its watch is of no more use.
      if (!name || (event === "rename" && name === basename(folder))) lose(folder)
      else if ([...matters].some((matter) => matter(name))) listener(join(folder, name))
    }
    try {
      const watcher = watch(folder, { persistent: false }, onEvent).on("error", () => lose(folder))
      folders.set(folder, { watcher, identity, matters })
      listeners.add(listener)
    } catch (thrown) {
      if (!isUnlistable(thrown)) giveUp()
    }
    return folders.get(folder)
  }

  return {
    isReliable: () => isReliable,
    begin: (isFull) => {
      const seen = new Set<string>()
      return {
        watch: (folder, matter = everything) => {
          if (seen.size === 0 && isSilent(folder)) giveUp()
          if (!isReliable) return
          const identity = identityOf(folder)
          if (folders.get(folder)?.identity !== identity) letGo(folder)
          const matters = (folders.get(folder) ?? install(folder, identity))?.matters
          if (isFull && !seen.has(folder)) matters?.clear()
          matters?.add(matters.size < MAX_MATTERS ? matter : everything)
          seen.add(folder)
        },
        finish: () => {
          if (isFull) for (const folder of folders.keys()) if (!seen.has(folder)) letGo(folder)
        }
      }
    },
    release: () => {
      letAllGo()
      isReliable = true
    }
  }
}
