// Finds the commit that a user's revision names.

import * as Effect from "effect/Effect"
import { join } from "node:path"
import { GitError } from "../../../schemas/errors.js"
import { bounded } from "../../../schemas/wording.js"
import { linesOf } from "../../files/repository/location.js"
import type { ObjectDatabase } from "../../files/repository/objects/ObjectDatabase.js"
import { resolveRef } from "../../files/repository/refs.js"
import { reading, type Repository, withGit } from "../../files/repository/Repository.js"
import { type Commit, type Overrides, readCommit } from "./commits.js"

/** Follows annotated tags to the commit that they mark. */
const peel = (objects: ObjectDatabase, id: string): string => {
  const object = objects.find(id)
  return object?.type === "tag" ? peel(objects, object.content.toString("latin1", "object ".length, 47)) : id
}

const commitStartingWith = (objects: ObjectDatabase, name: string): string | undefined => {
  if (!/^[0-9a-f]{4,40}$/i.test(name)) return undefined
  const matches = [...objects.idsStartingWith(name.toLowerCase())].map((id) => peel(objects, id))
  const commits = [...new Set(matches)].filter((id) => objects.find(id)?.type === "commit")
  if (commits.length > 1) throw new Error(`${name} is ambiguous: it begins ${bounded(commits, 5).join(", ")}.`)
  return commits[0]
}

const readOverrides = (repository: Repository): Effect.Effect<Overrides, GitError> =>
  withGit(repository, async (git, options) => {
    const replacements = new Map<string, string>()
    for (const id of await git.listRefs({ ...options, filepath: "refs/replace" })) {
      if (/^[0-9a-f]{40}$/.test(id))
        replacements.set(id, await git.resolveRef({ ...options, ref: `refs/replace/${id}` }))
    }
    return { shallow: new Set(linesOf(join(repository.commonDir, "shallow"))), replacements }
  })

/** A repository's commits, by hash and by name. */
export interface Revisions {
  readonly overrides: Overrides
  /** Throws what it cannot read. */
  readonly read: (hash: string) => Commit
  /** A branch, tag or hash, with any `~n` and `^n` after it. `HEAD` gives `undefined` before the first commit. */
  readonly resolve: (revision: string) => Effect.Effect<Commit | undefined, GitError>
}

export const revisionsOf = (repository: Repository): Effect.Effect<Revisions, GitError> =>
  Effect.map(readOverrides(repository), (overrides) => {
    const { objects } = repository
    const read = (hash: string) => readCommit(objects, overrides, hash)

    const ancestorBy = (start: Commit, steps: string): Commit | undefined => {
      let commit = start
      for (const [, operator, digits] of steps.matchAll(/([~^])(\d*)/g)) {
        const number = digits === "" ? 1 : Number(digits)
        for (let left = operator === "~" ? number : Math.min(number, 1); left > 0; left--) {
          const parent = commit.parents[operator === "~" ? 0 : number - 1]
          if (parent === undefined) return undefined
          commit = read(parent)
        }
      }
      return commit
    }

    const unknown = (revision: string) =>
      Effect.flatMap(
        withGit(repository, (git, options) => git.listBranches(options)),
        (branches) =>
          new GitError({
            path: repository.root,
            reason: `${JSON.stringify(revision)} names no branch, tag or commit. Its branches: ${bounded(branches, 20).join(", ") || "none"}.`
          })
      )

    const resolve = (revision: string) =>
      Effect.gen(function* () {
        const spelled = revision.replace(/^@(?=$|[~^])/, "HEAD").replace(/\^\{(commit)?\}$/, "")
        const [, name = "", steps = ""] = /^([^~^]*)([~^][~^\d]*)?$/.exec(spelled) ?? []
        const named = /^[0-9a-f]{40}$/.test(name) ? undefined : yield* resolveRef(repository, name)
        if (named === undefined && spelled === "HEAD") return undefined
        const commit = yield* reading(repository, () => {
          const id = named ?? commitStartingWith(objects, name)
          return id === undefined ? undefined : ancestorBy(read(peel(objects, id)), steps)
        })
        return commit ?? (yield* unknown(revision))
      })

    return { overrides, read, resolve }
  })
