import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Stream from "effect/Stream"
import type { Failure } from "../../../schemas/errors.js"
import { Settings } from "../../../schemas/Settings.js"
import { absolute } from "../../files/paths.js"
import type { Engine, Fault } from "./engine/Engine.js"
import { sparqlFailure, storeFailure, writeFailure } from "../faults.js"
import { feedDocument } from "./feedDocument.js"
import { GraphStore, type UpdateRequest } from "../GraphStore.js"
import { MAX_QUERY_BYTES, MAX_UPDATE_BYTES } from "../limits.js"
import { withNotes } from "../notes.js"
import { unpack } from "./log/Entry.js"
import { FORMAT_VERSION } from "./log/folder.js"
import { inFolder } from "./log/lmdb.js"
import { inMemory } from "./log/Storage.js"
import * as Replica from "./Replica.js"
import { type Bounds, supervised } from "./supervise.js"
import { writeSource } from "./writeSource.js"

/** Loads and dumps take as long as their size asks, and the engine keeps its own limit on what it holds. */
const UNBOUNDED: Bounds = { millis: 0, bytes: Infinity }

/** Gives the notes of the update and of what it loaded. */
const runUpdate = (
  engine: Engine,
  { open, ...request }: UpdateRequest
): Effect.Effect<ReadonlyArray<string>, Failure> =>
  Effect.gen(function* () {
    const failure = (fault: Fault) =>
      fault.kind === "rejected" ? sparqlFailure(request.update, fault.message) : writeFailure(fault)
    const notes: Array<string> = []
    let step = yield* Effect.mapError(engine.call("startUpdate", request), failure)
    while (!step.done) {
      const { source, into, isSilent } = step.value
      const load = Effect.flatMap(open(source), (document) => feedDocument(engine, document, into)).pipe(
        Effect.map((loaded) => notes.push(...(loaded.notes ?? [])))
      )
      // If the engine itself failed, the next call says so.
      yield* isSilent ? Effect.ignore(load) : load
      step = yield* Effect.mapError(engine.call("resumeUpdate"), failure)
    }
    return [...notes, ...step.value]
  })

const make = (folder: string | undefined) =>
  Effect.gen(function* () {
    const { queryTimeoutMs: millis } = yield* Settings
    const location = folder ?? "memory"
    const replica = yield* Replica.make(folder === undefined ? inMemory() : inFolder(folder), location)

    const write = <A>(bounds: Bounds, work: (engine: Engine) => Effect.Effect<A, Failure>) =>
      replica.write(({ engine }) =>
        Effect.zipRight(Effect.mapError(engine.settled, storeFailure), supervised(engine, bounds, work(engine)))
      )

    return GraphStore.of({
      isShared: false,
      query: (request) =>
        replica.read((engine) =>
          supervised(
            engine,
            { millis, bytes: MAX_QUERY_BYTES },
            Effect.mapError(engine.call("query", request), (fault) =>
              fault.kind === "rejected" ? sparqlFailure(request.query, fault.message) : storeFailure(fault)
            )
          )
        ),
      update: (request) =>
        Effect.map(
          write({ millis, bytes: MAX_UPDATE_BYTES }, (engine) => runUpdate(engine, request)),
          ([notes, changed]) => withNotes(changed, notes)
        ),
      load: (document, graph) =>
        Effect.map(
          write(UNBOUNDED, (engine) => feedDocument(engine, document, graph)),
          ([loaded]) => loaded
        ),
      dump: (format, graph) =>
        replica
          .read((engine) =>
            supervised(engine, UNBOUNDED, Effect.mapError(engine.call("dump", format, graph), storeFailure))
          )
          .pipe(Stream.fromIterableEffect, Stream.rechunk(1), Stream.map(unpack)),
      graphs: replica.read((engine) => Effect.mapError(engine.call("graphs"), storeFailure)),
      status: Effect.all({
        location: Effect.succeed(location),
        quads: replica.read((engine) => Effect.mapError(engine.call("size"), storeFailure)),
        bytesOnDisk: replica.withLog((log) => log.storage.bytesOnDisk()),
        formatVersion: Effect.succeed(folder === undefined ? undefined : FORMAT_VERSION)
      }),
      changes: replica.changes,
      sources: replica.withLog((log) => log.refresh().index.records),
      attachments: (id) => replica.withLog((log) => log.attachments(id)),
      writeSource: writeSource(replica),
      removeSources: (ids) =>
        Effect.map(
          replica.write(({ engine }) => Effect.mapError(engine.call("removeSources", ids), writeFailure)),
          ([, changed]) => changed
        )
    })
  })

/** A store that lasts as long as the Layer. */
export const layerMemory: Layer.Layer<GraphStore, never, Settings> = Layer.scoped(GraphStore, make(undefined))

/** The durable store in the folder `storePath`. One that cannot be opened fails each call, not the Layer. */
export const layer: Layer.Layer<GraphStore, never, Settings> = Layer.scoped(
  GraphStore,
  Effect.flatMap(Settings, ({ storePath }) => make(absolute(storePath)))
)
