export interface StorageWriter {
  readonly put: (key: number, value: Buffer) => void
  readonly remove: (key: number) => void
}

/** Numbered values with atomic writes: where a log is kept. Its methods throw, `Busy` among others. */
export interface Storage {
  /** Moves to the newest snapshot. Reads see that one until the current task ends. */
  readonly renew: () => void
  readonly get: (key: number) => Buffer | undefined
  /** In order of key. */
  readonly from: (key: number) => Iterable<{ readonly key: number; readonly value: Buffer }>
  /** One durable transaction, alone among all processes. Reads inside it see the newest state. */
  readonly write: <A>(body: (writer: StorageWriter) => A) => A
  readonly bytesOnDisk: () => number | undefined
  readonly close: () => Promise<void>
}

export const inMemory = (): Storage => {
  const values = new Map<number, Buffer>()
  let end = 0
  return {
    renew: () => {},
    get: (key) => values.get(key),
    from: function* (start) {
      for (let key = start; key < end; key++) {
        const value = values.get(key)
        if (value !== undefined) yield { key, value }
      }
    },
    write: (body) =>
      body({
        put: (key, value) => {
          values.set(key, value)
          end = Math.max(end, key + 1)
        },
        remove: (key) => void values.delete(key)
      }),
    bytesOnDisk: () => undefined,
    close: async () => values.clear()
  }
}
