import * as Effect from "effect/Effect"
import { GraphStore } from "../../store/GraphStore.js"
import { selectForNodes, selectRows } from "../queries.js"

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
}

const hasHistory = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.some(({ kind }) => kind === "git")
)

const commitsWhere = (pattern: string, nodes: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const rows = yield* selectForNodes<keyof Commit | "commit", "parent">(
      nodes,
      (values) => `SELECT DISTINCT ?commit ?hash ?date ?author ?message ?parent { VALUES ?node ${values} ${pattern} .
        ?commit code:shortHash ?hash ; code:commitDate ?date ; code:authorName ?author ; code:message ?message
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
      .map(({ author, date, hash, message }): Commit => ({ author, date, hash, message }))
  })

/** None if no history is loaded. */
export const lastChanges = (file: string, functions: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    if (!(yield* hasHistory)) return undefined
    const own = yield* commitsWhere("?commit code:changesFunction ?node", functions)
    if (own.length > 0) return { of: "definition", commits: own } satisfies LastChanges
    const commits = yield* commitsWhere("?change code:affectsModule ?node . ?commit code:hasChange ?change", [file])
    return { of: "file", commits } satisfies LastChanges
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
