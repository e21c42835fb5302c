import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { type FileError, InvalidInput } from "../../schemas/errors.js"
import { countUpTo, orSymbolReply } from "./codeQuestions.js"
import { renderImpact, renderSymbolImpact } from "./impactLines.js"
import * as Tool from "./Tool.js"

const DEFAULT_DEPTH = 3

/** "What breaks if I change X?" leads here with a symbol in place of a path. A misspelt name may be either. */
const ofSymbol = (insight: Insight.Service, symbol: string, depth: number, asPath: FileError) =>
  insight.symbolImpact(symbol, depth).pipe(
    Effect.map((impact) => renderSymbolImpact(impact, depth)),
    Effect.catchTags({
      InvalidInput: ({ reason }): Effect.Effect<never, FileError | InvalidInput> =>
        /[\\/]/.test(symbol) ? asPath : new InvalidInput({ reason: `${asPath.message} ${reason}` }),
      NoCodeLoaded: () => asPath
    }),
    orSymbolReply
  )

export const changeImpact = Tool.make({
  name: "change_impact",
  title: "Assess a change",
  description:
    "Tells what a change may break: the changed definitions, all that uses them (over HTTP too), the tests to run, files that usually " +
    "change too, and who knows them. Prefer it to git diff and grep after editing, or to review a branch.",
  annotations: Tool.reads,
  loadsProject: true,
  input: Schema.Struct({
    path: Schema.String.annotations({
      description:
        'A repository ("."), or a folder or file in it. For a symbol, or a file with no edits: what a change would affect.'
    }),
    since: Schema.optional(
      Schema.String.annotations({
        description:
          'All since HEAD parted from a revision ("main", "HEAD~3"), or "a...b". By default, what is not committed.'
      })
    ),
    depth: countUpTo(50, "How many calls or uses away to follow.", DEFAULT_DEPTH)
  }),
  run: ({ depth = DEFAULT_DEPTH, path, since }) =>
    Effect.gen(function* () {
      const insight = yield* Insight.orDefault
      return yield* Effect.matchEffect(insight.changeImpact({ path, since, depth }), {
        onSuccess: (impact) => renderImpact(impact, { path, since, depth }),
        onFailure: (failure) =>
          failure._tag === "FileError" && !since?.trim()
            ? ofSymbol(insight, path, depth, failure)
            : Effect.fail(failure)
      })
    })
})
