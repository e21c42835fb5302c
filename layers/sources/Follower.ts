import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import { explain, type Failure, messageOf, type StoreError } from "../../schemas/errors.js"
import type { SourceRecord } from "../../schemas/source.js"
import { real } from "../files/paths.js"
import type * as GraphStore from "../store/GraphStore.js"
import type { Provider, LoadContext } from "./Provider.js"
import { fileIdOf, type Watcher } from "./watching/Watcher.js"
import { type Identity, versionOf, write } from "./write.js"

/** What this process knows of one source: what changed since its last load, and the lock that loads take. */
export interface Follower {
  readonly kind: string
  readonly path: string
  readonly freshness: () => "watched" | "checked on demand" | "not followed"
  readonly warning: () => string | undefined
  /** Whether a load is running or waiting to. */
  readonly isBusy: () => boolean
  /** Notes that anything may have changed, unless watches would have told by now. */
  readonly markStaleIfUnwatched: () => void
  /** Whether an answer must wait for `refresh`, given every source in the store. */
  readonly isStale: (records: ReadonlyArray<SourceRecord>) => boolean
  readonly refresh: (provider: Provider) => Effect.Effect<void, StoreError>
  readonly load: <A, E, R>(run: (context: LoadContext) => Effect.Effect<A, E, R>) => Effect.Effect<A, E | StoreError, R>
  readonly release: () => void
}

export interface FollowerOptions {
  readonly store: GraphStore.Service
  readonly source: Identity
  readonly watcher: Watcher
  readonly whyNotRefreshed: string | undefined
  readonly linksTo: () => ReadonlyArray<string>
  /** Asks for a refresh in the background. */
  readonly requestRefresh: () => void
}

/** Past this many paths, a full load is as quick as a targeted one. */
const MAX_TARGETED = 200

/** A refresh that failed slowly is not tried again for a multiple of its duration, so that it does not delay every answer. */
const SLOW_FAILURE_MS = 250
const BACK_OFF_FACTOR = 5

const reasonOf = (cause: Cause.Cause<Failure>): string =>
  Option.match(Cause.failureOption(cause), { onSome: explain, onNone: () => messageOf(Cause.squash(cause)) })

/** On a case-insensitive disk, the old name of a folder that was renamed only in case still leads to it. */
const isGone = (path: string): boolean => {
  const target = real(path)
  return fileIdOf(path) === undefined || (target !== path && target.toLowerCase() === path.toLowerCase())
}

