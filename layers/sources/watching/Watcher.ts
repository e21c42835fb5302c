import * as Context from "effect/Context"
import { statSync, watch } from "node:fs"
import { orMissing } from "../../files/paths.js"

export type NameFilter = (name: string) => boolean

/** An entry changed; with no path, anything may have. */
export type Listener = (path?: string) => void

/** The watches of one source. */
export interface Watches {
  /** False once the system has refused or ended a watch. Nothing is tried again until `release`. */
  readonly isWorking: () => boolean
  /** Whether every change has reached the listener once the event loop has polled. If not, answers check the disk. */
  readonly isPrompt: boolean
  /** Starts a load. When one that `isFull` finishes, the folders that it did not `watch` are no longer watched. */
  readonly begin: (isFull: boolean) => {
    readonly watch: (folder: string, filter?: NameFilter) => void
    readonly finish: () => void
  }
  readonly release: () => void
}

/** Makes the watches of the source at `root`. */
export type Watcher = (root: string, listener: Listener) => Watches

export const noWatcher: Watcher = () => ({
  isWorking: () => false,
  isPrompt: false,
  begin: () => ({ watch: () => {}, finish: () => {} }),
  release: () => {}
})

export interface WatchHandle {
  readonly close: () => void
}

/** `fs.watch`, which may throw at once or call `onError` later. */
export type WatchFolder = (
  folder: string,
  options: {
    readonly recursive: boolean
    readonly onEvent: (event: string, name: string | null) => void
    readonly onError: () => void
  }
) => WatchHandle

/** The operating system, as far as watching goes. Tests stand in for those that they cannot run on. */
export class WatchSystem extends Context.Reference<WatchSystem>()("oxigraph-mcp/WatchSystem", {
  defaultValue: (): { readonly platform: NodeJS.Platform; readonly watch: WatchFolder } => ({
    platform: process.platform,
    watch: (folder, { recursive, onEvent, onError }) =>
      watch(folder, { persistent: false, recursive }, onEvent).on("error", onError)
  })
}) {}

/** Tells a folder from another that has taken its path; `undefined` when nothing is there. */
export const fileIdOf = (path: string): string | undefined => {
  // Windows' file numbers do not fit a double.
  const stats = orMissing(() => statSync(path, { bigint: true, throwIfNoEntry: false }))
  return stats && (stats.isDirectory() ? `${stats.dev}:${stats.ino}` : "file")
}
