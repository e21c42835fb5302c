import { readdirSync, watch } from "node:fs"
import { join, relative } from "node:path"

const LATENCY_MS = 50

/**
 * Stands in for macOS' watches as libuv exposes them. Events come 50 ms late, or never while `isDropping`. Past
 * `maxPaths` watches, every one of them fails, some time after it was opened.
 */
export const fsEvents = ({ maxPaths = 4096 } = {}) => {
  const open = new Set<{ folder: string; onError: () => void }>()
  const system = {
    platform: "darwin" as const,
    isDropping: false,
    opened: 0,
    folders: () => Array.from(open, ({ folder }) => folder),
    failAll: () => Array.from(open).forEach(({ onError }) => onError()),
    watch: (folder, { recursive, onEvent, onError }) => {
      const entry = { folder, onError }
      const below = recursive ? readdirSync(folder, { recursive, withFileTypes: true }) : []
      const folders = below.filter((each) => each.isDirectory()).map((each) => join(each.parentPath, each.name))
      const watchers = [folder, ...folders].map((inner) =>
        watch(inner, (event, name) => {
          if (system.isDropping) return
          setTimeout(() => open.has(entry) && onEvent(event, relative(folder, join(inner, name!))), LATENCY_MS)
        })
      )
      system.opened++
      if (open.add(entry).size > maxPaths) setImmediate(system.failAll)
      return {
        close: () => {
          open.delete(entry)
          for (const watcher of watchers) watcher.close()
        }
      }
    }
  }
  return system
}
