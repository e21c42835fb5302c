import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Stream from "effect/Stream"
import type {
  Failure,
  LimitExceeded,
  SparqlError,
  SparqlSyntaxError,
  StoreError,
  TimedOut
} from "../../schemas/errors.js"
import type { RdfFormat, ResultFormat } from "../../schemas/formats.js"
import type { Part, SourceRecord } from "../../schemas/source.js"
import type { MaybeNoted } from "./notes.js"

export type QueryFailure = SparqlSyntaxError | SparqlError | TimedOut | StoreError
export type WriteFailure = StoreError | LimitExceeded

export interface QueryRequest {
  /** Complete SPARQL: the store declares no prefixes. */
  readonly query: string
  readonly baseIri?: string | undefined
  /** The dataset, in place of the query's own. `"default"` names the store's default graph, `"union"` all graphs. */
  readonly defaultGraphs?: ReadonlyArray<string> | undefined
  readonly namedGraphs?: ReadonlyArray<string> | undefined
  /** For SELECT and ASK; `json` unless given. */
  readonly resultFormat?: ResultFormat | undefined
  /** For CONSTRUCT and DESCRIBE; `ntriples` unless given. */
  readonly graphFormat?: RdfFormat | undefined
}

export interface QueryResult extends MaybeNoted {
  readonly form: "solutions" | "boolean" | "graph"
  /** The whole result, serialised. */
  readonly body: string
}

export interface RdfDocument {
  /** What errors call it: a path, a URL, or "the inline content". */
  readonly name: string
  readonly format: RdfFormat
  readonly baseIri?: string | undefined
  /** Unpacked UTF-8 with no byte-order mark. It may be run more than once. */
  readonly content: Stream.Stream<Uint8Array, Failure>
}

export interface UpdateRequest {
  /** Complete SPARQL: the store declares no prefixes. */
  readonly update: string
  readonly baseIri?: string | undefined
  /** The protocol's `using-graph-uri` and `using-named-graph-uri`. */
  readonly usingGraphs?: ReadonlyArray<string> | undefined
  readonly usingNamedGraphs?: ReadonlyArray<string> | undefined
  /** Opens what a `LOAD` names. */
  readonly open: (iri: string) => Effect.Effect<RdfDocument, Failure>
}

/** The net effect of a write, in quads. */
export interface Changed {
  readonly inserted: number
  readonly deleted: number
}

export interface Loaded extends MaybeNoted {
  /** The statements in the document. */
  readonly parsed: number
  /** Those that the store did not hold yet. */
  readonly inserted: number
}

export interface StoreStatus {
  /** A folder, an endpoint without credentials, or "memory". */
  readonly location: string
  readonly quads: number
  readonly bytesOnDisk?: number | undefined
  readonly formatVersion?: number | undefined
}

/** One source while it is being replaced. Nothing shows until the body ends, and a failure or interruption undoes all. */
export interface SourceTransaction {
  /** Every source in the store when this began. Names that must be unique are claimed against these. */
  readonly sources: ReadonlyArray<SourceRecord>
  /**
   * The digest of each part that the source held when this began. When the write is to `restore`, a part that updates
   * may have damaged has the digest `""`, and putting it states all its triples again.
   */
  readonly held: ReadonlyMap<string, string>
  /** Adds or replaces parts. It may return before the engine has taken them in, so that parsing goes on meanwhile. */
  readonly put: (parts: ReadonlyArray<Part>) => Effect.Effect<void, WriteFailure>
  readonly remove: (keys: Iterable<string>) => Effect.Effect<void, WriteFailure>
  /** Sets the source's record; the last call wins. A new source needs one before its first `put`. */
  readonly describe: (record: SourceRecord) => Effect.Effect<void, WriteFailure>
}

export interface SourceWrite {
  readonly id: string
  readonly restore: boolean
  /** Sources that go in the same commit, such as a sub-folder that was loaded before its parent. */
  readonly supersedes?: ReadonlyArray<string> | undefined
}

/**
 * An RDF dataset. Every write is atomic, and durable where the store is, before it returns; interrupting a call stops
 * its work. A triple stays for as long as a user or any part of any source states it.
 */
export interface Service {
  /** Whether other machines use this store too, so that a path alone does not tell sources apart. */
  readonly isShared: boolean
  readonly query: (request: QueryRequest) => Effect.Effect<QueryResult, QueryFailure>
  /** Clearing or dropping the default graph also forgets every source. */
  readonly update: (request: UpdateRequest) => Effect.Effect<Changed & MaybeNoted, Failure>
  /** `graph` takes the triples of the document's default graph. */
  readonly load: (document: RdfDocument, graph?: string) => Effect.Effect<Loaded, Failure>
  /** One graph (an IRI or `"default"`), or with none the whole dataset, which needs a format that holds graphs. */
  readonly dump: (format: RdfFormat, graph?: string) => Stream.Stream<Uint8Array, QueryFailure>
  /** The named graphs, empty ones too, after `"default"` if the default graph holds triples. */
  readonly graphs: Effect.Effect<ReadonlyArray<string>, StoreError>
  readonly status: Effect.Effect<StoreStatus, StoreError>
  /** Emits after each commit that this process makes or catches up with. */
  readonly changes: Stream.Stream<void>

  /** Cheap enough to ask before every query, and does not wait for the engine to start. */
  readonly sources: Effect.Effect<ReadonlyArray<SourceRecord>, StoreError>
  /** The attachments of a source's parts, by key. It may be called inside `writeSource`. */
  readonly attachments: (id: string) => Effect.Effect<ReadonlyMap<string, string>, StoreError>
  /**
   * Changes one source in one commit. `body` must not query the store, and runs again if another process got in
   * first. A body that changes nothing writes nothing.
   */
  readonly writeSource: <A, E, R>(
    write: SourceWrite,
    body: (transaction: SourceTransaction) => Effect.Effect<A, E, R>
  ) => Effect.Effect<A, E | WriteFailure, R>
  readonly removeSources: (ids: ReadonlyArray<string>) => Effect.Effect<Changed, WriteFailure>
}

export class GraphStore extends Context.Tag("oxigraph-mcp/GraphStore")<GraphStore, Service>() {}
