import { planned } from "../planning/plan.js"
import { Statistics } from "../planning/Statistics.js"
import type { Scanned } from "../../../sparql/tokens.js"
import type { Dataset } from "./Dataset.js"
import { rows } from "./quads.js"

/** Statistics are kept until the store's size has moved by this share. */
const DRIFT = 0.02
const MAX_PROLOGUES = 32

const byPrologue = new Map<string, Statistics>()
let measuredAt = 0

/** The query with its patterns in a good order for this dataset, if that is worth having. */
export const plannedFor = (dataset: Dataset, query: Scanned, baseIri: string | undefined): string | undefined => {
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
  return planned(query, statisticsFor)
}
