import * as Effect from "effect/Effect"
import { hostname } from "node:os"
import type { Settings } from "../../schemas/Settings.js"
import type { SourceRecord } from "../../schemas/source.js"
import { originOf } from "../files/repository/origin.js"
import type * as GraphStore from "../store/GraphStore.js"

const machine = hostname()

/**
 * The one place that decides when two loads are of the same source. In a shared store, the same path in any clone of
 * a repository is; outside a repository, only the same path on the same machine.
 */
export const identify = (
  store: GraphStore.Service,
  { kind, path }: Pick<SourceRecord, "kind" | "path">
): Effect.Effect<Pick<SourceRecord, "id" | "machine">, never, Settings> =>
  store.isShared
    ? Effect.map(originOf(path), (origin) => ({ id: `${kind}:${origin ?? `${machine}:${path}`}`, machine }))
    : Effect.succeed({ id: `${kind}:${path}` })

export const isOnThisMachine = (record: SourceRecord): boolean => (record.machine ?? machine) === machine
