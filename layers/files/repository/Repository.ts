import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { join, resolve } from "node:path"
import { type AccessDenied, GitError, type InvalidInput, messageOf } from "../../../schemas/errors.js"
import type { Settings } from "../../../schemas/Settings.js"
import { permission, permitted, real } from "../paths.js"
import { type Config, idBytesOf, readConfig } from "./config.js"
import { isGitDir, linesOf, type Location } from "./location.js"
import { ObjectDatabase } from "./objects/ObjectDatabase.js"
import { Refs } from "./refs.js"

export interface Repository extends Location {
  readonly objects: ObjectDatabase
  readonly refs: Refs
  readonly config: Config
}

/** Runs plain functions that read a repository and throw what they cannot read. */
export const reading = <A>({ root }: Location, read: () => A): Effect.Effect<A, GitError> =>
  Effect.try({ try: read, catch: (thrown) => new GitError({ path: root, reason: messageOf(thrown) }) })

/** The folders that hold a repository's objects: its own, then its alternates. Each is read only when the next is asked for. */
export function* objectFolders({ commonDir }: Location): Generator<string, void> {
  const folders = new Set([real(join(commonDir, "objects"))])
  for (const folder of folders) {
    yield folder
    for (const line of linesOf(join(folder, "info", "alternates"))) {
      if (!line.startsWith("#")) folders.add(real(resolve(folder, line)))
    }
  }
}

/** Opens a repository for reading, if all of it is inside the allowed roots and in a format that can be read. */
export const open = (
  location: Location
): Effect.Effect<Repository, GitError | AccessDenied | InvalidInput, Settings | Scope.Scope> =>
  Effect.gen(function* () {
    const { commonDir, gitDir, root } = location
    const refuse = (reason: string) => new GitError({ path: root, reason })
    yield* Effect.forEach([root, gitDir, commonDir], permitted)
    if (!isGitDir(gitDir)) {
      return yield* refuse(
        `its .git file points to ${gitDir}, which is not a repository. Run "git worktree repair" or "git submodule update".`
      )
    }
    const config = readConfig(location, yield* permission)
    const format = config.own("extensions.objectformat") ?? "sha1"
    if (format !== "sha1" && format !== "sha256") {
      return yield* refuse(`it names its objects by ${format}, and only SHA-1 and SHA-256 can be read.`)
    }
    if ((config.own("extensions.refstorage") ?? "files") !== "files") {
      return yield* refuse(
        `it keeps its refs in a reftable, which cannot be read. Convert it with "git refs migrate --ref-format=files".`
      )
    }
    const folders: Array<string> = []
    for (const folder of objectFolders(location)) folders.push(yield* permitted(folder))
    const objects = yield* Effect.acquireRelease(
      Effect.sync(() => new ObjectDatabase(folders, idBytesOf(config))),
      (objects) => Effect.sync(() => objects.close())
    )
    return { ...location, objects, refs: new Refs(location), config }
  })
