/** What a caller should know about a result, such as a literal that was rewritten. Absent when there is nothing. */
export interface MaybeNoted {
  readonly notes?: ReadonlyArray<string> | undefined
}

export const withNotes = <A extends object>(result: A, notes: Iterable<string>): A & MaybeNoted => {
  const distinct = [...new Set(notes)]
  return distinct.length === 0 ? result : { ...result, notes: distinct }
}
