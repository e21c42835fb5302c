import type { NameFilter, Watches } from "./Watcher.js"

/** Past this many filters in one folder, all its entries are wanted, so that many small loads cannot pile them up. */
const MAX_FILTERS = 8

const everything: NameFilter = () => true

/** The folders that a source's loads asked to watch, and which of their entries. */
export class WantedEntries {
  readonly #filters = new Map<string, Set<NameFilter>>()

  hasFolder(folder: string): boolean {
    return this.#filters.has(folder)
  }

  hasEntry(folder: string, name: string): boolean {
    return [...(this.#filters.get(folder) ?? [])].some((filter) => filter(name))
  }

  /** As `Watches.begin`. */
  begin(isFull: boolean): ReturnType<Watches["begin"]> {
    const asked = new Set<string>()
    return {
      watch: (folder, filter = everything) => {
        const filters = (isFull && !asked.has(folder) ? undefined : this.#filters.get(folder)) ?? new Set()
        this.#filters.set(folder, filters.add(filters.size < MAX_FILTERS ? filter : everything))
        asked.add(folder)
      },
      finish: () => {
        if (isFull) for (const folder of this.#filters.keys()) if (!asked.has(folder)) this.#filters.delete(folder)
      }
    }
  }

  clear(): void {
    this.#filters.clear()
  }
}
