import * as Effect from "effect/Effect"
import { join } from "node:path"
import { GitError } from "../../../schemas/errors.js"
import { type Iri, iri } from "../../../schemas/terms.js"
import { isWithin } from "../../files/paths.js"
import type { Location } from "../../files/repository/location.js"
import { open, reading } from "../../files/repository/Repository.js"
import { GraphStore } from "../../store/GraphStore.js"
import { type FunctionChange, functionComparer } from "../history/compareFunctions.js"
import { findRenames } from "../history/renames.js"
import { revisionsOf } from "../repository/revisions.js"
import { type ChangeType, pathOf, typeOf } from "../repository/trees.js"
import { diffWorkTree } from "../repository/workTree.js"
import { loadedCode } from "./loadedCode.js"

export interface ChangedFunction extends Omit<FunctionChange, "iri"> {
  /** The loaded Function; none if it was removed or its code is not loaded. */
  readonly iri: Iri | undefined
}

export interface ChangedFile {
  /** Relative to the repository. */
  readonly path: string
  readonly absolutePath: string
  readonly oldPath?: string | undefined
  readonly type: ChangeType
  /** False where it is not code, or is too large to parse. */
  readonly isParsed: boolean
  readonly functions: ReadonlyArray<ChangedFunction>
}

export interface Changes {
  readonly root: string
  /** The hash of the commit that was compared with; none before the first commit. */
  readonly base: string | undefined
  readonly files: ReadonlyArray<ChangedFile>
}

/** Names the functions of a file that is not loaded, only to match its two sides. */
const NO_MODULE = iri("code", "unloaded")

export const changesSince = (location: Location, below: string, ref: string) =>
  Effect.gen(function* () {
    const { root } = location
    if (location.isBare)
      return yield* new GitError({ path: root, reason: "it is bare, so it has no files to compare." })
    const repository = yield* open(location)
    const revisions = yield* revisionsOf(repository)
    const base = yield* revisions.resolve(ref)
    const head = yield* revisions.resolve("HEAD")
    const { contents, ...found } = yield* diffWorkTree(repository, { base: base?.tree, head: head?.tree })
    const { changes } = yield* reading(repository, () => findRenames(contents, found.changes))
    const wanted = changes.filter(({ after, before }) =>
      [after, before].some((version) => version && isWithin(below, join(root, version.path)))
    )
    const code = yield* loadedCode(yield* GraphStore, root, { withFunctions: wanted.length > 0 })
    const compare = yield* functionComparer(repository, contents)
    const functions = yield* compare(
      wanted.map((change) => ({ change, module: code.modules.get(pathOf(change)) ?? NO_MODULE }))
    )
    const files = wanted.map((change, index): ChangedFile => ({
      path: pathOf(change),
      absolutePath: join(root, pathOf(change)),
      oldPath: typeOf(change) === "renamed" ? change.before?.path : undefined,
      type: typeOf(change),
      isParsed: functions[index] !== undefined,
      functions: (functions[index] ?? []).map((found) => ({
        ...found,
        iri: found.change !== "removed" && code.functions.has(found.iri) ? found.iri : undefined
      }))
    }))
    return { root, base: base?.hash, files } satisfies Changes
  }).pipe(Effect.scoped)
