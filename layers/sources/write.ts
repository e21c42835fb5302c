// Turns a provider's writes into one commit, and keeps the source's record in step with them.
import * as Effect from "effect/Effect"
import { StoreError } from "../../schemas/errors.js"
import type { Part, SourceRecord } from "../../schemas/source.js"
import type * as GraphStore from "../store/GraphStore.js"
import { recordedProblems } from "./problems.js"
import type { Description, Writer } from "./Provider.js"

export type Identity = Pick<SourceRecord, "id" | "kind" | "path" | "machine">

const versions = new WeakMap<SourceRecord, string>()

/** Differs between two records of a source whenever a write came between them. */
export const versionOf = (record: SourceRecord): string => {
  const version =
    versions.get(record) ??
    JSON.stringify([
      record.loadedAt,
      record.path,
      record.machine,
      record.summary,
      record.outline,
      record.state,
      record.problems
    ])
  versions.set(record, version)
  return version
}

/** Now, but always later than `previous`, whatever the clock did. */
const after = (previous: string | undefined): string =>
  new Date(Math.max(Date.now(), Date.parse(previous ?? "") + 1 || 0)).toISOString()

/** Runs a provider's `body` as one commit, and gives its result with the record that the commit leaves. */
export const write = <A, E, R>(
  store: GraphStore.Service,
  { id, kind, path, machine }: Identity,
  options: { readonly isExplicit: boolean; readonly supersedes: ReadonlyArray<string> | undefined },
  body: (writer: Writer) => Effect.Effect<A, E, R>
): Effect.Effect<readonly [A, SourceRecord | undefined], E | GraphStore.WriteFailure, R> =>
  store.writeSource({ id, restore: options.isExplicit, supersedes: options.supersedes }, (transaction) =>
    Effect.gen(function* () {
      const current = transaction.sources.find((source) => source.id === id)
      if (current === undefined && !options.isExplicit) {
        return yield* new StoreError({ reason: `${path} was unloaded while it was being refreshed.` })
      }
      const held = new Set(transaction.held.keys())
      let description: Pick<SourceRecord, keyof Description> | undefined = current
      let triplesChanged = false

      const recordOf = ({ summary, outline, problems, state }: NonNullable<typeof description>): SourceRecord => ({
        id,
        kind,
        path,
        ...(machine === undefined ? {} : { machine }),
        loadedAt: current === undefined || triplesChanged ? after(current?.loadedAt) : current.loadedAt,
        summary,
        ...(outline === undefined ? {} : { outline }),
        ...(problems === undefined ? {} : { problems }),
        state
      })
      const put = (parts: ReadonlyArray<Part>) =>
        Effect.suspend(() => {
          for (const { key, digest } of parts) {
            triplesChanged ||= transaction.held.get(key) !== digest
            held.add(key)
          }
          return parts.length === 0 ? Effect.void : transaction.put(parts)
        })
      const remove = (keys: Iterable<string>) =>
        Effect.suspend(() => {
          const removed = [...keys].filter((key) => held.delete(key))
          triplesChanged ||= removed.length > 0
          return removed.length === 0 ? Effect.void : transaction.remove(removed)
        })

      const result = yield* body({
        current,
        others: transaction.sources.filter((source) => source.id !== id),
        held: transaction.held,
        put,
        remove,
        describe: ({ problems = [], ...described }) =>
          Effect.suspend(() => {
            description = { ...described, problems: recordedProblems(problems, current, options.isExplicit) }
            return current === undefined ? transaction.describe(recordOf(description)) : Effect.void
          }),
        replaceAll: (parts) =>
          Effect.suspend(() => {
            const kept = new Set(parts.map(({ key }) => key))
            return Effect.zipRight(
              remove([...held].filter((key) => !kept.has(key))),
              put(parts.filter(({ key, digest }) => transaction.held.get(key) !== digest))
            )
          })
      })

      const record = description && recordOf(description)
      if (record && (current === undefined || current.incomplete || versionOf(record) !== versionOf(current))) {
        yield* transaction.describe(record)
      }
      return [result, record] as const
    })
  )
