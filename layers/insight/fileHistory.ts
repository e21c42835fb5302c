import * as Effect from "effect/Effect"
import { lstatSync } from "node:fs"
import { join } from "node:path"
import { literal } from "../../schemas/terms.js"
import { orMissing } from "../files/paths.js"
import { GitHistory } from "../git/GitHistory.js"
import { selectForNodes, selectRows } from "./queries.js"

/** A commit that touches more files than this, such as a reformatting, says nothing of what belongs together. */
const MAX_FILES_IN_COMMIT = 30

/** Names with how many commits each has, most first. */
type Tally = ReadonlyArray<readonly [name: string, commits: number]>

export interface FileHistory {
  /** How many loaded commits changed one of the files. */
  readonly commits: number
  readonly authors: Tally
  /** The other files that those commits changed, and that are still there. */
  readonly changedTogether: Tally
}

const tally = (keys: Iterable<string>): Tally => {
  const counts = new Map<string, number>()
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1)
  return [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))
}

/** Who has changed some files of a repository, and what else changed when they did. */
export const historyOfFiles = (
  repository: string,
  files: ReadonlyArray<{ readonly path: string; readonly absolutePath: string; readonly oldPath?: string | undefined }>
) =>
  Effect.gen(function* () {
    const paths = new Set(files.flatMap(({ oldPath, path }) => [path, oldPath ?? path]))
    const changing = (values: Iterable<string>, link: string) =>
      selectRows<
        "commit" | "author" | "email"
      >(`SELECT DISTINCT ?commit ?author ?email { VALUES ?path { ${[...values].map(literal).join(" ")} }
        ?change ${link} ?path . ?commit code:hasChange ?change ; code:inRepository ${literal(repository)} ; code:authorName ?author ; code:authorEmail ?email }`)
    const rows = [
      ...(yield* changing(paths, "code:filePath")),
      ...(yield* changing(
        files.map((file) => file.absolutePath),
        "code:affectsModule/code:filePath"
      ))
    ]
    const mailmap = yield* (yield* GitHistory).mailmap(repository)
    const authors = new Map(rows.map(({ author, commit, email }) => [commit, mailmap({ name: author, email }).name]))
    const changes = yield* selectForNodes<"commit" | "path", "today">(
      authors.keys(),
      (commits) => `SELECT ?commit ?path ?today { VALUES ?commit ${commits}
      ?commit code:hasChange ?change . ?change code:filePath ?path OPTIONAL { ?change code:affectsModule/code:filePath ?today } }`
    )
    const sizes = new Map(tally(changes.map(({ commit }) => commit)))
    const others = changes
      .filter(({ commit }) => sizes.get(commit)! <= MAX_FILES_IN_COMMIT)
      .map(({ path, today }) => today?.slice(repository.length + 1) ?? path)
    return {
      commits: authors.size,
      authors: tally(authors.values()),
      changedTogether: tally(others.filter((path) => !paths.has(path))).filter(([path]) =>
        orMissing(() => lstatSync(join(repository, path)))
      )
    } satisfies FileHistory
  })
