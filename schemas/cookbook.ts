import type { Topic } from "./ontology/index.js"

export interface Recipe {
  readonly id: string
  readonly topic: Topic
  readonly question: string
  /** What to keep in mind when reading the answer. */
  readonly note?: string
  readonly query: string
}

const recipe = (topic: Topic, id: string, question: string, query: string, note?: string): Recipe => ({
  id,
  topic,
  question,
  query: query.trim().replace(/^ {4}/gm, ""),
  ...(note === undefined ? {} : { note })
})

/** Only calls have `code:callsUnresolved`, so the few that remain are looked for among the unresolved sites. */
const unusedAmong = (definitions: string): string => `
    SELECT ?definition ?path ?line {
      { SELECT ?definition ?path ?line (CONCAT(ENCODE_FOR_URI(?name), " ") AS ?key) {
        ${definitions}
        ?d code:name ?name ; code:qualifiedName ?definition ; code:startLine ?line ; code:definedIn ?file .
        ?file code:relativePath ?path ; code:language ?language .
        FILTER NOT EXISTS {
          ?d code:contains? ?part . ?user code:calls|code:references|code:mayCall|code:resolvesTo ?part
          FILTER(?user != ?d && NOT EXISTS { ?d code:contains ?user })
        }
        FILTER NOT EXISTS { ?caller code:callsUnresolved ?name }
        FILTER NOT EXISTS { ?d a code:Module }
        FILTER(?language != "rust" || NOT EXISTS { ?twin code:name ?name ; code:definedIn/code:language "rust" FILTER(?twin != ?d) })
        FILTER NOT EXISTS { ?d code:overrides|code:redeclares|code:decorator ?reason }
        FILTER(?language != "go" || NOT EXISTS { ?d a code:Field ; code:signature ?embedded FILTER(!CONTAINS(?embedded, " ")) })
        FILTER NOT EXISTS { ?test code:contains* ?d ; code:isTest [] }
        FILTER NOT EXISTS { ?outer code:contains ?d ; a code:Function FILTER(CONTAINS(?language, "script")) }
        FILTER(!REGEX(?name, IF(?language = "rust", "^(main$|_)", IF(?language = "go", "^(main|init|_)$", "^_.*_$"))) && !REGEX(?path, "(^|/)(tests?|fuzz)/"))
      } }
      FILTER NOT EXISTS {
        [] code:sites ?sites FILTER(CONTAINS(?sites, CONCAT("\\n.", ?key)) || CONTAINS(?sites, CONCAT("\\n?", ?key)))
      }
    } ORDER BY ?path ?line`

/** One step from a play towards what it runs. */
const RUNS = "(ans:usesRole|ans:dependsOn|ans:hasTask|ans:hasHandler|ans:includes|ans:rendersTemplate)"

