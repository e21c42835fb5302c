// A default graph made of several graphs is their merge, in which a triple occurs once. The engine gives it once for
// each graph. So where graphs overlap, what the largest lacks is copied into a temporary graph, and those two are used.

import { randomUUID } from "node:crypto"
import type { Store } from "./oxigraph.js"
import * as quads from "./quads.js"

const TEMPORARY = `<urn:uuid:${randomUUID()}>`

/** `"default"`, or a named graph as a term. */
type Graph = string

const inGraph = (graph: Graph): string => (graph === "default" ? "?s ?p ?o" : `GRAPH ${graph} { ?s ?p ?o }`)

/** The triples of `graphs`, with `?g` bound for a named one. SPARQL cannot list a graph that is a blank node. */
const inAnyOf = (graphs: ReadonlyArray<Graph>): string => {
  const iris = graphs.filter((graph) => graph[0] === "<")
  return [
    ...(graphs.includes("default") ? ["{ ?s ?p ?o }"] : []),
    ...(iris.length > 0 ? [`{ VALUES ?g { ${iris.join(" ")} } LATERAL { GRAPH ?g { ?s ?p ?o } } }`] : []),
    ...(graphs.some((graph) => graph[0] === "_")
      ? ["{ { GRAPH ?g {} FILTER(isBlank(?g)) } LATERAL { GRAPH ?g { ?s ?p ?o } } }"]
      : [])
  ].join(" UNION ")
}

const numberIn = (cell: string | undefined): number => parseInt(cell!.slice(1))

/** The last merge that a query asked for. It must be released before the store is changed, or is read whole. */
export class GraphMerge {
  #last: { readonly key: string; readonly store: Store; readonly graphs: ReadonlyArray<Graph> } | undefined

  /** Graphs that share no triple, and together hold those of `graphs`. If one is a blank node, all those must be. */
  disjoint(store: Store, graphs: ReadonlyArray<Graph>): ReadonlyArray<Graph> {
    const distinct = [...new Set(graphs)]
    if (distinct.length < 2) return distinct
    const key = distinct.join(" ")
    if (this.#last?.key !== key) {
      this.release()
      this.#last = { key, store, graphs: separated(store, distinct) }
    }
    return this.#last.graphs
  }

  /** For a query that may look at every named graph. Knowing that some graphs do not overlap does no harm there. */
  dropTemporaryGraph(): void {
    if (this.#last?.graphs.includes(TEMPORARY)) this.release()
  }

  release(): void {
    if (this.#last?.graphs.includes(TEMPORARY)) this.#last.store.update(`DROP SILENT GRAPH ${TEMPORARY}`)
    this.#last = undefined
  }
}

const separated = (store: Store, graphs: ReadonlyArray<Graph>): ReadonlyArray<Graph> => {
  const sizes = Array.from(
    quads.rows(store, `SELECT ?g (COUNT(*) AS ?n) { ${inAnyOf(graphs)} } GROUP BY ?g`),
    ([graph, size]) => ({ graph: graph || "default", size: numberIn(size) })
  ).sort((a, b) => b.size - a.size)
  if (sizes.length < 2) return graphs
  const largest = sizes.find(({ graph }) => graph[0] !== "_")?.graph
  const others = sizes.filter(({ graph }) => graph !== largest)
  const lacking = `${inAnyOf(others.map(({ graph }) => graph))} ${largest ? `FILTER NOT EXISTS { ${inGraph(largest)} }` : ""}`
  const [counts] = quads.rows(store, `SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?s ?p ?o { ${lacking} } }`)
  if (numberIn(counts![0]) === others.reduce((sum, { size }) => sum + size, 0)) return graphs
  store.update(`INSERT { ${inGraph(TEMPORARY)} } WHERE { ${lacking} }`)
  return largest === undefined ? [TEMPORARY] : [largest, TEMPORARY]
}
