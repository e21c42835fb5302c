// Finds the commit that a user's revision names. See gitrevisions(7).

import type * as Effect from "effect/Effect"
import { join } from "node:path"
import type { GitError } from "../../../schemas/errors.js"
import { bounded } from "../../../schemas/wording.js"
import { linesOf } from "../../files/repository/location.js"
import type { ObjectDatabase } from "../../files/repository/objects/ObjectDatabase.js"
import { isObjectId } from "../../files/repository/refs.js"
import { reading, type Repository } from "../../files/repository/Repository.js"
import { type Commit, type Overrides, readCommit } from "./commits.js"
import { pushTargetOf, upstreamOf } from "./upstream.js"

/** A repository's commits, by hash and by name. */
export interface Revisions {
  readonly overrides: Overrides
  /** Throws what it cannot read. */
  readonly read: (hash: string) => Commit
  /**
   * A branch, tag or hash, with any `@{upstream}`, `@{push}` or `@{n}` and any `~n` and `^n` after it, or `@{-n}`.
   * `HEAD` gives `undefined` before the first commit.
   */
  readonly resolve: (revision: string) => Effect.Effect<Commit | undefined, GitError>
}

/** Follows annotated tags to the commit that they mark. */
const peel = (objects: ObjectDatabase, id: string): string => {
  const object = objects.find(id)
  const start = "object ".length
  return object?.type === "tag" ? peel(objects, object.content.toString("latin1", start, start + id.length)) : id
}

const commitStartingWith = (objects: ObjectDatabase, name: string): string | undefined => {
  if (!/^[0-9a-f]{4,64}$/i.test(name)) return undefined
  const matches = [...objects.idsStartingWith(name.toLowerCase())].map((id) => peel(objects, id))
  const commits = [...new Set(matches)].filter((id) => objects.find(id)?.type === "commit")
  if (commits.length > 1) throw new Error(`${name} is ambiguous: it begins ${bounded(commits, 5).join(", ")}.`)
  return commits[0]
}

/** A ref, a hash, or the output of `git describe`, which ends in one. */
const idNamed = ({ objects, refs }: Repository, name: string): string | undefined =>
  (isObjectId(name) ? undefined : refs.find(name)?.id) ?? commitStartingWith(objects, name.replace(/^.+-\d+-g/, ""))

/** The object that `name@{selector}` stands for. With no name, that is the current branch. */
const idSelected = (repository: Repository, name: string, selector: string): string | undefined => {
  const { config, refs } = repository
  if (/^\d+$/.test(selector)) {
    const log = refs.logOf(
      (name === "" && refs.branch ? `refs/heads/${refs.branch}` : refs.find(name || "HEAD")?.name) ?? ""
    )
    const id = log[Number(selector)]?.to ?? log[Number(selector) - 1]?.from
    return id !== undefined && isObjectId(id) && /[^0]/.test(id) ? id : undefined
  }
  if (name === "" && /^-\d+$/.test(selector)) {
    const left = refs.logOf("HEAD").flatMap(({ message }) => /^checkout: moving from (\S+)/.exec(message)?.[1] ?? [])
    return idNamed(repository, left[-Number(selector) - 1] ?? "")
  }
  if (!/^(u|upstream|push)$/i.test(selector)) {
    throw new Error(
      `@{${selector}} cannot be read. Give a branch, tag or hash, or use @{upstream}, @{push} or a number.`
    )
  }
  const branch = name === "" || name === "HEAD" ? refs.branch : name
  if (branch === undefined) throw new Error(`HEAD is on no branch, so it has no @{${selector}}.`)
  const ref = (/push/i.test(selector) ? pushTargetOf : upstreamOf)(config, branch)
  if (!ref) throw new Error(`the branch ${branch} has no upstream. Give a branch, tag or hash.`)
  return refs.idOf(ref)
}

const ancestorBy = (read: Revisions["read"], start: Commit, steps: string): Commit | undefined => {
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

const readOverrides = ({ commonDir, refs }: Repository): Overrides => ({
  shallow: new Set(linesOf(join(commonDir, "shallow"))),
  replacements: new Map(
    refs
      .namesIn("refs/replace")
      .filter(isObjectId)
      .map((id) => [id, refs.idOf(`refs/replace/${id}`) ?? id])
  )
})

export const revisionsOf = (repository: Repository): Revisions => {
  const { objects, refs } = repository
  const overrides = readOverrides(repository)
  const read = (hash: string) => readCommit(objects, overrides, hash)

  const commitNamed = (revision: string): Commit | undefined => {
    const spelled = revision.replace(/^@(?=$|[~^@])/, "HEAD").replace(/\^\{(commit)?\}/g, "")
    const [, name = "", selector, steps = ""] = /^([^~^]*?)(?:@\{([^}]*)\})?([~^][~^\d]*)?$/.exec(spelled) ?? []
    const id = selector === undefined ? idNamed(repository, name) : idSelected(repository, name, selector)
    if (id === undefined && spelled === "HEAD") return undefined
    const commit = id && ancestorBy(read, read(peel(objects, id)), steps)
    if (commit) return commit
    const branches = bounded(refs.namesIn("refs/heads"), 20).join(", ") || "none"
    throw new Error(`${JSON.stringify(revision)} names no branch, tag or commit. Its branches: ${branches}.`)
  }

  return { overrides, read, resolve: (revision) => reading(repository, () => commitNamed(revision)) }
}
