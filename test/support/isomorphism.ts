type Row = ReadonlyArray<string>

const isBlank = (term: string) => term.startsWith("_:")

/** Whether two bags of rows are the same but for the labels of their blank nodes. */
export const isomorphic = (left: ReadonlyArray<Row>, right: ReadonlyArray<Row>): boolean => {
  const shapeOf = (row: Row) => JSON.stringify(row.map((term) => (isBlank(term) ? "_" : term)))
  if (String(left.map(shapeOf).sort()) !== String(right.map(shapeOf).sort())) return false
  const withBlanks = (rows: ReadonlyArray<Row>) => rows.filter((row) => row.some(isBlank))
  const search = (
    wanted: ReadonlyArray<Row>,
    offered: ReadonlyArray<Row>,
    labels: ReadonlyMap<string, string>
  ): boolean => {
    const row = wanted.find((each) => each.some((term) => labels.has(term))) ?? wanted[0]
    if (row === undefined) return true
    return offered.some((candidate, index) => {
      if (shapeOf(candidate) !== shapeOf(row)) return false
      const next = new Map(labels)
      const fits = row.every(
        (term, at) => !isBlank(term) || (next.get(term) ?? next.set(term, candidate[at]!).get(term)) === candidate[at]
      )
      return (
        fits &&
        new Set(next.values()).size === next.size &&
        search(wanted.toSpliced(wanted.indexOf(row), 1), offered.toSpliced(index, 1), next)
      )
    })
  }
  return search(withBlanks(left), withBlanks(right), new Map())
}

/** The quads of an Oxigraph store as rows. */
export const quadRows = (store: {
  match(): Array<Record<"subject" | "predicate" | "object" | "graph", unknown>>
}): Array<Row> =>
  store.match().map(({ graph, object, predicate, subject }) => [subject, predicate, object, graph].map(String))
