import type { SourceRecord } from "../../../../schemas/source.js"
import type { Changed, Loaded } from "../../GraphStore.js"
import { type Edit, type Entry, pack, type PartEntry, unpack } from "../log/Entry.js"
import type { Dataset } from "./Dataset.js"
import { HIDDEN, ONE_PART, STATED } from "./Ledger.js"
import { canonical } from "./canonical.js"
import { joined, type Lines } from "./lines.js"
import { free, type Store } from "./oxigraph.js"
import * as quads from "./quads.js"
import { checkLimits } from "./StoreLimit.js"

const OPPOSITE = {
  state: "unstate",
  unstate: "state",
  hide: "reveal",
  reveal: "hide",
  create: "drop",
  drop: "create"
} as const

/** Below this, copying a document's quads into the store is quick in any case. */
const MIN_QUADS_TO_ADOPT = 10_000

export interface Outcome {
  readonly entries: ReadonlyArray<Entry>
  readonly changed: Changed
}

export interface NewPart extends Omit<PartEntry, "kind" | "block"> {
  readonly triples: string
}

/** A write in progress. It changes the dataset at once, and keeps the entries to log and the way back. */
export class Transaction {
  readonly #entries: Array<Entry> = []
  readonly #undo: Array<() => void> = []

  constructor(readonly dataset: Dataset) {
    dataset.ledger.beginRound()
  }

  get outcome(): Outcome {
    return { entries: this.#entries, changed: this.dataset.ledger.changed }
  }

  rollBack(): void {
    for (const undo of this.#undo.reverse()) undo()
  }

  /** The graphs that `lines` are in must have been created. */
  insert(lines: Lines): void {
    this.#edit(
      "state",
      this.dataset.ledger.select(lines, (status) => (status & STATED) === 0)
    )
    checkLimits(this.dataset.ledger.visible)
  }

  delete(lines: Lines): void {
    const { ledger, sources } = this.dataset
    this.#edit(
      "unstate",
      ledger.select(lines, (status) => (status & STATED) !== 0)
    )
    if (sources.size === 0) return
    this.#edit(
      "hide",
      ledger.select(lines, (status) => status >= ONE_PART && (status & HIDDEN) === 0)
    )
  }

  /** Those that exist already are passed over. */
  createGraphs(graphs: Iterable<string>): void {
    this.#edit("create", joined([...graphs].filter((graph) => !this.dataset.graphs.has(graph))))
  }

  /** The graphs must be empty. */
  dropGraphs(graphs: Iterable<string>): void {
    this.#edit("drop", joined([...graphs]))
  }

  clear(scope: quads.Scope): void {
    const { store, sources } = this.dataset
    this.dataset.ledgerOnly(() => {
      if (scope === "default" || scope === "all") for (const source of sources.keys()) this.removeSource(source)
      for (const lines of quads.read(store, scope)) this.delete(lines)
    })
    store.update(scope[0] === "<" ? `CLEAR GRAPH ${scope}` : `CLEAR ${scope}`)
  }

  /** Inserts all that `document` holds, and takes it over. */
  merge(document: Store): Loaded {
    const { ledger } = this.dataset
    const [parsed, before] = [document.size, ledger.visible]
    const insertAll = () => {
      this.createGraphs(quads.graphsOf(document))
      for (const lines of quads.read(document, "all")) this.insert(lines)
    }
    checkLimits(parsed)
    if (parsed > Math.max(MIN_QUADS_TO_ADOPT, 2 * before)) {
      // The document is the larger, so the store moves into it.
      this.dataset.ledgerOnly(insertAll)
      this.dataset.adopt(document)
    } else {
      insertAll()
      free(document)
    }
    return { parsed, inserted: ledger.visible - before }
  }

  putPart({ triples, ...part }: NewPart): void {
    const lines = canonical(triples)
    this.#replacePart({ kind: "part", ...part, block: pack(lines) }, lines)
    this.#reveal(
      () => lines,
      (status) => (status & HIDDEN) !== 0
    )
    checkLimits(this.dataset.ledger.visible)
  }

  removePart(source: string, key: string): void {
    this.#replacePart({ kind: "removePart", source, key })
  }

  describe(record: SourceRecord): void {
    const { sources } = this.dataset
    if (!sources.has(record.id)) this.#undo.push(() => sources.delete(record.id))
    this.#record({ kind: "source", record })
  }

  removeSource(source: string): void {
    const parts = this.dataset.sources.get(source)
    if (parts === undefined) return
    const held = new Map(parts)
    this.#record({ kind: "removeSource", source })
    this.#undo.push(() => {
      this.dataset.sources.set(source, new Map())
      for (const [key, block] of held) this.dataset.apply({ kind: "part", source, key, digest: "", block })
    })
    for (const block of held.values()) this.#reveal(() => unpack(block), isHiddenButUnstated)
  }

  #replacePart(entry: Extract<Entry, { key: string }>, lines?: Lines): void {
    const { source, key } = entry
    const block = this.dataset.sources.get(source)?.get(key)
    this.#record(entry, lines)
    this.#undo.push(() =>
      this.dataset.apply(block ? { kind: "part", source, key, digest: "", block } : { kind: "removePart", source, key })
    )
    if (block !== undefined) this.#reveal(() => unpack(block), isHiddenButUnstated)
  }

  #reveal(lines: () => Lines, wanted: (status: number) => boolean): void {
    if (this.dataset.ledger.hidden > 0) this.#edit("reveal", this.dataset.ledger.select(lines(), wanted))
  }

  #edit(kind: Edit["kind"], lines: Lines): void {
    if (lines.length === 0) return
    const block = pack(lines)
    this.#record({ kind, block }, lines)
    this.#undo.push(() => this.dataset.apply({ kind: OPPOSITE[kind], block }))
  }

  #record(entry: Entry, lines?: Lines): void {
    this.dataset.apply(entry, lines)
    this.#entries.push(entry)
  }
}

/** A user deleted it, and no part states it any more. It must be visible if a part states it again. */
const isHiddenButUnstated = (status: number): boolean => (status & HIDDEN) !== 0 && status < ONE_PART
