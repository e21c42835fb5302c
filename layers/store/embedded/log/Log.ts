import { randomUUID } from "node:crypto"
import { LogIndex } from "./LogIndex.js"
import { Damage, decode, encode, type Entry, type PartEntry, unpack } from "./Entry.js"
import { descendsFrom, FIRST_ENTRY, isSame, type Position, signed, START } from "./Position.js"
import type { Storage, StorageWriter } from "./Storage.js"

const HEAD = 0
const TURN = 1

interface Head extends Position {
  readonly entries: number
  /** The state that the latest checkpoint sums up, and where the checkpoint ends. */
  readonly checkpoint?: { readonly of: Position; readonly next: number } | undefined
}

/** A writer that lost a race asks the others to wait. It is a matter of fairness only, never of safety. */
interface Turn {
  readonly writer: string
  readonly pid: number
  readonly until: number
}

export const TURN_MILLIS = 2000

/** The log lacks a commit that this process acknowledged. */
export class RolledBack extends Error {}

/** The whole log is gone, with commits that this process acknowledged. */
export class Removed extends Error {}

const isRunning = (pid: number): boolean => {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM"
  }
}

/** The committed entries, shared by every process that has the storage. Its methods throw. */
export class Log {
  readonly #writer = randomUUID()
  #head: Head = { ...START, entries: 0 }
  #acknowledged = START
  #wasRemoved = false
  index = new LogIndex()

  constructor(
    readonly storage: Storage,
    private readonly onCommit: () => void
  ) {}

  get position(): Position {
    return this.#head
  }

  /** Brings the index up to date. */
  refresh(): this {
    this.storage.renew()
    const head = this.#readHead()
    this.#checkAcknowledged(head)
    if (isSame(head, this.#head)) return this
    const isContinued = head.era === this.#head.era && descendsFrom(head, this.#head)
    const index = isContinued ? this.index : new LogIndex()
    const start = isContinued ? this.#head.next : FIRST_ENTRY
    // If reading fails half-way, the next call starts from nothing.
    this.#head = { ...START, entries: 0 }
    this.index = new LogIndex()
    let count = 0
    for (const { key, value } of this.storage.from(start)) {
      index.add(key, decode(value))
      count++
    }
    if (!isContinued && count !== head.entries) throw new Damage(`its log has ${count} of ${head.entries} entries`)
    this.#head = head
    this.index = index
    this.onCommit()
    return this
  }

  /** Throws once after the store was removed. Its owner may want that, so the next request starts a new one. */
  reportRemoval(): void {
    if (!this.#wasRemoved) return
    this.#wasRemoved = false
    throw new Removed()
  }

  /** What leads from `position` to the newest state, or `undefined` if only starting over does. */
  since(position: Position): ReadonlyArray<Entry> | undefined {
    const { era, next, checkpoint } = this.refresh().#head
    if (!descendsFrom(this.#head, position)) return undefined
    const start =
      isSame(position, START) || position.era === era
        ? position.next
        : checkpoint !== undefined && isSame(position, checkpoint.of)
          ? checkpoint.next
          : undefined
    if (start === undefined) return undefined
    return start === next ? [] : Array.from(this.storage.from(start), ({ value }) => decode<Entry>(value))
  }

  /** Commits `entries` if the log is still at `base` and it is no other writer's turn. Gives the new position. */
  append(base: Position, entries: ReadonlyArray<Entry>): Position | undefined {
    const position = this.#commit(base, (writer, head) => {
      if (this.#isOthersTurn()) return undefined
      writer.remove(TURN)
      const superseded = entries.flatMap((entry) => this.index.supersededBy(entry)).map((location) => location.number)
      return { ...this.#replace(writer, head, new Set(superseded), entries), era: head.era || randomUUID() }
    })
    this.#acknowledged = position ?? this.#acknowledged
    return position
  }

  /** The entries that a checkpoint would replace. */
  foldable(): ReadonlyArray<Entry> {
    return this.refresh().index.foldable.map((number) => this.#read(number))
  }

  /** Puts `entries` in place of the foldable ones, if the log is still at `base`. */
  checkpoint(base: Position, entries: ReadonlyArray<Entry>): void {
    this.#commit(base, (writer, head) => {
      const replaced = this.#replace(writer, head, new Set(this.index.foldable), entries)
      return {
        ...replaced,
        era: randomUUID(),
        checkpoint: { of: { era: base.era, next: base.next }, next: replaced.next }
      }
    })
  }

  attachments(source: string): ReadonlyMap<string, string> {
    const found = new Map<string, string>()
    for (const [key, { number }] of this.refresh().index.sources.get(source)?.parts ?? []) {
      const { attachment } = this.#read<PartEntry>(number)
      if (attachment !== undefined) found.set(key, unpack(attachment).toString())
    }
    return found
  }

  mayWrite(): boolean {
    this.storage.renew()
    return !this.#isOthersTurn()
  }

  /** Takes or prolongs the turn, unless another writer has it. A commit gives it up. */
  claimTurn(): boolean {
    const turn: Turn = { writer: this.#writer, pid: process.pid, until: Date.now() + TURN_MILLIS }
    return this.storage.write((writer) => {
      if (this.#isOthersTurn()) return false
      writer.put(TURN, encode(turn))
      return true
    })
  }

  releaseTurn(): void {
    const isMine = () => this.#readTurn()?.writer === this.#writer
    this.storage.renew()
    if (isMine()) this.storage.write((writer) => isMine() && writer.remove(TURN))
  }

  #commit(base: Position, write: (writer: StorageWriter, head: Head) => Head | undefined): Position | undefined {
    if (!isSame(this.refresh().#head, base)) return undefined
    return this.storage.write((writer) => {
      const head = this.#readHead()
      const written = isSame(head, base) ? write(writer, head) : undefined
      if (written === undefined) return undefined
      const committed = signed(written, this.#writer)
      writer.put(HEAD, encode(committed))
      return committed
    })
  }

  #checkAcknowledged(head: Head): void {
    if (descendsFrom(head, this.#acknowledged)) return
    if (!isSame(head, START)) throw new RolledBack()
    this.#acknowledged = START
    this.#wasRemoved = true
  }

  #replace(writer: StorageWriter, head: Head, removed: ReadonlySet<number>, added: ReadonlyArray<Entry>): Head {
    for (const number of removed) writer.remove(number)
    added.forEach((entry, at) => writer.put(head.next + at, encode(entry)))
    return { ...head, next: head.next + added.length, entries: head.entries - removed.size + added.length }
  }

  #read<Value = Entry>(key: number): Value {
    const stored = this.storage.get(key)
    if (stored === undefined) throw new Damage(`record ${key} of its log is missing`)
    return decode(stored)
  }

  #readHead(): Head {
    const stored = this.storage.get(HEAD)
    if (stored !== undefined) return decode(stored)
    for (const _ of this.storage.from(FIRST_ENTRY)) throw new Damage("the head of its log is missing")
    return { ...START, entries: 0 }
  }

  #readTurn(): Turn | undefined {
    const stored = this.storage.get(TURN)
    return stored && decode(stored)
  }

  #isOthersTurn(): boolean {
    const turn = this.#readTurn()
    if (turn === undefined || turn.writer === this.#writer) return false
    const left = turn.until - Date.now()
    return left > 0 && left <= TURN_MILLIS && isRunning(turn.pid)
  }
}
