// Loaded folders never overlap: a path inside one joins it, and a folder around others takes them over.
import * as Effect from "effect/Effect"
import type { SourceRecord } from "../../../schemas/source.js"
import { isWithin, relativeTo } from "../../files/paths.js"
import { discover, type DiscoveryOptions, type Listing } from "../discovery/discover.js"
import { EVERYTHING, isBelow, type Selection } from "../discovery/selection.js"
import { stateOf } from "./state.js"

const lists = ({ folders, sources }: Listing, path: string): boolean => folders.has(path) || sources.has(path)

/** The loaded root whose own discovery comes to `path`, or else `path`. So an ignored folder is a root of its own. */
export const rootAround = (path: string, loaded: ReadonlyArray<SourceRecord>, options: DiscoveryOptions) =>
  Effect.gen(function* () {
    const around = loaded.filter((record) => isWithin(record.path, path) && options.isAllowed(record.path))
    for (const record of around.sort((a, b) => b.path.length - a.path.length)) {
      if (record.path === path) return path
      const inner = relativeTo(record.path, path)
      const listing = yield* discover(record.path, { ...options, wants: (each) => isBelow(each, inner) })
      if (lists(listing, inner)) return record.path
    }
    return path
  })

/** The loaded roots that discovery comes to from `root`, and what was asked of them, as seen from `root`. */
export const rootsInside = (root: string, listing: Listing, loaded: ReadonlyArray<SourceRecord>) => {
  const inside = loaded.filter(
    ({ path }) => path !== root && isWithin(root, path) && lists(listing, relativeTo(root, path))
  )
  const selectionsOf = (record: SourceRecord): ReadonlyArray<Selection> =>
    (stateOf(record)?.selections ?? [EVERYTHING]).map((selection) => ({
      ...selection,
      path: [relativeTo(root, record.path), selection.path].filter(Boolean).join("/")
    }))
  return { ids: inside.map(({ id }) => id), selections: inside.flatMap(selectionsOf) }
}
