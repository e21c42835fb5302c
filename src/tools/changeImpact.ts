import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { isWithin, relativeTo } from "../../layers/files/paths.js"
import { type Changes, GitHistory } from "../../layers/git/GitHistory.js"
import { possibleCallers, reach } from "../../layers/insight/callGraph.js"
import { companyOf } from "../../layers/insight/fileHistory.js"
import { type CodeNode, describeNodes, inSourceOrder } from "../../layers/insight/nodes.js"
import { Sources } from "../../layers/sources/Sources.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { bounded, counted } from "../../schemas/wording.js"
import { countUpTo, nameOf } from "./codeQuestions.js"
import * as Tool from "./Tool.js"

const DEFAULT_DEPTH = 3
const MAX_LISTED = 40
const MAX_HINTS = 8

const section = (title: string, lines: ReadonlyArray<string>, most = MAX_LISTED): ReadonlyArray<string> =>
  lines.length === 0 ? [] : [`${title} (${lines.length}):`, ...bounded(lines, most).map((line) => `  ${line}`)]

const reachOf = ({ files, root }: Changes, depth: number) =>
  Effect.gen(function* () {
    const functions = files.flatMap((file) => file.functions.map((each) => ({ ...each, path: file.path })))
    const { distances, goesOn } = yield* reach(
      functions.flatMap(({ iri }) => iri ?? []),
      "callers",
      depth
    )
    const nodes = yield* describeNodes(distances.keys())
    const line = (node: CodeNode) =>
      `${nameOf(node)} ${isWithin(root, node.file) ? relativeTo(root, node.file) : node.file}:${node.startLine}`
    const distance = ({ iri }: CodeNode) => distances.get(iri)!
    const reached = [...nodes.values()].sort((a, b) => distance(a) - distance(b) || inSourceOrder(a, b))
    const [callers, tests] = [
      reached.filter((node) => !node.isTest && distance(node) > 0),
      reached.filter((node) => node.isTest)
    ]
    const possible = (change: string) =>
      Effect.map(possibleCallers(functions.filter((each) => each.change === change).map(({ name }) => name)), (found) =>
        found.sort(inSourceOrder).map(line)
      )
    const isUnloaded = functions.some(({ change, iri }) => change !== "removed" && iri === undefined)
    return [
      ...section(
        "Changed functions",
        functions.map(
          ({ change, iri, name, path, startLine }) =>
            `${change} ${nodes.get(iri ?? "")?.label ?? name} ${path}:${startLine}`
        )
      ),
      ...(functions.length === 0 ? ["No function's text changed."] : []),
      ...section(
        "Callers",
        callers.map((node) => `${line(node)}${distance(node) > 1 ? ` (${distance(node)} calls away)` : ""}`)
      ),
      ...(goesOn ? [`There are more callers beyond depth ${depth}.`] : []),
      ...section("Tests", tests.map(line)),
      ...(distances.size > 0 && tests.length === 0 ? [`No test reaches these within ${counted(depth, "call")}.`] : []),
      ...section("Unresolved calls that name a removed function", yield* possible("removed")),
      ...section("Unresolved calls that may hide more callers", yield* possible("modified"), MAX_HINTS),
      ...(isUnloaded
        ? [`Some changed code is not loaded, so its callers are unknown. Call load_code with ${root}.`]
        : [])
    ]
  })

const historyOf = ({ files, root }: Changes) =>
  Effect.gen(function* () {
    const isLoaded = (yield* (yield* GraphStore).sources).some(({ kind, path }) => kind === "git" && path === root)
    if (!isLoaded) return ["Call load_git_history to see who knows these files and what usually changes with them."]
    const { authors, commits, companions } = yield* companyOf(root, files)
    return [
      ...section(
        "Usually changed with them",
        companions.map(([path, count]) => `${path} (${count} of ${counted(commits, "commit")})`),
        MAX_HINTS
      ),
      ...section(
        "Who knows them",
        authors.map(([author, count]) => `${author} (${counted(count, "commit")})`),
        MAX_HINTS
      )
    ]
  })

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
      const notes = yield* (yield* Sources).settle
      const changes = yield* (yield* GitHistory).changesSince(path, since)
      const basis = since?.trim() ? `since ${since}` : "since the last commit"
      if (changes.files.length === 0) {
        const advice =
          (yield* (yield* GraphStore).sources).length === 0
            ? " Nothing is loaded yet: call load_code and load_git_history."
            : ""
        return {
          text: `No changes in ${path} ${basis}. Give an earlier ref as since, such as "HEAD~1".${advice}`,
          notes
        }
      }
      const files = changes.files.map(
        ({ oldPath, path, type }) => `${type} ${oldPath === undefined ? "" : `${oldPath} → `}${path}`
      )
      const lines = [
        ...section(`Changed files in ${changes.root} ${basis}`, files),
        ...(yield* reachOf(changes, depth)),
        ...(yield* historyOf(changes))
      ]
      return { text: lines.join("\n"), notes }
    })
})