/** Queries worth asking. `describe_schema`, the resource, the explorer and the docs all show these. */
export const cookbook: ReadonlyArray<Recipe> = [
  recipe(
    "code",
    "callers",
    "Who calls a function?",
    `
    SELECT ?caller ?path ?line {
      ?f code:name "parse" .
      ?c code:calls ?f ; code:qualifiedName ?caller ; code:startLine ?line ; code:definedIn/code:relativePath ?path
    } ORDER BY ?path ?line`
  ),
  recipe(
    "code",
    "outline",
    "What does a file define?",
    `
    SELECT ?line ?signature {
      ?d code:definedIn/code:relativePath "src/main.py" ; code:signature ?signature ; code:startLine ?line
    } ORDER BY ?line`
  ),
  recipe(
    "code",
    "writers",
    "What assigns to a field?",
    `
    SELECT ?writer ?path {
      ?owner code:name "Square" ; code:contains ?field . ?field code:name "side" .
      ?w code:writes ?field ; code:qualifiedName ?writer ; code:definedIn?/code:relativePath ?path
    } ORDER BY ?writer`,
    "code:references has every use that is not a call. find_references gives the lines."
  ),
  recipe(
    "code",
    "most-called",
    "Which functions have the most callers?",
    `
    SELECT ?function (COUNT(?c) AS ?callers) { ?c code:calls ?f . ?f code:qualifiedName ?function }
    GROUP BY ?f ?function ORDER BY DESC(?callers) ?function LIMIT 20`
  ),
  recipe(
    "code",
    "longest",
    "Which functions are the longest?",
    `
    SELECT ?function (?end - ?start + 1 AS ?lines) {
      ?f a code:Function ; code:qualifiedName ?function ; code:startLine ?start ; code:endLine ?end
    } ORDER BY DESC(?lines) ?function LIMIT 20`
  ),
  recipe(
    "code",
    "dead-code",
    "Which private definitions does nothing use?",
    unusedAmong(`?d code:visibility ?visibility FILTER(?visibility IN ("private", "crate", "restricted"))`),
    "Left out: tests, fuzz targets, what is decorated or overrides something, what shares its name with an unresolved use or, in Rust, with another definition (cfg may choose between them), JavaScript's nested functions, and Go's embedded fields. Before you delete one, ask find_references, which also searches strings and says which files were not read."
  ),
  recipe(
    "code",
    "unused-public",
    "Which public definitions does nothing in the project use or import?",
    unusedAmong(`?d code:visibility "public" . ?module code:contains ?d ; code:relativePath [] .`),
    "In an application these are dead code, unless a framework finds them by name; in a library they may be its interface. Members of types are left out, and so is all that the query above leaves out."
  ),
  recipe(
    "code",
    "untested",
    "Which public functions does no test call directly?",
    `
    SELECT ?function ?path {
      ?f a code:Function ; code:visibility "public" ; code:qualifiedName ?function ; code:definedIn ?file .
      ?file code:relativePath ?path .
      FILTER NOT EXISTS { ?file code:isTest [] }
      FILTER NOT EXISTS { ?f code:isTest [] }
      FILTER NOT EXISTS { ?test code:calls ?f ; code:definedIn?/code:isTest [] }
    } ORDER BY ?function`
  ),
  recipe(
    "code",
    "import-cycles",
    "Which imports are part of a cycle at run time?",
    `
    SELECT ?importer ?imported {
      ?a code:importsAtRunTime ?b ; code:relativePath ?importer . ?b code:relativePath ?imported .
      FILTER EXISTS { ?b code:importsAtRunTime+ ?a }
    } ORDER BY ?importer ?imported`,
    "Cycles of any length. Type-only imports are left out; an import inside a function counts. code:importsModule has them all."
  ),
  recipe(
    "code",
    "importers",
    "Which files import a file?",
    `
    SELECT ?importer { ?m code:importsModule/code:relativePath "src/util.py" ; code:relativePath ?importer }
    ORDER BY ?importer`
  ),
  recipe(
    "code",
    "subtypes",
    "What extends or implements a type, at any depth?",
    `
    SELECT DISTINCT ?subtype ?path {
      ?base code:name "Shape" .
      { ?t (code:extends|code:implementsTrait)+ ?base ; code:name ?subtype ; code:definedIn/code:relativePath ?path }
      UNION {
        ?base code:implementedFor ?subtype BIND(STRBEFORE(CONCAT(?subtype, "<"), "<") AS ?name)
        FILTER NOT EXISTS { ?t code:implementsTrait ?base ; code:name ?name }
      }
    } ORDER BY ?subtype`,
    "A type that is not loaded, as in an impl for Box<S>, has no path."
  ),
  recipe(
    "code",
    "unused-dependencies",
    "Which dependencies does nothing import?",
    `
    SELECT ?project ?dependency {
      ?p code:hasDependency ?d ; code:name ?project . ?d code:name ?dependency ; code:dependencyKind "normal" .
      FILTER NOT EXISTS { ?import code:resolvesTo ?d }
      FILTER NOT EXISTS { ?member code:name ?dependency ; a code:Project }
    } ORDER BY ?project ?dependency`,
    "Plug-ins, and Rust crates used by path with no `use`, are listed too."
  ),
  recipe(
    "code",
    "untested-routes",
    "Which routes does no test reach?",
    `
    SELECT DISTINCT ?method ?path ?file {
      ?route code:httpMethod ?method ; code:routePath ?path ; code:definedIn ?module . ?module code:relativePath ?file .
      FILTER NOT EXISTS { ?module code:isTest [] }
      FILTER NOT EXISTS {
        ?route ^code:requests|code:handledBy ?reached . ?test code:calls* ?reached .
        FILTER EXISTS { ?test code:definedIn?/code:isTest [] }
      }
    } ORDER BY ?path ?method`,
    "A test reaches a route by a request or by calling its handler, through helpers too. A request whose URL is computed reaches none: find_references lists those."
  ),
  recipe(
    "git",
    "file-history",
    "What are the latest commits to a file, across renames?",
    `
    SELECT ?hash ?date ?author ?message {
      ?c code:hasChange/code:affectsModule/code:relativePath "src/util.py" ;
         code:shortHash ?hash ; code:commitDate ?date ; code:authorName ?author ; code:message ?message
    } ORDER BY DESC(?date) LIMIT 10`
  ),
  recipe(
    "git",
    "last-change",
    "Who last changed a function, and why?",
    `
    SELECT ?author ?date ?message {
      ?c code:changesFunction/code:name "parse" ; code:authorName ?author ; code:commitDate ?date ; code:message ?message
    } ORDER BY DESC(?date) LIMIT 1`,
    "Needs history loaded with symbols: true."
  ),
  recipe(
    "git",
    "hotspots",
    "Which files change most often?",
    `
    SELECT ?path (COUNT(?change) AS ?changes) { ?change code:affectsModule/code:relativePath ?path }
    GROUP BY ?path ORDER BY DESC(?changes) ?path LIMIT 20`
  ),
  recipe(
    "git",
    "owners",
    "Who knows a folder best?",
    `
    SELECT ?author (COUNT(DISTINCT ?c) AS ?commits) {
      ?c code:hasChange/code:filePath ?path ; code:authorName ?author FILTER(STRSTARTS(?path, "src/"))
    } GROUP BY ?author ORDER BY DESC(?commits) ?author LIMIT 10`
  ),
  recipe(
    "git",
    "co-change",
    "Which files change together with a file?",
    `
    SELECT ?other (COUNT(?c) AS ?together) {
      ?c code:hasChange/code:filePath "src/util.py" ; code:hasChange/code:filePath ?other FILTER(?other != "src/util.py")
    } GROUP BY ?other ORDER BY DESC(?together) ?other LIMIT 10`
  ),
  recipe(
    "git",
    "commit-reach",
    "Which functions can the newest commit have affected?",
    `
    SELECT DISTINCT ?function {
      { SELECT ?c { ?c code:commitDate ?date } ORDER BY DESC(?date) LIMIT 1 }
      ?c code:changesFunction ?changed . ?f code:calls* ?changed ; code:qualifiedName ?function
    } ORDER BY ?function`,
    "Needs history loaded with symbols: true."
  ),
  recipe(
    "ansible",
    "host-groups",
    "Which groups is each host in, at any depth?",
    `
    SELECT DISTINCT ?host ?group { ?h host:hostName ?host ; ans:memberOf/^ans:childGroup*/ans:name ?group }
    ORDER BY ?host ?group`
  ),
  recipe(
    "ansible",
    "host-variables",
    "What variables does a host end up with, and from where?",
    `
    SELECT ?name ?value ?file {
      ?h host:hostName "web01" ; ans:effectiveVariable ?v . ?v ans:variableName ?name .
      OPTIONAL { ?v ans:variableValue ?value } OPTIONAL { ?v ans:sourceFile ?file }
    } ORDER BY ?name`
  ),
  recipe(
    "ansible",
    "module-uses",
    "Which tasks use a module?",
    `
    SELECT ?file ?line ?task { ?t ans:module "apt" ; ans:sourceFile ?file ; ans:line ?line OPTIONAL { ?t ans:name ?task } }
    ORDER BY ?file ?line`
  ),
  recipe(
    "ansible",
    "role-dependencies",
    "Which roles does each role bring in?",
    `
    SELECT DISTINCT ?role ?needs { ?r a ans:Role ; ans:name ?role ; ans:dependsOn+/ans:name ?needs } ORDER BY ?role ?needs`
  ),
  recipe(
    "ansible",
    "template-reach",
    "Which hosts would a change to a template reach?",
    `
    SELECT DISTINCT ?host {
      ?template a ans:Template ; ans:name "nginx.conf.j2" . ?task ans:rendersTemplate ?template .
      ?play (ans:usesRole|ans:dependsOn|ans:hasTask|ans:includes)+ ?task ; ans:targets/host:hostName ?host
    } ORDER BY ?host`
  ),
  recipe(
    "ansible",
    "unset-variables",
    "Which environment variables does code read that no play sets?",
    `
    SELECT DISTINCT ?variable ?path {
      ?reader code:readsEnvironment ?v ; code:definedIn? ?file . ?file code:relativePath ?path . ?v code:name ?variable .
      FILTER NOT EXISTS { ?file code:isTest [] }
      FILTER NOT EXISTS { ?setter ans:setsEnvironment ?v . ?play ${RUNS}* ?setter ; a ans:Play }
    } ORDER BY ?variable ?path`,
    "The code may have a default. What has ans:setsUnknownEnvironment may set any of them."
  ),
  recipe(
    "ansible",
    "variable-reach",
    "On which hosts is an environment variable set, and which functions read it?",
    `
    SELECT DISTINCT ?host ?reader {
      ?v a code:EnvironmentVariable ; code:name "DATABASE_URL" . ?setter ans:setsEnvironment ?v .
      ?play ${RUNS}* ?setter ; ans:targets/host:hostName ?host .
      OPTIONAL {
        ?v ^code:readsEnvironment ?first . ?f code:references? ?first ; code:qualifiedName ?reader .
        FILTER(?f = ?first || NOT EXISTS { ?first a code:Function })
      }
    } ORDER BY ?host ?reader`,
    "Where a constant or a field of a settings class reads it, what uses that is listed too."
  ),
  recipe(
    "ansible",
    "monitored-hosts",
    "Which hosts have an alert in your own monitoring data, and which of their variables does code read?",
    `
    PREFIX mon: <https://example.org/monitoring#>
    SELECT DISTINCT ?host ?alert ?variable {
      [] mon:instance ?host ; mon:alert ?alert . ?h host:hostName ?host .
      OPTIONAL {
        ?play ans:targets ?h ; ${RUNS}* ?setter .
        ?setter ans:setsEnvironment ?v . ?v code:name ?variable ; ^code:readsEnvironment []
      }
    } ORDER BY ?host ?alert ?variable`,
    'Load your triples with load_rdf, such as `[] mon:instance "web01" ; mon:alert "DiskFull" .` They may also use a host\'s own IRI, `ans:host/web01`.'
  )
]

export const cookbookMarkdown = (): string =>
  cookbook
    .map(
      ({ note, query, question }) => `## ${question}\n\n\`\`\`sparql\n${query}\n\`\`\`\n${note ? `\n${note}\n` : ""}`
    )
    .join("\n")
