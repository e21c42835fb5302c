import { rdfFormats, resultFormats } from "../../../../schemas/formats.js"
import type { QueryRequest, QueryResult } from "../../GraphStore.js"
import { withNotes } from "../../notes.js"
import { firstKeyword } from "../../../sparql/tokens.js"
import { serialised } from "../../solutions.js"
import { soundRdfXml, soundResultsXml } from "../../xml.js"
import type { Dataset } from "./Dataset.js"
import { evaluate } from "./evaluate.js"
import { makeRoom } from "./oxigraph.js"

/** The engine quotes a literal inside a triple term, and not the cell around it. Such results are written here. */
const soundCsv = (run: (mediaType: string) => string): string => {
  const csv = run(resultFormats.csv.mediaType)
  if (!csv.includes(' "') || !csv.replace(/(?<=[,\n])(?:"[^"]*")+/g, "").includes('"')) return csv
  const { head, results } = JSON.parse(run(resultFormats.json.mediaType))
  return serialised({ variables: head.vars, rows: results.bindings }, "csv")
}

export const query = (dataset: Dataset, request: QueryRequest): QueryResult => {
  const keyword = firstKeyword(request.query)
  const form = /^(CONSTRUCT|DESCRIBE)/.test(keyword) ? "graph" : keyword.startsWith("ASK") ? "boolean" : "solutions"
  const { mediaType } =
    form === "graph" ? rdfFormats[request.graphFormat ?? "ntriples"] : resultFormats[request.resultFormat ?? "json"]
  makeRoom()
  const { result, notes } = evaluate(dataset, request, (text, options) => {
    const run = (results_format: string) => dataset.store.query(text, { ...options, results_format }) as string
    if (mediaType === resultFormats.xml.mediaType) return soundResultsXml(run(mediaType))
    if (mediaType === resultFormats.csv.mediaType) return soundCsv(run)
    if (mediaType !== rdfFormats.rdfxml.mediaType) return run(mediaType)
    return soundRdfXml(
      () => run(mediaType),
      () => run(rdfFormats.ntriples.mediaType).split("\n")
    )
  })
  return withNotes({ form, body: result } as const, notes)
}
