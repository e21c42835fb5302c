import { prefixes } from "../../schemas/ontology/vocabulary.js"

/** An `xsd:integer` or an `xsd:decimal` of any size, in units of the engine's last decimal place. */
export interface Exact {
  readonly units: bigint
  readonly isInteger: boolean
}

export type Operator = "+" | "-" | "*" | "/"

const PLACES = 18
export const ONE = 10n ** BigInt(PLACES)

/** Longer numbers are far out of range, and BigInt takes more than linear time over them. */
const MAX_DIGITS = 200
const TOO_LARGE = 10n ** BigInt(MAX_DIGITS)

export const NUMBER_RANGE = "integers up to ±9.2e18, and decimals up to ±1.7e20 with 18 places"

/** `undefined` for a double, and for a number with more places than the engine keeps. */
export const parseExact = (text: string): Exact | undefined => {
  const [, whole, fraction] = (text.length <= MAX_DIGITS && /^([+-]?\d*)(?:\.(\d*?)0*)?$/.exec(text)) || []
  if (whole === undefined || (fraction ?? "").length > PLACES) return undefined
  return { units: BigInt(whole + (fraction ?? "").padEnd(PLACES, "0")), isInteger: fraction === undefined }
}

/** The engine keeps an integer in 64 bits, and a decimal's units in 128. */
export const isInRange = ({ units, isInteger }: Exact): boolean =>
  isInteger ? BigInt.asIntN(64, units / ONE) === units / ONE : BigInt.asIntN(128, units) === units

/** Cut towards zero at the last place, as the engine does. `undefined` for a division by zero. */
export const calculate = (left: Exact, operator: Operator, right: Exact): Exact | undefined => {
  const [a, b] = [left.units, right.units]
  if (operator === "/" && b === 0n) return undefined
  const units = operator === "+" ? a + b : operator === "-" ? a - b : operator === "*" ? (a * b) / ONE : (a * ONE) / b
  const isInteger = left.isInteger && right.isInteger && operator !== "/"
  return -TOO_LARGE < units && units < TOO_LARGE ? { units, isInteger } : undefined
}

export const lexicalForm = ({ units }: Exact): string => {
  const digits = String(units < 0n ? -units : units).padStart(PLACES + 1, "0")
  return `${units < 0n ? "-" : ""}${digits.slice(0, -PLACES)}${`.${digits.slice(-PLACES)}`.replace(/\.?0*$/, "")}`
}

export const literalOf = (number: Exact): string =>
  `"${lexicalForm(number)}"^^<${prefixes.xsd}${number.isInteger ? "integer" : "decimal"}>`
