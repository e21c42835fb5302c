// Parses both sides of changes to files.

import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import type { GitError } from "../../../schemas/errors.js"
import type { FileFacts } from "../../../schemas/facts.js"
import type { Iri } from "../../../schemas/terms.js"
import { definitionIris } from "../../code/graph/identifiers.js"
import { CodeParser } from "../../code/parsing/CodeParser.js"
import type { Location } from "../../files/repository/location.js"
import { reading } from "../../files/repository/Repository.js"
import { type Change, isFile, type Version } from "../../files/repository/trees.js"
import type { Contents } from "../repository/contents.js"

/** A change to a file, with the module under which both sides' definitions are named. */
export interface ModuleChange {
  readonly change: Change
  readonly module: Iri
}

export interface ParsedVersion {
  readonly text: string
  readonly facts: Pick<FileFacts, "definitions" | "extensions" | "imports">
  /** Of each definition. */
  readonly iris: ReadonlyArray<Iri>
}

export interface Sides<A> {
  readonly before: A
  readonly after: A
}

const MAX_FILE_BYTES = 8 * 2 ** 20
const FILES_PER_BATCH = 32

/** Stands for the side on which there is no file. */
const EMPTY: ParsedVersion = { text: "", facts: { definitions: [], extensions: [], imports: [] }, iris: [] }

const keyOf = (module: Iri, { id, path }: Version): string => `${id} ${module} ${path}`

/**
 * Makes a function that gives a `summary` of each side of each change, or `undefined` for a file that is not code, is too
 * large or was never fetched. Give it changes from newest to oldest: one's old side is the new side of the next, and is parsed once.
 */
export const changeParser = <A>(location: Location, contents: Contents, summary: (parsed: ParsedVersion) => A) =>
  Effect.map(CodeParser, (parser) => {
    const summaries = new Map<string, A>()

    const parse = (files: ReadonlyArray<{ readonly module: Iri; readonly version: Version }>) =>
      Effect.gen(function* () {
        const inputs = yield* reading(location, () =>
          files
            .filter(({ version }) => (contents.sizeOf(version) ?? Infinity) <= MAX_FILE_BYTES)
            .map((file) => ({ ...file, path: file.version.path, bytes: contents.read(file.version) }))
        )
        const results = yield* parser.parse(inputs.map(({ bytes, path }) => ({ bytes, path })))
        for (const [index, { module, version }] of inputs.entries()) {
          const parsed = results[index]
          if (parsed === undefined) continue
          summaries.set(keyOf(module, version), summary({ ...parsed, iris: definitionIris(module, parsed.facts) }))
        }
      })

    const unparsed = (changes: ReadonlyArray<ModuleChange>) => {
      const sides = changes.flatMap(({ change, module }) =>
        [change.after, change.before].flatMap((version) =>
          version && isFile(version) && !summaries.has(keyOf(module, version))
            ? [[keyOf(module, version), { module, version }] as const]
            : []
        )
      )
      return [...new Map(sides).values()]
    }

    const sidesOf = ({ change, module }: ModuleChange): Sides<A> | undefined => {
      const [before, after] = [change.before, change.after].map((version) =>
        version === undefined || !isFile(version) ? summary(EMPTY) : summaries.get(keyOf(module, version))
      )
      return before === undefined || after === undefined ? undefined : { before, after }
    }

    return (changes: ReadonlyArray<ModuleChange>): Effect.Effect<ReadonlyArray<Sides<A> | undefined>, GitError> =>
      Effect.gen(function* () {
        yield* Effect.forEach(Array.chunksOf(unparsed(changes), FILES_PER_BATCH), parse)
        const results = changes.map(sidesOf)
        for (const { change, module } of changes) if (change.after) summaries.delete(keyOf(module, change.after))
        return results
      })
  })
