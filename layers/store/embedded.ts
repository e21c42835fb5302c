import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as PubSub from "effect/PubSub"
import * as Stream from "effect/Stream"
import { resolve } from "node:path"
import { Worker } from "node:worker_threads"
import { ParseError, SparqlError, SparqlSyntaxError, StoreError } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import type { Part } from "../../schemas/source.js"
import { packageFile } from "../files/packageFile.js"
import type { Operations } from "./engine/worker.js"
import { GraphStore } from "./GraphStore.js"

const sparqlFailure =
  (text: string) =>
  ({ reason }: StoreError) => {
    const at = /^error at (\d+):(\d+): (.*)/s.exec(reason)
    return at
      ? new SparqlSyntaxError({ text, line: Number(at[1]), column: Number(at[2]), reason: at[3]! })
      : new SparqlError({ reason })
  }

const make = (folder: string | undefined) =>
  Effect.gen(function* () {
    const worker = yield* Effect.acquireRelease(
      Effect.sync(() => new Worker(packageFile("dist/workers/engine.js"), { workerData: folder, execArgv: [] })),
      (worker) => Effect.promise(() => worker.terminate())
    )
    const waiting: Array<(reply: { value?: never; error?: string }) => void> = []
    worker.on("message", (reply) => waiting.shift()!(reply))
    const call = <Name extends keyof Operations>(name: Name, ...values: Parameters<Operations[Name]>) =>
      Effect.async<ReturnType<Operations[Name]>, StoreError>((resume) => {
        waiting.push(({ value, error }) =>
          resume(error === undefined ? Effect.succeed(value!) : new StoreError({ reason: error }))
        )
        worker.postMessage({ name, values })
      })
    const commits = yield* PubSub.sliding<void>(1)
    const writer = yield* Effect.makeSemaphore(1)
    const writing = <A, E, R>(write: Effect.Effect<A, E, R>) =>
      writer.withPermits(1)(Effect.tap(write, () => commits.publish()))
    return GraphStore.of({
      isShared: false,
      query: (request) => Effect.mapError(call("query", request), sparqlFailure(request.query)),
      update: ({ update, baseIri }) => writing(Effect.mapError(call("update", update, baseIri), sparqlFailure(update))),
      load: (document, graph) =>
        Stream.runCollect(document.content).pipe(
          Effect.flatMap((chunks) =>
            Effect.mapError(
              call("load", [...chunks], document.format, document.baseIri, graph),
              ({ reason }) => new ParseError({ file: document.name, reason })
            )
          ),
          Effect.map(({ inserted }) => ({ parsed: inserted, inserted })),
          writing
        ),
      dump: (format, graph) => Stream.encodeText(Stream.fromEffect(call("dump", format, graph))),
      graphs: call("graphs"),
      status: Effect.map(call("size"), (quads) => ({ location: folder ?? "memory", quads })),
      changes: Stream.fromPubSub(commits),
      sources: call("sources"),
      attachments: (id) =>
        Effect.map(
          call("parts", id),
          (parts) =>
            new Map(parts.flatMap(({ key, attachment }) => (attachment === undefined ? [] : [[key, attachment]])))
        ),
      writeSource: ({ id, supersedes = [] }, body) =>
        Effect.gen(function* () {
          const sources = yield* call("sources")
          const changes = new Map<string, Part | undefined>()
          let record = sources.find((source) => source.id === id)
          const result = yield* body({
            sources,
            held: new Map((yield* call("parts", id)).map((part) => [part.key, part.digest])),
            put: (parts) => Effect.sync(() => parts.forEach((part) => changes.set(part.key, part))),
            remove: (keys) => Effect.sync(() => [...keys].forEach((key) => changes.set(key, undefined))),
            describe: (described) => Effect.sync(() => void (record = described))
          })
          if (record !== undefined) yield* call("write", record, changes, supersedes)
          return result
        }).pipe(writing),
      removeSources: (ids) => writing(call("remove", ids))
    })
  })

/** A store that lasts as long as the Layer. */
export const layerMemory: Layer.Layer<GraphStore, never, Settings> = Layer.scoped(GraphStore, make(undefined))

/** The durable store in the folder `storePath`. */
export const layer: Layer.Layer<GraphStore, never, Settings> = Layer.scoped(
  GraphStore,
  Effect.flatMap(Settings, ({ storePath }) => make(resolve(storePath)))
)
