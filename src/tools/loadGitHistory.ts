import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { DEFAULT_MAX_COMMITS, GitHistory, type Report } from "../../layers/git/GitHistory.js"
import { bounded, counted } from "../../schemas/wording.js"
import * as Tool from "./Tool.js"

const extent = ({ hasOlderHistory, isShallow }: Report): string =>
  hasOlderHistory
    ? "Older history remains: raise max_commits to load it."
    : isShallow
      ? `This is a shallow clone, so its oldest commit lists no changes. "git fetch --unshallow" brings older history.`
      : "That is the whole history."

const links = ({ functionLinks, linkedChanges, loadedModules }: Report, symbols: boolean): string =>
  loadedModules === 0
    ? "No code is loaded from this repository yet. After load_code, the commits link to it by themselves."
    : `Linked to loaded code: ${counted(linkedChanges, "file change")}` +
      (symbols ? `, ${counted(functionLinks, "function change")}.` : ". Set symbols to link functions too.")

const describe = (report: Report, symbols: boolean): ReadonlyArray<string> => {
  const { added, changes, commits, dropped, misencoded, overRenameLimit, root, tip, unfetched } = report
  if (tip === undefined) return [`Loaded 0 commits and 0 file changes: ${root} has no commits yet.`]
  const listed = (hashes: ReadonlyArray<string>) =>
    bounded(
      hashes.map((hash) => hash.slice(0, 7)),
      10
    ).join(", ")
  return [
    `Loaded ${counted(commits, "commit")} and ${counted(changes, "file change")} from ${root}, up to ${tip.slice(0, 7)}.`,
    ...(added < commits || dropped > 0 ? [`Since the last load: ${added} new, ${dropped} dropped.`] : []),
    extent(report),
    links(report, symbols),
    ...(overRenameLimit.length > 0
      ? [`Too many files to compare in ${listed(overRenameLimit)}: some renames there may show as added and deleted.`]
      : []),
    ...(misencoded.length > 0
      ? [`The names or message of ${listed(misencoded)} are not UTF-8, so their letters are a guess.`]
      : []),
    ...(unfetched.length > 0
      ? [
          `This partial clone lacks what is needed to compare ${listed(unfetched)}: a rename there may show as added and deleted, and other changes may be missing. Run "git fetch --refetch --no-filter", and load again.`
        ]
      : [])
  ]
}

export const loadGitHistory = Tool.make({
  name: "load_git_history",
  title: "Load git history",
  description:
    "Loads a repository's commits (code:Commit: commitHash, shortHash, authorName, authorEmail, commitDate, message, " +
    "parentCommit, hasChange) and what each did to each file (code:FileChange: changeType, filePath, oldFilePath). " +
    "code:affectsModule and code:hasCommit join them to loaded code, whichever is loaded first and across renames. " +
    "With symbols, code:changesFunction tells which commits changed a function. A merge lists no changes. New commits " +
    "are followed; loading again replaces the repository's history.",
  annotations: Tool.mirrors,
  input: Schema.Struct({
    path: Schema.String.annotations({ description: "A repository, or any path in its work tree." }),
    max_commits: Schema.optional(
      Schema.Int.pipe(Schema.positive()).annotations({
        description: "How many of the newest commits to load.",
        default: DEFAULT_MAX_COMMITS
      })
    ),
    branch: Schema.optional(Schema.String.annotations({ description: "A branch, tag or hash.", default: "HEAD" })),
    symbols: Schema.optional(
      Schema.Boolean.annotations({
        description:
          "Also link commits to the functions whose text they changed. Slower: it parses each version of each loaded file.",
        default: false
      })
    )
  }),
  run: ({ branch, max_commits, path, symbols = false }) =>
    Effect.gen(function* () {
      const report = yield* (yield* GitHistory).load({ path, branch, maxCommits: max_commits, symbols })
      return { text: describe(report, symbols).join("\n") }
    })
})
