import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Sparql } from "../../layers/query/Sparql.js"
import { counted } from "../../schemas/wording.js"
import * as Tool from "./Tool.js"

const description = `Change the store with SPARQL 1.1 Update: INSERT DATA, DELETE DATA, DELETE/INSERT … WHERE, LOAD, CLEAR, DROP, CREATE, ADD, COPY, MOVE. Operations separated by ";" succeed or fail together, and are on disk before the reply, which counts the quads inserted and deleted.
Predeclared: code: ans: host: rdf: rdfs: xsd: owl:. LOAD takes file:, http: and https: URLs.
Your own triples stay when code is loaded again, even those about loaded nodes. Clearing the default graph also forgets everything that was loaded; to remove one project, use unload.

Example: INSERT { ?f rdfs:comment "needs review" } WHERE { ?f a code:Function ; code:name "parse" }`

export const sparqlUpdate = Tool.make({
  name: "sparql_update",
  title: "Change the graph with SPARQL Update",
  description,
  annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: false, openWorldHint: true },
  input: Schema.Struct({
    update: Schema.String.annotations({ description: "One or more SPARQL Update operations" })
  }),
  run: ({ update }) =>
    Effect.gen(function* () {
      const { inserted, deleted, notes } = yield* (yield* Sparql).update({ update })
      return { text: `Inserted ${counted(inserted, "quad")}, deleted ${counted(deleted, "quad")}.`, notes }
    })
})
