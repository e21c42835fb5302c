// The first question about code loads the project.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import { CodeGraph, type Report } from "../../layers/code/CodeGraph.js"
import { CodeParser } from "../../layers/code/parsing/CodeParser.js"
import { existing } from "../../layers/files/paths.js"
import { GitHistory } from "../../layers/git/GitHistory.js"
import { hasCode } from "../../layers/insight/symbols.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { explain, type Failure, InvalidInput } from "../../schemas/errors.js"
import { Progress, report, type Step } from "../../schemas/Progress.js"
import { Settings } from "../../schemas/Settings.js"
import { bounded, counted } from "../../schemas/wording.js"
import type { Application } from "../runtime.js"
import { whyNotProject } from "../workspace.js"
import { decodeArguments } from "./arguments.js"
import { NO_CODE } from "./codeQuestions.js"
import { AddedChars, type Callable, noting, type Reply } from "./Tool.js"

const MAX_PROBLEMS = 3

const codeNotes = ({ counts, encodingWarnings, path, problems }: Report): ReadonlyArray<string> => [
  `Loaded ${counted(counts.file, "file")} from ${path}.`,
  ...bounded(
    [...problems, ...encodingWarnings].map(({ path, reason }) => `Not read in full: ${path}: ${reason}`),
    MAX_PROBLEMS
  )
]

const loadCode = (folder: string) =>
  Effect.gen(function* () {
    const path = yield* existing(folder)
    const why = whyNotProject(path, (yield* CodeParser).loaders)
    if (why !== undefined) return yield* new InvalidInput({ reason: `It ${why}.` })
    yield* report({ message: `Loading ${path}`, done: 0 })
    return codeNotes(yield* (yield* CodeGraph).load(path))
  })

/** History that is there stays, since it may have been loaded with other options. Without any, the code still answers. */
const loadHistory = (folder: string) =>
  Effect.gen(function* () {
    const history = yield* GitHistory
    const path = yield* history.repositoryOf(folder)
    const sources = yield* (yield* GraphStore).sources
    if (path === undefined || sources.some((each) => each.kind === "git" && each.path === path)) return []
    yield* report({ message: "Loading history", done: 0 })
    const { commits, hasOlderHistory } = yield* history.load({ path })
    return [`Loaded ${hasOlderHistory ? "the newest " : ""}${counted(commits, "commit")} from ${path}.`]
  }).pipe(Effect.catchAll((failure) => Effect.succeed([`The history was not loaded: ${explain(failure)}`])))

/** Whether a call of this tool would now load the project. */
export const wouldLoad = (tool: Callable<Application>) =>
  Effect.gen(function* () {
    const { autoload = false, readOnly } = yield* Settings
    return tool.loadsProject === true && autoload && !readOnly && !(yield* hasCode)
  })

/** Where nothing could be loaded, the reason is the answer. */
const withNotes = (reply: Reply, notes: ReadonlyArray<string>): Reply =>
  reply.text === NO_CODE ? { ...reply, text: [NO_CODE, ...notes].join("\n") } : noting(reply, notes)

/**
 * Calls tools, loading the project first for those that declare it. The project is the client's `roots`, or with none
 * the working directory. Questions that come meanwhile wait for that one load, and see its progress.
 */
export const makeCaller = () => {
  const turn = Effect.unsafeMakeSemaphore(1)
  const listeners = new Set<(step: Step) => void>()
  /** What a cancelled question left undone is the next one's to do. */
  const remaining: Array<Effect.Effect<ReadonlyArray<string>, never, Application>> = []

  const stepFor = (folder: string) =>
    Effect.map(Effect.either(loadCode(folder)), (loaded) => {
      if (Either.isLeft(loaded)) return [`${folder} was not loaded automatically. ${explain(loaded.left)}`]
      remaining.push(loadHistory(folder))
      return loaded.right
    })

  const load = (tool: Callable<Application>, roots: ReadonlyArray<string>) =>
    Effect.gen(function* () {
      if (yield* wouldLoad(tool))
        remaining.splice(0, Infinity, ...(roots.length > 0 ? roots : [process.cwd()]).map(stepFor))
      const notes: Array<string> = []
      for (let step = remaining[0]; step !== undefined; step = remaining[0]) {
        notes.push(...(yield* step))
        remaining.shift()
      }
      return notes
    }).pipe(
      Effect.provideService(Progress, (step) => listeners.forEach((listener) => listener(step))),
      turn.withPermits(1)
    )

  return (
    tool: Callable<Application>,
    input: unknown,
    roots: ReadonlyArray<string> = []
  ): Effect.Effect<Reply, Failure, Application> =>
    Effect.gen(function* () {
      const { autoload, readOnly } = yield* Settings
      if (!tool.loadsProject || !autoload) return yield* tool.call(input)
      if (readOnly) {
        const reply = yield* tool.call(input)
        return reply.text === NO_CODE ? { text: "No code is loaded, and a read-only server loads nothing." } : reply
      }
      yield* decodeArguments({ name: tool.name, input: Schema.make(tool.input.ast) }, input)
      const listener = yield* Progress
      const notes = yield* Effect.acquireUseRelease(
        Effect.sync(() => listeners.add(listener)),
        () => load(tool, roots),
        () => Effect.sync(() => listeners.delete(listener))
      )
      const added = notes.reduce((chars, note) => chars + note.length + 1, yield* AddedChars)
      return withNotes(yield* Effect.provideService(tool.call(input), AddedChars, added), notes)
    })
}
