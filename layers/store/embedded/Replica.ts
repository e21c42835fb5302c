import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as PubSub from "effect/PubSub"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { StoreError } from "../../../schemas/errors.js"
import { Engine } from "./engine/Engine.js"
import { storeFailure, writeFailure } from "../faults.js"
import type { Changed, WriteFailure } from "../GraphStore.js"
import type { LogIndex } from "./log/LogIndex.js"
import type { Entry } from "./log/Entry.js"
import { storeError } from "./log/errors.js"
import { Busy, RETRY_MILLIS } from "./log/lock.js"
import { Log, TURN_MILLIS } from "./log/Log.js"
import type { Position } from "./log/Position.js"
import type { Storage } from "./log/Storage.js"
import { pause } from "./supervise.js"

/** A write in progress. */
export interface Draft {
  readonly engine: Engine
  /** The state that the write starts from. It moves on with the log, so read it before waiting for anything. */
  readonly index: LogIndex
  /** Set by a write that sent the engine nothing. It has nothing to commit, so it need not wait for the engine to start. */
  isEngineUnused: boolean
}

/** This process's copy of a store: an engine that follows the log. One request uses the engine at a time. */
export interface Replica {
  /** Uses the log alone, without waiting for the engine or for other requests. */
  readonly withLog: <A>(read: (log: Log) => A) => Effect.Effect<A, StoreError>
  /** Runs `body` on an engine that holds every commit so far. */
  readonly read: <A, E>(body: (engine: Engine) => Effect.Effect<A, E>) => Effect.Effect<A, E | StoreError>
  /** Commits what `body` does to the engine, or undoes it. If another process commits first, `body` runs again. */
  readonly write: <A, E, R>(
    body: (draft: Draft) => Effect.Effect<A, E, R>
  ) => Effect.Effect<readonly [A, Changed], E | WriteFailure, R>
  readonly changes: Stream.Stream<void>
}

const TURN_POLL_MILLIS = 5
/** How long a request waits for the folder's lock. Only a suspended process holds it for that long. */
const LOCK_WAIT_MILLIS = 30_000
/** How long it waits while it has the engine, which other requests need. */
const BRIEF_LOCK_WAIT_MILLIS = 2000
const UNCHANGED: Changed = { inserted: 0, deleted: 0 }

/** Of several entries for one part or one record, the log needs only the last. */
const withoutSuperseded = (entries: ReadonlyArray<Entry>): ReadonlyArray<Entry> => {
  const subjects = entries.map((entry, at) =>
    "key" in entry ? JSON.stringify([entry.source, entry.key]) : "record" in entry ? `:${entry.record.id}` : at
  )
  const last = new Map(subjects.map((subject, at) => [subject, at]))
  return entries.filter((_, at) => last.get(subjects[at]!) === at)
}

