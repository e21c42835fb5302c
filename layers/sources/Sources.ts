import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { identity } from "effect/Function"
import * as Layer from "effect/Layer"
import * as Queue from "effect/Queue"
import type * as Scope from "effect/Scope"
import { type Failure, InvalidInput, type StoreError } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import type { SourceRecord } from "../../schemas/source.js"
import { bounded } from "../../schemas/wording.js"
import { nextTurn } from "../files/nextTurn.js"
import { absolute, isWithin, permission, permitted } from "../files/paths.js"
import { GraphStore } from "../store/GraphStore.js"
import { isDerived, makeDeriver } from "./derived.js"
import { type Follower, makeFollower } from "./Follower.js"
import { identify, isOnThisMachine } from "./identity.js"
import { whenIdle } from "./idle.js"
import { problemsWarning } from "./problems.js"
import type { Provider, LoadContext } from "./Provider.js"
import { systemWatcher } from "./watching/systemWatcher.js"
import { noWatcher } from "./watching/Watcher.js"
import type { Identity } from "./write.js"

export interface SourceStatus extends SourceRecord {
  readonly freshness: "watched" | "checked on demand" | "not followed" | "on another machine"
  /** Why its triples may not match the disk: its root is gone, or a refresh failed or met a new problem. */
  readonly warning?: string | undefined
}

export interface Unloaded {
  readonly sources: ReadonlyArray<SourceRecord>
  readonly triples: number
}

/** What is loaded, and keeping it fresh. */
export interface Service {
  readonly register: (provider: Provider) => Effect.Effect<void, never, Scope.Scope>
  /** An explicit load of the source at `path`, which is absolute with symlinks resolved. It is followed afterwards. */
  readonly load: <A, E, R>(
    source: { readonly kind: string; readonly path: string },
    run: (context: LoadContext) => Effect.Effect<A, E, R>
  ) => Effect.Effect<A, E | StoreError, R>
  /** Waits until the graph reflects the disk, then gives a warning for each source where it may not. Not for use within a load. */
  readonly settle: Effect.Effect<ReadonlyArray<string>, StoreError>
  /** Settles, then lists. */
  readonly list: Effect.Effect<ReadonlyArray<SourceStatus>, StoreError>
  /** Removes every source at or below a user's `path`. */
  readonly unload: (path: string) => Effect.Effect<Unloaded, Failure>
}

export class Sources extends Context.Tag("oxigraph-mcp/Sources")<Sources, Service>() {}

/** An editor's save or a checkout is many events; the background refresh waits for a pause, but not for ever. */
const DEBOUNCE = "75 millis"
const MAX_DEBOUNCES = 12

/** Two turns of the event loop: the second polls for whatever the system queued while this one was busy. */
const queuedEvents = Effect.zipRight(nextTurn, nextTurn)

const notLoadedError = (path: string, records: ReadonlyArray<SourceRecord>): InvalidInput => {
  const roots = [...new Set(records.map((record) => record.path))]
  const around = roots.find((root) => isWithin(root, path))
  const loaded = roots.length === 0 ? "" : ` Loaded: ${bounded(roots, 20).join(", ")}.`
  return new InvalidInput({
    reason:
      around === undefined
        ? `Nothing is loaded from ${path}.${loaded} Triples from load_rdf are removed with sparql_update.`
        : `${path} is inside ${around}, which was loaded as a whole. Unload that, then load the parts to keep.`
  })
}

