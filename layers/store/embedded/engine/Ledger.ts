import { randomInt } from "node:crypto"
import type { Changed } from "../../GraphStore.js"
import { filter, type Lines } from "./lines.js"

/**
 * A quad's status is the sum of these: STATED if a user inserted it, HIDDEN if a user deleted it while a part stated it,
 * and ONE_PART for each part that states it.
 */
export const STATED = 1
export const HIDDEN = 2
export const ONE_PART = 4

export const isVisible = (status: number): boolean =>
  (status & STATED) !== 0 || (status >= ONE_PART && (status & HIDDEN) === 0)

// A slot is three words of hash (the first never 0), the status, and the round in which it was last marked.
const STATUS = 3
const MARK = 4
const SLOT = 5
/** Pages cost nothing until they are touched, and a project of common size then never needs more. */
const FIRST_SLOTS = 2 ** 19
const MAX_LOAD = 0.75

const avalanche = (word: number): number => {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b)
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35)
  return word ^ (word >>> 16)
}

const viewOf = (lines: Lines): DataView => new DataView(lines.buffer, lines.byteOffset, lines.length)

/**
 * Who states each quad, which the engine neither knows nor reports. Quads are known by a 96-bit hash of their line,
 * as the engine knows strings by theirs, since a Map of the lines would be larger than the engine itself.
 */
export class Ledger {
  readonly #seeds = Int32Array.from({ length: 3 }, () => randomInt(2 ** 32))
  #slots = new Int32Array(SLOT * FIRST_SLOTS)
  #mask = FIRST_SLOTS - 1
  #round = 1
  #inserted = 0
  #deleted = 0
  /** The quads that ever had a status. The engine, too, keeps every quad that it ever held. */
  known = 0
  visible = 0
  hidden = 0

  /** Starts counting `changed` from nothing. */
  beginRound(): void {
    this.#round++
    this.#inserted = this.#deleted = 0
  }

  /** The net effect of this round. */
  get changed(): Changed {
    return { inserted: this.#inserted, deleted: this.#deleted }
  }

  select(lines: Lines, wanted: (status: number) => boolean): Lines {
    const view = viewOf(lines)
    return filter(lines, (start, end) => {
      const slot = this.#find(view, start, end, false)
      return wanted(this.#slots[slot + STATUS]!)
    })
  }

  /** The lines that have `flag`, each only the first time in this round. */
  selectOnce(lines: Lines, flag: number): Lines {
    const view = viewOf(lines)
    return filter(lines, (start, end) => {
      const slot = this.#find(view, start, end, false)
      if ((this.#slots[slot + STATUS]! & flag) === 0 || this.#slots[slot + MARK] === this.#round) return false
      this.#slots[slot + MARK] = this.#round
      return true
    })
  }

  /** Changes the status of each line, and gives those that appeared or vanished by it. */
  change(lines: Lines, next: (status: number) => number): Lines {
    const view = viewOf(lines)
    return filter(lines, (start, end) => {
      const slot = this.#find(view, start, end, true)
      const slots = this.#slots
      const before = slots[slot + STATUS]!
      const after = (slots[slot + STATUS] = next(before))
      this.hidden += ((after & HIDDEN) - (before & HIDDEN)) / HIDDEN
      const appears = isVisible(after)
      if (appears === isVisible(before)) return false
      this.visible += appears ? 1 : -1
      const isSecondChange = slots[slot + MARK] === this.#round
      slots[slot + MARK] = isSecondChange ? 0 : this.#round
      if (appears !== isSecondChange) this.#inserted += appears ? 1 : -1
      else this.#deleted += appears ? -1 : 1
      return true
    })
  }

  /** The slot of a line. One that is not known gets an empty slot, which becomes its own if it is to `claim` it. */
  #find(view: DataView, start: number, end: number, claim: boolean): number {
    if (claim && this.known > this.#mask * MAX_LOAD) this.#grow()
    let a = this.#seeds[0]! ^ (end - start)
    let b = this.#seeds[1]!
    let c = this.#seeds[2]!
    for (let at = start; at < end; at += 4) {
      // The last word overlaps the one before it. No line is shorter than a word.
      const word = view.getInt32(Math.min(at, end - 4), true)
      a = Math.imul(a ^ word, 0xcc9e2d51)
      a = (((a << 15) | (a >>> 17)) + c) | 0
      b = Math.imul(b + word, 0x1b873593)
      b = (((b << 13) | (b >>> 19)) + a) | 0
      c = Math.imul(((c << 17) | (c >>> 15)) ^ b, 0x9e3779b1)
    }
    c = avalanche(c)
    b = avalanche(b + c)
    a = avalanche(a + b) | 1
    const slots = this.#slots
    for (let index = b & this.#mask; ; index = (index + 1) & this.#mask) {
      const slot = index * SLOT
      if (slots[slot] === a && slots[slot + 1] === b && slots[slot + 2] === c) return slot
      if (slots[slot] !== 0) continue
      if (claim) {
        slots[slot] = a
        slots[slot + 1] = b
        slots[slot + 2] = c
        this.known++
      }
      return slot
    }
  }

  #grow(): void {
    const old = this.#slots
    const slots = (this.#slots = new Int32Array(old.length * 2))
    const mask = (this.#mask = this.#mask * 2 + 1)
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from] === 0) continue
      let index = old[from + 1]! & mask
      while (slots[index * SLOT] !== 0) index = (index + 1) & mask
      for (let word = 0; word < SLOT; word++) slots[index * SLOT + word] = old[from + word]!
    }
  }
}
