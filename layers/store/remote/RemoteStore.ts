import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as PubSub from "effect/PubSub"
import * as Stream from "effect/Stream"
import { messageOf, SparqlError } from "../../../schemas/errors.js"
import { type Remote, Settings } from "../../../schemas/Settings.js"
import { GraphStore, type QueryRequest, type Service } from "../GraphStore.js"
import { withNotes } from "../notes.js"
import { RemoteCatalog } from "./RemoteCatalog.js"
import { dump, loadDocument } from "./documents.js"
import { asStoreError, makeEndpoint } from "./Endpoint.js"
import { withDistinctTriples } from "./merge.js"
import { QuadWriter } from "./QuadWriter.js"
import { serialised } from "../solutions.js"
import { Server } from "./Server.js"
import { sourceWrites } from "./sourceWrites.js"
import { withoutDefaultGraphs } from "../../sparql/outline.js"
import { firstKeyword, scan } from "../../sparql/tokens.js"

/** Imported on first use: it starts an engine in this thread to parse SPARQL, which most requests never need. */
const reader = Effect.promise(() => import("./update.js"))

export const make = (remote: Remote): Effect.Effect<Service, never, Settings> =>
  Effect.gen(function* () {
    const server = new Server(makeEndpoint(remote, (yield* Settings).queryTimeoutMs), remote.graph)
    const catalog = new RemoteCatalog(server)
    const { removeSources, writeSource } = sourceWrites(server, catalog)
    const commits = yield* PubSub.sliding<void>(1)
    const lock = yield* Effect.makeSemaphore(1)

    /** This process's own writes take turns, and its own queries wait for them. */
    const writing = <A, E, R>(write: Effect.Effect<A, E, R>) =>
      lock.withPermits(1)(Effect.ensuring(write, commits.offer()))
    const afterWrites = lock.withPermits(1)(Effect.void)

    const answer = (request: QueryRequest) =>
      Effect.gen(function* () {
        const notes: Array<string> = []
        // The protocol's default graphs replace the query's own, but Virtuoso would merge the two.
        const text = request.defaultGraphs === undefined ? request.query : withoutDefaultGraphs(scan(request.query))
        const based = scan(request.baseIri === undefined ? text : `BASE <${request.baseIri}> ${text}`)
        const dataset = yield* server.datasetFor(based, request)
        const query = yield* withDistinctTriples(server, based, dataset, (note) => notes.push(note))
        if (/^(CONSTRUCT|DESCRIBE)/.test(firstKeyword(query.text))) {
          const { graphQuery } = yield* Effect.promise(() => import("./graphQuery.js"))
          const result = yield* graphQuery(server, query, dataset, request.graphFormat ?? "ntriples")
          return withNotes(result, [...(result.notes ?? []), ...notes])
        }
        const results = yield* server.solve(query.text, dataset)
        const body = yield* Effect.try({
          try: () => serialised(results, request.resultFormat ?? "json"),
          catch: (thrown) => new SparqlError({ reason: messageOf(thrown) })
        })
        return withNotes({ form: typeof results === "boolean" ? "boolean" : "solutions", body } as const, notes)
      })

    const graphs = Effect.gen(function* () {
      const hasTriples = yield* Effect.mapError(
        server.solve(`ASK { ${server.within("default", "?s ?p ?o")} }`),
        asStoreError
      )
      return [...(hasTriples === true ? ["default"] : []), ...(yield* server.namedGraphs)]
    })

    return GraphStore.of({
      isShared: true,
      query: (request) =>
        Effect.zipRight(afterWrites, answer(request)).pipe(
          Effect.catchTag("SparqlError", (error) =>
            Effect.flatMap(reader, ({ syntaxErrorIn }) =>
              Effect.fail(syntaxErrorIn(request.query, request.baseIri) ?? error)
            )
          )
        ),
      update: (request) => writing(Effect.flatMap(reader, ({ runUpdate }) => runUpdate(server, request))),
      load: (document, graph) =>
        Effect.gen(function* () {
          const writer = new QuadWriter(server)
          const loaded = yield* writing(loadDocument(writer, document, graph === undefined ? "default" : `<${graph}>`))
          return { ...loaded, inserted: writer.changed.inserted }
        }),
      dump: (format, graph) => dump(server, format, graph),
      graphs,
      status: Effect.gen(function* () {
        const counts = yield* Effect.forEach(yield* graphs, (name) =>
          server.count(name === "default" ? name : `<${name}>`)
        )
        return { location: server.endpoint.location, quads: counts.reduce((sum, count) => sum + count, 0) }
      }),
      changes: Stream.fromPubSub(commits),
      sources: Effect.suspend(() => catalog.records),
      attachments: () => Effect.succeed(new Map()),
      writeSource: (write, body) => writing(writeSource(write, body)),
      removeSources: (ids) => writing(removeSources(ids))
    })
  })

/** A store on a server that speaks the SPARQL 1.1 Protocol. Its writes are not atomic. */
export const layer = (remote: Remote): Layer.Layer<GraphStore, never, Settings> =>
  Layer.effect(GraphStore, make(remote))
