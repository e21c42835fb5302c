import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { Store } from "oxigraph"
import { scan } from "../../layers/sparql/tokens.js"
import { withSoundArithmetic } from "../../layers/store/embedded/engine/arithmetic.js"

const store = new Store()
const runs = (count) => ({ fastCheck: { numRuns: Number(process.env.TEST_RUNS ?? count) } })

const solve = (query) => {
  const warnings = []
  const rows = store.query(withSoundArithmetic(scan(query), (warning) => warnings.push(warning)))
  return { terms: rows.map((row) => row.get("n")), warnings }
}
const valueOf = (query) => solve(query).terms[0]?.value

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
    expect(Number(valueOf(query))).toBeCloseTo(expected)
  }
})

// The oracle: a number is a count of units of the 18th decimal place.
const ONE = 10n ** 18n
const abs = (units) => (units < 0n ? -units : units)
const unitsOf = (text) => {
  const [whole, fraction = ""] = text.split(".")
  return BigInt(whole + fraction.padEnd(18, "0"))
}
const EXACT = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => (a * b) / ONE, "/": (a, b) => (a * ONE) / b }

const digits = (most) =>
  fc.string({ unit: fc.constantFrom(..."00123456789"), minLength: 1, maxLength: most, size: "max" })
const sign = fc.constantFrom("", "-")
const number = fc.oneof(
  fc.constantFrom("0", "0.0", "1", "-1", "0.5", "1000", "0.333333333333333333", "0.000000000000000001"),
  fc.tuple(sign, digits(18)).map((parts) => parts.join("")),
  ...[1, 4, 20].map((size) => fc.tuple(sign, digits(size), fc.constant("."), digits(18)).map((parts) => parts.join("")))
)
const operator = fc.constantFrom("+", "-", "*", "*", "/", "/")

it.prop(
  "an operation on integers and decimals is exact to the last place, or unbound if its result is out of range",
  [number, operator, number, fc.constantFrom("?a # ?b", "?a # B", "A # ?b", "A # B", "MAX(?a) # MAX(?b)")],
  ([a, operator, b, form]) => {
    const expression = form.replace("#", operator).replace(/\bA\b/, a).replace(/\bB\b/, b)
    const [term] = solve(`SELECT (${expression} AS ?n) { VALUES (?a ?b) { (${a} ${b}) } }`).terms
    if (operator === "/" && unitsOf(b) === 0n) return term === undefined
    const expected = EXACT[operator](unitsOf(a), unitsOf(b))
    const isInteger = operator !== "/" && !(a + b).includes(".")
    const isInRange = abs(expected) < (isInteger ? 92n * 10n ** 17n : 17n * 10n ** 19n) * ONE
    if (!isInRange && term === undefined) return
    if (isInRange) expect(term?.datatype.value.split("#")[1]).toBe(isInteger ? "integer" : "decimal")
    // As docs/store.md says of a quotient.
    const slack = operator !== "/" ? 0n : abs(unitsOf(a)) < 10n ** 17n * ONE ? 1n : 1n + abs(expected) / 10n ** 15n
    expect(abs(unitsOf(term.value) - expected)).toBeLessThanOrEqual(slack)
  },
  runs(1000)
)

const small = fc.constantFrom("0", "3", "-7", "0.0", "1.5", "-0.25", "0.333333333333333333", "12.000000000000000001")

it.prop(
  "a chain of operations on variables is what exact arithmetic gives",
  [small, fc.array(fc.tuple(operator, small), { minLength: 2, maxLength: 4 })],
  ([first, steps]) => {
    fc.pre(steps.every(([operator, operand]) => operator !== "/" || unitsOf(operand) !== 0n))
    const terms = [{ operator: "+", units: unitsOf(first) }]
    for (const [operator, operand] of steps) {
      if ("+-".includes(operator)) terms.push({ operator, units: unitsOf(operand) })
      else terms.at(-1).units = EXACT[operator](terms.at(-1).units, unitsOf(operand))
    }
    const expected = terms.reduce((total, { operator, units }) => EXACT[operator](total, units), 0n)
    const values = [first, ...steps.map(([, operand]) => operand)].map((value, at) => `VALUES ?v${at} { ${value} }`)
    const expression = `?v0${steps.map(([operator], at) => `${operator}?v${at + 1}`).join("")}`
    const found = unitsOf(valueOf(`SELECT (${expression} AS ?n) { ${values.join(" ")} }`))
    // Later factors magnify the last place of a quotient.
    expect(abs(found - expected)).toBeLessThanOrEqual(expression.includes("/") ? 2000n : 0n)
  },
  runs(60)
)