export const makeFollower = ({
  store,
  source,
  whyNotRefreshed,
  linksTo,
  requestRefresh,
  watcher
}: FollowerOptions): Follower => {
  const { id, kind, path } = source
  const lock = Effect.unsafeMakeSemaphore(1)
  let loadsInProgress = 0
  /** `undefined` when anything may have changed. */
  let pending: Set<string> | undefined
  /** The source's record, the sources that it links to and its root folder, as of the last load that succeeded. */
  let lastLoad: { readonly version: string; readonly links: string; readonly root: string | undefined } | undefined
  let isApplyingChanges = false
  let warning =
    whyNotRefreshed && `${path} may have changed since it was loaded: it is not refreshed, because ${whyNotRefreshed}.`
  let backOffUntil = 0

  const watches = watcher(path, (changed) => {
    if (changed === undefined || pending?.size === MAX_TARGETED) pending = undefined
    else pending?.add(changed)
    backOffUntil = 0
    requestRefresh()
  })

  const linksIn = (records: ReadonlyArray<SourceRecord>): string => {
    const kinds = linksTo()
    const linked = records.filter((record) => kinds.includes(record.kind))
    return JSON.stringify(linked.map((record) => `${record.id} ${record.outline}`).sort())
  }

  /** Whether something changed that no watch reports: another process wrote, a link's target or the root moved. */
  const hasUnwatchedChange = (record: SourceRecord, records: ReadonlyArray<SourceRecord>): boolean =>
    lastLoad?.version !== versionOf(record) || lastLoad.links !== linksIn(records) || lastLoad.root !== fileIdOf(path)

  const needsRefresh = (record: SourceRecord, records: ReadonlyArray<SourceRecord>): boolean =>
    whyNotRefreshed === undefined &&
    record.path === path &&
    record.machine === source.machine &&
    performance.now() >= backOffUntil &&
    (pending?.size !== 0 || hasUnwatchedChange(record, records))

  const exclusively = <A, E, R>(
    run: (previous: SourceRecord | undefined, records: ReadonlyArray<SourceRecord>) => Effect.Effect<A, E, R>
  ) =>
    Effect.acquireUseRelease(
      Effect.sync(() => loadsInProgress++),
      () =>
        lock.withPermits(1)(
          Effect.flatMap(store.sources, (records) =>
            run(
              records.find((record) => record.id === id),
              records
            )
          )
        ),
      () => Effect.sync(() => loadsInProgress--)
    )

  const recordSuccess = (record: SourceRecord | undefined, links: string, root: string | undefined) => {
    lastLoad = record && { version: versionOf(record), links, root }
    if (whyNotRefreshed === undefined) warning = undefined
    backOffUntil = 0
  }

  const recordFailure = (cause: Cause.Cause<unknown>) => {
    // A provider may have taken in only part of the changes, so its next load looks at everything.
    pending = undefined
    if (Cause.isInterrupted(cause)) requestRefresh()
  }

  /** Hands the pending changes to `run`, and records how it ended. */
  const runLoad = <A, E, R>(
    previous: SourceRecord | undefined,
    records: ReadonlyArray<SourceRecord>,
    isExplicit: boolean,
    run: (context: LoadContext) => Effect.Effect<A, E, R>
  ): Effect.Effect<A, E, R> =>
    Effect.uninterruptibleMask((restore) => {
      const unwatchedChange = previous === undefined || hasUnwatchedChange(previous, records)
      const changed = isExplicit || unwatchedChange ? undefined : pending
      const root = fileIdOf(path)
      const watching = watches.begin(changed === undefined)
      let record = previous
      isApplyingChanges = previous !== undefined && (unwatchedChange || pending?.size !== 0)
      pending = new Set()
      const context: LoadContext = {
        id,
        path,
        previous,
        isExplicit,
        changed,
        watch: watching.watch,
        write: (body, { supersedes } = {}) =>
          Effect.map(write(store, source, { isExplicit, supersedes }, body), ([result, written]) => {
            record = written
            return result
          })
      }
      return Effect.onExit(restore(Effect.suspend(() => run(context))), (exit) =>
        Effect.sync(() => {
          isApplyingChanges = false
          if (Exit.isFailure(exit)) return recordFailure(exit.cause)
          watching.finish()
          recordSuccess(record, linksIn(records), root)
        })
      )
    })

  const markMissing = () => {
    watches.release()
    pending = undefined
    warning = `${path} is no longer there. What was loaded from it is kept; unload it if it is gone for good.`
  }

  const refresh = (provider: Provider) =>
    exclusively((previous, records) => {
      if (previous === undefined || !needsRefresh(previous, records)) return Effect.void
      if (isGone(path)) return Effect.sync(markMissing)
      const started = performance.now()
      return runLoad(previous, records, false, (context) => provider.refresh({ ...context, previous })).pipe(
        Effect.catchAllCause((cause) => {
          const took = performance.now() - started
          backOffUntil = took > SLOW_FAILURE_MS ? performance.now() + took * BACK_OFF_FACTOR : 0
          warning = `The ${kind} of ${path} may be out of date, because refreshing it failed. ${reasonOf(cause)}`
          return Cause.isDie(cause) ? Effect.logError(warning, cause) : Effect.logDebug(warning)
        }),
        Effect.asVoid
      )
    })

  return {
    kind,
    path,
    freshness: () =>
      whyNotRefreshed !== undefined ? "not followed" : watches.isWorking() ? "watched" : "checked on demand",
    warning: () => warning,
    isBusy: () => loadsInProgress > 0,
    markStaleIfUnwatched: () => {
      if (!watches.isPrompt || !watches.isWorking()) pending = undefined
    },
    isStale: (records) => {
      const record = records.find((record) => record.id === id)
      return record !== undefined && (isApplyingChanges || needsRefresh(record, records))
    },
    refresh,
    load: (run) =>
      exclusively((previous, records) => {
        if (!watches.isWorking()) watches.release()
        return runLoad(previous, records, true, run)
      }),
    release: watches.release
  }
}
