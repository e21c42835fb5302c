import { datasetClauses } from "../../../sparql/outline.js"
import { prologueOf, type Scanned, scan } from "../../../sparql/tokens.js"
import type { QueryRequest } from "../../GraphStore.js"
import { withSoundArithmetic } from "./arithmetic.js"
import type { Dataset } from "./Dataset.js"
import { notesOnReading } from "./literals.js"
import { notesOnOverflow } from "./overflow.js"
import { graphTerm, isTrap, namedTerm, type QueryOptions } from "./oxigraph.js"
import { plannedFor } from "./planning.js"
import { rows } from "./quads.js"

type Request = Pick<QueryRequest, "query" | "baseIri" | "defaultGraphs" | "namedGraphs">

/** `undefined` where the engine rejects the work. A trap is no mere rejection. */
const unlessRejected = <A>(work: () => A): A | undefined => {
  try {
    return work()
  } catch (thrown) {
    if (isTrap(thrown)) throw thrown
    return undefined
  }
}

/** The IRIs in the query's FROM and FROM NAMED, if it has any. */
const ownDataset = ({ store }: Dataset, query: Scanned, base_iri: string | undefined) => {
  const clauses = datasetClauses(query)
  if (clauses === undefined) return undefined
  const resolve = (graphs: ReadonlyArray<string>) =>
    Array.from(
      rows(store, `${prologueOf(query)} SELECT ?g { VALUES ?g { ${graphs.join(" ")} } }`, { base_iri }),
      ([g]) => g!.slice(1, -1)
    )
  return unlessRejected(() => ({ defaultGraphs: resolve(clauses.from), namedGraphs: resolve(clauses.fromNamed) }))
}

/** The dataset as the engine takes it, with no graph listed twice and no triple in two of the default graphs. */
const datasetOptions = (dataset: Dataset, query: Scanned, request: Request): QueryOptions => {
  const own = ownDataset(dataset, query, request.baseIri)
  const defaults = request.defaultGraphs ?? own?.defaultGraphs
  const named = request.namedGraphs ?? own?.namedGraphs
  const named_graphs = named && [...new Set(named)].map(namedTerm)
  if (defaults === undefined || (defaults.length < 2 && defaults[0] !== "union")) {
    if (named === undefined) dataset.merge.dropTemporaryGraph()
    return { default_graph: defaults?.map((name) => graphTerm(name === "default" ? name : `<${name}>`)), named_graphs }
  }
  // Only graphs that exist go into the merge's own queries, so a name from outside cannot change those.
  const graphs = defaults.includes("union")
    ? ["default", ...dataset.graphs]
    : defaults
        .map((name) => (name === "default" ? name : `<${name}>`))
        .filter((graph) => graph === "default" || dataset.graphs.has(graph))
  return {
    default_graph: dataset.merge.disjoint(dataset.store, graphs).map(graphTerm),
    named_graphs: named_graphs ?? (Array.from(dataset.graphs, graphTerm) as QueryOptions["named_graphs"])
  }
}

type Execute<A> = (query: string, options: QueryOptions) => A

/** Runs a query in the form that the engine does best and gets right. If that fails, the query as written says why. */
const runCorrected = <A>(
  dataset: Dataset,
  written: Scanned,
  options: QueryOptions,
  execute: Execute<A>,
  warn: (warning: string) => void
): A => {
  const text = withSoundArithmetic(written, warn)
  const corrected = text === written.text ? written : scan(text)
  const runPlanned = () => {
    const planned =
      options.default_graph === undefined ? plannedFor(dataset, corrected, options.base_iri?.toString()) : undefined
    return planned === undefined ? undefined : execute(planned, options)
  }
  try {
    return unlessRejected(runPlanned) ?? execute(text, options)
  } catch (thrown) {
    if (!isTrap(thrown) && corrected !== written) execute(written.text, options)
    throw thrown
  }
}

/** Runs a query on its dataset, and says where the engine's limits may have changed the result. */
export const evaluate = <A>(
  dataset: Dataset,
  request: Request,
  execute: Execute<A>
): { readonly result: A; readonly notes: ReadonlyArray<string> } => {
  const written = scan(request.query)
  const notes = new Set(notesOnReading(written.tokens))
  const options = { base_iri: request.baseIri, ...datasetOptions(dataset, written, request) }
  const result = runCorrected(dataset, written, options, execute, (warning) => notes.add(warning))
  const cells: Execute<Array<string>> = (select) => [...rows(dataset.store, select, options)].flat()
  const firstCell = (select: string) =>
    unlessRejected(() => runCorrected(dataset, scan(select), options, cells, () => {}))?.[0]
  return { result, notes: [...notes, ...notesOnOverflow(written, firstCell)] }
}
