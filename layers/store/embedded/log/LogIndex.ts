import type { SourceRecord } from "../../../../schemas/source.js"
import type { Entry } from "./Entry.js"

/** Where an entry is in the log, and how much text it stands for. */
interface Location {
  readonly number: number
  readonly size: number
}

interface Source {
  description: (Location & { readonly record: SourceRecord }) | undefined
  readonly parts: Map<string, Location & { readonly digest: string }>
}

/** What it costs to keep and replay an entry, however small, in bytes of text. */
const ENTRY_COST = 1000
const MIN_WASTE = 2 ** 20

/** What the log holds, without the triples. */
export class LogIndex {
  readonly sources = new Map<string, Source>()
  /** The entries that a checkpoint replaces: users' edits, and removals. */
  readonly foldable: Array<number> = []
  /** Whether an update may have deleted triples of a source. */
  mayHide = false
  #size = 0
  #waste = 0

  get isWasteful(): boolean {
    return this.#waste > Math.max(MIN_WASTE, this.#size / 2)
  }

  get records(): ReadonlyArray<SourceRecord> {
    return [...this.sources.values()].flatMap((source) => source.description?.record ?? [])
  }

  /** The earlier entries that `entry` makes needless. */
  supersededBy(entry: Entry): ReadonlyArray<Location> {
    const listed = (location: Location | undefined) => (location === undefined ? [] : [location])
    switch (entry.kind) {
      case "part":
      case "removePart":
        return listed(this.sources.get(entry.source)?.parts.get(entry.key))
      case "source":
        return listed(this.sources.get(entry.record.id)?.description)
      case "removeSource": {
        const source = this.sources.get(entry.source)
        return [...listed(source?.description), ...(source?.parts.values() ?? [])]
      }
      default:
        return []
    }
  }

  add(number: number, entry: Entry): void {
    const size = "block" in entry ? entry.block.size : 0
    this.#size += size
    for (const superseded of this.supersededBy(entry)) this.#size -= superseded.size
    switch (entry.kind) {
      case "part":
        return void this.#source(entry.source).parts.set(entry.key, { number, size, digest: entry.digest })
      case "source":
        return void (this.#source(entry.record.id).description = { number, size, record: entry.record })
      case "removePart":
        this.sources.get(entry.source)?.parts.delete(entry.key)
        break
      case "removeSource":
        this.sources.delete(entry.source)
        break
      case "hide":
        this.mayHide = true
        break
      case "unstate":
      case "reveal":
      case "drop":
        // These lines, and the earlier ones that they cancel.
        this.#waste += 2 * size
    }
    this.#waste += ENTRY_COST
    this.foldable.push(number)
  }

  #source(id: string): Source {
    const source = this.sources.get(id) ?? { description: undefined, parts: new Map() }
    this.sources.set(id, source)
    return source
  }
}
