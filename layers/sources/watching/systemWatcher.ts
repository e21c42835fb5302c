import * as Effect from "effect/Effect"
import { posix, win32 } from "node:path"
import { folderWatcher } from "./folderWatcher.js"
import { recursiveWatcher } from "./recursiveWatcher.js"
import { noWatcher, type Watcher, WatchSystem } from "./Watcher.js"

/** The watcher that suits this system. On the BSDs and others, a folder's watch does not report edits to its files. */
export const systemWatcher: Effect.Effect<Watcher> = Effect.map(WatchSystem, ({ platform, watch }) => {
  if (platform === "linux" || platform === "android") return folderWatcher(watch)
  if (platform === "darwin") return recursiveWatcher(watch, posix)
  return platform === "win32" ? recursiveWatcher(watch, win32) : noWatcher
})
