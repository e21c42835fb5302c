// What a user's `since` asks to compare.

import * as Effect from "effect/Effect"
import { join } from "node:path"
import type { GitError } from "../../../schemas/errors.js"
import { linesOf } from "../../files/repository/location.js"
import { isObjectId } from "../../files/repository/refs.js"
import type { Repository } from "../../files/repository/Repository.js"
import { runInTurns } from "./collect.js"
import type { Commit } from "./commits.js"
import { mergeBase } from "./mergeBase.js"
import { revisionsOf } from "./revisions.js"

export interface Range {
  /** None before the first commit. */
  readonly from: Commit | undefined
  /** None for the files on disk. */
  readonly to: Commit | undefined
  readonly notes: ReadonlyArray<string>
}

/** The commit that the files on disk would become. During a merge, they hold the other side's work too. */
const nextCommit = ({ gitDir }: Repository, head: Commit): Commit => ({
  ...head,
  hash: "next",
  parents: [head.hash, ...linesOf(join(gitDir, "MERGE_HEAD")).filter(isObjectId)]
})

/**
 * A revision `a` stands for the files on disk since `HEAD` parted from `a`, and `a...b` or `a..b` for the commit `b`
 * since it did. So what was done on `a` alone is never taken for a change.
 */
export const rangeOf = (repository: Repository, since: string): Effect.Effect<Range, GitError> =>
  Effect.gen(function* () {
    const { overrides, read, resolve } = revisionsOf(repository)
    const [, first = since, second] = /^(.*?)\.\.\.?(.*)$/.exec(since) ?? []
    const [left, right, head] = yield* Effect.all([
      resolve(first || "HEAD"),
      resolve(second || "HEAD"),
      resolve("HEAD")
    ])
    const to = second === undefined ? undefined : right
    const notes =
      right?.tree === head?.tree
        ? []
        : [`${second} is not checked out. Lines are as it has them, but users are those in the loaded code.`]
    if (left === undefined || right === undefined) return { from: left, to, notes }
    const end = to ?? nextCommit(repository, right)
    const search = mergeBase((hash) => (hash === end.hash ? end : read(hash)), left, end)
    const base = yield* runInTurns(repository, { message: "Finding the merge base" }, search)
    if (base !== undefined) return { from: base, to, notes }
    const advice = overrides.shallow.size > 0 ? ` This is a shallow clone: run "git fetch --unshallow".` : ""
    const unrelated = `${first || "HEAD"} and ${second || "HEAD"} have no commit in common, so the changes of both are listed.${advice}`
    return { from: left, to, notes: [...notes, unrelated] }
  })
