// Finds what every cell holds, given rules that read cells and write to others.
//
// Whatever a rule derives is at least as far as all that it was derived from, and a cell adds one to each distance. So
// what lies at one distance depends only on what lies nearer, and the rules have exactly one solution, even though a
// full cell drops its farthest tokens. Running the rules whose inputs changed reaches that solution from any state,
// which is why an edit needs no undoing: a token that has lost its source gets farther each time that it goes round a
// cycle, until it passes the limit.
import { append } from "../resolution/append.js"
import { LIMITS, type Limits, trimmed } from "./limits.js"
import { areEqual, distinct, type Gathered, NOTHING, put, type Values } from "./values.js"

const RULES_PER_BATCH = 256

/** Something that rules depend on. */
export class Signal {
  readers: Array<Rule> | undefined
  /** The run in which it was last read, so that a rule is listed once. */
  run = 0
}

/** A parameter, a result, an attribute or a variable. */
export class Cell extends Signal {
  values = NOTHING
  writes: Array<Write> | undefined
  isWritten = false
}

export interface Write {
  readonly cell: Cell
  /** None once it is withdrawn. */
  values: Values | undefined
  /** The distance that each of the values has at least. */
  readonly distance: number
}

export type Writes = ReadonlyArray<Write>

/** It signals when its own result changes. */
export abstract class Rule extends Signal {
  /** What it has read, in any run. */
  reads: Array<Signal> | undefined
  writes: Writes | undefined
  isPending = false
  isRemoved = false

  /** A rule is higher than those whose results it reads, and runs after them. */
  constructor(readonly height: number) {
    super()
  }
}

export class Solver<Own extends Rule> {
  /** The rules that wait to run, by height. */
  readonly #pending: Array<Array<Own> | undefined> = []
  #written: Array<Cell> = []
  #runs = 0
  limits: Limits = LIMITS[0]!

  /** `evaluate` runs a rule, and gives what it writes. */
  constructor(private readonly evaluate: (rule: Own) => Array<Write> | undefined) {}

  get runs(): number {
    return this.#runs
  }

  schedule(rule: Own): void {
    if (!rule.isPending) this.#pending[rule.height] = append(this.#pending[rule.height], rule)
    rule.isPending = true
  }

  /** Their cells change after the next round, so rules that replace them and write the same disturb nothing. */
  remove(rules: Iterable<Own>): void {
    const signals = new Set<Signal>()
    for (const rule of rules) {
      rule.isRemoved = true
      rule.reads?.forEach((signal) => signals.add(signal))
      this.#record(rule, undefined)
    }
    for (const signal of signals) signal.readers = signal.readers?.filter(({ isRemoved }) => !isRemoved)
  }

  /** Starts again under other limits. `rules` must be all that there are. */
  restart(limits: Limits, rules: Iterable<Own>): void {
    this.limits = limits
    for (const rule of rules) {
      for (const signal of rule.reads ?? []) signal.readers = undefined
      rule.reads = undefined
      this.#record(rule, undefined)
      this.schedule(rule)
    }
    for (const cell of this.#written.splice(0)) this.#update(cell)
  }

  /** Makes the running rule run again when `signal` is notified. */
  dependOn(rule: Own, signal: Signal): void {
    if (signal.run === this.#runs) return
    signal.run = this.#runs
    signal.readers = append(signal.readers, rule)
    rule.reads = append(rule.reads, signal)
  }

  notify({ readers }: Signal): void {
    if (readers !== undefined) for (const reader of readers) this.schedule(reader as Own)
  }

  /** Runs rules and then updates cells, in rounds, until nothing changes. It yields between batches of rules. */
  *solve(): Generator<void> {
    do {
      for (let height = 0; height < this.#pending.length; height++) {
        while (this.#pending[height]?.length) {
          for (const rule of this.#pending[height]!.splice(-RULES_PER_BATCH)) this.#run(rule)
          yield
        }
      }
      for (const cell of this.#written.splice(0)) this.#update(cell)
    } while (this.#pending.some((rules) => rules?.length))
  }

  #run(rule: Own): void {
    rule.isPending = false
    if (rule.isRemoved) return
    const run = ++this.#runs
    if (rule.reads !== undefined) for (const signal of rule.reads) signal.run = run
    this.#record(rule, this.evaluate(rule))
  }

  /** Most of a rule's writes are those of its last run, and those disturb no cell. */
  #record(rule: Rule, writes: Array<Write> | undefined): void {
    const earlier = rule.writes
    rule.writes = writes
    writes?.forEach((write, index) => {
      const { cell, distance, values } = write
      const before = earlier?.[index]
      if (before?.cell === cell && before.distance === distance && areEqual(before.values!, values!))
        writes[index] = before
      else {
        cell.writes = append(cell.writes, write)
        this.#touch(cell)
      }
    })
    earlier?.forEach((write, index) => {
      if (writes?.[index] === write) return
      write.values = undefined
      this.#touch(write.cell)
    })
  }

  #touch(cell: Cell): void {
    if (!cell.isWritten) this.#written.push(cell)
    cell.isWritten = true
  }

  #update(cell: Cell): void {
    cell.isWritten = false
    const all: Gathered = []
    const writes = cell.writes ?? []
    let kept = 0
    for (const write of writes) {
      if (write.values === undefined) continue
      writes[kept++] = write
      for (const { distance: own, token } of write.values) {
        const distance = Math.max(own, write.distance)
        if (distance < this.limits.distance) put(all, token, distance + 1)
      }
    }
    writes.length = kept
    const values = trimmed(distinct(all), this.limits.objects, this.limits.callables)
    if (areEqual(values, cell.values)) return
    cell.values = values
    this.notify(cell)
  }
}
