// Lists a branch's commits with what each changed, as `git log --name-status -M` does.

import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { type GitError, LimitExceeded, messageOf } from "../../../schemas/errors.js"
import { ifFetched, type ObjectDatabase } from "../../files/repository/objects/ObjectDatabase.js"
import type { Repository } from "../../files/repository/Repository.js"
import { diffTrees } from "../../files/repository/trees.js"
import { collect } from "../repository/collect.js"
import { ancestry, type Commit } from "../repository/commits.js"
import { storedContents } from "../repository/contents.js"
import type { Revisions } from "../repository/revisions.js"
import { type Diff, findRenames } from "./renames.js"

/** Raise it when the same repository would give other changes or triples, so that what is stored is read again. */
export const FORMAT = 1

const MAX_COMMITS = 100_000

/** A commit with what it changed. */
export interface Entry extends Commit, Diff {
  /** The two trees that were compared. They can change under one hash, as when a shallow clone is deepened. */
  readonly basis: string
}

export interface History {
  /** In the order of `git rev-list`. */
  readonly entries: ReadonlyArray<Entry>
  /** The parents of the oldest entries, which the limit on commits left out. */
  readonly unloadedParents: ReadonlyArray<string>
}

const Version = Schema.Struct({ path: Schema.String, id: Schema.String, mode: Schema.Number })

const StoredDiff = Schema.Struct({
  basis: Schema.String,
  isOverRenameLimit: Schema.Boolean,
  changes: Schema.Array(
    Schema.Union(Schema.Struct({ before: Version, after: Schema.optional(Version) }), Schema.Struct({ after: Version }))
  )
})

const decodeDiff = Schema.decodeUnknownOption(Schema.parseJson(StoredDiff))

/** What to store with a commit so that it need not be compared again. One that lacked objects must be. */
export const encodeDiff = ({ basis, changes, isOverRenameLimit, lacksObjects }: Entry): string =>
  lacksObjects ? "" : JSON.stringify({ basis, isOverRenameLimit, changes } satisfies typeof StoredDiff.Type)

export const diff = (objects: ObjectDatabase, from: string | undefined, to: string): Diff =>
  ifFetched(() => findRenames(storedContents(objects), diffTrees(objects, from, to))) ?? {
    changes: [],
    isOverRenameLimit: false,
    lacksObjects: true
  }

function* first<A>(count: number, items: Iterable<A>): Generator<A, void> {
  let taken = 0
  for (const item of items) {
    yield item
    if (++taken === count) return
  }
}

/** The newest `maxCommits` commits from `tip`. `stored` gives what `encodeDiff` made of a commit earlier. */
export const readHistory = (
  repository: Repository,
  revisions: Revisions,
  request: {
    readonly tip: Commit | undefined
    readonly maxCommits: number
    readonly stored: (hash: string) => string | undefined
  }
): Effect.Effect<History, GitError | LimitExceeded> =>
  Effect.gen(function* () {
    const { maxCommits, stored, tip } = request
    if (tip === undefined) return { entries: [], unloadedParents: [] }
    const wanted = first(Math.min(maxCommits, MAX_COMMITS + 1), ancestry(revisions.read, tip.hash))
    const commits = yield* collect(repository, { message: "Listing commits" }, wanted)
    if (commits.length > MAX_COMMITS) {
      return yield* new LimitExceeded({
        subject: `The history of ${repository.root}`,
        limit: "100,000 commits",
        advice: "Ask for fewer with max_commits."
      })
    }
    const trees = new Map(commits.map(({ hash, tree }) => [hash, tree]))

    const entryOf = (commit: Commit): Entry => {
      const [parent, otherParent] = commit.parents
      const listsChanges = otherParent === undefined && !commit.isShallowBoundary
      const from = listsChanges && parent !== undefined ? (trees.get(parent) ?? revisions.read(parent).tree) : undefined
      const basis = listsChanges ? `${FORMAT} ${from ?? ""}..${commit.tree}` : ""
      const attachment = stored(commit.hash)
      const known = attachment === undefined ? undefined : Option.getOrUndefined(decodeDiff(attachment))
      if (known?.basis === basis) return { ...commit, ...known }
      const found = listsChanges
        ? diff(repository.objects, from, commit.tree)
        : { changes: [], isOverRenameLimit: false }
      return { ...commit, ...found, basis }
    }

    function* compared() {
      for (const [index, commit] of commits.entries()) {
        try {
          yield entryOf(commit)
        } catch (thrown) {
          const advice = index === 0 ? "" : ` Or set max_commits to ${index}, which stops before that commit.`
          throw new Error(`in commit ${commit.hash.slice(0, 7)}, ${messageOf(thrown)}${advice}`)
        }
      }
    }

    const entries = yield* collect(repository, { message: "Comparing commits", total: commits.length }, compared())
    const unloadedParents = new Set(commits.flatMap(({ parents }) => parents.filter((parent) => !trees.has(parent))))
    return { entries, unloadedParents: [...unloadedParents] }
  })
