// One load of a history: find where the refs point, read the commits, link them to code, write.

import * as Effect from "effect/Effect"
import { readdirSync } from "node:fs"
import { join } from "node:path"
import { GitError } from "../../../schemas/errors.js"
import type { SourceRecord } from "../../../schemas/source.js"
import { counted } from "../../../schemas/wording.js"
import { digest } from "../../files/digest.js"
import { isWithin, orMissing } from "../../files/paths.js"
import { type Location, repositoryAt } from "../../files/repository/location.js"
import { open, type Repository } from "../../files/repository/Repository.js"
import type { LoadContext } from "../../sources/Provider.js"
import { GraphStore } from "../../store/GraphStore.js"
import { type Entry, FORMAT, type History, readHistory } from "../history/log.js"
import type { Commit } from "../repository/commits.js"
import { type Revisions, revisionsOf } from "../repository/revisions.js"
import { commitKey, commitPart, type Links, linksPart } from "./commitTriples.js"
import { linkToCode } from "./links.js"
import { type Request, stateOf } from "./state.js"
import { writeHistory } from "./write.js"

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
  /** The commits whose changes are known only in part, because a partial clone lacks their files or folders. */
  readonly unfetched: ReadonlyArray<string>
  /** The commits whose names or message are in a code page that had to be guessed, or have stray bytes. */
  readonly misencoded: ReadonlyArray<string>
}

const sum = <A>(items: ReadonlyArray<A>, count: (item: A) => number): number =>
  items.reduce((total, item) => total + count(item), 0)

const watchRefs = (context: LoadContext, { commonDir, gitDir }: Location): void => {
  context.watch(gitDir, (name) => name.endsWith("HEAD"))
  context.watch(commonDir, (name) => ["packed-refs", "shallow", "refs"].includes(name))
  const folders = [join(commonDir, "refs")]
  for (const folder of folders) {
    context.watch(folder, (name) => !name.endsWith(".lock"))
    for (const entry of orMissing(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name))
    }
  }
}

/** An open repository and where its refs point, which is all that a refresh with nothing to do has to read. */
interface Checkout {
  readonly repository: Repository
  readonly revisions: Revisions
  /** Of the branch that was asked for. */
  readonly tip: Commit | undefined
  readonly head: Commit | undefined
}

const openCheckout = (context: LoadContext, branch: string) =>
  Effect.gen(function* () {
    const location = repositoryAt(context.path)
    if (location === undefined)
      return yield* new GitError({ path: context.path, reason: "it is no longer a repository." })
    const repository = yield* open(location)
    watchRefs(context, location)
    const revisions = revisionsOf(repository)
    const tip = yield* revisions.resolve(branch)
    const head = branch === "HEAD" || location.isBare ? tip : yield* revisions.resolve("HEAD")
    return { repository, revisions, tip, head } satisfies Checkout
  })

/** A digest of all that the triples depend on: the refs, and the code that is loaded from the repository. */
const inputsOf = ({ head, repository: { root }, revisions, tip }: Checkout) =>
  Effect.gen(function* () {
    const code = (yield* (yield* GraphStore).sources)
      .filter(({ kind, path }) => kind === "code" && (isWithin(path, root) || isWithin(root, path)))
      .map(({ id, loadedAt, outline }) => id + (outline ?? loadedAt))
    const { replacements, shallow } = revisions.overrides
    return digest(JSON.stringify([FORMAT, tip?.hash, head?.tree, [...shallow], [...replacements], code.sort()]))
  })

const countsOf = ({ entries, unloadedParents }: History, linksOf: (entry: Entry) => Links) => ({
  commits: entries.length,
  changes: sum(entries, (entry) => entry.changes.length),
  hasOlderHistory: unloadedParents.length > 0,
  isShallow: entries.some(({ isShallowBoundary }) => isShallowBoundary),
  linkedChanges: sum(entries, (entry) => entry.changes.filter(linksOf(entry).moduleOf).length),
  functionLinks: sum(entries, (entry) => linksOf(entry).functions.length),
  overRenameLimit: entries.flatMap(({ hash, isOverRenameLimit }) => (isOverRenameLimit ? hash : [])),
  misencoded: entries.flatMap(({ hash, isMisencoded }) => (isMisencoded ? hash : []))
})

const loadCheckout = (
  context: LoadContext,
  { head, repository, revisions, tip }: Checkout,
  request: Request,
  inputs: string
) =>
  Effect.gen(function* () {
    const { branch, maxCommits, symbols } = request
    const store = yield* GraphStore
    const attachments =
      context.previous === undefined ? new Map<string, string>() : yield* store.attachments(context.id)
    const stored = (hash: string) => attachments.get(commitKey(hash))
    const history = yield* readHistory(repository, revisions, { tip, maxCommits, stored })
    const { linksOf, ...linked } = yield* linkToCode(repository, history.entries, { head, symbols, attachments })
    const counts = countsOf(history, linksOf)
    const summary = `${counted(counts.commits, "commit")} of ${branch}, ${counted(counts.changes, "file change")}`
    const problems = counts.misencoded.map(
      (hash) => `Commit ${hash.slice(0, 7)} is not UTF-8, so its letters are a guess`
    )
    const written = yield* writeHistory(
      context,
      history,
      { summary, problems, request, inputs },
      (entry, abbreviations) => [
        commitPart(entry, abbreviations, repository.root),
        linksPart(entry, abbreviations, linksOf(entry))
      ]
    )
    return { root: repository.root, tip: tip?.hash, ...linked, ...counts, ...written } satisfies Report
  })

export const load = (context: LoadContext, request: Request) =>
  Effect.gen(function* () {
    const checkout = yield* openCheckout(context, request.branch)
    return yield* loadCheckout(context, checkout, request, yield* inputsOf(checkout))
  }).pipe(Effect.scoped)

/** Repeats the last load, if a ref or the loaded code has changed since. */
export const refresh = (context: LoadContext & { readonly previous: SourceRecord }) =>
  Effect.gen(function* () {
    const state = stateOf(context.previous)
    if (state === undefined) {
      return yield* new GitError({ path: context.path, reason: "another version loaded it. Load it again." })
    }
    const checkout = yield* openCheckout(context, state.request.branch)
    const inputs = yield* inputsOf(checkout)
    if (inputs !== state.inputs || context.previous.incomplete)
      yield* loadCheckout(context, checkout, state.request, inputs)
  }).pipe(Effect.scoped)