export const make = (storage: Storage, location: string): Effect.Effect<Replica, never, Scope.Scope> =>
  Effect.gen(function* () {
    const commits = yield* PubSub.sliding<void>(1)
    const engineLock = yield* Effect.makeSemaphore(1)
    const writerLock = yield* Effect.makeSemaphore(1)
    const log = new Log(storage, () => commits.unsafeOffer())
    let engine = new Engine()
    let isClosed = false

    yield* Effect.addFinalizer(() =>
      Effect.promise(() => {
        isClosed = true
        return Promise.all([engine.stop(), storage.close()])
      })
    )

    /** Tries `use` again while the folder is busy. The wait can be interrupted, since nothing has been done yet. */
    const retrying = <A>(use: (log: Log) => A, millis: number, giveUp?: () => A): Effect.Effect<A, StoreError> =>
      Effect.suspend(() => {
        const deadline = performance.now() + millis
        const next: Effect.Effect<A, StoreError> = Effect.suspend(() => {
          try {
            if (isClosed) throw new Error("it has been closed")
            return Effect.succeed(use(log))
          } catch (thrown) {
            if (!(thrown instanceof Busy)) return storeError(location, thrown)
            if (performance.now() < deadline) return Effect.zipRight(Effect.interruptible(pause(RETRY_MILLIS)), next)
            return giveUp === undefined ? storeError(location, thrown) : Effect.sync(giveUp)
          }
        })
        return next
      })

    const withLog: Replica["withLog"] = (use) => retrying(use, LOCK_WAIT_MILLIS)

    /** Gives nothing if the folder stays busy. */
    const unlessBusy = <A>(use: () => A) => retrying<A | undefined>(use, BRIEF_LOCK_WAIT_MILLIS, () => undefined)

    /** Sends the engine the commits that it lacks, without waiting for it to take them in. */
    const catchUp = withLog(() => {
      let entries = engine.needsReplacing ? undefined : log.since(engine.position)
      if (entries === undefined) {
        void engine.stop()
        engine = new Engine()
        entries = log.since(engine.position) ?? []
      }
      if (entries.length > 0) engine.send("apply", entries)
      engine.position = log.position
      return engine
    })

    /** An engine that a request has stopped or bloated is replaced at once, so the next request waits less. */
    const exclusively = <A, E, R>(body: (engine: Engine) => Effect.Effect<A, E, R>) =>
      catchUp.pipe(
        Effect.zipLeft(withLog(() => log.reportRemoval())),
        Effect.flatMap(body),
        Effect.ensuring(Effect.suspend(() => (engine.needsReplacing ? Effect.ignore(catchUp) : Effect.void))),
        engineLock.withPermits(1)
      )

    const read: Replica["read"] = (body) =>
      exclusively((engine) => Effect.zipRight(Effect.mapError(engine.settled, storeFailure), body(engine)))

    const checkpoint = (engine: Engine, base: Position) =>
      withLog(() => log.foldable()).pipe(
        Effect.flatMap((entries) => Effect.mapError(engine.call("fold", entries), storeFailure)),
        Effect.flatMap((folded) => unlessBusy(() => log.checkpoint(base, folded))),
        Effect.catchAll((error) => Effect.logWarning(`The store's log was not compacted: ${error.reason}`))
      )

    /** Gives nothing if another process got in first, or keeps the folder locked. */
    const attempt = <A, E, R>(body: (draft: Draft) => Effect.Effect<A, E, R>) =>
      exclusively((engine) =>
        Effect.uninterruptibleMask((restore) => {
          const draft: Draft = { engine, index: log.index, isEngineUnused: false }
          let isCommitted = false
          return Effect.gen(function* () {
            const result = yield* restore(body(draft))
            if (draft.isEngineUnused) return Option.some([result, UNCHANGED] as const)
            const { entries, changed } = yield* restore(Effect.mapError(engine.call("outcome"), writeFailure))
            if (entries.length === 0) return Option.some([result, changed] as const)
            const position = yield* unlessBusy(() => log.append(engine.position, withoutSuperseded(entries)))
            if (position === undefined) return Option.none()
            isCommitted = true
            engine.position = position
            // The write is durable, so nothing that follows may fail it.
            const isWasteful = yield* Effect.orElseSucceed(
              withLog(() => log.refresh().index.isWasteful),
              () => false
            )
            if (isWasteful) yield* checkpoint(engine, position)
            return Option.some([result, changed] as const)
          }).pipe(Effect.ensuring(Effect.sync(() => draft.isEngineUnused || engine.send("end", isCommitted))))
        })
      )

    const waitUntil = (isReady: () => boolean): Effect.Effect<void, StoreError> =>
      Effect.flatMap(withLog(isReady), (ready) =>
        ready ? Effect.void : Effect.zipRight(pause(TURN_POLL_MILLIS), waitUntil(isReady))
      )

    /** Keeps other writers waiting, so that a long write cannot lose to short ones for ever. */
    const inTurn = <A, E, R>(write: Effect.Effect<A, E, R>) =>
      waitUntil(() => log.mayWrite() && log.claimTurn()).pipe(
        Effect.zipRight(
          Effect.raceFirst(
            write,
            Effect.interruptible(
              Effect.forever(Effect.zipRight(pause(TURN_MILLIS / 4), Effect.ignore(withLog(() => log.claimTurn()))))
            )
          )
        ),
        Effect.ensuring(Effect.ignore(unlessBusy(() => log.releaseTurn())))
      )

    const write: Replica["write"] = (body) =>
      Effect.gen(function* () {
        yield* waitUntil(() => log.mayWrite())
        let outcome = yield* attempt(body)
        while (Option.isNone(outcome)) outcome = yield* inTurn(attempt(body))
        return outcome.value
      }).pipe(writerLock.withPermits(1))

    yield* Effect.forkScoped(Effect.ignore(exclusively(() => Effect.void)))

    return { withLog, read, write, changes: Stream.fromPubSub(commits) }
  })
