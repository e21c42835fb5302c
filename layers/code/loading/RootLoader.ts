import * as Effect from "effect/Effect"
import { type Failure, InvalidInput } from "../../../schemas/errors.js"
import type { SourceRecord } from "../../../schemas/source.js"
import type { LoadContext, Writer } from "../../sources/Provider.js"
import type * as GraphStore from "../../store/GraphStore.js"
import type { DiscoveryOptions } from "../discovery/discover.js"
import { EVERYTHING, merged, type Selection } from "../discovery/selection.js"
import {
  changedSince,
  fingerprintOf,
  release,
  type Snapshot,
  takeSnapshot,
  watchConsulted
} from "../discovery/Snapshot.js"
import type { Root } from "../graph/LanguageGraph.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import { LoadedRoot } from "./LoadedRoot.js"
import { makePreludes, type Preludes } from "./preludes.js"
import { type Outcome, outlineOf, reportOn, summaryOf } from "./report.js"
import { claimSlug, type State, stateOf } from "./state.js"

export interface RootWrite {
  readonly snapshot: Snapshot
  readonly selections: ReadonlyArray<Selection>
  /** Loaded folders inside the root, which it takes over. */
  readonly supersedes?: ReadonlyArray<string>
  /** May refuse the outcome, and then nothing is committed. */
  readonly check?: (outcome: Outcome) => Effect.Effect<void, Failure>
}

const [MAX_SKIPPED_KEPT, MAX_FOREIGN_KEPT, MAX_TEMPLATES_KEPT] = [100, 500, 1000]

/** Loads and refreshes roots: takes a snapshot of one, and commits its graph. It keeps both for the next edit. */
export class RootLoader {
  readonly #snapshots = new Map<string, Snapshot>()
  readonly #roots = new Map<string, LoadedRoot>()
  /** The roots that the store had up to date, so that this process has not yet resolved them. */
  readonly #cold = new Map<string, State>()
  readonly #preludes: Preludes
  /** Other releases' graphs that this process has replaced. It does so once, or two releases would take turns for ever. */
  readonly #replacedBuilds = new Set<string>()

  constructor(
    private readonly parser: CodeParser.Service,
    private readonly store: GraphStore.Service,
    private readonly options: DiscoveryOptions
  ) {
    this.#preludes = makePreludes(parser)
  }

  snapshot(context: LoadContext, selections: ReadonlyArray<Selection>) {
    const wanted = { selections, consulted: stateOf(context.previous)?.consulted ?? [] }
    return Effect.tap(takeSnapshot(context, this.#snapshots.get(context.id), wanted, this.options), (snapshot) =>
      this.#snapshots.set(context.id, snapshot)
    )
  }

  /** One commit. */
  write(context: LoadContext, write: RootWrite) {
    const { check, snapshot, supersedes = [] } = write
    const body = (writer: Writer) =>
      Effect.gen(this, function* () {
        const state = this.#initialState(context, writer, write)
        yield* writer.describe({ summary: "being loaded", state })
        const outcome = yield* this.#rootAt(context.id, { path: snapshot.listing.root, slug: state.slug }).write(
          snapshot,
          writer
        )
        if (check !== undefined) yield* check(outcome)
        const consulted = [...new Set(outcome.consulted)].sort()
        watchConsulted(context, snapshot.listing, consulted)
        yield* writer.describe(descriptionOf(outcome, snapshot, { ...state, consulted }))
        release(snapshot, consulted)
        this.#cold.delete(context.id)
        return outcome
      })
    return context.write(body, { supersedes })
  }

  /** Writes only if the disk, or the release that reads it, differs from what the store was made from. */
  refresh(context: LoadContext & { readonly previous: SourceRecord }) {
    return Effect.gen(this, function* () {
      const state = stateOf(context.previous)
      const missing = state?.languages.find((language) => !this.parser.loaders.some(({ id }) => id === language))
      if (missing !== undefined)
        return yield* new InvalidInput({ reason: `This program has no loader for ${missing}.` })
      const selections = state?.selections ?? [EVERYTHING]
      const snapshot = yield* this.snapshot(context, selections)
      const build = `${context.id} ${state?.version}`
      const isCurrent =
        state !== undefined &&
        !context.previous.incomplete &&
        (state.version === this.parser.version || this.#replacedBuilds.has(build)) &&
        state.fingerprint === fingerprintOf(snapshot, state.consulted)
      if (isCurrent && !this.#roots.has(context.id)) this.#cold.set(context.id, state)
      if (isCurrent) return release(snapshot, state.consulted)
      yield* this.write(context, { snapshot, selections })
      this.#replacedBuilds.add(build)
    })
  }

  /** Resolves a root from its stored facts without writing, so that the first edit after a restart is as quick as later ones. */
  warmUp(id: string) {
    return Effect.gen(this, function* () {
      yield* this.parser.warmUp
      const [state, snapshot] = [this.#cold.get(id), this.#snapshots.get(id)]
      if (state?.version !== this.parser.version || snapshot === undefined || this.store.isShared) return
      // The engine may still be reading the log, and the first answer waits for that.
      yield* this.store.status
      const held = yield* this.store.writeSource({ id, restore: false }, (transaction) =>
        Effect.succeed(transaction.held)
      )
      const discarding = { held, put: () => Effect.void, remove: () => Effect.void }
      yield* this.#rootAt(id, { path: snapshot.listing.root, slug: state.slug }).write(snapshot, discarding)
      release(snapshot, state.consulted)
      this.#cold.delete(id)
    })
  }

  forget(id: string): void {
    this.#cold.delete(id)
    this.#snapshots.delete(id)
    this.#roots.delete(id)
  }

  #initialState(context: LoadContext, { current, others }: Writer, { selections, supersedes = [] }: RootWrite): State {
    const stored = stateOf(current)
    const remaining = others.filter(({ id }) => !supersedes.includes(id))
    return {
      slug: stored?.slug ?? claimSlug(context.id, context.path, remaining),
      // Another process may have widened the selection meanwhile. The fingerprint then asks for another refresh.
      selections: merged([...(stored?.selections ?? []), ...selections]),
      version: this.parser.version,
      fingerprint: "",
      consulted: [],
      languages: []
    }
  }

  #rootAt(id: string, root: Root): LoadedRoot {
    const known = this.#roots.get(id)
    if (known?.root.slug === root.slug && known.root.path === root.path) return known
    const loaded = new LoadedRoot(root, this.parser, this.store.attachments(id), this.#preludes)
    this.#roots.set(id, loaded)
    return loaded
  }
}

const descriptionOf = (outcome: Outcome, snapshot: Snapshot, state: State) => {
  const whole = reportOn(outcome, EVERYTHING)
  return {
    summary: summaryOf(whole),
    outline: outlineOf(outcome),
    problems: whole.encodingWarnings.map(({ path, reason }) => `${path}: ${reason}`),
    state: {
      ...state,
      // A graph of two versions of a file fits no state of the disk, not even the first if that comes back.
      fingerprint: changedSince(snapshot).length > 0 ? "" : fingerprintOf(snapshot, state.consulted),
      languages: whole.languages,
      unread: whole.unread,
      foreign: [...snapshot.listing.unread].sort().slice(0, MAX_FOREIGN_KEPT),
      templates: [...snapshot.listing.templates].sort().slice(0, MAX_TEMPLATES_KEPT),
      templateCount: snapshot.listing.templates.size,
      http: outcome.http,
      skipped: whole.problems.flatMap(({ line, path }) => (line === undefined ? path : [])).slice(0, MAX_SKIPPED_KEPT)
    } satisfies State
  }
}
