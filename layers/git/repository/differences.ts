// Compares a commit with the files on disk or with another commit, and goes on into submodules.

import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { join } from "node:path"
import { explain, type GitError } from "../../../schemas/errors.js"
import type { Settings } from "../../../schemas/Settings.js"
import { bounded } from "../../../schemas/wording.js"
import { permission } from "../../files/paths.js"
import { repositoryAt } from "../../files/repository/location.js"
import { open, reading, type Repository } from "../../files/repository/Repository.js"
import { Mode, type Change, filesOf, pathOf, type Version } from "../../files/repository/trees.js"
import { collect } from "./collect.js"
import { readCommit } from "./commits.js"
import { type Contents, storedContents } from "./contents.js"
import { type Located, WorkTree } from "./workTree.js"

export interface Differences {
  /** By path, with no renames. A submodule that differs is here, and so are the files that differ in it. */
  readonly changes: ReadonlyArray<Change>
  /** Reads either side of a change. */
  readonly contents: Contents
  /** What could not be compared. */
  readonly notes: ReadonlyArray<string>
}

/** What to compare in one repository. A folder is its place in the outermost one: empty, or ending in a slash. */
interface Comparison {
  readonly before: { readonly tree: string | undefined; readonly folder: string }
  /** With no tree, the files on disk. */
  readonly after: { readonly tree: string | undefined; readonly folder: string }
}

interface Findings {
  readonly changes: Array<Change>
  readonly origins: Map<Version, Located>
  readonly notes: Array<string>
}

type Comparing = Effect.Effect<void, GitError, Settings | Scope.Scope>

const NO_OVERRIDES = { shallow: new Set<string>(), replacements: new Map<string, string>() }

const storedFiles = (repository: Repository, tree: string | undefined) =>
  reading(repository, () => {
    const contents = storedContents(repository.objects)
    return filesOf(repository.objects, tree).map((file): Located => ({ ...file, contents }))
  })

const filesOnDisk = (repository: Repository, folder: string, { notes }: Findings) =>
  Effect.gen(function* () {
    const isAllowed = yield* permission
    const workTree = yield* reading(repository, () => new WorkTree(repository, isAllowed))
    const files = yield* collect(repository, { message: "Comparing files" }, workTree.files())
    if (workTree.filtered.size > 0) {
      const paths = bounded(
        Array.from(workTree.filtered, (path) => folder + path),
        5
      ).join(", ")
      notes.push(`Git would run a filter on ${paths}, and none is run here. They may be unchanged.`)
    }
    return { files, isTracked: (path: string) => workTree.isTracked(path) }
  })

/** `olds` are the commits that the submodule may have been at: the first that it has is taken. */
const compareSubmodule = (
  outer: Repository,
  { after, before }: Comparison,
  now: Version,
  olds: ReadonlyArray<Version>,
  findings: Findings
): Comparing =>
  Effect.gen(function* () {
    const location = repositoryAt(join(outer.root, now.path))
    const wasHere = olds[0]?.path === now.path
    const untold = (reason: string) =>
      void findings.notes.push(`The files of the submodule ${after.folder}${now.path} were not compared: ${reason}`)
    if (location === undefined) return wasHere && olds[0]?.id === now.id ? undefined : untold("it is not checked out.")
    yield* Effect.gen(function* () {
      const repository = yield* open(location)
      const treeOf = (id: string) => readCommit(repository.objects, NO_OVERRIDES, id).tree
      const comparison = yield* reading(repository, (): Comparison | undefined => {
        const has = ({ id }: Version) => repository.objects.find(id) !== undefined
        const old = olds.find(has)
        if ((wasHere && old === undefined) || (after.tree !== undefined && !has(now))) return undefined
        return {
          before: { tree: old && treeOf(old.id), folder: `${before.folder}${(old ?? now).path}/` },
          after: { tree: after.tree && treeOf(now.id), folder: `${after.folder}${now.path}/` }
        }
      })
      if (comparison === undefined) untold(`it lacks a commit to compare. Run "git fetch" in it.`)
      else yield* compare(repository, comparison, findings)
    }).pipe(Effect.catchAll((error) => Effect.sync(() => untold(explain(error)))))
  })

const compare = (repository: Repository, comparison: Comparison, findings: Findings): Comparing =>
  Effect.gen(function* () {
    const { after, before } = comparison
    const remaining = new Map((yield* storedFiles(repository, before.tree)).map((file) => [file.path, file]))
    const { files, isTracked } =
      after.tree === undefined
        ? yield* filesOnDisk(repository, after.folder, findings)
        : { files: yield* storedFiles(repository, after.tree), isTracked: () => true }
    const isSubmodule = ({ mode }: Version) => mode === Mode.submodule
    const paths = new Set(files.map(({ path }) => path))
    const vanishedSubmodules = [...remaining.values()].filter((old) => isSubmodule(old) && !paths.has(old.path))

    const placed = (folder: string, file: Located): Version => {
      const version = { path: folder + file.path, id: file.id, mode: file.mode }
      findings.origins.set(version, file)
      return version
    }
    for (const now of files) {
      const old = remaining.get(now.path)
      const count = findings.changes.length
      const isSame = old?.id === now.id && old.mode === now.mode
      const isUnmoved = before.folder === after.folder
      if (isSubmodule(now) && isTracked(now.path) && !(isSame && isUnmoved && after.tree !== undefined)) {
        yield* compareSubmodule(
          repository,
          comparison,
          now,
          old && isSubmodule(old) ? [old] : vanishedSubmodules,
          findings
        )
      }
      if (old === undefined || !isUnmoved) findings.changes.push({ after: placed(after.folder, now) })
      else if (!isSame || findings.changes.length > count) {
        findings.changes.push({ before: placed(before.folder, old), after: placed(after.folder, now) })
      }
      if (isUnmoved) remaining.delete(now.path)
    }
    for (const old of remaining.values()) findings.changes.push({ before: placed(before.folder, old) })
  })

/** What differs between the tree `from` and the tree `to`, or with none the files on disk. */
export const differences = (
  repository: Repository,
  from: string | undefined,
  to: string | undefined
): Effect.Effect<Differences, GitError, Settings | Scope.Scope> =>
  Effect.gen(function* () {
    const findings: Findings = { changes: [], origins: new Map(), notes: [] }
    yield* compare(repository, { before: { tree: from, folder: "" }, after: { tree: to, folder: "" } }, findings)
    const originOf = (version: Version) => findings.origins.get(version)!
    return {
      changes: findings.changes.sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1)),
      contents: {
        sizeOf: (version) => originOf(version).contents.sizeOf(originOf(version)),
        read: (version) => originOf(version).contents.read(originOf(version))
      },
      notes: findings.notes
    }
  })
