/** Sent with the reply to `initialize`, so this module imports nothing. Some clients cut it at 2,048 characters. */
export const instructions = `A persistent RDF graph of a project's source code (Rust, Python, TypeScript, JavaScript), git history and Ansible. What is loaded follows the disk and outlasts restarts, so load once.

1. describe_schema says what is loaded. If nothing is: load_code, load_git_history, load_ansible, each with the project's path.
2. Where is X defined? find_symbol. Where is it used? find_references. Who calls it, what does it call, how does A reach B? trace_calls. What may my change break? change_impact.
3. Anything else: sparql_query, with format "table" for short replies. Pattern order does not matter.

Prefixes code: ans: host: rdf: rdfs: xsd: owl: are predeclared, and all that is loaded is in the default graph.
Code: a code:Function (methods too), Class, Trait, Enum, Field or Module has code:name, qualifiedName, signature, docstring, startLine. Its file is code:definedIn/code:relativePath. Links: code:calls, references, contains, hasFunction, extends, implementsTrait, overrides, importsModule. code:calls holds only proven targets; other callees' names are in code:callsUnresolved.
History: a code:Commit has code:shortHash, authorName, commitDate, message, and code:hasChange to a FileChange with code:filePath and code:affectsModule. With symbols: true, code:changesFunction.
Ansible: a host:Host has host:hostName, ans:memberOf, ans:effectiveVariable (ans:variableName, ans:variableValue). A Play has ans:targets, usesRole, hasTask; a Task has ans:module, name, sourceFile.

SELECT ?caller ?path { ?f code:name "parse" . ?c code:calls ?f ; code:name ?caller ; code:definedIn/code:relativePath ?path }

A second text block holds hints and says what was cut. Your own triples (sparql_update, load_rdf) survive reloads.`
