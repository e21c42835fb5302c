import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Rdf, statementName } from "../../layers/rdf/Rdf.js"
import { counted } from "../../schemas/wording.js"
import * as Tool from "./Tool.js"

const description = `Serialise the store, or one graph of it, as RDF. With a path it writes that file atomically and replies with a count; without one it replies with the text, cut to the size limit.
Formats: nquads, trig and jsonld hold every graph; turtle, ntriples, rdfxml and n3 hold one, the default graph unless another is named. To export the result of a pattern, use CONSTRUCT with sparql_query.`

export const exportRdf = Tool.make({
  name: "export_rdf",
  title: "Export RDF",
  description,
  annotations: { ...Tool.mirrors, destructiveHint: true },
  input: Schema.Struct({
    path: Schema.optional(Schema.String.annotations({ description: "The file to write; gzipped if it ends in .gz" })),
    format: Schema.optional(
      Schema.String.annotations({
        description: "A short name or MIME type. By default the path's extension decides, then N-Quads or N-Triples"
      })
    ),
    graph: Schema.optional(
      Schema.String.annotations({ description: 'The IRI of the one graph to export, or "default"' })
    ),
    overwrite: Schema.optional(Schema.Boolean.annotations({ description: "Replace the file if it exists" }))
  }),
  writes: ({ path }) => path !== undefined,
  run: ({ path, ...request }) =>
    Effect.gen(function* () {
      const rdf = yield* Rdf
      if (path === undefined) return yield* rdf.show(request)
      const saved = yield* rdf.save({ path, ...request })
      const statements = counted(saved.statements, statementName(saved.format))
      return { text: `Wrote ${statements} to ${saved.path} as ${saved.format}.`, notes: saved.notes }
    })
})
