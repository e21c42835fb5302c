/** Sent with the reply to `initialize`, so this module imports nothing. Some clients cut it at 2,048 characters. */
export const instructions = `A persistent RDF graph of a project's source code (Rust, Python, TypeScript, JavaScript, Vue, Svelte, Go, Java), git history and Ansible. The first question loads the project, and the graph then follows edits. Prefer these tools to grep and to reading whole files; grep is for strings, comments and files that are not code.

1. Start with explore: no query for a map, or a path, a symbol, "GET /users/{id}", an environment variable or a few words.
2. Where is X defined? find_symbol. Where is it used? find_references. Who calls it, what does it call, how does A reach B? trace_calls. What may my change break? change_impact.
3. Counts, rankings, joins: sparql_query, with format "table". It loads nothing; describe_schema says what is loaded.

Prefixes code: ans: host: rdf: rdfs: xsd: owl: are predeclared, and all that is loaded is in the default graph.
Code: a code:Function (methods too), Class, Trait, Enum, Field or Module has code:name, qualifiedName, signature, docstring, startLine. Its file is code:definedIn/code:relativePath. Links: code:calls, references, contains, hasFunction, extends, implementsTrait, overrides, importsModule, requests, readsEnvironment. code:calls holds only proven targets; other callees' names are in code:callsUnresolved. A code:Route has code:httpMethod, routePath, handledBy.
History: a code:Commit has code:shortHash, authorName, commitDate, message, and code:hasChange to a FileChange with code:filePath and code:affectsModule.
Ansible: a host:Host has host:hostName, ans:memberOf, ans:effectiveVariable (ans:variableName, ans:variableValue). A Play has ans:targets, usesRole, hasTask; a Task has ans:module, name, sourceFile.

SELECT ?caller ?path { ?f code:name "parse" . ?c code:calls ?f ; code:name ?caller ; code:definedIn/code:relativePath ?path }

A second text block holds hints and says what was cut. For another folder, or Ansible, call the load_ tools, listed or not, or run "oxigraph-mcp load <folder>".`
