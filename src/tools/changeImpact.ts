import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { isWithin, relativeTo } from "../../layers/files/paths.js"
import * as Insight from "../../layers/insight/Insight.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { bounded, counted } from "../../schemas/wording.js"
import { countUpTo, nameOf } from "./codeQuestions.js"
import * as Tool from "./Tool.js"

const DEFAULT_DEPTH = 3
const MAX_LISTED = 40
const MAX_HINTS = 8

const section = (title: string, lines: ReadonlyArray<string>, most = MAX_LISTED): ReadonlyArray<string> =>
  lines.length === 0 ? [] : [`${title} (${lines.length}):`, ...bounded(lines, most).map((line) => `  ${line}`)]

const codeLines = (impact: Insight.Impact, depth: number): ReadonlyArray<string> => {
  const { callers, changed, hasMore, root, tests } = impact
  const line = (node: Insight.CodeNode) =>
    `${nameOf(node)} ${isWithin(root, node.file) ? relativeTo(root, node.file) : node.file}:${node.startLine}`
  const isUnloaded = changed.some(({ change, node }) => change !== "removed" && node === undefined)
  return [
    ...section(
      "Changed functions",
      changed.map(({ change, name, node, path, startLine }) => `${change} ${node?.label ?? name} ${path}:${startLine}`)
    ),
    ...(changed.length === 0 ? ["No function's text changed."] : []),
    ...section(
      "Callers",
      callers.map(({ distance, node }) => `${line(node)}${distance > 1 ? ` (${distance} calls away)` : ""}`)
    ),
    ...(hasMore ? [`There are more callers beyond depth ${depth}.`] : []),
    ...section(
      "Tests",
      tests.map(({ node }) => line(node))
    ),
    ...(changed.some(({ node }) => node) && tests.length === 0
      ? [`No test reaches these within ${counted(depth, "call")}.`]
      : []),
    ...section("Unresolved calls that name a removed function", impact.callersOfRemoved.map(line)),
    ...section("Unresolved calls that may hide more callers", impact.possibleCallers.map(line), MAX_HINTS),
    ...(isUnloaded ? [`Some changed code is not loaded, so its callers are unknown. Call load_code with ${root}.`] : [])
  ]
}

const historyLines = ({ history }: Insight.Impact): ReadonlyArray<string> =>
  history === undefined
    ? ["Call load_git_history to see who knows these files and what usually changes with them."]
    : [
        ...section(
          "Usually changed with them",
          history.changedTogether.map(([path, count]) => `${path} (${count} of ${counted(history.commits, "commit")})`),
          MAX_HINTS
        ),
        ...section(
          "Who knows them",
          history.authors.map(([author, count]) => `${author} (${counted(count, "commit")})`),
          MAX_HINTS
        )
      ]

export const changeImpact = Tool.make({
  name: "change_impact",
  title: "Assess a change",
  description:
    "Tells what a change may break: the functions whose text changed, their transitive callers, the tests among those, " +
    "the files that usually change with them, and who knows them. By default it looks at the uncommitted changes. " +
    "Load the code first, and the git history for the last two.",
  annotations: Tool.reads,
  input: Schema.Struct({
    path: Schema.String.annotations({ description: "A repository, or a folder or file in it to look at alone." }),
    since: Schema.optional(
      Schema.String.annotations({
        description: 'A branch, tag or hash to compare the files on disk with, such as "main" or "HEAD~3".'
      })
    ),
    depth: countUpTo(50, "How many calls away to follow callers.", DEFAULT_DEPTH)
  }),
  run: ({ depth = DEFAULT_DEPTH, path, since }) =>
    Effect.gen(function* () {
      const impact = yield* (yield* Insight.orDefault).changeImpact({ path, since, depth })
      const notes = impact.warnings
      const basis = since?.trim() ? `since ${since}` : "since the last commit"
      if (impact.files.length === 0) {
        const advice =
          (yield* (yield* GraphStore).sources).length === 0
            ? " Nothing is loaded yet: call load_code and load_git_history."
            : ""
        return {
          text: `No changes in ${path} ${basis}. Give an earlier ref as since, such as "HEAD~1".${advice}`,
          notes
        }
      }
      const files = impact.files.map(
        ({ oldPath, path, type }) => `${type} ${oldPath === undefined ? "" : `${oldPath} → `}${path}`
      )
      const lines = [
        ...section(`Changed files in ${impact.root} ${basis}`, files),
        ...codeLines(impact, depth),
        ...historyLines(impact)
      ]
      return { text: lines.join("\n"), notes }
    })
})
