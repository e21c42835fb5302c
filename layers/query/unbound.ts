// In SPARQL an expression that fails gives no value and no error. These hints say why a value is missing.

import * as Effect from "effect/Effect"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { type Aggregate, aggregatesOf, calculatedVariables } from "../sparql/aggregates.js"
import { NUMBER_RANGE } from "../sparql/numbers.js"
import { datasetClauses } from "../sparql/outline.js"
import { keyword, prologueOf, type Scanned } from "../sparql/tokens.js"
import type { QueryFailure } from "../store/GraphStore.js"
import type { Run } from "./answer.js"
import { solutionsOf } from "./rows.js"

const MAX_PROBES = 4
const VALUE = "?_aggregated"

interface Needs {
  /** Holds for a value that the aggregate can take. */
  readonly test: string
  readonly otherwise: string
  readonly cure: (argument: string) => string
}

const NUMBERS: Needs = {
  test: `isNumeric(${VALUE})`,
  otherwise: "not a number",
  cure: (argument) => `COALESCE(xsd:decimal(${argument}), 0)`
}
const ANY: Needs = { test: `BOUND(${VALUE})`, otherwise: "", cure: (argument) => `COALESCE(${argument}, a default)` }
const STRINGS: Needs = {
  test: `(LANG(${VALUE}) != "" || DATATYPE(${VALUE}) = <${prefixes.xsd}string>)`,
  otherwise: "not a string",
  cure: (argument) => `COALESCE(STR(${argument}), "")`
}

const NEEDS = new Map(Object.entries({ GROUP_CONCAT: STRINGS, SUM: NUMBERS, AVG: NUMBERS, MIN: ANY, MAX: ANY }))

/** A probe costs about as much as the query, so an aggregate whose result is not shown gets one only if it is at risk. */
const isAtRisk = ({ name, where }: Aggregate): boolean =>
  name === "GROUP_CONCAT" || where.tokens.some((token) => ["OPTIONAL", "UNION", "UNDEF", "AS"].includes(keyword(token)))

/** Looks for a solution whose value spoils its group. */
const probe = (run: Run, query: Scanned, { name, argument, where }: Aggregate) => {
  const { test, otherwise, cure } = NEEDS.get(name)!
  const { from = [], fromNamed = [] } = datasetClauses(query) ?? {}
  const dataset = [...from.map((graph) => `FROM ${graph}`), ...fromNamed.map((graph) => `FROM NAMED ${graph}`)].join(
    " "
  )
  const select = `${prologueOf(query)} SELECT ${VALUE} ${dataset}
    { ${where.text} BIND(${argument} AS ${VALUE}) FILTER(!COALESCE(${test}, false)) } LIMIT 1`
  return Effect.map(run(select), ({ body }) => {
    const shown = argument.slice(0, 100)
    return solutionsOf(body).results.bindings.map((row) => {
      const fault = Object.keys(row).length === 0 ? "unbound" : otherwise
      return `${name}(${shown}) has no value for a group in which ${shown} is ever ${fault}, and here it is. Write ${name}(${cure(shown)}), or leave those solutions out with FILTER.`
    })
  })
}

/** `unbound` gives the variables that some row of the query's result lacks. */
export const whyUnbound = (
  run: Run,
  query: Scanned,
  unbound: () => ReadonlySet<string>
): Effect.Effect<ReadonlyArray<string>, QueryFailure> =>
  Effect.gen(function* () {
    // The WITH or USING of an update changes what its patterns match, which a probe would not see.
    if (query.tokens.some((token) => ["WITH", "USING"].includes(keyword(token)))) return []
    const aggregates = aggregatesOf(query).filter(({ name }) => NEEDS.has(name))
    const calculated = calculatedVariables(query.tokens)
    if (aggregates.length + calculated.length === 0) return []
    const lacking = unbound()
    const suspects = aggregates.filter(
      (each) => (each.column !== undefined && lacking.has(each.column)) || (each.column === undefined && isAtRisk(each))
    )
    const hints = (yield* Effect.forEach(suspects.slice(0, MAX_PROBES), (each) => probe(run, query, each))).flat()
    const failed = calculated.find((name) => lacking.has(name))
    if (hints.length > 0 || failed === undefined) return [...new Set(hints)]
    return [
      `?${failed} is unbound in some rows. Arithmetic has no value if an operand is unbound or not a number, on division by zero, or past the engine's range (${NUMBER_RANGE}). COALESCE gives a default, and a factor of 1e0 computes with doubles.`
    ]
  })
