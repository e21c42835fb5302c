import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Rdf, statementName } from "../../layers/rdf/Rdf.js"
import { counted } from "../../schemas/wording.js"
import * as Tool from "./Tool.js"

const description = `Add RDF to the store, from a file or from inline text. It loads all of the document or, after an error, none of it, and replies with the number of triples or quads.
Formats: turtle (.ttl), ntriples (.nt), nquads (.nq), trig (.trig), rdfxml (.rdf .xml .owl), n3 (.n3), jsonld (.jsonld, with its context inline). A file may be gzipped. The document must declare its own prefixes.
It takes no URL: send LOAD <url> with sparql_update.`

export const loadRdf = Tool.make({
  name: "load_rdf",
  title: "Load an RDF document",
  description,
  // Blank nodes are new on each load.
  annotations: { ...Tool.mirrors, idempotentHint: false },
  input: Schema.Struct({
    input: Schema.String.annotations({ description: "The path of an existing file, or the RDF itself" }),
    format: Schema.optional(
      Schema.String.annotations({
        description: "A short name or MIME type. By default the extension decides, then the content, then Turtle"
      })
    ),
    base_iri: Schema.optional(
      Schema.String.annotations({ description: "What relative IRIs resolve against; for a file, its URL by default" })
    ),
    graph: Schema.optional(
      Schema.String.annotations({ description: "The IRI of a named graph to load into, in place of the default graph" })
    )
  }),
  run: ({ base_iri, ...request }) =>
    Effect.gen(function* () {
      const { parsed, inserted, format, notes } = yield* (yield* Rdf).load({ ...request, baseIri: base_iri })
      const repeated = inserted < parsed ? ` ${counted(inserted, "was", "were")} new to the store.` : ""
      return { text: `Loaded ${counted(parsed, statementName(format))}.${repeated}`, notes }
    })
})
