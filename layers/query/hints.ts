// Hints about what a query asks for: terms that do not exist, and why it finds nothing. `Sparql.answer` gathers them.

import * as Effect from "effect/Effect"
import { classes, properties, topics } from "../../schemas/ontology/index.js"
import { type Property, prefixes } from "../../schemas/ontology/vocabulary.js"
import { asIri } from "../../schemas/terms.js"
import type { QueryFailure, Service } from "../store/GraphStore.js"
import { type Group, HIDDEN, isVariable, readQuery, type Triple, tripleText } from "../sparql/patterns.js"
import { datasetClauses } from "../sparql/outline.js"
import { keyword, type Scanned, type Token } from "../sparql/tokens.js"
import { isTrue, type Run } from "./answer.js"
import { iriOf, type Namespaces, namespacesOf, nearest, shorten } from "../sparql/names.js"

const MAX_HINTS = 5
const MAX_PROBED_PATTERNS = 12

const OURS: Namespaces = new Map((["code", "ans", "host"] as const).map((prefix) => [prefix, prefixes[prefix]]))
const TERMS: ReadonlySet<string> = new Set([...Object.keys(classes), ...Object.keys(properties)])
const PROPERTIES: ReadonlyMap<string, Property> = new Map(Object.entries(properties))

/** What people look for under another name. */
const INSTEAD = new Map(
  Object.entries({
    "code:Method": "code:Function",
    "code:Struct": "code:Class",
    "code:Interface": "code:Trait",
    "code:File": "code:Module",
    "code:Package": "code:Project",
    "code:calledBy": "^code:calls",
    "code:imports": "code:importsModule",
    "code:inherits": "code:extends",
    "code:path": "code:relativePath",
    "code:file": "code:definedIn",
    "code:line": "code:startLine",
    "code:author": "code:authorName"
  })
)

const LOADERS = { code: "load_code", git: "load_git_history", ansible: "load_ansible or load_inventory" } as const

/** A term of our three namespaces under its usual prefix. Nodes, whose IRIs hold a slash, are not terms. */
const ourTerm = (written: string, namespaces: Namespaces): string | undefined => {
  const name = shorten(iriOf(written, namespaces) ?? "", OURS)
  return /^[<]|\//.test(name) ? undefined : name
}

const ourTerms = (all: ReadonlyArray<Token>): ReadonlySet<string> => {
  const namespaces = namespacesOf(all)
  const written = new Set(
    all
      .slice(all.findLastIndex((token) => keyword(token) === "PREFIX") + 3)
      .flatMap(({ kind, text }) => (kind === "name" || kind === "iri" ? [text] : []))
  )
  return new Set([...written].flatMap((text) => ourTerm(text, namespaces) ?? []))
}

const holds = (run: Run, pattern: string, prologue = ""): Effect.Effect<boolean, QueryFailure> =>
  Effect.map(run(`${prologue} ASK { ${pattern} }`), isTrue)

const isInUse = (run: Run, term: string): Effect.Effect<boolean, QueryFailure> => {
  const iri = `<${iriOf(term, OURS)}>`
  return holds(run, `{ ?s ${iri} ?o } UNION { ?s ?p ${iri} } UNION { ${iri} ?p ?o }`)
}

