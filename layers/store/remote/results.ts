import { prefixes } from "../../../schemas/ontology/vocabulary.js"
import type { Solutions, Term } from "../solutions.js"

/** A blank node cannot be named in a second request, so the server holds each of ours as an IRI that begins with this. */
export const SKOLEM = "urn:oxigraph-mcp:genid:"

/** A term as the standard writes it today. */
const normalised = (term: Term): Term => {
  if (term.type === "triple") {
    const { subject, predicate, object } = term.value
    return {
      type: "triple",
      value: { subject: normalised(subject), predicate: normalised(predicate), object: normalised(object) }
    }
  }
  const { datatype, type, value, "xml:lang": language, "its:dir": direction } = term
  if (type === "bnode") return { type, value: `server${value.replace(/\W/g, "")}` }
  if (type === "uri")
    return value.startsWith(SKOLEM) ? { type: "bnode", value: value.slice(SKOLEM.length) } : { type, value }
  const text = datatype === `${prefixes.xsd}boolean` ? String(value === "1" || value === "true") : value
  return {
    type: "literal",
    value: text,
    ...(language
      ? { "xml:lang": language, ...(direction && { "its:dir": direction }) }
      : datatype && datatype !== `${prefixes.xsd}string`
        ? { datatype }
        : {})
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
    Object.fromEntries(Object.entries(row).map(([name, term]) => [name, normalised(term)]))
  )
  return { variables: head.vars, rows }
}
