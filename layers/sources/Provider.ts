// What a loader implements so that its sources stay fresh, and what it is given for each load.
import type * as Effect from "effect/Effect"
import type { Failure } from "../../schemas/errors.js"
import type { Part, SourceRecord } from "../../schemas/source.js"
import type { SourceTransaction, WriteFailure } from "../store/GraphStore.js"
import type { Derivation } from "./derived.js"

/** What a provider says of its source. The rest of the record is filled in for it. */
export interface Description extends Pick<SourceRecord, "summary" | "outline" | "state"> {
  /** What was read wrongly or not at all, as a load's reply would tell. Answers warn of those that a refresh met first. */
  readonly problems?: ReadonlyArray<string>
}

export interface Writer extends Pick<SourceTransaction, "held" | "put" | "remove"> {
  /** This source's record as the store has it now. */
  readonly current: SourceRecord | undefined
  /** Every other source, to claim unique names against. */
  readonly others: ReadonlyArray<SourceRecord>
  /** A new source needs this before its first `put`; the last call wins. */
  readonly describe: (description: Description) => Effect.Effect<void, WriteFailure>
  /** Makes `parts` the source's only parts, sending just those that the store does not hold. */
  readonly replaceAll: (parts: ReadonlyArray<Part>) => Effect.Effect<void, WriteFailure>
}

/** Given to one load of one source, which a user asked for or a change on disk caused. Its loads never overlap. */
export interface LoadContext {
  readonly id: string
  readonly path: string
  readonly previous: SourceRecord | undefined
  /** An explicit load must `write` even if nothing changed on disk, so that what updates removed comes back. */
  readonly isExplicit: boolean
  /**
   * The paths that changed since the last load, or `undefined` when anything may have. A load that is given
   * `undefined` must `watch` every folder again, and those that it leaves out are no longer watched.
   */
  readonly changed: ReadonlySet<string> | undefined
  /** Watches the entries directly in `folder` whose names pass `filter`. Call it before reading the folder. */
  readonly watch: (folder: string, filter?: (name: string) => boolean) => void
  /** One commit. `body` must not query the store, and may run again if another process committed first. */
  readonly write: <A, E, R>(
    body: (writer: Writer) => Effect.Effect<A, E, R>,
    options?: { readonly supersedes?: ReadonlyArray<string> }
  ) => Effect.Effect<A, E | WriteFailure, R>
}

/** Keeps the sources of one kind in step with the disk. */
export interface Provider {
  readonly kind: string
  /** Kinds that this one links to: it is refreshed after a source of theirs comes, goes, or changes its outline. */
  readonly linksTo?: ReadonlyArray<string>
  /** What follows from its sources together. It is brought up to date after each load, refresh and unload. */
  readonly derivation?: Derivation
  /** Must be quick and write nothing when nothing changed: it runs for every source at start-up. */
  readonly refresh: (context: LoadContext & { readonly previous: SourceRecord }) => Effect.Effect<unknown, Failure>
  /** Gets ready for a source's next refresh while the server is idle. Any question interrupts it, and it is run again. */
  readonly warmUp?: (id: string) => Effect.Effect<unknown, Failure>
  /** Frees whatever is kept in memory for a source that was unloaded. */
  readonly forget?: (id: string) => void
}
