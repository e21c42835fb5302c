import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type { Failure } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import { asIri, type Iri } from "../../../schemas/terms.js"
import { CodeParser } from "../../code/parsing/CodeParser.js"
import { digest } from "../../files/digest.js"
import { reading, type Repository } from "../../files/repository/Repository.js"
import { type Change, pathOf } from "../../files/repository/trees.js"
import { isUnfetched, storedContents } from "../repository/contents.js"
import { compareFunctions, functionsOf, withNewParameters } from "./compareFunctions.js"
import type { Entry } from "./log.js"
import { changeParser } from "./parsedChanges.js"

export interface CommitFunctions {
  /** Whether or not they are still there today. */
  readonly functions: ReadonlyArray<Iri>
  /** To be given back as `stored`, so that the commit's files are parsed only once. */
  readonly attachment: string
  /** Whether a partial clone lacks a version that had to be parsed. */
  readonly lacksObjects: boolean
}

const CHANGES_PER_STEP = 64

/** For each of a commit's changes, by a digest of all that they depend on, the functions that it touched. Two IRIs with a space between are those of one function, before and after. */
const Stored = Schema.parseJson(Schema.Array(Schema.Tuple(Schema.String, Schema.Array(Schema.String))))

const decodeStored = (attachment: string | undefined) =>
  new Map(attachment ? Option.getOrElse(Schema.decodeOption(Stored)(attachment), () => []) : [])

/** Makes a function that gives a commit's functions their latest IRIs. It must be asked newest commit first. */
const followingParameters = () => {
  const latest = new Map<string, string>()
  return (touched: ReadonlyArray<string>): ReadonlyArray<Iri> => {
    const entries = touched.map((entry) => entry.split(" ") as [string, string?])
    for (const [old, now] of entries) if (now !== undefined) latest.set(old, latest.get(now) ?? now)
    return [...new Set(entries.map(([iri]) => latest.get(iri) ?? iri))].flatMap((iri) => asIri(iri) ?? [])
  }
}

/** The functions whose text each commit changed, by its hash. Only files that lead to a loaded module are parsed. */
export const changedFunctions = (
  repository: Repository,
  entries: ReadonlyArray<Entry>,
  known: {
    readonly moduleOf: (hash: string) => (change: Change) => Iri | undefined
    readonly stored: (hash: string) => string | undefined
  }
): Effect.Effect<ReadonlyMap<string, CommitFunctions>, Failure, CodeParser> =>
  Effect.gen(function* () {
    const { version } = yield* CodeParser
    const contents = storedContents(repository.objects)
    const parse = yield* changeParser(repository, contents, functionsOf)
    const commits = entries.map(({ basis, changes, hash }) => {
      const stored = decodeStored(known.stored(hash))
      const files = changes.flatMap((change) => {
        const module = known.moduleOf(hash)(change)
        if (module === undefined || change.before?.id === change.after?.id) return []
        const key = digest(version, basis, pathOf(change), module)
        return { change, module, key, functions: stored.get(key) }
      })
      return { hash, files }
    })

    const unread = commits.flatMap(({ files }) => files.filter(({ functions }) => functions === undefined))
    let done = 0
    for (const batch of Array.chunksOf(unread, CHANGES_PER_STEP)) {
      const results = (yield* parse(batch)).map((sides) => sides && compareFunctions(sides))
      yield* reading(repository, () => {
        for (const [file, found] of Array.zip(batch, results)) {
          // What a partial clone lacks stays unknown, to be tried again by the next load.
          const touched = found && [
            ...found.map(({ iri }) => iri),
            ...withNewParameters(found).map((pair) => pair.join(" "))
          ]
          file.functions = touched ?? (isUnfetched(contents, file.change) ? undefined : [])
        }
      })
      yield* report({ message: "Comparing functions", done: (done += batch.length), total: unread.length })
    }

    const asToday = followingParameters()
    return new Map(
      commits.map(({ files, hash }) => [
        hash,
        {
          functions: asToday(files.flatMap(({ functions = [] }) => functions)),
          attachment: JSON.stringify(files.flatMap(({ functions, key }) => (functions ? [[key, functions]] : []))),
          lacksObjects: files.some(({ functions }) => functions === undefined)
        }
      ])
    )
  })
