import * as Array from "effect/Array"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { readdirSync } from "node:fs"
import { join } from "node:path"
import { GitError, StoreError } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import type { Part, SourceRecord } from "../../../schemas/source.js"
import { counted } from "../../../schemas/wording.js"
import { digest } from "../../files/digest.js"
import { isWithin, orMissing } from "../../files/paths.js"
import type { Visit } from "../../sources/Provider.js"
import { GraphStore } from "../../store/GraphStore.js"
import type { Commit } from "../repository/commits.js"
import { diff, type Entry, FORMAT, type History, readHistory } from "../history/log.js"
import { lineageOf } from "../history/currentPaths.js"
import { loadedCode } from "./loadedCode.js"
import { claimNames, type Names, storedNames } from "./identifiers.js"
import { commitKey, commitPart, linksKey, linksPart } from "./commitTriples.js"
import { type Location, open, reading, type Repository, repositoryAt } from "../../files/repository/Repository.js"
import { revisionsOf } from "../repository/revisions.js"
import { changedFunctions } from "../history/functionsByCommit.js"
import type { Change } from "../repository/trees.js"

export const KIND = "git"

const Request = Schema.Struct({ branch: Schema.String, maxCommits: Schema.Number, symbols: Schema.Boolean })
export type Request = typeof Request.Type

const State = Schema.Struct({
  request: Request,
  /** A digest of all that the triples depend on. */
  inputs: Schema.String,
  /** The names given to parents that are not loaded, which no triple ties to their hashes. */
  frontier: Schema.Array(Schema.Tuple(Schema.String, Schema.String))
})

const stateOf = (record: SourceRecord) => Option.getOrUndefined(Schema.decodeUnknownOption(State)(record.state))

export interface Report {
  readonly root: string
  /** None in a repository with no commits. */
  readonly tip: string | undefined
  readonly commits: number
  readonly changes: number
  /** The commits that were not loaded before. */
  readonly added: number
  /** Those that were, and are now out of the branch or past the limit. */
  readonly dropped: number
  readonly hasOlderHistory: boolean
  /** Whether it ends at the boundary of a shallow clone. */
  readonly isShallow: boolean
  readonly loadedModules: number
  readonly linkedChanges: number
  readonly functionLinks: number
  /** The commits with too many added and deleted files to compare each with each. */
  readonly overRenameLimit: ReadonlyArray<string>
}

const COMMITS_PER_PUT = 250
const MAX_CLAIM_ATTEMPTS = 20

class ClaimsChanged extends Data.TaggedError("ClaimsChanged") {}

const sum = <A>(items: ReadonlyArray<A>, count: (item: A) => number): number =>
  items.reduce((total, item) => total + count(item), 0)

const watchRefs = (visit: Visit, { commonDir, gitDir }: Location): void => {
  visit.watch(gitDir, (name) => name.endsWith("HEAD"))
  visit.watch(commonDir, (name) => ["packed-refs", "shallow", "refs"].includes(name))
  const folders = [join(commonDir, "refs")]
  for (const folder of folders) {
    visit.watch(folder, (name) => !name.endsWith(".lock"))
    for (const entry of orMissing(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name))
    }
  }
}

/** Loaded code has the names of the checkout, so another branch's history is followed from its tip to there. */
const lineageToCheckout = (repository: Repository, { entries }: History, head: Commit | undefined) =>
  Effect.gen(function* () {
    const [tip] = entries
    if (tip === undefined || head === undefined || head.tree === tip.tree) return lineageOf(entries)
    const { changes } = yield* reading(repository, () => diff(repository.objects, tip.tree, head.tree))
    return lineageOf([{ hash: "checkout", parents: [tip.hash], changes }, ...entries])
  })

/** Names the commits and writes them. It starts again if another repository was written since the names were read. */
const write = (
  visit: Visit,
  { entries, frontier }: History,
  description: { readonly summary: string; readonly request: Request; readonly inputs: string },
  partsOf: (entry: Entry, names: Names) => ReadonlyArray<Part>
) =>
  Effect.gen(function* () {
    const store = yield* GraphStore
    const versions = (records: ReadonlyArray<SourceRecord>) =>
      records.flatMap(({ id, kind, loadedAt }) => (kind === KIND && id !== visit.id ? id + loadedAt : [])).sort()
    const records = yield* store.sources
    const unloadedParents = records.flatMap((record) => (record.kind === KIND && stateOf(record)?.frontier) || [])
    const names = claimNames(
      [...unloadedParents, ...(yield* storedNames(store))],
      [...entries.map(({ hash }) => hash).reverse(), ...frontier]
    )
    return yield* visit.write((writer) =>
      Effect.gen(function* () {
        if (versions(writer.others).join() !== versions(records).join()) return yield* new ClaimsChanged()
        const { summary, ...state } = description
        yield* writer.describe({
          summary,
          state: {
            ...state,
            frontier: frontier.map((hash) => [hash, names.get(hash) ?? hash])
          } satisfies typeof State.Type
        })
        const kept = new Set(entries.flatMap(({ hash }) => [commitKey(hash), linksKey(hash)]))
        const stale = [...writer.held.keys()].filter((key) => !kept.has(key))
        const added = entries.filter(({ hash }) => !writer.held.has(commitKey(hash))).length
        yield* writer.remove(stale)
        let done = 0
        for (const batch of Array.chunksOf(entries, COMMITS_PER_PUT)) {
          const parts = batch.flatMap((entry) => partsOf(entry, names))
          yield* writer.put(parts.filter(({ digest, key }) => writer.held.get(key) !== digest))
          yield* report({ message: "Storing commits", done: (done += batch.length), total: entries.length })
        }
        return { added, dropped: stale.filter((key) => key.startsWith(commitKey(""))).length }
      })
    )
  }).pipe(
    Effect.retry({ while: (error) => error._tag === "ClaimsChanged", times: MAX_CLAIM_ATTEMPTS }),
    Effect.catchTag(
      "ClaimsChanged",
      () => new StoreError({ reason: "other repositories kept being loaded at the same time.", advice: "Try again." })
    )
  )

