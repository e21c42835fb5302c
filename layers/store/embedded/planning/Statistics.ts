import { isVariable, type Triple } from "../../../sparql/patterns.js"

/** Runs a SELECT with the query's own prefixes, and gives the numbers in its one row. */
export type Probe = (select: string) => ReadonlyArray<number>

/** Counting stops here: all that matters of a larger pattern is that it is large. */
const MOST_COUNTED = 2000
const LARGE = 100_000
const SAMPLE = 300
const MAX_REMEMBERED = 5000

/** What a path that repeats is taken to reach from one node, and in all. */
const CLOSURE_REACH = 30
const CLOSURE_SIZE = 1e9

/** Estimates from small probes of the store, each made once. They order patterns, and never change an answer. */
export class Statistics {
  readonly #known = new Map<string, ReadonlyArray<number>>()

  constructor(private readonly probe: Probe) {}

  #ask(select: string): ReadonlyArray<number> {
    if (this.#known.size > MAX_REMEMBERED) this.#known.clear()
    const answer = this.#known.get(select) ?? this.probe(select)
    this.#known.set(select, answer)
    return answer
  }

  /** How many solutions a pattern has by itself. */
  size({ object, path, predicate, subject }: Triple): number {
    if (path === "closure") return isVariable(subject) && isVariable(object) ? CLOSURE_SIZE : CLOSURE_REACH
    const pattern = [subject, predicate, object].map((term, at) => (isVariable(term) ? `?v${at}` : term)).join(" ")
    const [count = 0] = this.#ask(`SELECT (COUNT(*) AS ?n) { SELECT * { ${pattern} } LIMIT ${MOST_COUNTED} }`)
    return count < MOST_COUNTED ? count : LARGE * [subject, predicate, object].filter(isVariable).length
  }

  /** How many solutions a pattern has for each value of one of its ends. */
  fanOut({ path, predicate }: Triple, from: "subject" | "object"): number {
    if (path === "closure" || isVariable(predicate)) return CLOSURE_REACH
    const counts = "(COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?ss) (COUNT(DISTINCT ?o) AS ?os)"
    const [count = 0, subjects = 0, objects = 0] = this.#ask(
      `SELECT ${counts} { SELECT * { ?s ${predicate} ?o } LIMIT ${SAMPLE} }`
    )
    const distinct = from === "subject" ? subjects : objects
    // A full sample with one value says only that there are very many for each.
    return count === SAMPLE && distinct === 1 ? MOST_COUNTED : count / Math.max(1, distinct)
  }
}
