import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { Store } from "oxigraph"
import { leftAssociated } from "../../layers/sparql/arithmetic.js"

const { sum } = fc.letrec((tie) => ({
  sum: fc
    .tuple(
      tie("operand"),
      fc.array(fc.tuple(fc.constantFrom(" + ", " - ", " * ", " / ", " -"), tie("operand")), { maxLength: 4 })
    )
    .map((parts) => parts.flat(2).join("")),
  operand: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom("1e0", "2e0", "3e0", "7e0"),
    tie("sum").map((inner) => `(${inner})`),
    tie("sum").map((inner) => `ABS(${inner})`)
  )
}))

it.prop("arithmetic runs from left to right", [sum], ([expression]) => {
  const expected = new Function("ABS", `return ${expression}`)(Math.abs)
  fc.pre(Number.isFinite(expected))
  for (const query of [
    `SELECT (${expression} AS ?n) {}`,
    `SELECT ?n { BIND(IF(true, ${expression}, 0) AS ?n) FILTER COALESCE(?n = ${expression}) }`
  ]) {
    expect(Number(new Store().query(leftAssociated(query))[0].get("n").value)).toBeCloseTo(expected)
  }
})

it("leaves paths, lists and tables alone", () => {
  const query =
    "SELECT (COUNT(*) AS ?n) { ?a (:p/:q/:r)+/:s* (1 -2 -3) FILTER EXISTS { ?a (:p/:q/:r) 1 } VALUES (?x ?y ?z) { (1 -2 +3) } }"
  expect(leftAssociated(query)).toBe(query)
})
