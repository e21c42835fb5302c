import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { answerFormats } from "../../layers/query/rows.js"
import { Sparql } from "../../layers/query/Sparql.js"
import * as Tool from "./Tool.js"

const description = `Run a read-only SPARQL 1.1 query over the loaded code, git history, Ansible and RDF. SELECT gives SPARQL results JSON (format "table" is far shorter), CONSTRUCT and DESCRIBE N-Triples, ASK true or false. A long result is cut at a row, and a second block says so. Pattern order does not matter.
Predeclared: code: ans: host: rdf: rdfs: xsd: owl:. Loaders write to the default graph. describe_schema lists every term.

code: classes Project Module Function (methods too) Class Trait Enum TypeAlias Constant Import Dependency Commit FileChange
- literals: name qualifiedName signature docstring visibility startLine endLine isTest parameter returnType hasField implements importPath callsUnresolved; a file Module has relativePath, language
- links: definedIn (→ file Module) hasFunction (Module, Class →) calls overrides extends hasImport importsModule hasDependency
- Commit: shortHash authorName commitDate message parentCommit hasChange → FileChange: changeType filePath affectsModule
host:Host: host:hostName ans:memberOf ans:hasVariable (→ ans:variableName ans:variableValue)
ans: classes HostGroup Playbook Play Task Role Handler; name sourceFile module hasHost hasPlay hasTask usesRole dependsOn

Callers of a function:
SELECT ?caller ?path ?line { ?f code:name "parse" . ?c code:calls ?f ; code:name ?caller ; code:startLine ?line ; code:definedIn/code:relativePath ?path }
Most changed files:
SELECT ?path (COUNT(*) AS ?n) { ?c code:hasChange/code:filePath ?path } GROUP BY ?path ORDER BY DESC(?n) LIMIT 10`

export const sparqlQuery = Tool.make({
  name: "sparql_query",
  title: "Query the graph with SPARQL",
  description,
  annotations: Tool.reads,
  input: Schema.Struct({
    query: Schema.String.annotations({ description: "A SELECT, ASK, CONSTRUCT or DESCRIBE query" }),
    default_graph: Schema.optional(
      Schema.String.annotations({
        description: 'The IRI of a named graph to query as the default graph, or "union" for all graphs together'
      })
    ),
    format: Schema.optional(
      Schema.Literal(...answerFormats).annotations({
        description:
          "json (the default), table (compact, with prefixed names), the W3C's csv or tsv for SELECT, or spreadsheet (CSV in which no cell is a formula)"
      })
    )
  }),
  run: ({ query, default_graph, format }) =>
    Effect.flatMap(Sparql, (sparql) => sparql.answer({ query, defaultGraph: default_graph, format }))
})
