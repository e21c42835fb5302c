import * as Effect from "effect/Effect"
import * as Insight from "../../layers/insight/Insight.js"
import { iriIn } from "../../layers/insight/nodes.js"
import { Sparql } from "../../layers/query/Sparql.js"
import { shortIri } from "../../layers/sparql/shortIri.js"
import { cookbookMarkdown } from "../../schemas/cookbook.js"
import { type Failure, InvalidInput } from "../../schemas/errors.js"
import { ontologyTurtle } from "../../schemas/ontology/turtle.js"
import { asIri } from "../../schemas/terms.js"
import type { Application } from "../runtime.js"
import { status } from "../status.js"

interface Resource {
  readonly uri: string
  readonly name: string
  readonly description: string
  readonly mimeType: string
  readonly read: Effect.Effect<string, Failure, Application>
}

const [STATUS, NODE] = ["oxigraph://status", "oxigraph://node/"]

export const resources: ReadonlyArray<Resource> = [
  {
    uri: "oxigraph://ontology",
    name: "ontology",
    description: "Every class and property, as OWL.",
    mimeType: "text/turtle",
    read: Effect.sync(ontologyTurtle)
  },
  {
    uri: STATUS,
    name: "status",
    description: "The store, what is loaded into it, and how fresh that is.",
    mimeType: "application/json",
    read: Effect.map(status, (each) => JSON.stringify(each, null, 2))
  },
  {
    uri: "oxigraph://cookbook",
    name: "cookbook",
    description: "SPARQL queries worth asking.",
    mimeType: "text/markdown",
    read: Effect.sync(cookbookMarkdown)
  }
]

export const nodeTemplate = {
  uriTemplate: `${NODE}{iri}`,
  name: "node",
  description: "The triples from and to a node, given its percent-encoded IRI or prefixed name.",
  mimeType: "text/plain"
}

const describeNode = (encoded: string) =>
  Effect.gen(function* () {
    const text = yield* Effect.orElseSucceed(
      Effect.try(() => decodeURIComponent(encoded)),
      () => encoded
    )
    const iri = iriIn(text) ?? asIri(text)
    if (iri === undefined) return yield* new InvalidInput({ reason: `${JSON.stringify(text)} is not an IRI.` })
    const query = `CONSTRUCT { ?s ?p ?o } { { <${iri}> ?p ?o BIND(<${iri}> AS ?s) } UNION { ?s ?p <${iri}> BIND(<${iri}> AS ?o) } }`
    const answer = yield* (yield* Sparql).answer({ query, format: "table" })
    return [`# ${shortIri(iri)}`, answer.text.trimEnd(), ...answer.notes.map((note) => `# ${note}`)].join("\n")
  })

const MAX_COMPLETIONS = 20

/** The nodes that what has been typed into the template may mean. */
export const nodesLike = (name: string) =>
  Effect.map(
    Effect.flatMap(Insight.orDefault, (insight) => insight.search({ name, limit: MAX_COMPLETIONS })),
    ({ hits, total }) => ({
      values: hits.map(({ iri }) => shortIri(iri)),
      total,
      hasMore: total > hits.length
    })
  )

export const resourceAt = (uri: string): Pick<Resource, "mimeType" | "read"> | undefined =>
  uri.startsWith(NODE)
    ? { mimeType: nodeTemplate.mimeType, read: describeNode(uri.slice(NODE.length)) }
    : resources.find((each) => each.uri === uri)

/** Whether a write to the store may change what a resource holds. */
export const followsStore = (uri: string): boolean => uri === STATUS || uri.startsWith(NODE)
