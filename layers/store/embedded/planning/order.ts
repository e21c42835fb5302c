export type Bound = ReadonlySet<string>

/** A part of a group that can be joined in any order. */
export interface Operand {
  readonly variables: Bound
  /** Those that every solution binds. */
  readonly certain: Bound
  /** The solutions that it has for each solution so far. */
  readonly growth: (bound: Bound) => number
  /** A table is joined as it is: LATERAL may not bind a variable again. */
  readonly isTable?: boolean
  readonly text: (bound: Bound) => string
}

export const union = (...sets: ReadonlyArray<Iterable<string>>): Set<string> => new Set(sets.flatMap((set) => [...set]))

export const touches = (operand: Operand, bound: Bound): boolean =>
  [...operand.variables].some((name) => bound.has(name))

const MAX_STARTS = 6

interface Chain {
  readonly operands: ReadonlyArray<Operand>
  readonly rows: number
  readonly cost: number
}

/** From `first` on, always the connected operand that adds the fewest rows. */
const greedy = (first: Operand, all: ReadonlyArray<Operand>, given: Bound): Chain => {
  const [operands, bound, left] = [[] as Array<Operand>, new Set(given), new Set(all)]
  let [rows, cost] = [1, 0]
  for (let next: Operand | undefined = first; next !== undefined;) {
    cost += rows + (rows *= next.growth(bound))
    operands.push(next)
    left.delete(next)
    for (const name of next.certain) bound.add(name)
    const connected: Array<readonly [Operand, number]> = [...left]
      .filter((each) => touches(each, bound))
      .map((each) => [each, each.growth(bound)])
    next = connected.sort(([, a], [, b]) => a - b)[0]?.[0]
  }
  return { operands, rows, cost }
}

/** Splits operands into chains that share no variable, each in its cheapest order. One that goes on from `bound` is first. */
export const chains = (operands: ReadonlyArray<Operand>, bound: Bound): ReadonlyArray<Chain> => {
  if (operands.length === 0) return []
  const connected = operands.filter((operand) => touches(operand, bound))
  const starts = (connected.length > 0 ? connected : operands).toSorted((a, b) => a.growth(bound) - b.growth(bound))
  const tried = starts.slice(0, MAX_STARTS).map((first) => greedy(first, operands, bound))
  const [best] = tried.filter((chain) => chain.operands.includes(starts[0]!)).sort((a, b) => a.cost - b.cost)
  return [
    best!,
    ...chains(
      operands.filter((operand) => !best!.operands.includes(operand)),
      bound
    )
  ]
}
