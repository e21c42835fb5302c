import * as Effect from "effect/Effect"
import { lstatSync } from "node:fs"
import { basename, dirname, resolve } from "node:path"
import { type FileError, LimitExceeded } from "../../../schemas/errors.js"
import { digest } from "../../files/digest.js"
import { isWithin, orMissing, relativeTo } from "../../files/paths.js"
import type { Visit } from "../../sources/Provider.js"
import { discover, nextTurn, type Search, type Survey } from "./discover.js"
import { Disk, type Reading } from "./FileCache.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { byExtension } from "../../languages/Languages.js"
import { MAX_TOTAL_BYTES } from "../limits.js"
import { type Selection, selects } from "../loading/state.js"

export interface Seen {
  readonly loader: LanguageLoader
  readonly reading: Reading
}

/** The disk at one moment, as far as one loaded root depends on it. */
export interface Snapshot {
  readonly survey: Survey
  readonly disk: Disk
  readonly files: ReadonlyMap<string, Seen>
}

const FILES_PER_TURN = 1000

/** Whether a change at `path` could alter which files there are, as opposed to what one of them holds. */
const reshapes = (survey: Survey, loaders: ReadonlyArray<LanguageLoader>, path: string): boolean => {
  if (survey.ruleFiles.has(path) || [".gitignore", ".git", "pyvenv.cfg", "CACHEDIR.TAG"].includes(basename(path)))
    return true
  if (!isWithin(survey.root, path)) return false
  const relative = relativeTo(survey.root, path)
  const stats = orMissing(() => lstatSync(path, { throwIfNoEntry: false }))
  if (survey.sources.has(relative) || survey.manifests.includes(relative)) return stats?.isFile() !== true
  if (survey.folders.has(relative) || (stats !== undefined && !stats.isFile())) return true
  return byExtension(loaders)(relative) !== undefined || loaders.some((loader) => loader.isManifest?.(relative))
}

/** Looks at what `visit` says may have changed since `previous`. */
export const takeSnapshot = (
  visit: Visit,
  previous: Snapshot | undefined,
  wanted: { readonly selections: ReadonlyArray<Selection>; readonly consulted: ReadonlyArray<string> },
  search: Search & { readonly isAllowed: (path: string) => boolean }
): Effect.Effect<Snapshot, FileError | LimitExceeded> =>
  Effect.gen(function* () {
    const changed = previous && visit.changed
    const isSameShape = changed && ![...changed].some((path) => reshapes(previous.survey, search.loaders, path))
    const survey = isSameShape ? previous.survey : yield* discover(visit.path, { ...search, watch: visit.watch })
    const disk = previous?.disk.root === survey.root ? previous.disk : new Disk(survey.root, search.isAllowed)
    const touched = new Set(isSameShape ? Array.from(changed, (path) => relativeTo(survey.root, path)) : [])
    const look = (path: string) => (isSameShape && !touched.has(path) && disk.known(path)) || disk.look(path)

    const files = new Map<string, Seen>()
    let bytes = 0
    for (const [path, loader] of survey.sources) {
      if (!wanted.selections.some((selection) => selects(selection, path, loader.id))) continue
      const reading = look(path)
      files.set(path, { loader, reading })
      if (!isSameShape && files.size % FILES_PER_TURN === 0) yield* nextTurn
      if ((bytes += reading.size) <= MAX_TOTAL_BYTES) continue
      const limit = `${MAX_TOTAL_BYTES >> 20} MiB of source code`
      return yield* new LimitExceeded({ subject: survey.root, limit, advice: "Load its projects one by one." })
    }
    for (const path of wanted.consulted) if (search.isAllowed(resolve(survey.root, path))) look(path)
    if (!isSameShape) watchConsulted(visit, survey, wanted.consulted)
    return { survey, disk, files }
  })

/** Manifests may lead to files that discovery never sees, such as a `tsconfig.json` above the root. */
export const watchConsulted = (visit: Visit, { folders, root }: Survey, consulted: ReadonlyArray<string>): void => {
  for (const path of consulted.map((relative) => resolve(root, relative))) {
    if (!folders.has(relativeTo(root, dirname(path)))) visit.watch(dirname(path), (name) => name === basename(path))
  }
}

/** The same for two snapshots exactly when they would give the same triples. */
export const fingerprintOf = ({ disk, files, survey }: Snapshot, consulted: ReadonlyArray<string>): string =>
  digest(
    survey.root,
    Array.from(files, ([path, { reading }]) => `${path}\0${reading.hash}`)
      .sort()
      .join("\0"),
    survey.manifests.join("\0"),
    consulted.map((path) => `${path}\0${disk.known(path)?.hash}`).join("\0")
  )

/** Ends a pass. What the next will not look at again is forgotten, so that it cannot go stale. */
export const release = ({ disk, files }: Snapshot, consulted: ReadonlyArray<string>): void =>
  disk.keepOnly((path) => files.has(path) || consulted.includes(path))
