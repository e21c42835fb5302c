// The engine keeps the value of a number, boolean, date or duration, and not how it was written. These notes say
// where that changes a user's literals.

import type { RdfFormat } from "../../../../schemas/formats.js"
import { rdfFormats } from "../../../../schemas/formats.js"
import { prefixes } from "../../../../schemas/ontology/vocabulary.js"
import { literal } from "../../../../schemas/terms.js"
import { bounded, counted } from "../../../../schemas/wording.js"
import { type TypedLiteral, typedLiterals } from "../../../sparql/literals.js"
import { iriOf, namespacesOf } from "../../../sparql/names.js"
import { isInRange, NUMBER_RANGE, parseExact } from "../../../sparql/numbers.js"
import type { Token } from "../../../sparql/tokens.js"
import { isTrap, literalsIn, type Store, withScratch } from "./oxigraph.js"
import { rows } from "./quads.js"

const INTEGER_TYPES = `byte short int long unsignedByte unsignedShort unsignedInt unsignedLong
  positiveInteger negativeInteger nonPositiveInteger nonNegativeInteger`.split(/\s+/)

/** The datatypes that the engine replaces, each with its replacement. */
const REPLACED = new Map([
  ...INTEGER_TYPES.map((name) => [prefixes.xsd + name, "xsd:integer"] as const),
  [`${prefixes.xsd}dateTimeStamp`, "xsd:dateTime"]
])

const MAX_EXAMPLES = 8
const KEEPS_VALUES = "The engine keeps a literal's value, and not its spelling or a derived datatype."

const short = (datatype: string): string => datatype.replace(prefixes.xsd, "xsd:")
const shown = ({ value, datatype }: TypedLiteral): string => `${literal(value.slice(0, 60))}^^${short(datatype)}`

export const outOfRange = (number: string): string =>
  `${number.slice(0, 60)} is out of the engine's range (${NUMBER_RANGE}). It is kept as written, but arithmetic on it is unbound, and a comparison with it fails. Cast its text to xsd:double.`

const isOutOfRange = ({ value, datatype }: TypedLiteral): boolean => {
  const isInteger = datatype === `${prefixes.xsd}integer` || REPLACED.get(datatype) === "xsd:integer"
  if (value.length < 19 || !/^[+-]?\d*(\.\d*)?$/.test(value)) return false
  if (!isInteger && datatype !== `${prefixes.xsd}decimal`) return false
  const number = parseExact(value)
  return number === undefined || !isInRange({ ...number, isInteger })
}

const rangeNotes = (literals: ReadonlyArray<TypedLiteral>): Array<string> =>
  literals
    .filter(isOutOfRange)
    .slice(0, 1)
    .map(({ value }) => outOfRange(value))

const mayBeRewritten = ({ value, datatype }: TypedLiteral): boolean =>
  datatype.startsWith(prefixes.xsd) &&
  datatype !== `${prefixes.xsd}string` &&
  !(datatype === `${prefixes.xsd}integer` && /^(0|-?[1-9]\d{0,17})$/.test(value))

/** Each literal that the engine changes, with what it becomes. The engine itself is asked. */
const rewritten = (literals: ReadonlyArray<TypedLiteral>): Array<readonly [TypedLiteral, TypedLiteral]> =>
  withScratch((scratch) => {
    const lines = literals.map(({ value, datatype }, at) => `<n:${at}> <n:> ${literal(value)}^^<${datatype}> .\n`)
    scratch.load(lines.join(""), { format: "nt", lenient: true })
    const changes: Array<readonly [TypedLiteral, TypedLiteral]> = []
    for (const [subject, object] of rows(scratch, "SELECT ?s ?o { ?s ?p ?o }")) {
      const before = literals[parseInt(subject!.slice(3))]!
      const [, value = "", datatype = ""] = /^(".*")\^\^<(.*)>$/s.exec(object!) ?? []
      const after = { value: String(JSON.parse(value)), datatype }
      if (after.value !== before.value || after.datatype !== before.datatype) changes.push([before, after])
    }
    return changes
  })

/** What the store makes of literals that are written to it, with one example for each datatype. */
export const notesOnStoring = (literals: Iterable<TypedLiteral>): Array<string> => {
  const distinct = new Map<string, TypedLiteral>()
  for (const each of literals) if (mayBeRewritten(each)) distinct.set(`${each.datatype} ${each.value}`, each)
  if (distinct.size === 0) return []
  const changes = rewritten([...distinct.values()])
  const examples = new Map(changes.map(([from, to]) => [from.datatype, `${shown(from)} became ${shown(to)}`]))
  const summary = `${KEEPS_VALUES} It rewrote ${counted(changes.length, "literal")}, and those of equal value are now one: ${bounded([...examples.values()].sort(), MAX_EXAMPLES).join("; ")}.`
  return [...(changes.length === 0 ? [] : [summary]), ...rangeNotes([...distinct.values()])]
}

/** A query that names a replaced datatype, or a number out of range, does not mean what it says. */
export const notesOnReading = (tokens: ReadonlyArray<Token>): Array<string> => {
  const namespaces = namespacesOf(tokens)
  const named = tokens.flatMap(
    ({ kind, text }) => ((kind === "name" || kind === "iri") && iriOf(text, namespaces)) || []
  )
  const replaced = [...new Set(named)]
    .filter((iri) => REPLACED.has(iri))
    .map((iri) => `${short(iri)} as ${REPLACED.get(iri)}`)
  return [
    ...(replaced.length === 0 ? [] : [`The engine keeps and reads a literal of ${replaced.join(", ")}.`]),
    ...rangeNotes([...typedLiterals(tokens)])
  ]
}

/** Seeing literals as written takes a second, slower parse, so only the start of a large document gets it. */
export const SAMPLE_BYTES = 2 ** 20

const HAS_TYPED_LITERAL = `ASK { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } }
  FILTER(isTriple(?o) || DATATYPE(?o) != <${prefixes.xsd}string> && STRSTARTS(STR(DATATYPE(?o)), "${prefixes.xsd}")) }`

/** `notesOnStoring` for a document that has been parsed into `parsed`, and begins with the bytes `sample`. */
export const notesOnDocument = (
  parsed: Store,
  sample: { readonly pieces: ReadonlyArray<Uint8Array>; readonly isWhole: boolean },
  { format, baseIri }: { readonly format: RdfFormat; readonly baseIri: string | undefined }
): Array<string> => {
  if (parsed.query(HAS_TYPED_LITERAL) !== true) return []
  const literals: Array<TypedLiteral> = []
  try {
    for (const each of literalsIn(sample.pieces, rdfFormats[format].mediaType, baseIri)) literals.push(each)
  } catch (thrown) {
    // A sample may end in the middle of a statement.
    if (isTrap(thrown)) throw thrown
  }
  const unchecked = `Only the first ${SAMPLE_BYTES / 2 ** 20} MiB was checked for literals that the engine rewrites: it keeps "05"^^xsd:int, like any spelling or derived datatype, as "5"^^xsd:integer.`
  return [...notesOnStoring(literals), ...(sample.isWhole ? [] : [unchecked])]
}
