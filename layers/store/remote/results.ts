import type { ResultFormat } from "../../../schemas/formats.js"
import { prefixes } from "../../../schemas/ontology/vocabulary.js"
import { literal } from "../../../schemas/terms.js"

export interface Term {
  readonly type: string
  readonly value: string
  readonly datatype?: string | undefined
  readonly "xml:lang"?: string | undefined
}

export type Solution = Readonly<Record<string, Term | undefined>>

export interface Solutions {
  readonly variables: ReadonlyArray<string>
  readonly rows: ReadonlyArray<Solution>
}

/** A blank node cannot be named in a second request, so the server holds each of ours as an IRI that begins with this. */
export const SKOLEM = "urn:oxigraph-mcp:genid:"

/** A term as the standard writes it today. */
const standard = ({ datatype, type, value, "xml:lang": language }: Term): Term => {
  if (type === "bnode") return { type, value: `server${value.replace(/\W/g, "")}` }
  if (type === "uri")
    return value.startsWith(SKOLEM) ? { type: "bnode", value: value.slice(SKOLEM.length) } : { type, value }
  if (type === "triple") return { type, value }
  const text = datatype === `${prefixes.xsd}boolean` ? String(value === "1" || value === "true") : value
  return {
    type: "literal",
    value: text,
    ...(language ? { "xml:lang": language } : datatype && datatype !== `${prefixes.xsd}string` ? { datatype } : {})
  }
}

/** Throws if the text is not SPARQL results in JSON. */
export const parseResults = (body: string): Solutions | boolean => {
  const {
    boolean,
    head,
    results
  }: { boolean?: boolean; head: { vars: Array<string> }; results: { bindings: Array<Record<string, Term>> } } =
    JSON.parse(body)
  if (typeof boolean === "boolean") return boolean
  if (head.vars[0] === "__ASK_RETVAL") return results.bindings.length > 0
  const rows = results.bindings.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, term]) => [name, standard(term)]))
  )
  return { variables: head.vars, rows }
}

/** In N-Triples; empty where unbound. */
export const spelled = (term: Term | undefined): string => {
  if (term?.type !== "literal")
    return term === undefined ? "" : term.type === "uri" ? `<${term.value}>` : `_:${term.value}`
  return literal(term.value) + (term["xml:lang"] ? `@${term["xml:lang"]}` : term.datatype ? `^^<${term.datatype}>` : "")
}

const csvCell = (term: Term | undefined): string => {
  const text = term?.type === "bnode" ? spelled(term) : (term?.value ?? "")
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

const escaped = (text: string): string => text.replace(/[<>&"\r]/g, (character) => `&#${character.charCodeAt(0)};`)

const xmlBinding = (name: string, { type, value, ...attributes }: Term): string => {
  const written = Object.entries(attributes).map(([key, text]) => ` ${key}="${escaped(text ?? "")}"`)
  return `<binding name="${escaped(name)}"><${type}${written.join("")}>${escaped(value)}</${type}></binding>`
}

const xml = (content: string) =>
  `<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#">${content}</sparql>`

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
        spelled,
        "\t",
        "\n"
      )
    case "xml": {
      const body = rows.map(
        (row) =>
          `<result>${Object.entries(row)
            .map(([name, term]) => xmlBinding(name, term!))
            .join("")}</result>`
      )
      return xml(
        `<head>${variables.map((name) => `<variable name="${escaped(name)}"/>`).join("")}</head><results>${body.join("")}</results>`
      )
    }
  }
}
