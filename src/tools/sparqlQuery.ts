import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { answerFormats } from "../../layers/query/rows.js"
import { Sparql } from "../../layers/query/Sparql.js"
import * as Tool from "./Tool.js"

const description = `Runs a read-only SPARQL 1.1 query over the loaded code, git history, Ansible and RDF. Prefer it to grep and git log for counts, rankings and joins. SELECT gives results JSON (format "table" is far shorter), CONSTRUCT and DESCRIBE N-Triples, ASK true or false. Pattern order does not matter.
Predeclared: code: ans: host: rdf: rdfs: xsd: owl:. describe_schema lists every term.
code: Module Function Class Trait Enum Field Constant have name qualifiedName signature docstring startLine isTest, and links calls references contains extends overrides importsModule
code:Commit: shortHash authorName commitDate message hasChange → changeType filePath affectsModule
host:Host: host:hostName ans:memberOf ans:hasVariable; ans:Play Task Role: name module hasTask usesRole
SELECT ?caller ?path { ?f code:name "parse" . ?c code:calls ?f ; code:name ?caller ; code:definedIn/code:relativePath ?path }`

export const sparqlQuery = Tool.make({
  name: "sparql_query",
  title: "Query the graph with SPARQL",
  description,
  annotations: Tool.reads,
  input: Schema.Struct({
    query: Schema.String.annotations({ description: "A SELECT, ASK, CONSTRUCT or DESCRIBE query" }),
    default_graph: Schema.optional(
      Schema.String.annotations({
        description: 'A named graph to query instead, or "union" for all'
      })
    ),
    format: Schema.optional(
      Schema.Literal(...answerFormats).annotations({
        description: "json by default; spreadsheet is CSV in which no cell is a formula"
      })
    )
  }),
  run: ({ query, default_graph, format }) =>
    Effect.flatMap(Sparql, (sparql) => sparql.answer({ query, defaultGraph: default_graph, format }))
})
