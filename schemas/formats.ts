export const rdfFormats = {
  turtle: { mediaType: "text/turtle", extensions: [".ttl"], holdsGraphs: false },
  ntriples: { mediaType: "application/n-triples", extensions: [".nt"], holdsGraphs: false },
  nquads: { mediaType: "application/n-quads", extensions: [".nq"], holdsGraphs: true },
  trig: { mediaType: "application/trig", extensions: [".trig"], holdsGraphs: true },
  rdfxml: { mediaType: "application/rdf+xml", extensions: [".rdf", ".xml", ".owl"], holdsGraphs: false },
  n3: { mediaType: "text/n3", extensions: [".n3"], holdsGraphs: false },
  jsonld: { mediaType: "application/ld+json", extensions: [".jsonld"], holdsGraphs: true }
} as const
export type RdfFormat = keyof typeof rdfFormats

export const resultFormats = {
  json: { mediaType: "application/sparql-results+json" },
  xml: { mediaType: "application/sparql-results+xml" },
  csv: { mediaType: "text/csv" },
  tsv: { mediaType: "text/tab-separated-values" }
} as const
export type ResultFormat = keyof typeof resultFormats
