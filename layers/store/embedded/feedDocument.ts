import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { MessageChannel } from "node:worker_threads"
import type { Failure } from "../../../schemas/errors.js"
import type { Engine } from "./engine/Engine.js"
import { type Feed, send } from "./engine/feed.js"
import { parseFailure, writeFailure } from "../faults.js"
import type { Loaded, RdfDocument } from "../GraphStore.js"

const PIECE_BYTES = 256 * 1024
const PIECES_AHEAD = 16

/** Copies, because a message carries the whole buffer that a view is of. */
function* piecesOf(chunk: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield new Uint8Array(chunk.subarray(at, at + PIECE_BYTES))
}

/** Streams a document into the engine's open transaction, reading no faster than the engine parses. */
export const feedDocument = (engine: Engine, document: RdfDocument, graph?: string): Effect.Effect<Loaded, Failure> =>
  Effect.suspend(() => {
    const { port1, port2 } = new MessageChannel()
    const feed: Feed = { port: port1, sent: new Int32Array(new SharedArrayBuffer(4)) }
    let ahead = 0
    let onTaken = () => {}
    port1.on("message", () => {
      ahead--
      onTaken()
    })
    const room = Effect.async<void>((resume) => {
      onTaken = () => resume(Effect.void)
      if (ahead < PIECES_AHEAD) onTaken()
    })
    const offer = (piece: Uint8Array) =>
      Effect.map(room, () => {
        ahead++
        send(feed, piece)
      })

    const writing = document.content.pipe(
      Stream.runForEach((chunk) => Effect.forEach(piecesOf(chunk), offer, { discard: true })),
      Effect.tap(() => send(feed, "end")),
      Effect.zipRight(Effect.never)
    )
    const parsing = Effect.mapError(
      engine.call("load", { ...feed, port: port2 }, { format: document.format, baseIri: document.baseIri, graph }),
      (fault) => (fault.kind === "rejected" ? parseFailure(document.name, fault.message) : writeFailure(fault))
    )
    return Effect.ensuring(
      Effect.raceFirst(Effect.interruptible(parsing), Effect.interruptible(writing)),
      Effect.sync(() => {
        send(feed, "abort")
        port1.close()
      })
    )
  })
