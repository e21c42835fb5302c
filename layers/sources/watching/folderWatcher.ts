// For Linux: an inotify watch on each folder that a load reads. Its events are queued before the write returns.
import { statfsSync } from "node:fs"
import { release } from "node:os"
import { basename, join } from "node:path"
import { orMissing } from "../../files/paths.js"
import { WantedEntries } from "./WantedEntries.js"
import { fileIdOf, type Listener, type Watcher, type WatchFolder, type WatchHandle } from "./Watcher.js"

/** By their `statfs` types. A watch succeeds on these, and misses what other machines change. */
const UNWATCHABLE_FILE_SYSTEMS = new Set(
  Object.values({
    nfs: 0x6969,
    smb: 0x517b,
    smb2: 0xfe534d42,
    cifs: 0xff534d42,
    ceph: 0x00c36400,
    fuse: 0x65735546,
    virtualBox: 0x786f4256,
    ...(/microsoft/i.test(release()) ? { windowsDriveUnderWsl: 0x01021997 } : {})
  })
)

const missesChanges = (folder: string): boolean =>
  UNWATCHABLE_FILE_SYSTEMS.has(orMissing(() => statfsSync(folder).type) ?? 0)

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

export const folderWatcher =
  (watchFolder: WatchFolder): Watcher =>
  (_root, listener) => {
    const wanted = new WantedEntries()
    const watched = new Map<string, { readonly handle: WatchHandle; readonly fileId: string | undefined }>()
    let isWorking = true

    const unwatch = (folder: string) => {
      watched.get(folder)?.handle.close()
      watched.delete(folder)
    }
    const unwatchAll = () => {
      for (const folder of watched.keys()) unwatch(folder)
      wanted.clear()
      listeners.delete(listener)
    }
    const stopWatching = () => {
      unwatchAll()
      isWorking = false
    }

    const install = (folder: string, fileId: string | undefined): void => {
      if (missesChanges(folder)) return stopWatching()
      const onEvent = (event: string, name: string | null) => {
        countEvent()
        // A folder that is deleted or moved reports its own name, and its watch is of no more use.
        if (!name || (event === "rename" && name === basename(folder))) {
          unwatch(folder)
          listener()
        } else if (wanted.hasEntry(folder, name)) listener(join(folder, name))
      }
      try {
        watched.set(folder, {
          fileId,
          handle: watchFolder(folder, { recursive: false, onEvent, onError: stopWatching })
        })
        listeners.add(listener)
      } catch (thrown) {
        if (!isUnlistable(thrown)) stopWatching()
      }
    }

    return {
      isWorking: () => isWorking,
      isPrompt: true,
      begin: (isFull) => {
        const load = wanted.begin(isFull)
        return {
          watch: (folder, filter) => {
            if (!isWorking) return
            load.watch(folder, filter)
            const fileId = fileIdOf(folder)
            if (watched.get(folder)?.fileId !== fileId) unwatch(folder)
            if (!watched.has(folder)) install(folder, fileId)
          },
          finish: () => {
            load.finish()
            if (isFull) for (const folder of watched.keys()) if (!wanted.hasFolder(folder)) unwatch(folder)
          }
        }
      },
      release: () => {
        unwatchAll()
        isWorking = true
      }
    }
  }
