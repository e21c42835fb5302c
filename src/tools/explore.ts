import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { unreadLines } from "./blindSpotLines.js"
import { orSymbolReply } from "./codeQuestions.js"
import { essential, note, type Section, withinBudget } from "./explore/budget.js"
import { mapSections } from "./explore/mapSections.js"
import { matchSections } from "./explore/matchSections.js"
import { outlineSections } from "./explore/outlineSections.js"
import { symbolSections } from "./explore/symbolSections.js"
import { variableSections } from "./explore/variableSections.js"
import * as Tool from "./Tool.js"

const [MIN_CHARS, DEFAULT_CHARS, MAX_CHARS] = [200, 8000, 200_000]
/** A list gets an entry for each this many characters of the reply. */
const CHARS_PER_ENTRY = 400
const MIN_ENTRIES = 10
/** The share of a reply that is kept for the caller's notes, such as what was loaded. */
const MAX_ADDED = 0.3

const sectionsOf = (found: Insight.Exploration, limit: number): ReadonlyArray<Section> => {
  switch (found.kind) {
    case "map":
      return mapSections(found, limit)
    case "outline":
      return outlineSections(found)
    case "symbol":
      return symbolSections(found)
    case "matches":
      return matchSections(found)
  }
}

/** A variable's name may be a definition's or a folder's too, and one in capitals is likelier to mean the variable. */
const withVariable = (found: Insight.Exploration, limit: number): ReadonlyArray<Section> => {
  const { kind, variable } = found
  if (variable === undefined) return sectionsOf(found, limit)
  const isFirst = variable.name === variable.name.toUpperCase()
  if (isFirst && kind === "matches") return variableSections(variable, true)
  const [own, others] = [variableSections(variable, false), sectionsOf(found, limit)]
  return isFirst ? [...own, ...others] : [...others, ...own]
}

const alsoAtLines = ({ alsoAt: [first, ...rest] }: Insight.Exploration): ReadonlyArray<string> =>
  first === undefined
    ? []
    : [
        `It also names a ${rest.length > 0 ? `folder or files, such as ${first.relativePath}` : `file: explore ${first.relativePath}`}.`
      ]

export const explore = Tool.make({
  name: "explore",
  title: "Explore the code",
  description:
    "Start here, before grep or reading files, to learn how code works or where something is done. No query: a map of " +
    "the project. A folder or file: its outline. A symbol: its source, users, callees, tests and last commits. Other " +
    "words: the definitions that fit best, with source. Use grep for exact text and for files that are not code.",
  annotations: Tool.reads,
  loadsProject: true,
  input: Schema.Struct({
    query: Schema.optional(
      Schema.String.pipe(Schema.maxLength(2000)).annotations({
        description: 'A path, a symbol, path:line, "GET /users/{id}", an environment variable, or words.'
      })
    ),
    max_chars: Schema.optional(
      Schema.Int.pipe(Schema.between(MIN_CHARS, MAX_CHARS)).annotations({
        description: "The reply's greatest length.",
        default: DEFAULT_CHARS
      })
    )
  }),
  run: ({ max_chars = DEFAULT_CHARS, query }) =>
    Effect.gen(function* () {
      const limit = Math.max(MIN_ENTRIES, Math.ceil(max_chars / CHARS_PER_ENTRY))
      const found = yield* (yield* Insight.orDefault).explore({ query, limit })
      const reply = withinBudget(
        [
          essential("the route", found.noSuchRoute === undefined ? [] : [found.noSuchRoute]),
          ...withVariable(found, limit),
          note("a namesake file", alsoAtLines(found)),
          { ...note("warnings", found.warnings), share: 200 },
          { ...note("unread languages", unreadLines(found.unread)), share: 200 }
        ],
        max_chars - Math.min(yield* Tool.AddedChars, Math.floor(max_chars * MAX_ADDED))
      )
      return { ...reply, maxChars: max_chars }
    }).pipe(orSymbolReply)
})