it.prop("ROUND takes a half upwards, and anything else to the nearest", [number], ([a]) => {
  const shifted = unitsOf(a) + ONE / 2n
  const expected = shifted - (((shifted % ONE) + ONE) % ONE)
  expect(unitsOf(valueOf(`SELECT (ROUND(?a) AS ?n) { VALUES ?a { ${a} } }`))).toBe(expected)
})

it.each([
  ["SELECT (0*1.5 AS ?n) {}", "0"],
  ["SELECT (0/2.5 AS ?n) {}", "0"],
  ["SELECT ((1/3)*(1/3) AS ?n) {}", "0.11111111111111111"],
  ["SELECT (ROUND(-2.51) AS ?n) {}", "-3"],
  ["SELECT (ROUND(-2.5e0) AS ?n) {}", "-2"],
  ["SELECT (COUNT(?c)*0.5 AS ?n) { ?a ?b ?c }", "0"],
  ["SELECT (SUM(DISTINCT ?z*0.5) AS ?n) { VALUES ?z { 0 2 } }", "1"],
  ["SELECT ?n { VALUES ?n { 0 } FILTER(?n*0.5 = 0) }", "0"],
  ["SELECT ?n { VALUES ?n { 0 } FILTER EXISTS { FILTER(?n/0.5 IN (1, ?n*1.5)) } }", "0"],
  ["SELECT ?n { { SELECT (?z*0.5 AS ?n) { VALUES ?z { 0 } } } }", "0"],
  ["SELECT ?n { VALUES ?z { 0 } } GROUP BY (?z*0.5 AS ?n) HAVING(?n*0.5 = 0)", "0"],
  ["SELECT ?n { VALUES ?n { 0 -1 } } ORDER BY ASC(?n*0.5)", "-1"],
  ["SELECT ?n { VALUES ?n { -2.4 -2.51 } } ORDER BY ROUND(?n) DESC(?n)", "-2.51"],
  ["SELECT ?n { VALUES ?z { 0 } BIND(?z # none\n * 0.5 AS ?n) }", "0"],
  ['SELECT ("0"^^<http://www.w3.org/2001/XMLSchema#int>*0.5 AS ?n) {}', "0"],
  ['SELECT (?z*0.5 AS ?n) { VALUES ?z { "0" } }', undefined],
  ["SELECT (?unbound/0.5 AS ?n) {}", undefined]
])("%s gives %s", (query, expected) => expect(valueOf(query)).toBe(expected))

it.each([
  "FILTER(?n<20-5-6&&?n>1)",
  "FILTER(?n<=20-5-6&&?n>=1)",
  "FILTER((?n)<20-5-6||1>?n)",
  "FILTER(ABS(?n)<72/4/2&&?n>1)",
  "FILTER IF(?n<20-5-6,?n>1,false)",
  "FILTERIF(?n<20-5-6,true,false)",
  "{ SELECTDISTINCT(10<20-5-6AS?b){} } FILTER(?b)",
  "FILTER(9.5<20-5-6&&?n>1)",
  "BIND(?n<20-5-6&&?n>1 AS ?b) FILTER(?b)",
  "{ SELECT (10<20-5-6&&2>1 AS ?b) {} } FILTER(?b)"
])("10 does not pass %s, which has no spaces", (clause) =>
  expect(solve(`SELECT ?n { VALUES ?n { 10 } ${clause} }`).terms).toEqual([])
)

it.each([
  ["nests too deeply", `SELECT (?a${"*?a".repeat(12)} AS ?n) {}`],
  ["random", "SELECT (STRLEN(STR(RAND()))*0.5 AS ?n) {}"],
  ["out of the engine's range", "SELECT (9223372036854775807+1 AS ?n) {}"]
])("warns that it %s", (warning, query) => expect(solve(query).warnings[0]).toContain(warning))

it("leaves paths, lists, tables and sound operations alone", () => {
  const query = `SELECT (COUNT(*)*2 AS ?n) { ?a (:p/:q/:r)+/:s* (1 -2 -3) FILTER EXISTS { ?a (:p/:q/:r) 1 }
    FILTER(?a-1 = <<( <a:a> <a:b> 1 )>>) VALUES (?x ?y ?z) { (1 -2 +3) } } # end`
  expect(withSoundArithmetic(scan(query), () => {})).toBe(query)
})
