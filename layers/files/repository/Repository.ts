import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as fs from "node:fs"
import { join, resolve } from "node:path"
import { type AccessDenied, GitError, type InvalidInput, messageOf } from "../../../schemas/errors.js"
import type { Settings } from "../../../schemas/Settings.js"
import { permitted, real } from "../paths.js"
import { isGitDir, linesOf, type Location } from "./location.js"
import { ObjectDatabase } from "./objects/ObjectDatabase.js"

export interface Repository extends Location {
  readonly objects: ObjectDatabase
  /** A value from the repository's own configuration. */
  readonly setting: (name: string) => Effect.Effect<string | undefined, GitError>
}

/** Runs plain functions that read a repository and throw what they cannot read. */
export const reading = <A>({ root }: Location, read: () => A): Effect.Effect<A, GitError> =>
  Effect.try({ try: read, catch: (thrown) => new GitError({ path: root, reason: messageOf(thrown) }) })

/** Calls isomorphic-git, which is loaded on first use. */
export const withGit = <A>(
  { commonDir, root }: Location,
  call: (git: typeof import("isomorphic-git").default, options: { fs: typeof fs; gitdir: string }) => Promise<A>
): Effect.Effect<A, GitError> =>
  Effect.tryPromise({
    try: async () => call((await import("isomorphic-git")).default, { fs, gitdir: commonDir }),
    catch: (thrown) => new GitError({ path: root, reason: messageOf(thrown) })
  })

const objectFolders = (commonDir: string) =>
  Effect.gen(function* () {
    const folders = new Set([real(join(commonDir, "objects"))])
    for (const folder of folders) {
      yield* permitted(folder)
      for (const line of linesOf(join(folder, "info", "alternates"))) {
        if (!line.startsWith("#")) folders.add(real(resolve(folder, line)))
      }
    }
    return [...folders]
  })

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
    const setting = (name: string) =>
      withGit(location, async (git, options) => {
        const value: unknown = await git.getConfig({ ...options, path: name })
        return value === undefined ? undefined : String(value)
      })
    if (((yield* setting("extensions.objectformat")) ?? "sha1") !== "sha1") {
      return yield* refuse("it names its objects by SHA-256, and only SHA-1 repositories can be read.")
    }
    if (((yield* setting("extensions.refstorage")) ?? "files") !== "files") {
      return yield* refuse(
        `it keeps its refs in a reftable, which cannot be read. Convert it with "git refs migrate --ref-format=files".`
      )
    }
    const folders = yield* objectFolders(commonDir)
    const objects = yield* Effect.acquireRelease(
      Effect.sync(() => new ObjectDatabase(folders)),
      (objects) => Effect.sync(() => objects.close())
    )
    return { ...location, objects, setting }
  })
