import { LimitExceeded, ParseError, SparqlError, SparqlSyntaxError, StoreError } from "../../schemas/errors.js"
import type { Fault } from "./embedded/engine/Engine.js"
import type { WriteFailure } from "./GraphStore.js"

export const storeFailure = ({ kind, message }: Fault): StoreError =>
  kind === "rejected"
    ? new StoreError({ reason: message })
    : new StoreError({
        reason: `The engine stopped: ${message}`,
        advice:
          "Nothing was changed, and the next request gets a new engine. The usual causes are very deep nesting and a result too large for memory."
      })

export const writeFailure = (fault: Fault): WriteFailure =>
  fault.kind === "limit"
    ? new LimitExceeded({
        subject: "The store, with this write,",
        limit: fault.message,
        advice: "Nothing was changed. Load less, remove what is not needed, or use a server through OXIGRAPH_STORE_URL."
      })
    : storeFailure(fault)

/** The engine's rejection of the query or update `text`. */
export const sparqlFailure = (text: string, message: string): SparqlSyntaxError | SparqlError => {
  const [, line, column, reason] = /^error at (\d+):(\d+): (.*)/s.exec(message) ?? []
  return reason === undefined
    ? new SparqlError({ reason: message })
    : new SparqlSyntaxError({ text, line: Number(line), column: Number(column), reason })
}

const POSITION = /^Parser error (?:at|between) line (\d+) (?:between columns|column) (\d+)[^:]*: (.*)/s

/** The engine's rejection of a document. */
export const parseFailure = (file: string, message: string): ParseError => {
  if (message.includes("No LoadDocumentCallback")) {
    const reason =
      "its @context or @import names a URL, and contexts are never fetched. Inline it: put the context's own object in place of the URL"
    return new ParseError({ file, reason })
  }
  const [, line, column, reason] = POSITION.exec(message) ?? []
  return reason === undefined
    ? new ParseError({ file, reason: message })
    : new ParseError({ file, line: Number(line), column: Number(column), reason })
}
