import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { hasCode } from "../../layers/insight/symbols.js"
import { shortIri } from "../../layers/sparql/shortIri.js"
import { InvalidInput } from "../../schemas/errors.js"
import type { ClassName } from "../../schemas/ontology/index.js"
import { bounded } from "../../schemas/wording.js"
import { clipped, countUpTo, locationsOf, NO_CODE, phrase } from "./codeQuestions.js"
import * as Tool from "./Tool.js"

const KINDS = new Map<string, ClassName>(
  (
    [
      ["code:Function", "function method"],
      ["code:Class", "class struct"],
      ["code:Trait", "trait interface protocol"],
      ["code:Enum", "enum"],
      ["code:TypeAlias", "typealias type"],
      ["code:Constant", "constant variable"],
      ["code:Field", "field property attribute"],
      ["code:Variant", "variant enummember"],
      ["code:Macro", "macro"],
      ["code:Module", "module file namespace"]
    ] as const
  ).flatMap(([name, words]) => words.split(" ").map((word) => [word, name] as const))
)

const KIND_NAMES = "function, class, trait, enum, type_alias, constant, field, variant, macro or module"
const DEFAULT_LIMIT = 10
const MAX_SOURCE_LINES = 150

const entry = (hit: Insight.Hit, location: string, source: ReadonlyArray<string> | undefined): string =>
  [
    `${location} ${hit.kind} ${hit.label}${hit.match === "exact" ? "" : ` (${hit.match})`}`,
    ...(hit.signature && !source ? [clipped(hit.signature, 240)] : []),
    ...(hit.docstring ? [clipped(hit.docstring.split("\n")[0]!, 120)] : []),
    shortIri(hit.iri),
    ...bounded(source?.map((line, at) => `${hit.startLine + at}| ${line}`) ?? [], MAX_SOURCE_LINES)
  ].join("\n  ")

export const findSymbol = Tool.make({
  name: "find_symbol",
  title: "Find a definition",
  description:
    "Finds where a function, type, field, constant or module is defined, with path:line and signature. Prefer it to grep " +
    "for a definition: it skips mere mentions, and ranks exact names, then prefixes, then words of names and docstrings.",
  annotations: Tool.reads,
  loadsProject: true,
  input: Schema.Struct({
    name: phrase('A name, "Parser.parse", path:name, path:line, or a few words.'),
    kind: Schema.optional(Schema.String.annotations({ description: `One of: ${KIND_NAMES}.` })),
    path: Schema.optional(Schema.String.annotations({ description: "Only in files whose path holds this text." })),
    include_source: Schema.optional(
      Schema.Boolean.annotations({ description: "Add the source text of the best hits." })
    ),
    limit: countUpTo(500, "The most hits to show.", DEFAULT_LIMIT)
  }),
  run: ({ include_source, limit = DEFAULT_LIMIT, name, path, ...given }) =>
    Effect.gen(function* () {
      const kind = KINDS.get(given.kind?.toLowerCase().replace(/^code:|[\s_-]/g, "") ?? "")
      if (given.kind && !kind)
        return yield* new InvalidInput({ reason: `Unknown kind ${JSON.stringify(given.kind)}. Use ${KIND_NAMES}.` })
      const insight = yield* Insight.orDefault
      const { exact, hits, total, warnings } = yield* insight.search({ name: name.trim(), kind, path, limit })
      if (hits.length === 0) {
        const advice =
          kind || path ? "Try it without kind and path." : "Try a shorter name, or words from its docstring."
        return {
          text: (yield* hasCode) ? `No definition matches ${JSON.stringify(name)}. ${advice}` : NO_CODE,
          notes: warnings
        }
      }
      const locations = locationsOf(hits)
      const wantsSource = (hit: Insight.Hit) => include_source === true && (exact === 0 || hit.match === "exact")
      const sources = yield* Effect.forEach(hits, (hit) =>
        wantsSource(hit) ? insight.sourceOf(hit) : Effect.succeed(undefined)
      )
      const isUnread = hits.some((hit, at) => wantsSource(hit) && sources[at] === undefined)
      const cut =
        total > hits.length
          ? [
              `Showing ${hits.length} of ${total} matches (${exact} exact). Narrow it with kind or path, or raise limit.`
            ]
          : []
      return {
        text: [...hits.map((hit, at) => entry(hit, locations.at(hit), sources[at])), ...cut].join("\n"),
        notes: [...locations.notes, ...(isUnread ? ["Some source files cannot be read from here."] : []), ...warnings]
      }
    })
})
