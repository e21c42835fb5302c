// Solutions as SPARQL's JSON format gives them, and their serialisation in each result format.

import type { ResultFormat } from "../../schemas/formats.js"
import { literal } from "../../schemas/terms.js"
import { soundResultsXml } from "./xml.js"

interface SimpleTerm {
  readonly type: "uri" | "bnode" | "literal"
  readonly value: string
  readonly datatype?: string | undefined
  readonly "xml:lang"?: string | undefined
  readonly "its:dir"?: string | undefined
}

const POSITIONS = ["subject", "predicate", "object"] as const

interface TripleTerm {
  readonly type: "triple"
  readonly value: Readonly<Record<(typeof POSITIONS)[number], Term>>
}

export type Term = SimpleTerm | TripleTerm

/** The IRI or the lexical form of a term that one of our own patterns matched. */
export const textOf = (term: Term | undefined): string =>
  term?.type === "triple" ? toNTriples(term) : (term?.value ?? "")

export type Solution = Readonly<Record<string, Term | undefined>>

export interface Solutions {
  readonly variables: ReadonlyArray<string>
  readonly rows: ReadonlyArray<Solution>
}

/** In N-Triples; empty where unbound. */
export const toNTriples = (term: Term | undefined): string => {
  if (term === undefined) return ""
  if (term.type === "triple")
    return `<<( ${POSITIONS.map((position) => toNTriples(term.value[position])).join(" ")} )>>`
  const { type, value, datatype, "xml:lang": language, "its:dir": direction } = term
  if (type !== "literal") return type === "uri" ? `<${value}>` : `_:${value}`
  if (language) return `${literal(value)}@${language}${direction ? `--${direction}` : ""}`
  return literal(value) + (datatype ? `^^<${datatype}>` : "")
}

const csvText = (term: Term): string => {
  if (term.type === "triple") return POSITIONS.map((position) => csvText(term.value[position])).join(" ")
  return term.type === "bnode" ? toNTriples(term) : term.value
}

const csvCell = (term: Term | undefined): string => {
  const text = term === undefined ? "" : csvText(term)
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

const escaped = (text: string): string => text.replace(/[<>&"\r]/g, (character) => `&#${character.charCodeAt(0)};`)

const xmlTerm = (term: Term): string => {
  if (term.type === "triple") {
    return `<triple>${POSITIONS.map((name) => `<${name}>${xmlTerm(term.value[name])}</${name}>`).join("")}</triple>`
  }
  const { type, value, ...attributes } = term
  const written = Object.entries(attributes).map(([key, text]) => ` ${key}="${escaped(text ?? "")}"`)
  const its = term["its:dir"] ? ' xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"' : ""
  return `<${type}${its}${written.join("")}>${escaped(value)}</${type}>`
}

const xml = (content: string) =>
  soundResultsXml(`<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#">${content}</sparql>`)

/** Throws if the format cannot hold the results. */
export const serialised = (results: Solutions | boolean, format: ResultFormat): string => {
  if (typeof results === "boolean") {
    return format === "json"
      ? JSON.stringify({ head: {}, boolean: results })
      : format === "xml"
        ? xml(`<head></head><boolean>${results}</boolean>`)
        : String(results)
  }
  const { rows, variables } = results
  const table = (head: ReadonlyArray<string>, cell: (term: Term | undefined) => string, between: string, end: string) =>
    [head, ...rows.map((row) => variables.map((name) => cell(row[name])))]
      .map((cells) => cells.join(between) + end)
      .join("")
  switch (format) {
    case "json":
      return JSON.stringify({ head: { vars: variables }, results: { bindings: rows } })
    case "csv":
      return table(variables, csvCell, ",", "\r\n")
    case "tsv":
      return table(
        variables.map((name) => `?${name}`),
        toNTriples,
        "\t",
        "\n"
      )
    case "xml": {
      const body = rows.map(
        (row) =>
          `<result>${Object.entries(row)
            .map(([name, term]) => `<binding name="${escaped(name)}">${xmlTerm(term!)}</binding>`)
            .join("")}</result>`
      )
      return xml(
        `<head>${variables.map((name) => `<variable name="${escaped(name)}"/>`).join("")}</head><results>${body.join("")}</results>`
      )
    }
  }
}
