import type { Config } from "./config.js"
import type { IndexEntry } from "./indexFile.js"

/** The index, to look paths up in as git does: in any letter case where `core.ignoreCase` is set. */
export class TrackedFiles {
  readonly #byPath = new Map<string, IndexEntry>()
  /** What is directly in each folder: entries, and the keys of folders. */
  readonly #folders = new Map<string, Array<IndexEntry | string>>([["", []]])
  readonly #keyOf: (path: string) => string

  constructor(entries: Iterable<IndexEntry>, config: Config) {
    const [foldsCase, composes] = [config.flag("core.ignorecase"), config.flag("core.precomposeunicode")]
    this.#keyOf = (path) => {
      const composed = composes ? path.normalize() : path
      return foldsCase ? composed.toLowerCase() : composed
    }
    for (const entry of entries) {
      const key = this.#keyOf(entry.path)
      if (this.#byPath.get(key)?.path !== entry.path) this.#listingAround(key).push(entry)
      this.#byPath.set(key, entry)
    }
  }

  get(path: string): IndexEntry | undefined {
    return this.#byPath.get(this.#keyOf(path))
  }

  /** Whether anything is tracked below a folder, whose path is empty or ends in a slash. */
  hasFolder(folder: string): boolean {
    return this.#folders.has(this.#keyOf(folder))
  }

  *below(folder: string): Generator<IndexEntry, void> {
    const pending = [this.#keyOf(folder)]
    for (const key of pending) {
      for (const item of this.#folders.get(key) ?? []) {
        if (typeof item === "string") pending.push(item)
        else yield item
      }
    }
  }

  #listingAround(key: string): Array<IndexEntry | string> {
    const folder = key.slice(0, key.lastIndexOf("/", key.length - 2) + 1)
    const known = this.#folders.get(folder === key ? "" : folder)
    if (known !== undefined) return known
    const listing: Array<IndexEntry | string> = []
    this.#folders.set(folder, listing)
    this.#listingAround(folder).push(folder)
    return listing
  }
}
