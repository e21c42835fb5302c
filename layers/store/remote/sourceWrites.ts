import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { StoreError } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import type { Part, SourceRecord } from "../../../schemas/source.js"
import type { Service } from "../GraphStore.js"
import { pause } from "../embedded/supervise.js"
import { type RemoteCatalog, linesOf } from "./RemoteCatalog.js"
import type { Server } from "./Server.js"

const PARTS_PER_STEP = 100
const MAX_ATTEMPTS = 8

/** Loads into a server that has no transactions. The body runs to its end before anything is sent. */
export const sourceWrites = (
  server: Server,
  catalog: RemoteCatalog
): Pick<Service, "writeSource" | "removeSources"> => {
  /** Takes out parts, and gives the number of triples that went with them. */
  const retract = (id: string, keys: ReadonlyArray<string>) =>
    Effect.gen(function* () {
      let deleted = 0
      for (const step of Array.chunksOf(keys, PARTS_PER_STEP)) {
        const orphaned = yield* catalog.orphaned(id, step)
        yield* catalog.dropDigests(id, step)
        yield* server.write("DELETE", "default", orphaned)
        deleted += orphaned.length
        yield* catalog.drop(id, step)
      }
      return deleted
    })

  const remove = (record: SourceRecord) =>
    Effect.gen(function* () {
      yield* catalog.describe({ ...record, incomplete: true })
      const deleted = yield* retract(record.id, [...(yield* catalog.digests(record.id)).keys()])
      yield* catalog.forget(record.id)
      return deleted
    })

  const removeSources = (ids: ReadonlyArray<string>) =>
    Effect.gen(function* () {
      const counts = yield* Effect.forEach(
        (yield* catalog.records).filter(({ id }) => ids.includes(id)),
        remove
      )
      return { inserted: 0, deleted: counts.reduce((sum, count) => sum + count, 0) }
    })

  const send = (
    id: string,
    stored: ReadonlyMap<string, string>,
    parts: ReadonlyArray<Part>,
    removed: Iterable<string>
  ) =>
    Effect.gen(function* () {
      const changed = parts.filter(({ digest, key }) => stored.get(key) !== digest)
      yield* retract(
        id,
        [...removed, ...changed.map(({ key }) => key)].filter((key) => stored.has(key))
      )
      let done = 0
      for (const step of Array.chunksOf(parts, PARTS_PER_STEP)) {
        const fresh = step.filter(({ digest, key }) => stored.get(key) !== digest)
        yield* catalog.recordTriples(id, fresh)
        yield* server.write(
          "INSERT",
          "default",
          step.flatMap(({ triples }) => linesOf(triples))
        )
        yield* catalog.recordDigests(id, fresh)
        yield* report({ message: "Sending", done: (done += step.length), total: parts.length })
      }
    })

  const writeSource: Service["writeSource"] = ({ id, restore, supersedes = [] }, body) =>
    Effect.gen(function* () {
      for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
        const [sources, stored] = [yield* catalog.records, yield* catalog.digests(id)]
        const before = sources.find((source) => source.id === id)
        const [parts, removed] = [new Map<string, Part>(), new Set<string>()]
        let record = before
        const result = yield* body({
          sources,
          // Anyone may have updated the server, so a load that must restore sends everything.
          held: restore ? new Map(Array.fromIterable(stored.keys()).map((key) => [key, ""])) : stored,
          put: (given) =>
            Effect.sync(() =>
              given.forEach(({ attachment, ...part }) => (parts.set(part.key, part), removed.delete(part.key)))
            ),
          remove: (keys) => Effect.sync(() => [...keys].forEach((key) => (parts.delete(key), removed.add(key)))),
          describe: (described) => Effect.sync(() => void (record = described))
        })
        if (record === undefined && parts.size > 0)
          return yield* new StoreError({ reason: `The source ${id} has parts but no record.` })
        if (record === undefined || (record === before && parts.size + removed.size + supersedes.length === 0))
          return result

        yield* catalog.describe({ ...record, incomplete: true })
        // A new source has claimed names against the others. If one has come meanwhile, it must claim again.
        const isKnown = ({ id: other }: SourceRecord) => other === id || sources.some((source) => source.id === other)
        if (before === undefined && !(yield* catalog.records).every(isKnown)) {
          yield* Effect.zipRight(catalog.forget(id), pause(Math.random() * 200 * attempt))
          continue
        }
        if (supersedes.length > 0) yield* removeSources(supersedes.filter((other) => other !== id))
        yield* send(id, stored, [...parts.values()], removed)
        yield* catalog.describe({ ...record, incomplete: undefined })
        return result
      }
      return yield* new StoreError({ reason: "Other sources kept being added at the same time.", advice: "Try again." })
    })

  return { writeSource, removeSources }
}
