// A result beyond the engine's range has no value and raises no error, so a FILTER drops its row and a template its
// triple. A second query looks for such a result.

import { type Calculation, hiddenCalculations, type Step } from "../../../sparql/calculations.js"
import { NUMBER_RANGE } from "../../../sparql/numbers.js"
import { prologueOf, type Scanned } from "../../../sparql/tokens.js"

/** A query with a LIMIT may stop early, and its probes must not take much longer than it did. */
const MAX_SOLUTIONS = 100_000
const MAX_PROBES = 4
const MAX_STEPS = 16

/** The step with its operands' values if it overflows, and otherwise no value. Doubles rule most out cheaply. */
const described = ({ left, operator, right }: Step): string => {
  const [a, b] = [`(${left.text})`, `(${right.text})`]
  const overflows = `${b}!=0 && ABS((1e0*${a})${operator}(1e0*${b}))>9e18 && !COALESCE(isNumeric(${a}${operator}${b}),false)`
  return `IF(${overflows},CONCAT(STR${a}," ${operator} ",STR${b}),1/0)`
}

const probeFor = ({ steps, pattern, filters, grouping = "" }: Calculation): string => `SELECT ?_overflow {
  { SELECT (COALESCE(${steps.slice(0, MAX_STEPS).map(described).join(",")}) AS ?_overflow)
    { { SELECT * { ${pattern} } LIMIT ${MAX_SOLUTIONS} } ${filters} } ${grouping} }
  FILTER(BOUND(?_overflow)) } LIMIT 1`

/** `firstCell` runs a SELECT on the query's dataset. */
export const notesOnOverflow = (query: Scanned, firstCell: (select: string) => string | undefined): Array<string> => {
  let probes = 0
  for (const calculation of hiddenCalculations(query)) {
    const found = firstCell(`${prologueOf(query)} ${probeFor(calculation)}`)
    if (found !== undefined) {
      return [
        `${found.slice(1, -1)} is past the engine's range (${NUMBER_RANGE}) and has no value, so rows or triples that need it may be missing or out of order. A factor of 1e0 computes with doubles.`
      ]
    }
    if (++probes === MAX_PROBES) break
  }
  return []
}
