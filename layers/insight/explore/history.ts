import * as Effect from "effect/Effect"
import type { Iri } from "../../../schemas/terms.js"
import { GitHistory } from "../../git/GitHistory.js"
import { GraphStore } from "../../store/GraphStore.js"
import type { CodeNode } from "../nodes.js"
import { selectForNodes, selectRows } from "../queries.js"
import type { SourceFile } from "./files.js"

export interface Commit {
  readonly hash: string
  readonly date: string
  readonly author: string
  readonly message: string
}

export interface LastChanges {
  /** Whether they are known to have changed the definition, or only its file. */
  readonly of: "definition" | "file"
  /** Newest first. */
  readonly commits: ReadonlyArray<Commit>
  /** Whether the definition has edits that are not committed. */
  readonly isEdited: boolean
  /** How many of its file's newest commits were looked at, if older ones may have changed it too. */
  readonly soughtIn: number | undefined
  /** The commit that put it in its file, if that is among them. */
  readonly origin: Commit | undefined
}

interface FileCommit extends Commit {
  readonly fullHash: string
  readonly path?: string | undefined
  readonly oldPath?: string | undefined
}

const MAX_COMMITS = 3
/** How much of a file's past is parsed for one question. */
const MAX_COMPARED = { commits: 40, lines: 60_000 }
/** How many times as much, while no change is found. */
const PATIENCE = 4

const versionsToCompare = ({ lines }: SourceFile): number =>
  Math.min(MAX_COMPARED.commits, Math.ceil(MAX_COMPARED.lines / lines))

const hasHistory = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.some(({ kind }) => kind === "git")
)

const commitsWhere = (pattern: string, nodes: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const rows = yield* selectForNodes<keyof Commit | "commit" | "fullHash", "parent" | "path" | "oldPath">(
      nodes,
      (values) => `SELECT DISTINCT ?commit ?fullHash ?hash ?date ?author ?message ?parent ?path ?oldPath {
        VALUES ?node ${values} ${pattern} .
        ?commit code:commitHash ?fullHash ; code:shortHash ?hash ; code:commitDate ?date ; code:authorName ?author ; code:message ?message
        OPTIONAL { ?commit code:parentCommit ?parent } }`
    )
    // A rebase gives a run of commits one date.
    const parents = new Map(rows.map(({ commit, parent }) => [commit, parent]))
    const dates = new Map(rows.map(({ commit, date }) => [commit, Date.parse(date)]))
    const placeInRun = (commit: string) => {
      const run = new Set([commit])
      for (const each of run) if (dates.get(parents.get(each) ?? "") === dates.get(commit)) run.add(parents.get(each)!)
      return run.size
    }
    return rows
      .map((row) => ({ ...row, time: dates.get(row.commit)!, place: placeInRun(row.commit) }))
      .sort((a, b) => b.time - a.time || b.place - a.place || (a.hash < b.hash ? -1 : 1))
  })

const commitsTo = ({ module }: SourceFile) =>
  commitsWhere(
    `?change code:affectsModule ?node ; code:filePath ?path OPTIONAL { ?change code:oldFilePath ?oldPath }
    ?commit code:hasChange ?change`,
    [module]
  )

/** None if no history is loaded. */
export const lastCommitsTo = (file: SourceFile) =>
  Effect.gen(function* () {
    return (yield* hasHistory) ? (yield* commitsTo(file)).slice(0, MAX_COMMITS) : undefined
  })

/** Parses the file's newest versions. None where the repository cannot be read from here. */
const logOf = (file: SourceFile, definitions: ReadonlyArray<CodeNode>, commits: ReadonlyArray<FileCommit>) =>
  Effect.serviceOption(GitHistory).pipe(
    Effect.flatten,
    Effect.flatMap((history) =>
      history.definitionLog({
        file: file.file,
        module: file.module as Iri,
        definitions: definitions.map(({ iri }) => iri),
        commits: commits
          .slice(0, PATIENCE * versionsToCompare(file))
          .map(({ fullHash, oldPath, path = "" }) => ({ hash: fullHash, path, oldPath })),
        enough: MAX_COMMITS,
        usually: versionsToCompare(file)
      })
    ),
    Effect.orElseSucceed(() => undefined)
  )

/** Of some definitions in one file. None if no history is loaded. */
export const lastChanges = (file: SourceFile | undefined, definitions: ReadonlyArray<CodeNode>) =>
  Effect.gen(function* () {
    if (file === undefined || !(yield* hasHistory)) return undefined
    const all = yield* commitsTo(file)
    const log = all.length === 0 ? undefined : yield* logOf(file, definitions, all)
    const iris = definitions.map(({ iri }) => iri)
    const linked = log?.reachedOrigin ? [] : yield* commitsWhere("?commit code:changesFunction ?node", iris)
    const own = all.filter(
      ({ fullHash }) => log?.changing.includes(fullHash) || linked.some((each) => each.fullHash === fullHash)
    )
    const isOwn = own.length > 0 || (log !== undefined && (log.compared > 0 || log.reachedOrigin))
    return {
      of: isOwn ? "definition" : "file",
      commits: (isOwn ? own : all).slice(0, MAX_COMMITS),
      isEdited: log?.isEdited ?? false,
      soughtIn: isOwn && !log?.reachedOrigin && own.length < MAX_COMMITS ? log?.compared : undefined,
      origin: log?.reachedOrigin ? own.at(-1) : undefined
    } satisfies LastChanges
  })

/** How many commits are loaded, and how many of them changed each file. None if no history is loaded. */
export const changeCounts = Effect.gen(function* () {
  if (!(yield* hasHistory)) return undefined
  const [all] = yield* selectRows<"count">("SELECT (COUNT(*) AS ?count) { ?commit a code:Commit }")
  const rows = yield* selectRows<"module" | "count">(
    "SELECT ?module (COUNT(*) AS ?count) { ?change code:affectsModule ?module } GROUP BY ?module"
  )
  return { commits: Number(all?.count ?? 0), byFile: new Map(rows.map(({ count, module }) => [module, Number(count)])) }
})
