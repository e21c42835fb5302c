export const FIRST_ENTRY = 2

/** A state of the log. */
export interface Position {
  /**
   * The log's generation: a random id, new with each checkpoint, which rewrites earlier entries. A reader can catch up
   * entry by entry only within one generation. The field's name is part of the stored format.
   */
  readonly era: string
  /** The number that the next entry gets. No commit lowers it. */
  readonly next: number
  /** The latest writers, newest first, each with the `next` of its last commit. Older stores lack it. */
  readonly writers?: ReadonlyArray<readonly [writer: string, next: number]> | undefined
}

export const START: Position = { era: "", next: FIRST_ENTRY }

const MAX_WRITERS = 16

/** `position`, with `writer` as the one who committed it. */
export const signed = <P extends Position>(position: P, writer: string): P => {
  const others = position.writers?.filter(([other]) => other !== writer) ?? []
  return { ...position, writers: [[writer, position.next], ...others].slice(0, MAX_WRITERS) }
}

/**
 * Whether commits have led from `earlier` to `later`. Numbers alone cannot tell: a log that went back may have grown
 * past `earlier` again.
 */
export const descendsFrom = (later: Position, earlier: Position): boolean => {
  if (later.next < earlier.next) return false
  const last = earlier.writers?.[0]
  if (last === undefined) return true
  const writers = later.writers ?? []
  // A writer that has dropped off a full list committed before all that are on it.
  const [, next = 0] = writers.find(([writer]) => writer === last[0]) ?? writers[MAX_WRITERS - 1] ?? []
  return next >= last[1]
}

export const isSame = (one: Position, other: Position): boolean =>
  one.era === other.era && one.next === other.next && descendsFrom(one, other)
