/** Something that results are computed from. */
export class Input {
  dependents: Array<Result<unknown>> | undefined
}

class Result<Value> extends Input {
  value: Value | undefined
  isValid = true
  isRunning = true
  /** The depth of the outermost running result that this one has seen unfinished; its own depth if none. */
  reach: number
  /** The result that depends on what this one reads: itself, unless it is temporary. */
  holder: Result<unknown> = this

  constructor(
    readonly depth: number,
    readonly table: Map<unknown, Result<Value>>,
    public key: unknown
  ) {
    super()
    this.reach = depth
  }

  /** Other inputs may still list it, so it lets go of all that it holds. */
  discard(): void {
    if (this.table.get(this.key) === this) this.table.delete(this.key)
    this.isValid = false
    this.key = this.value = undefined
  }
}

type Computation<Value> = (key: unknown, second?: unknown, third?: unknown) => Value

/** Keeps the stack within Node's. A longer chain of inferences gives "unknown". */
const MAX_DEPTH = 150
const MIN_DEPENDENTS_TO_PRUNE = 16

/** A result that a cycle made invalid still passes changes on to the results that read it. */
const isLive = (result: Result<unknown>): boolean => result.isValid || result.dependents !== undefined

const addDependent = (input: Input, result: Result<unknown>): void => {
  const { dependents } = input
  if (dependents === undefined) return void (input.dependents = [result])
  const { length } = dependents
  if (dependents[length - 1] === result) return
  dependents.push(result)
  if (length < MIN_DEPENDENTS_TO_PRUNE || (length & (length - 1)) !== 0) return
  const live = dependents.filter(isLive)
  if (live.length < length / 2) input.dependents = live
}

/**
 * Remembers results and what each was computed from, so that a change undoes only what it touches.
 * A computation that meets itself sees `undefined`. What was derived from that lasts only until it ends.
 */
export class Memo {
  readonly #running: Array<Result<unknown>> = []
  readonly #provisional: Array<Result<unknown>> = []
  readonly #subjects = new Map<unknown, Input>()
  /** The subject that `focusing` is running for, the result that it runs in, and the tables to empty afterwards. */
  #focus:
    | { readonly subject: unknown; readonly holder: Result<unknown>; readonly tables: Array<Map<unknown, unknown>> }
    | undefined

  /** How many computations are running. */
  get depth(): number {
    return this.#running.length
  }

  /** Makes the running computation depend on `input`. */
  read(input: Input): void {
    const reader = this.#running[this.#running.length - 1]
    if (reader !== undefined) addDependent(input, reader.holder)
  }

  /** Undoes all that was computed from `input`. */
  invalidate(input: Input): void {
    const pending = input.dependents ?? []
    input.dependents = undefined
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      next.discard()
      for (const dependent of next.dependents ?? []) pending.push(dependent)
      next.dependents = undefined
    }
  }

  /** From now on, a result with `subject` (a file) as its second argument, or its only one, lasts no longer than it. */
  add(subject: object): void {
    this.#subjects.set(subject, new Input())
  }

  remove(subject: object): void {
    const input = this.#subjects.get(subject)
    if (input !== undefined) this.invalidate(input)
    this.#subjects.delete(subject)
  }

  /**
   * Runs `work` inside a computation, and keeps the results about `subject` that it asks for only until it ends. Most
   * of what is learnt of a function's body is of no use to other files, and would take more memory than its facts.
   */
  focusing<A>(subject: object, work: () => A): A {
    const holder = this.#running.at(-1)
    if (holder === undefined || this.#focus !== undefined) return work()
    const focus = (this.#focus = { subject, holder, tables: [] as Array<Map<unknown, unknown>> })
    try {
      return work()
    } finally {
      this.#focus = undefined
      for (const table of focus.tables) table.clear()
    }
  }

  /** `compute`, remembered by its first argument alone. */
  keyed<Key, Rest extends readonly [unknown?, unknown?], Value>(
    compute: (key: Key, ...rest: Rest) => Value
  ): (key: Key, ...rest: Rest) => Value | undefined
  // This is the resolvers' hottest function, so it names its arguments and makes no array or closure.
  keyed<Value>(compute: Computation<Value>): Computation<Value | undefined> {
    const [lasting, temporary] = [new Map<unknown, Result<Value>>(), new Map<unknown, Result<Value>>()]
    return (key, second, third) => {
      const reader = this.#running[this.#running.length - 1]
      const focus = this.#focus?.subject === second ? this.#focus : undefined
      const isTemporary = focus !== undefined && reader?.holder === focus.holder
      // A lasting result may use a temporary one only to learn that it has met a cycle.
      const own = focus && temporary.get(key)
      let result = own?.isValid && (isTemporary || own.isRunning) ? own : lasting.get(key)
      if (result === undefined || !result.isValid) {
        if (this.#running.length >= MAX_DEPTH) return undefined
        if (isTemporary && temporary.size === 0) focus.tables.push(temporary)
        result = new Result(this.#running.length, isTemporary ? temporary : lasting, key)
        result.table.set(key, result)
        const subject = isTemporary ? undefined : this.#subjects.get(second ?? key)
        if (subject !== undefined) addDependent(subject, result)
        if (isTemporary) result.holder = focus.holder
        this.#run(result, compute, second, third)
      }
      if (reader === undefined) return result.value
      if (result.holder === result) addDependent(result, reader.holder)
      if (result.isRunning || result.reach < result.depth) reader.reach = Math.min(reader.reach, result.reach)
      return result.value
    }
  }

  /** `compute`, remembered. */
  once<Value>(compute: () => Value): () => Value | undefined {
    const remembered = this.keyed<null, [], Value>(compute)
    return () => remembered(null)
  }

  #run<Value>(result: Result<Value>, compute: Computation<Value>, second: unknown, third: unknown): void {
    const firstProvisional = this.#provisional.length
    this.#running.push(result)
    try {
      result.value = compute(result.key, second, third)
      result.isRunning = false
    } finally {
      this.#running.pop()
      if (result.isRunning) result.isValid = false
      if (result.reach < result.depth) this.#provisional.push(result)
      else while (this.#provisional.length > firstProvisional) this.#provisional.pop()!.isValid = false
    }
  }
}
