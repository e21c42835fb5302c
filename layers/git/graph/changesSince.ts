import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { join } from "node:path"
import { GitError } from "../../../schemas/errors.js"
import { type Iri, iri } from "../../../schemas/terms.js"
import { bounded } from "../../../schemas/wording.js"
import { isWithin } from "../../files/paths.js"
import type { Location } from "../../files/repository/location.js"
import { open, reading } from "../../files/repository/Repository.js"
import { type Change, type ChangeType, pathOf, typeOf } from "../../files/repository/trees.js"
import { GraphStore } from "../../store/GraphStore.js"
import { compareDefinitions, type DefinitionChange } from "../history/compareDefinitions.js"
import { compareFunctions, type FunctionChange, functionsOf } from "../history/compareFunctions.js"
import { outlineOf } from "../history/outline.js"
import { changeParser, type ParsedVersion, type Sides } from "../history/parsedChanges.js"
import { findRenames } from "../history/renames.js"
import { type Contents, isUnfetched } from "../repository/contents.js"
import { differences } from "../repository/differences.js"
import { mailmapWarnings } from "../repository/mailmap.js"
import { rangeOf } from "../repository/range.js"
import { loadedCode, loadedDefinitions } from "./loadedCode.js"

export interface ChangedFunction extends Omit<FunctionChange, "iri"> {
  /** The loaded Function; none if it was removed or its code is not loaded. */
  readonly iri: Iri | undefined
}

export interface ChangedDefinition extends Omit<DefinitionChange, "iri"> {
  /** The loaded node; none if it was removed or its code is not loaded. */
  readonly iri: Iri | undefined
}

export interface ChangedFile {
  /** Relative to the repository. */
  readonly path: string
  readonly absolutePath: string
  readonly oldPath?: string | undefined
  readonly type: ChangeType
  /** False where it is not code, is too large to parse, or a partial clone lacks it. */
  readonly isParsed: boolean
  /** A function that was renamed is here twice, as added and as removed. */
  readonly functions: ReadonlyArray<ChangedFunction>
  /** Of every kind, functions too. */
  readonly definitions: ReadonlyArray<ChangedDefinition>
  readonly importsChanged: boolean
  /** Whether code outside every definition and import changed. Comments and blank lines do not count. */
  readonly moduleCodeChanged: boolean
}

export interface Changes {
  readonly root: string
  /** The hash of the commit that was compared with; none before the first commit. */
  readonly base: string | undefined
  readonly files: ReadonlyArray<ChangedFile>
  /** What could not be compared, or may mislead, for the user to read. */
  readonly notes: ReadonlyArray<string>
}

/** Names the definitions of a file that is not loaded, only to match its two sides. */
const NO_MODULE = iri("code", "unloaded")

const CHANGES_PER_STEP = 64

const changedCode = (sides: Sides<ParsedVersion>, definitions: ReadonlySet<string>) => {
  const [before, after] = [outlineOf(sides.before), outlineOf(sides.after)]
  const loaded = <A extends FunctionChange | DefinitionChange>(found: A) => ({
    ...found,
    iri: found.change !== "removed" && definitions.has(found.iri) ? found.iri : undefined
  })
  return {
    functions: compareFunctions({ before: functionsOf(sides.before), after: functionsOf(sides.after) }).map(loaded),
    definitions: compareDefinitions({ before: before.definitions, after: after.definitions }).map(loaded),
    importsChanged: before.imports !== after.imports,
    moduleCodeChanged: before.moduleCode !== after.moduleCode
  }
}

const NOT_CODE = { functions: [], definitions: [], importsChanged: false, moduleCodeChanged: false }

const describeFiles = (location: Location, changes: ReadonlyArray<Change>, contents: Contents) =>
  Effect.gen(function* () {
    const store = yield* GraphStore
    const { modules } = yield* loadedCode(store, location.root)
    const definitions = yield* loadedDefinitions(
      store,
      changes.flatMap((change) => modules.get(pathOf(change)) ?? [])
    )
    const files: Array<ChangedFile> = []
    for (const batch of Array.chunksOf(changes, CHANGES_PER_STEP)) {
      const parse = yield* changeParser(location, contents, (parsed) => parsed)
      const parsed = yield* parse(batch.map((change) => ({ change, module: modules.get(pathOf(change)) ?? NO_MODULE })))
      for (const [change, sides] of Array.zip(batch, parsed)) {
        files.push({
          path: pathOf(change),
          absolutePath: join(location.root, pathOf(change)),
          oldPath: typeOf(change) === "renamed" ? change.before?.path : undefined,
          type: typeOf(change),
          isParsed: sides !== undefined,
          ...(sides === undefined ? NOT_CODE : changedCode(sides, definitions))
        })
      }
    }
    return files
  })

const unfetchedNotes = (changes: ReadonlyArray<Change>, contents: Contents): ReadonlyArray<string> => {
  const paths = changes.filter((change) => isUnfetched(contents, change)).map(pathOf)
  const advice = `Get them with "git fetch --refetch --no-filter".`
  return paths.length === 0
    ? []
    : [
        `This partial clone lacks versions of ${bounded(paths, 5).join(", ")}, so what changed in them is unknown. ${advice}`
      ]
}

export const changesSince = (location: Location, below: string, since: string) =>
  Effect.gen(function* () {
    const { root } = location
    if (location.isBare)
      return yield* new GitError({ path: root, reason: "it is bare, so it has no files to compare." })
    const repository = yield* open(location)
    const range = yield* rangeOf(repository, since)
    const { changes, contents, notes } = yield* differences(repository, range.from?.tree, range.to?.tree)
    const wanted = (yield* reading(repository, () => findRenames(contents, changes))).changes.filter(
      ({ after, before }) => [after, before].some((version) => version && isWithin(below, join(root, version.path)))
    )
    return {
      root,
      base: range.from?.hash,
      files: yield* describeFiles(repository, wanted, contents),
      notes: [
        ...range.notes,
        ...notes,
        ...(yield* reading(repository, () => unfetchedNotes(wanted, contents))),
        ...(yield* mailmapWarnings(repository))
      ]
    } satisfies Changes
  }).pipe(Effect.scoped)
