import * as Effect from "effect/Effect"
import { StoreError } from "../../../schemas/errors.js"
import type { Part } from "../../../schemas/source.js"
import type { Engine } from "./engine/Engine.js"
import { writeFailure } from "../faults.js"
import type { Service } from "../GraphStore.js"
import { pack } from "./log/Entry.js"
import type { Replica } from "./Replica.js"

/** How much text may be on its way to the engine before `put` waits for it. */
const MAX_CHARACTERS_AHEAD = 64 * 2 ** 20

export const writeSource =
  (replica: Replica): Service["writeSource"] =>
  ({ id, restore, supersedes = [] }, body) =>
    replica
      .write((draft) =>
        Effect.gen(function* () {
          const { engine, index } = draft
          const sources = index.records
          const digests = new Map(Array.from(index.sources.get(id)?.parts ?? [], ([key, { digest }]) => [key, digest]))
          const superseded = supersedes.filter((other) => other !== id && index.sources.has(other))
          let record = JSON.stringify(sources.find((source) => source.id === id))
          let ahead = 0

          if (restore && index.mayHide) {
            for (const key of yield* Effect.mapError(engine.call("damagedParts", id), writeFailure))
              digests.set(key, "")
          }

          draft.isEngineUnused = true
          const send: Engine["send"] = (...request) => {
            draft.isEngineUnused = false
            engine.send(...request)
          }

          const put = (parts: ReadonlyArray<Part>) => {
            const fresh = parts.flatMap(({ key, digest, triples, attachment }) => {
              if (digests.get(key) === digest) return []
              digests.set(key, digest)
              ahead += triples.length
              const packed = attachment === undefined ? undefined : pack(Buffer.from(attachment))
              return { source: id, key, digest, triples, attachment: packed }
            })
            if (fresh.length === 0) return Effect.void
            if (record === undefined) return new StoreError({ reason: `The source ${id} has parts but no record.` })
            const mustWait = ahead > MAX_CHARACTERS_AHEAD
            if (mustWait) ahead = 0
            const room = mustWait ? Effect.mapError(engine.settled, writeFailure) : Effect.void
            return Effect.map(room, () => send("putParts", fresh))
          }

          const result = yield* body({
            sources,
            held: new Map(digests),
            put: (parts) => Effect.suspend(() => put(parts)),
            remove: (keys) =>
              Effect.sync(() => {
                const held = [...keys].filter((key) => digests.delete(key))
                if (held.length > 0) send("removeParts", id, held)
              }),
            describe: (described) =>
              Effect.sync(() => {
                const text = JSON.stringify(described)
                if (text !== record) send("describe", JSON.parse(text))
                record = text
              })
          })
          if (superseded.length > 0) send("removeSources", superseded)
          return result
        })
      )
      .pipe(Effect.map(([result]) => result))
