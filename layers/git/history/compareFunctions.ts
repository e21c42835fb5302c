import * as Effect from "effect/Effect"
import type { Failure } from "../../../schemas/errors.js"
import type { Iri } from "../../../schemas/terms.js"
import { definitionIris } from "../../code/graph/identifiers.js"
import { CodeParser } from "../../code/parsing/CodeParser.js"
import { digest } from "../../files/digest.js"
import type { Location } from "../../files/repository/location.js"
import { reading } from "../../files/repository/Repository.js"
import type { Contents } from "../repository/contents.js"
import { type Change, isFile, type Version } from "../repository/trees.js"

export interface FunctionChange {
  readonly iri: Iri
  readonly name: string
  readonly change: "added" | "modified" | "removed"
  /** In the file after the change; in the file before it, for one that was removed. */
  readonly startLine: number
}

/** A change to a file, with the module under which both sides' functions are named. */
export interface ModuleChange {
  readonly change: Change
  readonly module: Iri
}

interface Outlined {
  readonly name: string
  readonly startLine: number
  readonly text: string
}

/** A file's functions with a digest of their text; `undefined` where it cannot be parsed. */
type Outline = ReadonlyMap<Iri, Outlined> | undefined

const MAX_FILE_BYTES = 8 * 2 ** 20
const FILES_PER_BATCH = 32

const keyOf = (module: Iri, { id, path }: Version): string => `${id} ${module} ${path}`

const compare = (before: Outline, after: Outline): ReadonlyArray<FunctionChange> | undefined => {
  if (before === undefined || after === undefined) return undefined
  const changes: Array<FunctionChange> = []
  for (const [iri, { name, startLine, text }] of after) {
    const old = before.get(iri)
    if (old?.text !== text) changes.push({ iri, name, startLine, change: old === undefined ? "added" : "modified" })
  }
  for (const [iri, { name, startLine }] of before) {
    if (!after.has(iri)) changes.push({ iri, name, startLine, change: "removed" })
  }
  return changes
}

/**
 * Makes a function that tells which functions a change touched, or `undefined` for a file that is not code. Give it
 * changes from newest to oldest: what one began with is what the next to that file ended with, and is parsed once.
 */
export const functionComparer = (location: Location, contents: Contents) =>
  Effect.map(CodeParser, (parser) => {
    const outlines = new Map<string, Outline>()

    const parse = (files: ReadonlyArray<{ readonly module: Iri; readonly version: Version }>) =>
      Effect.gen(function* () {
        const inputs = yield* reading(location, () =>
          files
            .filter(({ version }) => contents.sizeOf(version) <= MAX_FILE_BYTES)
            .map((file) => ({ ...file, path: file.version.path, bytes: contents.read(file.version) }))
        )
        const results = yield* parser.parse(inputs.map(({ bytes, path }) => ({ bytes, path })))
        for (const [index, { module, version }] of inputs.entries()) {
          const parsed = results[index]
          if (parsed === undefined) continue
          const iris = definitionIris(module, parsed.facts)
          const outline = new Map<Iri, Outlined>()
          for (const [at, { end, kind, name, start, startLine }] of parsed.facts.definitions.entries()) {
            if (kind === "function")
              outline.set(iris[at]!, { name, startLine, text: digest(parsed.text.slice(start, end)) })
          }
          outlines.set(keyOf(module, version), outline)
        }
      })

    const outlineOf = (module: Iri, version: Version | undefined): Outline =>
      version === undefined || !isFile(version) ? new Map() : outlines.get(keyOf(module, version))

    return (
      changes: ReadonlyArray<ModuleChange>
    ): Effect.Effect<ReadonlyArray<ReadonlyArray<FunctionChange> | undefined>, Failure> =>
      Effect.gen(function* () {
        const sides = changes.flatMap(({ change, module }) =>
          [change.after, change.before].flatMap((version) =>
            version && isFile(version) && !outlines.has(keyOf(module, version))
              ? [[keyOf(module, version), { module, version }] as const]
              : []
          )
        )
        const missing = [...new Map(sides).values()]
        for (let at = 0; at < missing.length; at += FILES_PER_BATCH)
          yield* parse(missing.slice(at, at + FILES_PER_BATCH))
        const results = changes.map(({ change, module }) =>
          compare(outlineOf(module, change.before), outlineOf(module, change.after))
        )
        for (const { change, module } of changes) if (change.after) outlines.delete(keyOf(module, change.after))
        return results
      })
  })
