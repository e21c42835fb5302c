// The engine gives no value for many products and quotients of decimals: with a zero, or when the exact result has
// over 18 places. It takes no functions of ours, so each such operation gets a fallback in SPARQL itself, made of
// steps that the engine gets right. Operations on constants are worked out here.

import { prefixes } from "../../../../schemas/ontology/vocabulary.js"
import { type Operand, rewriteArithmetic, type Rules } from "../../../sparql/expressions.js"
import { calculate, isInRange, lexicalForm, literalOf, ONE } from "../../../sparql/numbers.js"
import type { Scanned } from "../../../sparql/tokens.js"
import { outOfRange } from "./literals.js"

/** SPARQL cannot name a value inside an expression, so a fallback repeats its operands, and nesting multiplies that. */
const MAX_ADDED_CHARACTERS = 400_000

const UNCORRECTED =
  "Some of this arithmetic nests too deeply, or draws random values, so the engine's faults with decimals were not corrected: " +
  "a product or quotient may be unbound, and ROUND may be wrong below zero. Compute it in steps with BIND."

const SHIFT = `${ONE}.0`

const edited = (number: string, pattern: string, replacement: string) =>
  `<${prefixes.xsd}decimal>(REPLACE(STR(${number}),"${pattern}","${replacement}"))`
const wholePart = (number: string) => edited(number, "[.].*", "")
const fractionPart = (number: string) => edited(number, "^(-?)[0-9]+", "$1")
const first20Digits = (number: string) => edited(number, "^(-?[0-9.]{21}).*", "$1")

/** Multiplies part by part. Once the product is known to be in range, only a zero can fail a term. */
const product = (a: string, b: string): string => {
  const terms = [
    `${a}*${wholePart(b)}`,
    `${wholePart(a)}*${fractionPart(b)}`,
    `(${fractionPart(a)}*(${fractionPart(b)}*${SHIFT}))/${SHIFT}`
  ]
  return `IF(ABS((1e0*${a})*${b})<1.7e20,${terms.map((term) => `COALESCE(${term},0.0)`).join("+")},1/0)`
}

/** Estimates the whole part in floating point, and divides what remains. */
const quotient = (a: string, b: string): string => {
  const estimate = wholePart(`<${prefixes.xsd}decimal>((1e0*${a})/${b})`)
  return `${estimate}+COALESCE((${a}-COALESCE(${estimate}*${b},0))/${first20Digits(b)},0)`
}

const isWholeAndNotZero = ({ constant }: Operand): boolean =>
  constant !== undefined && constant.units !== 0n && constant.units % ONE === 0n

/** What gives the result where the engine's own operator fails; `undefined` if that cannot fail. */
const fallbackFor = (left: Operand, operator: "*" | "/", right: Operand): (() => string) | undefined => {
  if (left.type === "floating" || right.type === "floating") return undefined
  if (left.type === "integer" && right.type === "integer") return undefined
  const [a, b] = [`(${left.text})`, `(${right.text})`]
  if (operator === "*") return isWholeAndNotZero(left) || isWholeAndNotZero(right) ? undefined : () => product(a, b)
  // Division by a whole number fails only when the result is too small to keep.
  return right.type === "integer" || isWholeAndNotZero(right) ? () => `(${a}-${a})/${b}` : () => quotient(a, b)
}

/** The query in a form whose arithmetic the engine gets right. `warn` hears of what stays wrong. */
export const withSoundArithmetic = (query: Scanned, warn: (warning: string) => void): string => {
  let room = MAX_ADDED_CHARACTERS
  const repeating = (operands: ReadonlyArray<Operand>, write: () => string): string | undefined => {
    const written = operands.reduce((sum, { text }) => sum + text.length, 0)
    const text = written < room && operands.every(({ isRepeatable }) => isRepeatable) ? write() : undefined
    if (text === undefined || text.length - written > room) return void warn(UNCORRECTED)
    room -= text.length - written
    return ` ${text}`
  }

  const operation: Rules["operation"] = (left, operator, right) => {
    const constant = left.constant && right.constant && calculate(left.constant, operator, right.constant)
    if (constant !== undefined) {
      if (!isInRange(constant)) warn(outOfRange(lexicalForm(constant)))
      return { text: ` ${literalOf(constant)}`, constant }
    }
    const fallback = operator === "*" || operator === "/" ? fallbackFor(left, operator, right) : undefined
    const text =
      fallback && repeating([left, right], () => `COALESCE((${left.text})${operator}(${right.text}),${fallback()})`)
    return text === undefined ? undefined : { text }
  }

  // Below zero the engine rounds -2.51 to -2, and -2.5e0 to -3. A random double is never half-way.
  const round: Rules["round"] = (operand) => {
    const { text: x, type, isRepeatable } = operand
    if (type === "integer" || (type === "floating" && !isRepeatable)) return undefined
    return repeating([operand], () => `IF(${x}-FLOOR${x}<0.5,FLOOR${x},CEIL${x})`)
  }

  return rewriteArithmetic(query, { operation, round })
}
