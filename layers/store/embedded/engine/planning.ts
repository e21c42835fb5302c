import { planned } from "../planning/plan.js"
import { Statistics } from "../planning/Statistics.js"
import { leftAssociated } from "../../../sparql/arithmetic.js"
import type { Dataset } from "./Dataset.js"
import { isTrap } from "./oxigraph.js"
import { rows } from "./quads.js"

/** Statistics are kept until the store's size has moved by this share. */
const DRIFT = 0.02
const MAX_PROLOGUES = 32

const byPrologue = new Map<string, Statistics>()
let measuredAt = 0

/** Runs a query in the form that the engine does best and gets right. If that fails, the query as written says why. */
export const withPlan = <A>(
  dataset: Dataset,
  query: string,
  { baseIri, hasOwnDataset }: { readonly baseIri: string | undefined; readonly hasOwnDataset: boolean },
  run: (query: string) => A
): A => {
  const size = dataset.ledger.visible
  if (Math.abs(size - measuredAt) > measuredAt * DRIFT || byPrologue.size > MAX_PROLOGUES) {
    byPrologue.clear()
    measuredAt = size
  }
  const statisticsFor = (prologue: string) => {
    const probe = (select: string) =>
      [...rows(dataset.store, prologue + select, { base_iri: baseIri })].flat().map((cell) => parseInt(cell.slice(1)))
    const statistics = byPrologue.get(baseIri + prologue) ?? new Statistics(probe)
    byPrologue.set(baseIri + prologue, statistics)
    return statistics
  }
  const corrected = leftAssociated(query)
  try {
    const text = hasOwnDataset ? undefined : planned(corrected, statisticsFor)
    if (text !== undefined) return run(text)
  } catch (thrown) {
    if (isTrap(thrown)) throw thrown
  }
  try {
    return run(corrected)
  } catch (thrown) {
    if (!isTrap(thrown) && corrected !== query) run(query)
    throw thrown
  }
}
