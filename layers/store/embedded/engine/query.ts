import { rdfFormats, resultFormats } from "../../../../schemas/formats.js"
import type { QueryRequest, QueryResult } from "../../GraphStore.js"
import { firstKeyword } from "../../../sparql/tokens.js"
import type { Dataset } from "./Dataset.js"
import { graphTerm, makeRoom, namedTerm } from "./oxigraph.js"
import { withPlan } from "./planning.js"

const datasetOf = ({ defaultGraphs, namedGraphs }: QueryRequest) => ({
  ...(defaultGraphs?.includes("union")
    ? { use_default_graph_as_union: true }
    : { default_graph: defaultGraphs?.map(graphTerm) }),
  named_graphs: namedGraphs?.map(namedTerm)
})

export const query = (dataset: Dataset, request: QueryRequest): QueryResult => {
  const keyword = firstKeyword(request.query)
  const form = /^(CONSTRUCT|DESCRIBE)/.test(keyword) ? "graph" : keyword.startsWith("ASK") ? "boolean" : "solutions"
  const { mediaType } =
    form === "graph" ? rdfFormats[request.graphFormat ?? "ntriples"] : resultFormats[request.resultFormat ?? "json"]
  makeRoom()
  const options = { base_iri: request.baseIri, results_format: mediaType, ...datasetOf(request) }
  const run = (text: string) => dataset.store.query(text, options) as string
  return {
    form,
    body: withPlan(
      dataset,
      request.query,
      { baseIri: request.baseIri, hasOwnDataset: request.defaultGraphs !== undefined },
      run
    )
  }
}
