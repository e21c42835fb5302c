import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import { explain, type Failure, messageOf, type StoreError } from "../../schemas/errors.js"
import type { SourceRecord } from "../../schemas/source.js"
import type * as GraphStore from "../store/GraphStore.js"
import type { Provider, Visit } from "./Provider.js"
import { identityOf, makeWatches } from "./watching.js"
import { type Identity, versionOf, write } from "./write.js"

/** What this process knows of one source: what changed since its last pass, and the lock that passes take. */
export interface Follower {
  readonly kind: string
  readonly path: string
  readonly freshness: () => "watched" | "checked on demand" | "not followed"
  readonly warning: () => string | undefined
  /** Whether a pass is running or waiting to. */
  readonly isBusy: () => boolean
  /** Notes that anything may have changed, unless watches would have told. */
  readonly suspectUnwatched: () => void
  /** Whether an answer must wait for `refresh`, given every source in the store. */
  readonly isBehind: (records: ReadonlyArray<SourceRecord>) => boolean
  readonly refresh: (provider: Provider) => Effect.Effect<void, StoreError>
  readonly load: <A, E, R>(pass: (visit: Visit) => Effect.Effect<A, E, R>) => Effect.Effect<A, E | StoreError, R>
  readonly release: () => void
}

export interface Options {
  readonly store: GraphStore.Service
  readonly source: Identity
  readonly watches: boolean
  /** Why it must not be refreshed, if so. */
  readonly obstacle: string | undefined
  readonly linksTo: () => ReadonlyArray<string>
  /** Asks for a refresh in the background. */
  readonly stir: () => void
}

/** Past this many paths, a full pass is as quick as a targeted one. */
const MAX_TARGETED = 200

/** A refresh that failed slowly rests for some times its duration, so that it does not hold up every answer. */
const SLOW_FAILURE_MS = 250
const REST_FACTOR = 5

const reasonOf = (cause: Cause.Cause<Failure>): string =>
  Option.match(Cause.failureOption(cause), { onSome: explain, onNone: () => messageOf(Cause.squash(cause)) })

export const makeFollower = ({ store, source, obstacle, linksTo, stir, ...options }: Options): Follower => {
  const { id, kind, path } = source
  const lock = Effect.unsafeMakeSemaphore(1)
  let passes = 0
  /** `undefined` when anything may have changed. */
  let pending: Set<string> | undefined
  /** What the last pass that succeeded saw. It stands until the next one succeeds. */
  let seen: { readonly version: string; readonly links: string; readonly root: string | undefined } | undefined
  let isCatchingUp = false
  let warning = obstacle && `${path} may have changed since it was loaded: it is not refreshed, because ${obstacle}.`
  let restsUntil = 0

  const watches = makeWatches((changed) => {
    if (changed === undefined || pending?.size === MAX_TARGETED) pending = undefined
    else pending?.add(changed)
    restsUntil = 0
    stir()
  })
  const isWatched = () => options.watches && watches.isReliable()

  const linksIn = (records: ReadonlyArray<SourceRecord>): string => {
    const kinds = linksTo()
    const linked = records.filter((record) => kinds.includes(record.kind))
    return JSON.stringify(linked.map((record) => `${record.id} ${record.outline}`).sort())
  }

  /** Whether something changed that no watch reports: another process wrote, a link's target or the root moved. */
  const hasShifted = (record: SourceRecord, records: ReadonlyArray<SourceRecord>): boolean =>
    seen?.version !== versionOf(record) || seen.links !== linksIn(records) || seen.root !== identityOf(path)

  const isDue = (record: SourceRecord, records: ReadonlyArray<SourceRecord>): boolean =>
    obstacle === undefined &&
    record.path === path &&
    record.machine === source.machine &&
    performance.now() >= restsUntil &&
    (pending?.size !== 0 || hasShifted(record, records))

  const exclusively = <A, E, R>(
    pass: (previous: SourceRecord | undefined, records: ReadonlyArray<SourceRecord>) => Effect.Effect<A, E, R>
  ) =>
    Effect.acquireUseRelease(
      Effect.sync(() => passes++),
      () =>
        lock.withPermits(1)(
          Effect.flatMap(store.sources, (records) =>
            pass(
              records.find((record) => record.id === id),
              records
            )
          )
        ),
      () => Effect.sync(() => passes--)
    )

  const visit = <A, E, R>(
    previous: SourceRecord | undefined,
    records: ReadonlyArray<SourceRecord>,
    isExplicit: boolean,
    pass: (visit: Visit) => Effect.Effect<A, E, R>
  ): Effect.Effect<A, E, R> =>
    Effect.uninterruptibleMask((restore) => {
      const shifted = previous === undefined || hasShifted(previous, records)
      const changed = isExplicit || shifted ? undefined : pending
      const root = identityOf(path)
      const watching = watches.begin(changed === undefined)
      let record = previous
      isCatchingUp = previous !== undefined && (shifted || pending?.size !== 0)
      pending = new Set()
      const running = Effect.suspend(() =>
        pass({
          id,
          path,
          previous,
          isExplicit,
          changed,
          watch: options.watches ? watching.watch : () => {},
          write: (body, { supersedes } = {}) =>
            Effect.map(write(store, source, { isExplicit, supersedes }, body), ([result, written]) => {
              record = written
              return result
            })
        })
      )
      return Effect.onExit(restore(running), (exit) =>
        Effect.sync(() => {
          isCatchingUp = false
          if (Exit.isSuccess(exit)) {
            watching.finish()
            seen = record && { version: versionOf(record), links: linksIn(records), root }
            if (obstacle === undefined) warning = undefined
            restsUntil = 0
          } else {
            // A provider may have taken in part of the changes, so its next pass looks at everything.
            pending = undefined
            if (Exit.isInterrupted(exit)) stir()
          }
        })
      )
    })

  const noteVanished = () => {
    watches.release()
    pending = undefined
    warning = `${path} is no longer there. What was loaded from it is kept; unload it if it is gone for good.`
  }

  const refresh = (provider: Provider) =>
    exclusively((previous, records) => {
      if (previous === undefined || !isDue(previous, records)) return Effect.void
      if (identityOf(path) === undefined) return Effect.sync(noteVanished)
      const started = performance.now()
      return visit(previous, records, false, (visit) => provider.refresh({ ...visit, previous })).pipe(
        Effect.catchAllCause((cause) => {
          const took = performance.now() - started
          restsUntil = took > SLOW_FAILURE_MS ? performance.now() + took * REST_FACTOR : 0
          warning = `The ${kind} of ${path} may be out of date, because refreshing it failed. ${reasonOf(cause)}`
          return Cause.isDie(cause) ? Effect.logError(warning, cause) : Effect.logDebug(warning)
        }),
        Effect.asVoid
      )
    })

  return {
    kind,
    path,
    freshness: () => (obstacle !== undefined ? "not followed" : isWatched() ? "watched" : "checked on demand"),
    warning: () => warning,
    isBusy: () => passes > 0,
    suspectUnwatched: () => {
      if (!isWatched()) pending = undefined
    },
    isBehind: (records) => {
      const record = records.find((record) => record.id === id)
      return record !== undefined && (isCatchingUp || isDue(record, records))
    },
    refresh,
    load: (pass) =>
      exclusively((previous, records) => {
        if (!watches.isReliable()) watches.release()
        return visit(previous, records, true, pass)
      }),
    release: watches.release
  }
}
