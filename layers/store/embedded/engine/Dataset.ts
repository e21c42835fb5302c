import { type Block, type Edit, type Entry, pack, unpack } from "../log/Entry.js"
import { GraphMerge } from "./GraphMerge.js"
import { HIDDEN, isVisible, Ledger, ONE_PART, STATED } from "./Ledger.js"
import { batched, type Lines, NO_LINES, split } from "./lines.js"
import { free, isTrap, newStore, type Store } from "./oxigraph.js"
import * as quads from "./quads.js"

/**
 * The engine's store, kept in step with the log's entries. It holds what users state, and what parts state unless
 * users have hidden it.
 */
export class Dataset {
  readonly ledger = new Ledger()
  /** The triples of each part of each source. */
  readonly sources = new Map<string, Map<string, Block>>()
  /** The named graphs, as terms. */
  readonly graphs = new Set<string>()
  readonly merge = new GraphMerge()
  #store = newStore()
  #isLedgerOnly = false
  #hasUndeletedQuads = false

  get store(): Store {
    if (this.#hasUndeletedQuads) this.adopt(newStore())
    return this.#store
  }

  /** `lines` spares unpacking the entry's block again. */
  apply(entry: Entry, lines = "block" in entry ? unpack(entry.block) : NO_LINES): void {
    switch (entry.kind) {
      case "state":
        return this.#add(lines, (status) => status | STATED)
      case "unstate":
        return this.#remove(lines, (status) => status & ~STATED)
      case "hide":
        return this.#remove(lines, (status) => status | HIDDEN)
      case "reveal":
        return this.#add(lines, (status) => status & ~HIDDEN)
      case "create":
        return this.#create(split(lines))
      case "drop":
        return this.#drop(split(lines))
      case "source":
        return void this.#partsOf(entry.record.id)
      case "part":
        // Adding first leaves the triples that the old and the new part share where they are.
        this.#add(lines, (status) => status + ONE_PART, false)
        this.#removePart(entry.source, entry.key)
        return void this.#partsOf(entry.source).set(entry.key, entry.block)
      case "removePart":
        return this.#removePart(entry.source, entry.key)
      case "removeSource":
        for (const key of this.sources.get(entry.source)?.keys() ?? []) this.#removePart(entry.source, key)
        return void this.sources.delete(entry.source)
    }
  }

  /** Applies entries to the ledger but not to the store, which the caller changes in bulk. */
  ledgerOnly(applyEntries: () => void): void {
    this.#isLedgerOnly = true
    try {
      applyEntries()
    } finally {
      this.#isLedgerOnly = false
    }
  }

  /** The keys of a source's parts that have a hidden triple. */
  damagedParts(source: string): Array<string> {
    if (this.ledger.hidden === 0) return []
    return [...(this.sources.get(source) ?? [])]
      .filter(([, block]) => this.ledger.select(unpack(block), (status) => (status & HIDDEN) !== 0).length > 0)
      .map(([key]) => key)
  }

  /** The fewest edits that have the effect of `entries`, which must be all the edits applied so far. */
  fold(entries: ReadonlyArray<Entry>): Array<Edit> {
    const ledger = this.ledger
    function* flagged(kind: Edit["kind"], flag: number) {
      ledger.beginRound()
      for (const entry of entries) {
        if (entry.kind === kind) yield* split(ledger.selectOnce(unpack(entry.block), flag))
      }
    }
    const edits = (kind: Edit["kind"], lines: Iterable<string>) =>
      Array.from(batched(lines), (batch): Edit => ({ kind, block: pack(batch) }))
    return [
      ...edits("create", this.graphs),
      ...edits("state", flagged("state", STATED)),
      ...edits("hide", flagged("hide", HIDDEN))
    ]
  }

  #partsOf(source: string): Map<string, Block> {
    const parts = this.sources.get(source) ?? new Map<string, Block>()
    this.sources.set(source, parts)
    return parts
  }

  #removePart(source: string, key: string): void {
    const block = this.sources.get(source)?.get(key)
    if (block === undefined) return
    this.#remove(unpack(block), (status) => status - ONE_PART)
    this.#partsOf(source).delete(key)
  }

  #add(lines: Lines, next: (status: number) => number, mayHaveBlankNodes = true): void {
    const appeared = this.ledger.change(lines, next)
    if (!this.#isLedgerOnly) quads.insert(this.#store, appeared, mayHaveBlankNodes)
  }

  #remove(lines: Lines, next: (status: number) => number): void {
    const vanished = this.ledger.change(lines, next)
    if (this.#isLedgerOnly) return
    try {
      quads.remove(this.#store, vanished)
    } catch (error) {
      if (isTrap(error)) throw error
      // Parts are loaded unchecked, and the engine refuses to delete a quad with an ill-formed IRI. The store is rebuilt.
      this.#hasUndeletedQuads = true
    }
  }

  #create(graphs: ReadonlyArray<string>): void {
    for (const graph of graphs) this.graphs.add(graph)
    if (!this.#isLedgerOnly) quads.createGraphs(this.#store, graphs)
  }

  #drop(graphs: ReadonlyArray<string>): void {
    for (const graph of graphs) this.graphs.delete(graph)
    if (this.graphs.size === 0) return this.#store.update("DROP NAMED")
    for (const graph of graphs) {
      // SPARQL cannot name a graph that is a blank node.
      if (graph.startsWith("_:")) this.#hasUndeletedQuads = true
      else this.#store.update(`DROP SILENT GRAPH ${graph}`)
    }
  }

  /** Makes `store` the engine's store, after adding to it all that the present one should hold. */
  adopt(store: Store): void {
    const blocks = Array.from(quads.read(this.#store, "all"), (lines) => pack(this.ledger.select(lines, isVisible)))
    free(this.#store)
    this.#store = store
    this.#hasUndeletedQuads = false
    quads.createGraphs(store, this.graphs)
    for (const block of blocks) quads.insert(store, unpack(block))
  }
}
