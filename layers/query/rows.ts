import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { tokens } from "../sparql/tokens.js"
import { type Namespaces, shorten } from "../sparql/names.js"

export const answerFormats = ["json", "table", "csv", "tsv"] as const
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
  first: (count) => [header.join(" | "), ...lines.slice(0, count)].join("\n")
})

/** `body` is in the W3C format of that name, and for a table in JSON. */
export const solutionRows = (body: string, format: AnswerFormat, namespaces: Namespaces): Rows => {
  if (format === "json") return jsonRows(body)
  if (format !== "table") return lineRows(body, 1, format === "csv" ? /["\n]/g : /\n/g)
  const { head, results } = solutionsOf(body)
  const lines = results.bindings.map((row) =>
    head.vars.map((name) => (Object.hasOwn(row, name) ? cell(row[name]!, namespaces) : "")).join(" | ")
  )
  return table(head.vars, lines)
}

/** `body` is N-Triples. */
export const tripleRows = (body: string, format: AnswerFormat, namespaces: Namespaces): Rows => {
  if (format !== "table") return lineRows(body, 0, /\n/g)
  const compact = (line: string): string => {
    const [, subject = "", predicate = "", object = ""] = /^(\S+)\s+(\S+)\s+(.*\S)\s*\.\s*$/s.exec(line) ?? []
    const shortened = (term: string) => {
      const last = [...tokens(term)].at(-1)
      return last?.kind === "iri" ? term.slice(0, last.start) + shorten(last.text.slice(1, -1), namespaces) : term
    }
    return [subject, predicate, object].map(shortened).join(" | ")
  }
  return table(["subject", "predicate", "object"], body.split("\n").filter(Boolean).map(compact))
}