/** Opens the repository and finds where its refs point, which is all that a pass with nothing to do pays for. */
const survey = (visit: Visit, request: Request) =>
  Effect.gen(function* () {
    const location = repositoryAt(visit.path)
    if (location === undefined)
      return yield* new GitError({ path: visit.path, reason: "it is no longer a repository." })
    const repository = yield* open(location)
    watchRefs(visit, location)
    const revisions = yield* revisionsOf(repository)
    const tip = yield* revisions.resolve(request.branch)
    const head = request.branch === "HEAD" || location.isBare ? tip : yield* revisions.resolve("HEAD")
    const code = (yield* (yield* GraphStore).sources)
      .filter(({ kind, path }) => kind === "code" && (isWithin(path, visit.path) || isWithin(visit.path, path)))
      .map(({ id, loadedAt, outline }) => id + (outline ?? loadedAt))
    const { replacements, shallow } = revisions.overrides
    const inputs = digest(JSON.stringify([FORMAT, tip?.hash, head?.tree, [...shallow], [...replacements], code.sort()]))
    return { repository, revisions, request, tip, head, inputs }
  })

const bringUpToDate = (
  visit: Visit,
  { head, inputs, repository, request, revisions, tip }: Effect.Effect.Success<ReturnType<typeof survey>>
) =>
  Effect.gen(function* () {
    const store = yield* GraphStore
    const { root } = repository
    const attachments = visit.previous === undefined ? new Map<string, string>() : yield* store.attachments(visit.id)
    const history = yield* readHistory(repository, revisions, {
      tip,
      maxCommits: request.maxCommits,
      stored: (hash) => attachments.get(commitKey(hash))
    })
    const { entries } = history
    const code = yield* loadedCode(store, root, { withFunctions: request.symbols })
    const pathToday = code.modules.size === 0 ? undefined : yield* lineageToCheckout(repository, history, head)
    const moduleOf = (hash: string) => (change: Change) => pathToday && code.modules.get(pathToday(hash, change))
    const symbols = request.symbols
      ? yield* changedFunctions(repository, entries, { moduleOf, stored: (hash) => attachments.get(linksKey(hash)) })
      : undefined
    const functionsOf = (hash: string) => symbols?.get(hash)?.functions.filter((iri) => code.functions.has(iri)) ?? []

    const changes = sum(entries, (entry) => entry.changes.length)
    const summary = `${counted(entries.length, "commit")} of ${request.branch}, ${counted(changes, "file change")}`
    const written = yield* write(visit, history, { summary, request, inputs }, (entry, names) => [
      commitPart(entry, names, root),
      linksPart(entry, names, {
        projects: code.projects,
        moduleOf: moduleOf(entry.hash),
        functions: functionsOf(entry.hash),
        attachment: symbols?.get(entry.hash)?.attachment ?? ""
      })
    ])
    return {
      ...written,
      root,
      tip: tip?.hash,
      commits: entries.length,
      changes,
      hasOlderHistory: history.frontier.length > 0,
      isShallow: entries.some(({ isShallowBoundary }) => isShallowBoundary),
      loadedModules: code.modules.size,
      linkedChanges: sum(entries, (entry) => entry.changes.filter(moduleOf(entry.hash)).length),
      functionLinks: sum(entries, ({ hash }) => functionsOf(hash).length),
      overRenameLimit: entries.flatMap(({ hash, isOverRenameLimit }) => (isOverRenameLimit ? hash : []))
    } satisfies Report
  })

export const load = (visit: Visit, request: Request) =>
  Effect.scoped(Effect.flatMap(survey(visit, request), (surveyed) => bringUpToDate(visit, surveyed)))

/** Repeats the last load, if a ref or the loaded code has changed since. */
export const refresh = (visit: Visit & { readonly previous: SourceRecord }) =>
  Effect.gen(function* () {
    const state = stateOf(visit.previous)
    if (state === undefined) {
      return yield* new GitError({ path: visit.path, reason: "another version loaded it. Load it again." })
    }
    const surveyed = yield* survey(visit, state.request)
    if (surveyed.inputs !== state.inputs || visit.previous.incomplete) yield* bringUpToDate(visit, surveyed)
  }).pipe(Effect.scoped)
