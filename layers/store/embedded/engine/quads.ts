import { batched, joined, type Lines, mayHaveBlankNode, quadOf, reversed, split, termOfCell } from "./lines.js"
import { isTrap, makeRoom, type Store } from "./oxigraph.js"

/** The most quads that are serialised in one piece, which must fit in the engine's memory and in one string. */
export const PAGE_QUADS = 500_000
const MAX_DUMPED_QUADS = 1_500_000

/** The solutions of a SELECT, each as a row of terms with `""` where unbound. */
export const rows = (store: Store, query: string, options?: Parameters<Store["query"]>[1]): Iterable<Array<string>> =>
  rowsIn(store.query(query, { ...options, results_format: "tsv" }) as string)

function* rowsIn(text: string): Generator<Array<string>> {
  for (let start = text.indexOf("\n") + 1, end = 0; (end = text.indexOf("\n", start)) >= 0; start = end + 1) {
    yield text.slice(start, end).split("\t").map(termOfCell)
  }
}

/** The named graphs, as terms. */
export const graphsOf = (store: Store): Array<string> =>
  Array.from(rows(store, "SELECT ?g { GRAPH ?g {} }"), ([graph]) => graph!)

/** `load` would rename blank nodes, so quads that have them are added one by one. */
export const insert = (store: Store, lines: Lines, mayHaveBlankNodes = true): void => {
  if (lines.length === 0) return
  makeRoom()
  if (!mayHaveBlankNodes || !lines.includes("_:")) return store.load(lines, { format: "nq", lenient: true })
  const plain: Array<string> = []
  for (const line of split(lines)) {
    const quad = mayHaveBlankNode(line) ? quadOf(line) : undefined
    if (quad !== undefined && [quad.subject, quad.object, quad.graph].some(mayBeRenamed)) store.add(quad)
    else plain.push(line)
  }
  store.load(joined(plain), { format: "nq", lenient: true })
}

const mayBeRenamed = ({ termType }: { readonly termType: string }): boolean =>
  termType === "BlankNode" || termType === "Quad"

export const remove = (store: Store, lines: Lines): void => {
  for (const line of split(lines)) store.delete(quadOf(line))
}

export const createGraphs = (store: Store, graphs: Iterable<string>): void => {
  // CREATE cannot name a blank node, but a graph outlives its last quad.
  for (const graph of graphs) {
    const quad = quadOf(`<urn:x:> <urn:x:> <urn:x:> ${graph} .`)
    if (store.has(quad)) continue
    store.add(quad)
    store.delete(quad)
  }
}

/** `"default"`, `"named"` for all named graphs, `"all"`, or one graph's IRI in angle brackets. */
export type Scope = "default" | "named" | "all" | `<${string}`

const patternOf = (scope: Scope, triple: string): string => {
  if (scope === "all") return `{ ${triple} } UNION { GRAPH ?g { ${triple} } }`
  return scope === "default" ? triple : `GRAPH ${scope === "named" ? "?g" : scope} { ${triple} }`
}

export const count = (store: Store, scope: Scope): number => {
  if (scope === "all") return store.size
  const [total] = rows(store, `SELECT (COUNT(*) AS ?n) { ${patternOf(scope, "?s ?p ?o")} }`)
  return parseInt(total![0]!.slice(1))
}

function* linesOf(store: Store, scope: Scope): Generator<string> {
  const isOneGraph = scope[0] === "<"
  function* page(predicate: string, slice: string) {
    const query = `SELECT ?s ?p ?o ?g { ${patternOf(scope, `?s ${predicate} ?o`)} } ${slice}`
    for (const [s, p, o, g] of rows(store, query)) {
      yield `${s} ${p || predicate} ${o} ${isOneGraph ? `${scope} ` : g && `${g} `}.`
    }
  }
  if (count(store, scope) <= PAGE_QUADS) return yield* page("?p", "")
  // OFFSET reads all that it skips, so pages are cut by predicate first.
  const predicates = `SELECT ?p (COUNT(*) AS ?n) { ${patternOf(scope, "?s ?p ?o")} } GROUP BY ?p`
  for (const [predicate, total] of rows(store, predicates)) {
    for (let offset = 0; offset < parseInt(total!.slice(1)); offset += PAGE_QUADS) {
      makeRoom()
      yield* page(predicate!, `OFFSET ${offset} LIMIT ${PAGE_QUADS}`)
    }
  }
}

/** The engine's own dump is three times as quick as pages, but is one string. */
const dumped = (store: Store): Lines | undefined => {
  if (store.size > MAX_DUMPED_QUADS) return undefined
  try {
    makeRoom()
    return Buffer.from(store.dump({ format: "nq" }))
  } catch (thrown) {
    if (isTrap(thrown)) throw thrown
    return undefined
  }
}

/** Every quad in `scope`, in pieces, however many there are. The store must not change meanwhile. */
export const read = (store: Store, scope: Scope): Iterable<Lines> => {
  const whole = scope === "all" ? dumped(store) : undefined
  // The engine lists the newest first. Read back in reverse, they are listed as before.
  return whole === undefined ? batched(linesOf(store, scope)) : reversed(whole)
}
