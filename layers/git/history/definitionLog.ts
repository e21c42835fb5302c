// Follows a definition back through the versions of its file, as `git log -L` follows lines.

import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { readFileSync } from "node:fs"
import type { Iri } from "../../../schemas/terms.js"
import { relativeTo } from "../../files/paths.js"
import { reading, type Repository } from "../../files/repository/Repository.js"
import { type Change, Mode, versionAt } from "../../files/repository/trees.js"
import { type Contents, storedContents } from "../repository/contents.js"
import { revisionsOf } from "../repository/revisions.js"
import { formerSelves } from "./compareDefinitions.js"
import { type Outlined, outlineOf } from "./outline.js"
import { changeParser, type Sides } from "./parsedChanges.js"

export interface DefinitionLogRequest {
  /** An absolute path. */
  readonly file: string
  readonly module: Iri
  /** Definitions of that file as it is on disk, taken together. */
  readonly definitions: ReadonlyArray<string>
  /** The commits that changed the file, newest first, each with its path there. */
  readonly commits: ReadonlyArray<{
    readonly hash: string
    readonly path: string
    readonly oldPath?: string | undefined
  }>
  /** It stops once this many have changed the definitions. */
  readonly enough: number
  /** After this many commits, one that changed them is enough. */
  readonly usually?: number
}

export interface DefinitionLog {
  /** Whether their text on disk differs from `HEAD`'s. */
  readonly isEdited: boolean
  /** The hashes of the commits that changed their text, newest first. */
  readonly changing: ReadonlyArray<string>
  /** How many of the commits were compared. */
  readonly compared: number
  /** Whether the oldest change that was found put them in this file. */
  readonly reachedOrigin: boolean
}

const COMMITS_PER_STEP = 4
const ON_DISK = "disk"

const withMembers = (definitions: ReadonlyArray<Outlined>): ReadonlyArray<Outlined> =>
  definitions.flatMap((each) => [each, ...withMembers(each.members)])

/** What a change did to some definitions, and what they were called before it. None if its new side lacks them. */
const stepBack = (sides: Sides<ReadonlyArray<Outlined>>, iris: ReadonlyArray<string>) => {
  const own = withMembers(sides.after).filter(({ iri }) => iris.includes(iri))
  if (own.length === 0) return undefined
  const [paired, older] = [formerSelves(sides), withMembers(sides.before)]
  const former = own.map((now) => paired.get(now) ?? older.find(({ iri }) => iri === now.iri))
  return {
    isChanged: own.some(({ text }, at) => text !== former[at]?.text),
    text: own.map(({ text }) => text).join("\n"),
    iris: former.flatMap((old) => old?.iri ?? [])
  }
}

/** None if the file alone does not show the definitions, as when a macro writes them. */
export const definitionLog = (repository: Repository, request: DefinitionLogRequest) =>
  Effect.gen(function* () {
    const { commits, definitions, enough, file, module, usually = Infinity } = request
    const { objects, root } = repository
    const [revisions, stored] = [revisionsOf(repository), storedContents(objects)]
    const bytes = yield* reading(repository, () => readFileSync(file))
    const contents: Contents = {
      sizeOf: (version) => (version.id === ON_DISK ? bytes.length : stored.sizeOf(version)),
      read: (version) => (version.id === ON_DISK ? bytes : stored.read(version))
    }
    const parse = yield* changeParser(repository, contents, (parsed) => outlineOf(parsed).definitions)
    const versionIn = (hash: string | undefined, path: string) =>
      hash === undefined ? undefined : versionAt(objects, revisions.read(hash).tree, path)
    const changeOf = ({ hash, oldPath, path }: DefinitionLogRequest["commits"][number]): Change => {
      const [before, after] = [versionIn(revisions.read(hash).parents[0], oldPath ?? path), versionIn(hash, path)]
      return before === undefined ? { after: after! } : { before, after }
    }

    const [head, path] = [yield* revisions.resolve("HEAD"), relativeTo(root, file)]
    const before = yield* reading(repository, () => versionIn(head?.hash, path))
    const after = { path, id: ON_DISK, mode: Mode.file }
    const [edit] = yield* parse([{ module, change: before === undefined ? { after } : { before, after } }])
    const edited = edit && stepBack(edit, definitions)
    if (edited === undefined) return undefined

    const changing: Array<string> = []
    let [iris, compared] = [edited.iris, 0]
    let lastResult: string | undefined
    const isDone = () => iris.length === 0 || changing.length >= (compared < usually ? enough : 1)
    const log = (): DefinitionLog => ({
      isEdited: edited.isChanged,
      changing,
      compared,
      reachedOrigin: iris.length === 0
    })
    for (const batch of Array.chunksOf(commits, COMMITS_PER_STEP)) {
      if (isDone()) break
      const changes = yield* reading(repository, () => batch.map((each) => ({ module, change: changeOf(each) })))
      for (const [{ hash }, sides] of Array.zip(batch, yield* parse(changes))) {
        // Beyond a version that a partial clone lacks, nothing is known.
        if (sides === undefined || isDone()) return log()
        compared++
        // A commit on a parallel branch may not have them.
        const step = stepBack(sides, iris)
        if (step?.isChanged) {
          // Two branches may make the same change, and the older one is then its reason.
          if (step.text === lastResult) changing.pop()
          changing.push(hash)
          lastResult = step.text
        }
        iris = step?.iris ?? iris
      }
    }
    return log()
  })
