/** Something that results are computed from. */
export class Input {
  dependents: Array<Input> = []
  isValid = true
}

class Result<Value> extends Input {
  value: Value | undefined
  isRunning = true
  /** The depth of the outermost running result that this one has seen unfinished; its own depth if none. */
  reach: number

  constructor(readonly depth: number) {
    super()
    this.reach = depth
  }
}

/** Keeps the stack within Node's. A longer chain of inferences gives "unknown". */
const MAX_DEPTH = 150

/**
 * Remembers results and what each was computed from, so that a change undoes only what it touches.
 * A computation that meets itself sees `undefined`. What was derived from that lasts only until it ends.
 */
export class Memo {
  readonly #running: Array<Result<unknown>> = []
  readonly #provisional: Array<Result<unknown>> = []

  /** How many computations are running. */
  get depth(): number {
    return this.#running.length
  }

  /** Makes the running computation depend on `input`. */
  read(input: Input): void {
    const reader = this.#running.at(-1)
    if (reader !== undefined && input.dependents.at(-1) !== reader) input.dependents.push(reader)
  }

  /** Undoes all that was computed from `input`. */
  invalidate(input: Input): void {
    const pending = input.dependents
    input.dependents = []
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      next.isValid = false
      for (const dependent of next.dependents) pending.push(dependent)
      next.dependents = []
    }
  }

  /** `compute`, remembered by its first argument alone. */
  keyed<Key, Rest extends ReadonlyArray<unknown>, Value>(
    compute: (key: Key, ...rest: Rest) => Value
  ): (key: Key, ...rest: Rest) => Value | undefined {
    const results = new Map<Key, Result<Value>>()
    return (key, ...rest) => {
      let result = results.get(key)
      if (result === undefined || !result.isValid) {
        if (this.#running.length >= MAX_DEPTH) return undefined
        result = new Result(this.#running.length)
        results.set(key, result)
        this.#run(result, () => compute(key, ...rest))
      }
      this.read(result)
      const reader = this.#running.at(-1)
      if (reader !== undefined && (result.isRunning || result.reach < result.depth)) {
        reader.reach = Math.min(reader.reach, result.reach)
      }
      return result.value
    }
  }

  /** `compute`, remembered. */
  once<Value>(compute: () => Value): () => Value | undefined {
    const remembered = this.keyed<null, [], Value>(compute)
    return () => remembered(null)
  }

  #run<Value>(result: Result<Value>, compute: () => Value): void {
    const firstProvisional = this.#provisional.length
    this.#running.push(result)
    try {
      result.value = compute()
      result.isRunning = false
    } finally {
      this.#running.pop()
      if (result.isRunning) result.isValid = false
      if (result.reach < result.depth) this.#provisional.push(result)
      else while (this.#provisional.length > firstProvisional) this.#provisional.pop()!.isValid = false
    }
  }
}
