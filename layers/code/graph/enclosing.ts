import type { Definition } from "../../../schemas/facts.js"

/**
 * Finds the index of the innermost definition whose text holds an offset; none at the top of the file. A field that a
 * function declares by assigning it does not count: what is assigned is that function's work.
 */
export const enclosingIn = (definitions: ReadonlyArray<Definition>): ((at: number) => number | undefined) => {
  // The file as stretches: `owners[n]` holds from `starts[n]` until the next start.
  const starts = [0]
  const owners: Array<number | undefined> = [undefined]
  const open: Array<number> = []
  const closeUntil = (offset: number) => {
    while (open.length > 0 && definitions[open.at(-1)!]!.end <= offset) {
      starts.push(Math.max(starts.at(-1)!, definitions[open.pop()!]!.end))
      owners.push(open.at(-1))
    }
  }
  const outermostFirst = (a: number, b: number) =>
    definitions[a]!.start - definitions[b]!.start || definitions[b]!.end - definitions[a]!.end
  for (const index of [...definitions.keys()].sort(outermostFirst)) {
    const { kind, start } = definitions[index]!
    closeUntil(start)
    if (kind === "field" && definitions[open.at(-1) ?? -1]?.kind === "function") continue
    open.push(index)
    starts.push(start)
    owners.push(index)
  }
  closeUntil(Infinity)

  return (at) => {
    let low = 0
    let high = starts.length
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (starts[middle]! <= at) low = middle
      else high = middle
    }
    return owners[low]
  }
}

/** Finds the index of the innermost function whose text holds an offset; none outside functions. */
export const callerIn = (definitions: ReadonlyArray<Definition>): ((at: number) => number | undefined) => {
  const indexes = [...definitions.keys()].filter((index) => definitions[index]!.kind === "function")
  const enclosing = enclosingIn(indexes.map((index) => definitions[index]!))
  return (at) => indexes[enclosing(at) ?? -1]
}