export const make: Effect.Effect<Service, never, GraphStore | Settings | Scope.Scope> = Effect.gen(function* () {
  const store = yield* GraphStore
  const settings = yield* Settings
  const isPermitted = yield* permission
  const watcher = settings.follow === "watch" ? yield* systemWatcher : noWatcher
  const providers = new Map<string, Provider>()
  const followers = new Map<string, Follower>()
  const refreshRequests = yield* Queue.dropping<void>(1)

  const whyNotRefreshed = (path: string): string | undefined =>
    settings.readOnly
      ? "this server is read-only"
      : isPermitted(path)
        ? undefined
        : "it is outside OXIGRAPH_ALLOWED_ROOTS"

  const unfollow = (id: string, follower: Follower) => {
    followers.delete(id)
    follower.release()
    providers.get(follower.kind)?.forget?.(id)
  }

  const followerOf = (source: Identity): Follower => {
    const known = followers.get(source.id)
    // A shared store gives every clone of a repository one id, and another clone was loaded since.
    if (known !== undefined && known.path !== source.path) unfollow(source.id, known)
    const follower =
      followers.get(source.id) ??
      makeFollower({
        store,
        source,
        watcher,
        whyNotRefreshed: whyNotRefreshed(source.path),
        linksTo: () => providers.get(source.kind)?.linksTo ?? [],
        requestRefresh: () => refreshRequests.unsafeOffer()
      })
    followers.set(source.id, follower)
    return follower
  }

  /** The store's sources, after unfollowing those that were unloaded, cleared or superseded, by any process. */
  const currentSources = Effect.tap(store.sources, (records) => {
    const ids = new Set(records.map(({ id }) => id))
    for (const [id, follower] of followers) {
      if (!ids.has(id) && !follower.isBusy()) unfollow(id, follower)
    }
  })

  const isFollowed = (record: SourceRecord) =>
    settings.follow !== "never" && providers.has(record.kind) && isOnThisMachine(record)

  /** A source comes after those that it links to. */
  const depthOf = (kind: string, above: ReadonlyArray<string> = []): number =>
    Math.max(
      0,
      ...(providers.get(kind)?.linksTo ?? [])
        .filter((linked) => !above.includes(linked))
        .map((linked) => 1 + depthOf(linked, [...above, kind]))
    )

  const warmUp = Effect.suspend(() =>
    Effect.forEach(
      [...followers],
      ([id, { kind }]) => Effect.ignoreLogged(providers.get(kind)?.warmUp?.(id) ?? Effect.void),
      { discard: true }
    )
  )
  const beforeIdleWork = settings.follow === "watch" ? yield* whenIdle(warmUp) : identity

  const derive = makeDeriver(store, settings.readOnly)

  /** Gives a warning for each derivation that may be stale. Those of the kind that was `loaded` are restored too. */
  const deriveAll = (records: ReadonlyArray<SourceRecord>, loaded?: string) =>
    Effect.map(
      Effect.forEach([...providers.values()], ({ derivation, kind }) =>
        derivation === undefined ? Effect.succeed([]) : derive(derivation, records, kind === loaded)
      ),
      (warnings) => warnings.flat()
    )

  const refreshStale = (forAnswer: boolean) =>
    Effect.gen(function* () {
      let records = yield* currentSources
      const followed = records.filter(isFollowed).sort((a, b) => depthOf(a.kind) - depthOf(b.kind))
      if (forAnswer) for (const record of followed) followers.get(record.id)?.markStaleIfUnwatched()
      for (const record of followed) {
        const provider = providers.get(record.kind)
        if (followers.get(record.id)?.isBusy() && followers.get(record.id)?.path !== record.path) continue
        const follower = followerOf(record)
        if (provider === undefined || !follower.isStale(records)) continue
        yield* follower.refresh(provider)
        records = yield* currentSources
      }
      return { records: records.filter((record) => !isDerived(record)), warnings: yield* deriveAll(records) }
    }).pipe(beforeIdleWork)

  const statusOf = (record: SourceRecord): SourceStatus => {
    const recorded = record.incomplete
      ? `The load of ${record.path} did not finish. Load it again.`
      : problemsWarning(record)
    const follower = followers.get(record.id)
    if (isFollowed(record) && follower !== undefined) {
      return { ...record, freshness: follower.freshness(), warning: follower.warning() ?? recorded }
    }
    return {
      ...record,
      freshness: isOnThisMachine(record) ? "not followed" : "on another machine",
      warning: recorded
    }
  }

  const settled = Effect.suspend(() => (followers.size === 0 ? Effect.void : queuedEvents)).pipe(
    Effect.zipRight(refreshStale(true)),
    Effect.map(({ records, warnings }) => ({ statuses: records.map(statusOf), warnings }))
  )

  const unload = (path: string) =>
    Effect.gen(function* () {
      const target = yield* Effect.provideService(permitted(path), Settings, settings)
      const local = (yield* currentSources).filter((record) => isOnThisMachine(record) && !isDerived(record))
      // A folder may have been replaced by a symlink since it was loaded.
      const sources = local.filter((record) => [target, absolute(path)].some((root) => isWithin(root, record.path)))
      if (sources.length === 0) return yield* notLoadedError(target, local)
      const { deleted } = yield* store.removeSources(sources.map(({ id }) => id))
      yield* deriveAll(yield* currentSources)
      yield* refreshRequests.offer()
      return { sources, triples: deleted }
    }).pipe(beforeIdleWork)

  yield* Effect.addFinalizer(() => Effect.sync(() => followers.forEach((follower) => follower.release())))

  if (settings.follow === "watch") {
    yield* Effect.gen(function* () {
      yield* refreshRequests.take
      for (let pauses = 0; pauses < MAX_DEBOUNCES; pauses++) {
        yield* Effect.sleep(DEBOUNCE)
        if ((yield* refreshRequests.takeAll).length === 0) break
      }
      // The next question tries again, and reports the failure.
      yield* Effect.ignoreLogged(refreshStale(false))
    }).pipe(Effect.forever, Effect.interruptible, Effect.forkScoped)
  }

  return Sources.of({
    register: (provider) =>
      Effect.acquireRelease(
        Effect.sync(() => providers.set(provider.kind, provider)).pipe(Effect.zipRight(refreshRequests.offer())),
        () => Effect.sync(() => providers.delete(provider.kind))
      ).pipe(Effect.asVoid),
    load: (source, run) =>
      Effect.provideService(identify(store, source), Settings, settings).pipe(
        Effect.flatMap((found) => followerOf({ ...source, ...found }).load(run)),
        Effect.tap(() => Effect.flatMap(store.sources, (records) => deriveAll(records, source.kind))),
        beforeIdleWork,
        Effect.ensuring(refreshRequests.offer())
      ),
    settle: Effect.map(settled, ({ statuses, warnings }) => [
      ...new Set([...statuses.flatMap(({ warning }) => warning ?? []), ...warnings])
    ]),
    list: Effect.map(settled, ({ statuses }) => statuses),
    unload
  })
})

export const layer: Layer.Layer<Sources, never, GraphStore | Settings> = Layer.scoped(Sources, make)
