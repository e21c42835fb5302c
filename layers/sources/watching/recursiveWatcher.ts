// For macOS and Windows: one recursive watch on each outermost source. A watch on every folder would pass FSEvents'
// limit of 4,096 paths, and on Windows an open folder keeps those above it from being renamed.
//
// Events come late on both, and libuv hides that FSEvents dropped some. So they only start a refresh early, and each
// answer still checks the disk.
import type { PlatformPath } from "node:path"
import { orMissing, pathsOf } from "../../files/paths.js"
import { WantedEntries } from "./WantedEntries.js"
import { fileIdOf, type Watcher, type WatchFolder, type WatchHandle } from "./Watcher.js"

interface Subscriber {
  readonly root: string
  /** With no path, anything may have changed. */
  readonly onChange: (path: string | undefined) => void
  readonly onFailure: () => void
}

export const recursiveWatcher = (watchFolder: WatchFolder, paths: PlatformPath): Watcher => {
  const { isWithin } = pathsOf(paths)
  const subscribers = new Set<Subscriber>()
  const watched = new Map<string, { readonly handle: WatchHandle; readonly fileId: string | undefined }>()

  const subscribersWithin = (folder: string) => [...subscribers].filter(({ root }) => isWithin(folder, root))

  const unwatch = (folder: string) => {
    watched.get(folder)?.handle.close()
    watched.delete(folder)
  }

  const fail = (folder: string) => {
    unwatch(folder)
    for (const subscriber of subscribersWithin(folder)) {
      subscribers.delete(subscriber)
      subscriber.onFailure()
    }
  }

  const install = (folder: string) => {
    const onEvent = (_event: string, name: string | null) => {
      // Windows gives no name when its buffer overflowed, and an absolute one when the folder itself is deleted.
      const path = name && !paths.isAbsolute(name) ? paths.join(folder, name) : undefined
      for (const { onChange } of subscribersWithin(folder)) onChange(path)
    }
    const fileId = fileIdOf(folder)
    const handle = orMissing(() => watchFolder(folder, { recursive: true, onEvent, onError: () => fail(folder) }))
    if (handle === undefined) fail(folder)
    else watched.set(folder, { handle, fileId })
  }

  const watchOutermostRoots = () => {
    const roots = [...new Set(Array.from(subscribers, ({ root }) => root))]
    const outermost = roots.filter((root) => !roots.some((other) => isWithin(other, root) && !isWithin(root, other)))
    for (const [folder, { fileId }] of watched) {
      if (!outermost.includes(folder) || fileId !== fileIdOf(folder)) unwatch(folder)
    }
    for (const folder of outermost) if (!watched.has(folder)) install(folder)
  }

  return (root, listener) => {
    const wanted = new WantedEntries()
    let hasFailed = false
    const isWanted = (path: string) =>
      wanted.hasFolder(path) || wanted.hasEntry(paths.dirname(path), paths.basename(path))
    const subscriber: Subscriber = {
      root,
      // Events are merged and may spell a name in another case, so the refresh is not limited to their paths.
      onChange: (path) => (path === undefined || isWanted(path) ? listener() : undefined),
      onFailure: () => (hasFailed = true)
    }
    return {
      isWorking: () => subscribers.has(subscriber),
      isPrompt: false,
      begin: (isFull) => {
        // A watch on a single file is lost when an editor replaces it.
        if (!hasFailed && fileIdOf(root) !== "file") subscribers.add(subscriber)
        watchOutermostRoots()
        return wanted.begin(isFull)
      },
      release: () => {
        subscribers.delete(subscriber)
        wanted.clear()
        hasFailed = false
        watchOutermostRoots()
      }
    }
  }
}
