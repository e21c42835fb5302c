import { hostname } from "node:os"
import type { SourceRecord } from "../../schemas/source.js"
import type * as GraphStore from "../store/GraphStore.js"

const machine = hostname()

/** The one place that decides when two loads are of the same source. */
export const identify = (
  store: GraphStore.Service,
  { kind, path }: Pick<SourceRecord, "kind" | "path">
): Pick<SourceRecord, "id" | "machine"> =>
  store.isShared ? { id: `${kind}:${machine}:${path}`, machine } : { id: `${kind}:${path}` }

export const isOnThisMachine = (record: SourceRecord): boolean => (record.machine ?? machine) === machine
