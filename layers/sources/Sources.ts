import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Failure, StoreError } from "../../schemas/errors.js"
import type { SourceRecord } from "../../schemas/source.js"
import type { Provider, Visit } from "./Provider.js"

export interface SourceStatus extends SourceRecord {
  readonly freshness: "watched" | "checked on demand" | "not followed" | "on another machine"
  /** Why its triples may not match the disk: its root is gone, or its last refresh failed. */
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
    pass: (visit: Visit) => Effect.Effect<A, E, R>
  ) => Effect.Effect<A, E | StoreError, R>
  /** Waits until the graph reflects the disk, then gives a warning for each source where it may not. */
  readonly settle: Effect.Effect<ReadonlyArray<string>, StoreError>
  /** Settles, then lists. */
  readonly list: Effect.Effect<ReadonlyArray<SourceStatus>, StoreError>
  /** Removes every source at or below a user's `path`. */
  readonly unload: (path: string) => Effect.Effect<Unloaded, Failure>
}

export class Sources extends Context.Tag("oxigraph-mcp/Sources")<Sources, Service>() {}
