import type { ResultFormat } from "../../schemas/formats.js"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { inert } from "../../schemas/wording.js"
import type { QueryResult } from "../store/GraphStore.js"
import { tokens } from "../sparql/tokens.js"
import { type Namespaces, shorten } from "../sparql/names.js"

export const answerFormats = ["json", "table", "csv", "tsv", "spreadsheet"] as const
export type AnswerFormat = (typeof answerFormats)[number]

/** A result that can be cut after any row. */
export interface Rows {
  readonly count: number
  /** A valid document of the first rows. */
  readonly first: (count: number) => string
}

type Term =
  | { readonly type: "uri" | "bnode"; readonly value: string }
  | { readonly type: "triple"; readonly value: Readonly<Record<"subject" | "predicate" | "object", Term>> }
  | { readonly type: "literal"; readonly value: string; readonly datatype?: string; readonly "xml:lang"?: string }

interface Solutions {
  readonly head: { readonly vars: ReadonlyArray<string> }
  readonly results: { readonly bindings: ReadonlyArray<Readonly<Record<string, Term>>> }
}

export const solutionsOf = (json: string): Solutions => JSON.parse(json) as Solutions

/** Rows that end in a line feed outside any quotes, after `headers` lines that are always kept. */
const lineRows = (body: string, headers: number, breaks: RegExp): Rows => {
  const ends = [0]
  let isQuoted = false
  for (const { 0: character, index } of body.matchAll(breaks)) {
    if (character === '"') isQuoted = !isQuoted
    else if (!isQuoted) ends.push(index + 1)
  }
  if (ends.at(-1) !== body.length) ends.push(body.length)
  return { count: Math.max(0, ends.length - 1 - headers), first: (count) => body.slice(0, ends[count + headers]) }
}

const jsonRows = (body: string): Rows => {
  const { head, results } = solutionsOf(body)
  const { bindings } = results
  return {
    count: bindings.length,
    first: (count) =>
      count === bindings.length ? body : JSON.stringify({ head, results: { bindings: bindings.slice(0, count) } })
  }
}

const SELF_EVIDENT = /^(string|integer|decimal|double|boolean|dateTime|date)$/
const NEEDS_QUOTES = /^$|^[\s"]|\s$|[|\p{Cc}]/u

const cell = (term: Term, namespaces: Namespaces): string => {
  switch (term.type) {
    case "uri":
      return shorten(term.value, namespaces)
    case "bnode":
      return `_:${term.value}`
    case "triple": {
      const { subject, predicate, object } = term.value
      return `<<( ${[subject, predicate, object].map((part) => cell(part, namespaces)).join(" ")} )>>`
    }
    default: {
      const { value, datatype, "xml:lang": language } = term
      if (language !== undefined) return `${JSON.stringify(value)}@${language}`
      if (datatype !== undefined && !SELF_EVIDENT.test(datatype.replace(prefixes.xsd, ""))) {
        return `${JSON.stringify(value)}^^${shorten(datatype, namespaces)}`
      }
      return NEEDS_QUOTES.test(value) ? JSON.stringify(value) : value
    }
  }
}

const table = (header: ReadonlyArray<string>, lines: ReadonlyArray<string>): Rows => ({
  count: lines.length,
  first: (count) => inert([header.join(" | "), ...lines.slice(0, count)].join("\n"))
})

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i
/** Spreadsheets skip leading space, and some take the full-width forms of these signs too. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/

/** An apostrophe makes text of what would be a formula. Quotes also cover the other separators that locales use. */
const spreadsheetCell = (value: string): string => {
  const text = inert(FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value)
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

const spreadsheet = (header: ReadonlyArray<string>, rows: ReadonlyArray<ReadonlyArray<string>>): Rows => {
  const lines = [header, ...rows].map((cells) => `${cells.map(spreadsheetCell).join(",")}\r\n`)
  return { count: rows.length, first: (count) => lines.slice(0, count + 1).join("") }
}

const plainValue = (term: Term | undefined, namespaces: Namespaces): string =>
  term === undefined ? "" : term.type === "triple" || term.type === "bnode" ? cell(term, namespaces) : term.value

/** `body` is in the W3C format of that name, and for a table or a spreadsheet in JSON. */
export const solutionRows = (body: string, format: AnswerFormat, namespaces: Namespaces): Rows => {
  if (format === "json") return jsonRows(body)
  if (format === "csv" || format === "tsv") return lineRows(body, 1, format === "csv" ? /["\n]/g : /\n/g)
  const { head, results } = solutionsOf(body)
  if (format === "spreadsheet") {
    const valuesOf = (row: Record<string, Term>) =>
      head.vars.map((name) => plainValue(Object.hasOwn(row, name) ? row[name] : undefined, namespaces))
    return spreadsheet(head.vars, results.bindings.map(valuesOf))
  }
  const lines = results.bindings.map((row) =>
    head.vars.map((name) => (Object.hasOwn(row, name) ? cell(row[name]!, namespaces) : "")).join(" | ")
  )
  return table(head.vars, lines)
}

/** `body` is N-Triples. */
export const tripleRows = (body: string, format: AnswerFormat, namespaces: Namespaces): Rows => {
  if (format !== "table" && format !== "spreadsheet") return lineRows(body, 0, /\n/g)
  const header = ["subject", "predicate", "object"]
  const triples = body
    .split("\n")
    .filter(Boolean)
    .map((line) => /^(\S+)\s+(\S+)\s+(.*\S)\s*\.\s*$/s.exec(line)?.slice(1) ?? [])
  if (format === "spreadsheet") return spreadsheet(header, triples)
  const shortened = (term: string) => {
    const last = [...tokens(term)].at(-1)
    return last?.kind === "iri" ? term.slice(0, last.start) + shorten(last.text.slice(1, -1), namespaces) : term
  }
  return table(
    header,
    triples.map((terms) => terms.map(shortened).join(" | "))
  )
}

/** The names of the variables that some solution leaves unbound. CSV writes an empty string the same way. */
export const unboundIn = ({ body, form }: QueryResult, format: ResultFormat): ReadonlySet<string> => {
  if (form !== "solutions") return new Set()
  if (format === "json") {
    const { head, results } = solutionsOf(body)
    return new Set(head.vars.filter((name) => results.bindings.some((row) => !Object.hasOwn(row, name))))
  }
  if (format === "xml") {
    const count = (tag: string) => body.split(tag).length
    const names = Array.from(body.matchAll(/<variable name="([^"]*)"/g), ([, name]) => name!)
    return new Set(names.filter((name) => count(`<binding name="${name}"`) < count("</result>")))
  }
  const [names = [], ...rows] = (format === "csv" ? body.replace(/"[^"]*"/g, "text") : body)
    .split(/\r?\n/)
    .slice(0, -1)
    .map((line) => line.split(format === "csv" ? "," : "\t"))
  return new Set(names.filter((_, at) => rows.some((cells) => cells[at] === "")).map((name) => name.replace("?", "")))
}
