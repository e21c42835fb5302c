import { rdfFormats, resultFormats } from "../../../schemas/formats.js"
import type { QueryRequest, QueryResult } from "../GraphStore.js"
import { firstKeyword } from "../syntax/tokens.js"
import { graphTerm, makeRoom, namedTerm, type Store } from "./oxigraph.js"

const datasetOf = ({ defaultGraphs, namedGraphs }: QueryRequest) => ({
  ...(defaultGraphs?.includes("union")
    ? { use_default_graph_as_union: true }
    : { default_graph: defaultGraphs?.map(graphTerm) }),
  named_graphs: namedGraphs?.map(namedTerm)
})

export const query = (store: Store, request: QueryRequest): QueryResult => {
  const keyword = firstKeyword(request.query)
  const form = /^(CONSTRUCT|DESCRIBE)/.test(keyword) ? "graph" : keyword.startsWith("ASK") ? "boolean" : "solutions"
  const { mediaType } =
    form === "graph" ? rdfFormats[request.graphFormat ?? "ntriples"] : resultFormats[request.resultFormat ?? "json"]
  makeRoom()
  const body = store.query(request.query, { base_iri: request.baseIri, results_format: mediaType, ...datasetOf(request) })
  return { form, body: body as string }
}