/** A hint for each term that is in our namespaces, but neither in the ontology nor in the user's own triples. */
export const misspeltTerms = (
  run: Run,
  all: ReadonlyArray<Token>
): Effect.Effect<ReadonlyArray<string>, QueryFailure> => {
  const unknown = [...ourTerms(all)].filter((term) => !TERMS.has(term)).slice(0, MAX_HINTS)
  return Effect.map(
    Effect.filter(unknown, (term) => isInUse(run, term), { negate: true }),
    (unused) =>
      unused.map((term) => {
        const meant = INSTEAD.get(term) ?? nearest(term, TERMS)
        return `\`${term}\` is not in the ontology; ${meant ? `\`${meant}\` is` : "describe_schema lists what is"}.`
      })
  )
}

/** As in the SPARQL protocol, a graph that is chosen beside the query wins over the query's own. */
export const overriddenFrom = (query: Scanned, defaultGraph: string | undefined): ReadonlyArray<string> =>
  defaultGraph !== undefined && datasetClauses(query)?.from.length
    ? ["default_graph replaces the query's FROM, which was ignored. Give only one of them."]
    : []

/** The triple patterns that every solution must match. */
const required = ({ elements }: Group): ReadonlyArray<Triple> =>
  elements.flatMap((element) => {
    if (element.kind === "triple") return [element]
    const isNested = element.kind === "query" || (element.kind === "union" && element.groups.length === 1)
    return isNested ? required(element.groups[0]!) : []
  })

const shown = (triple: Triple): string => `\`${tripleText(triple).replaceAll(HIDDEN, "_:b").slice(0, 200)}\``

/** A pattern that takes a property's text for a node, or its node for text. */
const mistypedValue = (triples: ReadonlyArray<Triple>, namespaces: Namespaces): string | undefined => {
  for (const { predicate, object } of triples) {
    const name = ourTerm(predicate, namespaces) ?? ""
    const to = PROPERTIES.get(name)?.to
    if (to === undefined) continue
    const isText = /^["']/.test(object)
    if (typeof to !== "string") {
      if (isText) return `\`${name}\` points at a node (${to.join(", ")}), not at text: match that node's name.`
    } else if (triples.some(({ subject }) => subject === object) || iriOf(object, namespaces) !== undefined) {
      return `The value of \`${name}\` is a literal (${to}), not a node.`
    } else if (isText && to !== "string" && !object.includes("^^")) {
      return `The value of \`${name}\` is an xsd:${to}, not a string.`
    }
  }
  return undefined
}

const emptyDataset = (store: Service, defaultGraph: string | undefined): Effect.Effect<string, QueryFailure> =>
  Effect.map(store.graphs, (graphs) => {
    if (graphs.length === 0) {
      return "The store is empty. Load something first: load_code, load_git_history, load_ansible or load_rdf."
    }
    return defaultGraph !== undefined && asIri(defaultGraph) !== undefined
      ? `The graph <${defaultGraph}> holds no triples. list_graphs lists the graphs.`
      : 'The default graph is empty. Named graphs (see list_graphs) need GRAPH ?g { … }, or default_graph: "union".'
  })

/** The likeliest reason why a query found nothing, where one can be shown. */
export const whyEmpty = (
  store: Service,
  run: Run,
  all: ReadonlyArray<Token>,
  defaultGraph: string | undefined
): Effect.Effect<ReadonlyArray<string>, QueryFailure> =>
  Effect.gen(function* () {
    if (all.some((token) => ["FROM", "GRAPH"].includes(keyword(token)))) {
      return (yield* store.graphs).length === 0 ? [yield* emptyDataset(store, undefined)] : []
    }
    if (!(yield* holds(run, "?s ?p ?o"))) return [yield* emptyDataset(store, defaultGraph)]
    const query = readQuery(all)
    if (query === undefined) return []
    const namespaces = namespacesOf(all)
    const triples = required(query.where).filter(({ path }) => path === "link")
    const mistyped = mistypedValue(triples.slice(0, MAX_PROBED_PATTERNS), namespaces)
    if (mistyped !== undefined) return [mistyped]
    const prologue = all
      .slice(0, query.outline.form)
      .map(({ text }) => text)
      .join(" ")
    for (const triple of triples.slice(0, MAX_PROBED_PATTERNS)) {
      if (isVariable(triple.subject) && triple.subject === triple.object) continue
      if (yield* holds(run, tripleText(triple), prologue)) continue
      const term = ourTerm(triple.object, namespaces) ?? ourTerm(triple.predicate, namespaces)
      const topic = (["code", "git", "ansible"] as const).find(
        (name) => Object.hasOwn(topics[name].classes, term ?? "") || Object.hasOwn(topics[name].properties, term ?? "")
      )
      const nothing = `No triple matches ${shown(triple)}.`
      if (term !== undefined && topic !== undefined && !(yield* isInUse(run, term))) {
        const option = term === "code:changesFunction" ? " with symbols: true" : ""
        return [`${nothing} Nothing loaded has \`${term}\`, which comes from ${LOADERS[topic]}${option}.`]
      }
      return [term === "code:name" ? `${nothing} Names are bare and exact; find_symbol searches loosely.` : nothing]
    }
    return []
  })

/** For a result that is not empty, such as a count of 0: says so if the store is. */
export const nothingLoaded = (
  store: Service,
  all: ReadonlyArray<Token>
): Effect.Effect<ReadonlyArray<string>, QueryFailure> =>
  Effect.gen(function* () {
    if ((yield* store.sources).length > 0 || ourTerms(all).size === 0) return []
    return (yield* store.graphs).length === 0 ? [yield* emptyDataset(store, undefined)] : []
  })
