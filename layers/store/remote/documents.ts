import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { explain, type Failure, StoreError } from "../../../schemas/errors.js"
import type { RdfFormat } from "../../../schemas/formats.js"
import * as Settings from "../../../schemas/Settings.js"
import { layerMemory } from "../embedded/EmbeddedStore.js"
import { GraphStore, type Loaded, type RdfDocument, type Service } from "../GraphStore.js"
import { type MaybeNoted, withNotes } from "../notes.js"
import { QuadWriter } from "./QuadWriter.js"
import { toNTriples } from "../solutions.js"
import { SKOLEM } from "./results.js"
import type { Graph, Server } from "./Server.js"

// Documents are parsed and written here, by an engine of their own, so that every server takes every format.

const LINES_PER_WRITE = 50_000

const withScratch = <A, E>(use: (scratch: Service) => Effect.Effect<A, E>) =>
  Effect.flatMap(GraphStore, use).pipe(Effect.provide(layerMemory), Effect.provide(Settings.layer()))

/** Nothing is sent until the whole document has parsed. */
export const loadDocument = (
  writer: QuadWriter,
  document: RdfDocument,
  into: Graph
): Effect.Effect<Omit<Loaded, "inserted">, Failure> =>
  withScratch((scratch) =>
    Effect.gen(function* () {
      const { parsed, notes = [] } = yield* scratch.load(document)
      const lines = scratch
        .dump("nquads")
        .pipe(Stream.decodeText(), Stream.splitLines, Stream.filter(Boolean), Stream.grouped(LINES_PER_WRITE))
      yield* Stream.runForEach(lines, (batch) => writer.write("INSERT", batch, into))
      return withNotes({ parsed }, notes)
    })
  )

const SKOLEMISED = new RegExp(`"(?:[^"\\\\]|\\\\.)*"|<${SKOLEM}(\\w+)>`, "g")

/** What a server sent, in another format and with our blank nodes blank again. */
export const converted = (
  text: string,
  from: RdfFormat,
  to: RdfFormat,
  graph?: string
): Effect.Effect<{ readonly text: string; readonly triples: number } & MaybeNoted, StoreError> =>
  withScratch((scratch) =>
    Effect.gen(function* () {
      const read = (content: string, format: RdfFormat) =>
        scratch.load({ name: "the server's answer", format, content: Stream.make(Buffer.from(content)) })
      const written = (format: RdfFormat, scope?: string) =>
        Stream.mkString(Stream.decodeText(scratch.dump(format, scope)))
      const { parsed: triples, notes } = yield* read(text, from)
      if (text.includes(SKOLEM)) {
        const quads = yield* written("nquads")
        yield* scratch.update({ update: "DROP ALL", open: () => Effect.die("no LOAD") })
        yield* read(
          quads.replace(SKOLEMISED, (found, label?: string) => (label === undefined ? found : `_:${label}`)),
          "nquads"
        )
      }
      return { text: yield* written(to, graph), triples, notes }
    })
  ).pipe(
    Effect.mapError((failure) =>
      failure._tag === "StoreError" ? failure : new StoreError({ reason: explain(failure) })
    )
  )

/** A graph's triples, a predicate at a time so that pages stay shallow. */
export const triplesOf = (server: Server, graph: Graph): Stream.Stream<ReadonlyArray<string>, StoreError> =>
  Stream.fromIterableEffect(server.all("?p", server.within(graph, "?s ?p ?o"))).pipe(
    Stream.mapEffect(({ p }) =>
      Effect.map(server.all("?s ?o", server.within(graph, `?s ${toNTriples(p)} ?o`)), (rows) =>
        rows.map(({ o, s }) => `${toNTriples(s)} ${toNTriples(p)} ${toNTriples(o)}`)
      )
    )
  )

export const dump = (
  server: Server,
  format: RdfFormat,
  graph: string | undefined
): Stream.Stream<Uint8Array, StoreError> => {
  const graphs =
    graph === undefined ? Effect.map(server.namedGraphs, (named) => ["default", ...named]) : Effect.succeed([graph])
  const text = Stream.flatMap(Stream.fromIterableEffect(graphs), (name) =>
    Stream.map(triplesOf(server, name === "default" ? name : `<${name}>`), (triples) =>
      triples.map((triple) => `${triple} ${graph === undefined && name !== "default" ? `<${name}> ` : ""}.\n`).join("")
    )
  )
  const isLineBased = format === "nquads" || format === "ntriples"
  return Stream.encodeText(
    isLineBased
      ? text
      : Stream.fromEffect(
          Effect.flatMap(Stream.mkString(text), (quads) => converted(quads, "nquads", format, graph && "default")).pipe(
            Effect.map(({ text }) => text)
          )
        )
  )
}
