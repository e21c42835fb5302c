import * as Effect from "effect/Effect"
import { InvalidInput, ParseError } from "../../../schemas/errors.js"
import { bounded } from "../../../schemas/wording.js"
import type { Selection } from "../discovery/selection.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import type { Report } from "./report.js"
import type { State } from "./state.js"

export interface Load {
  readonly path: string
  readonly isFolder: boolean
  readonly asked: Selection
  readonly previous: State | undefined
  readonly loaders: ReadonlyArray<LanguageLoader>
}

/** Refuses a load that would give nothing, unless it is clearing out what an earlier one gave. */
export const refuseEmptyLoad = (
  { counts, problems }: Pick<Report, "counts" | "problems">,
  { asked: { language }, isFolder, loaders, path, previous }: Load
): Effect.Effect<void, InvalidInput | ParseError> => {
  const { call, file, module, project, reference, ...contents } = counts
  const isEmpty = Object.values(contents).every((count) => count === 0)
  if (!isFolder && isEmpty && problems[0] !== undefined) return new ParseError({ ...problems[0], file: path })
  const isClearing = isFolder && previous?.languages.some((each) => each === (language ?? each))
  if (file > 0 || isClearing) return Effect.void
  const extensions = loaders
    .filter(({ id }) => id === (language ?? id))
    .flatMap((loader) => Object.keys(loader.extensions))
  const skipped = problems.map((problem) => `Skipped ${problem.path}: ${problem.reason}`)
  const none = `No ${language ?? "supported"} source file (${extensions.join(" ")}) was found at ${path}. Files that git ignores are left out.`
  return new InvalidInput({ reason: [none, ...bounded(skipped, 10)].join("\n") })
}
