import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { isJava } from "../../layers/insight/overloads.js"
import { bounded, counted, listed } from "../../schemas/wording.js"
import { andMore, caveatLines, filesMentioned, mentionLine, unreadLines } from "./blindSpotLines.js"
import {
  clipped,
  countUpTo,
  implementerNotes,
  type Locate,
  locationsOf,
  nameOf,
  namesakeNotes,
  NO_CODE,
  orSymbolReply,
  overloadNotes,
  phrase,
  SYMBOL_FORMS
} from "./codeQuestions.js"
import * as Tool from "./Tool.js"
import { readDoubts, setterLine, settersTitle, variableCaveats, variableFiles } from "./variableLines.js"

const DEFAULT_LIMIT = 100
const [MAX_TEXT, TEXT_BEFORE_NAME] = [140, 40]
const MAX_RELATIVES = 30
const MAX_INDIRECT = 10

/** A long line is cut around the name. */
const excerpt = (text: string, name: string): string => {
  const at = text.indexOf(name)
  return clipped(at + name.length > MAX_TEXT ? `…${text.slice(at - TEXT_BEFORE_NAME)}` : text, MAX_TEXT)
}

const referenceLine = (reference: Insight.Reference, name: string, at: Locate): string => {
  const { kinds, overloads, text, user, via } = reference
  const how = [...new Set(kinds.map((kind) => (kind === "operator" ? "call" : kind)))].join(",")
  const remarks = [
    ...overloads.map(({ label }) => label.slice(label.lastIndexOf(`${name}(`))),
    via && `via ${via.label}`,
    kinds.includes("operator") && "implicit"
  ].filter(Boolean)
  return [
    `${at(reference)} ${how}`,
    ...(user === undefined ? [] : [nameOf(user)]),
    ...(remarks.length > 0 ? [`(${remarks.join(", ")})`] : []),
    ...(text === undefined ? [] : [`| ${excerpt(text, name)}`])
  ].join(" ")
}

const countLine = (found: Insight.References, at: Locate): string => {
  const { blindSpots, declarations, files, filteredOut, indirect, node, total } = found
  const mentions = (blindSpots.mentions[0]?.total ?? 0) + (node.kind === "Route" ? blindSpots.http.possible.length : 0)
  const toOverrides = found.relatives.reduce(
    (sum, { lines, relation }) => sum + (relation === "override" ? lines : 0),
    0
  )
  const doubts = [
    toOverrides > 0 && `${toOverrides} more to its overrides`,
    filteredOut > 0 && `${filteredOut} more without kind and path`,
    found.mutations.length > 0 && `${found.mutations.length} of those may change what it holds`,
    found.initialisers.length > 0 && "its declaration is not counted",
    mentions > 0 && `${counted(mentions, "unresolved place")} may be more`,
    total === 0 &&
      mentions === 0 &&
      indirect.length + caveatLines(blindSpots).length > 0 &&
      "it may still be used, as noted"
  ].filter(Boolean)
  const where =
    found.overloads.length > 0
      ? `${found.overloads.length} overloads, the first at ${at(node)}`
      : `declared at ${declarations.map(at).join(", ")}`
  const subject = `${node.kind} ${node.label} (${where})`
  const count = `${counted(total, "reference")} to ${subject}${total > 0 ? ` in ${counted(files, "file")}` : ""}`
  return `${[count, ...doubts].join("; ")}${total > 0 ? ":" : "."}`
}

const RELATIONS = {
  base: "Overrides",
  override: "Overridden by",
  sibling: "Its base is also overridden by"
} as const

const relativeLines = ({ relatives }: Insight.References, at: Locate, limit: number): ReadonlyArray<string> =>
  Object.entries(RELATIONS).flatMap(([relation, title]) => {
    const members = relatives
      .filter((each) => each.relation === relation)
      .map(
        ({ lines, node }) =>
          `${node.label} ${at(node)}${relation !== "base" && lines > 0 ? ` (${counted(lines, "unlisted reference")})` : ""}`
      )
    return listed(title, members, Math.max(MAX_RELATIVES, limit))
  })

const render = (found: Insight.Answer<Insight.References>, limit: number): Tool.Reply => {
  const { blindSpots, declarations, indirect, node, references, relatives, subtypes, total } = found
  const { at, notes } = locationsOf([
    ...declarations,
    ...found.namesakes,
    ...references,
    ...indirect,
    ...subtypes,
    ...found.mutations,
    ...relatives.map((each) => each.node),
    ...filesMentioned(blindSpots)
  ])
  const textLine = (each: Insight.TextLine) => `${at(each)} | ${excerpt(each.text, node.name)}`
  return {
    text: [countLine(found, at), ...references.map((each) => referenceLine(each, node.name, at))].join("\n"),
    notes: [
      ...(total > references.length
        ? [`Showing ${references.length} of ${total}. Narrow it with kind or path, or raise limit.`]
        : []),
      ...found.warnings,
      ...notes,
      ...overloadNotes(found, at),
      ...namesakeNotes(found, at),
      ...found.initialisers.map((each) => `Its declaration: ${textLine(each)}`),
      ...(found.mutations.length > 0 ? ["Reads that seem to change what it holds:"] : []),
      ...bounded(found.mutations.map(textLine), DEFAULT_LIMIT).map((line) => `  ${line}`),
      ...relativeLines(found, at, limit),
      ...listed(
        "Extended or implemented by",
        subtypes.map((each) => `${each.label} ${at(each)}`),
        Math.max(MAX_RELATIVES, limit)
      ),
      ...implementerNotes(found),
      ...caveatLines(blindSpots),
      ...blindSpots.mentions.flatMap(({ name, places, total }) => [
        `Unresolved places that spell ${name}, and may or may not mean it:`,
        ...[
          ...places.map(
            (place) => `${mentionLine(place, at)}${place.text === undefined ? "" : ` | ${excerpt(place.text, name)}`}`
          ),
          ...andMore(total - places.length).map((more) => `${more}: raise limit, or give path`)
        ].map((line) => `  ${line}`)
      ]),
      ...(indirect.length > 0
        ? [
            `Also reached through ${isJava(node.file) ? "an implied super()" : "an alias or Self"}: ${bounded(indirect.map(at), MAX_INDIRECT).join(", ")}`
          ]
        : [])
    ]
  }
}

const renderVariable = (variable: Insight.Variable, warnings: ReadonlyArray<string>): Tool.Reply => {
  const { files, filteredOut, name, reads, setters = [], total, unread } = variable
  const { at, notes } = locationsOf(variableFiles(variable))
  const count = `${counted(total, "reference")} to environment variable ${name}${total > 0 ? ` in ${counted(files, "file")}` : ""}`
  const doubts = [...(filteredOut > 0 ? [`${filteredOut} more without kind and path`] : []), ...readDoubts(variable)]
  return {
    text: [
      `${[count, ...doubts].join("; ")}${total > 0 ? ":" : "."}`,
      ...reads.map((each) => referenceLine(each, name, at)),
      settersTitle(variable),
      ...bounded(setters.map(setterLine), MAX_RELATIVES).map((line) => `  ${line}`)
    ].join("\n"),
    notes: [
      ...(total > reads.length ? [`Showing ${reads.length} of ${total}. Narrow it with path, or raise limit.`] : []),
      ...warnings,
      ...notes,
      ...variableCaveats(variable, at),
      ...unreadLines(unread)
    ]
  }
}

/** A name may be both a variable's and a definition's. One in capitals is likelier to mean the variable. */
const answer = (request: Insight.ReferenceRequest) =>
  Effect.gen(function* () {
    const insight = yield* Insight.orDefault
    const ofDefinition = orSymbolReply(
      Effect.map(insight.findReferences(request), (found) => render(found, request.limit))
    )
    const { variable, warnings } = yield* insight.findVariable(request)
    if (variable === undefined) return yield* ofDefinition
    const own = renderVariable(variable, warnings)
    if (request.symbol.trim() !== variable.name) return own
    const other = yield* Effect.catchTag(ofDefinition, "InvalidInput", () => Effect.succeed(undefined))
    if (other === undefined || other.text === NO_CODE) return own
    const both = variable.name === variable.name.toUpperCase() ? [own, other] : [other, own]
    return {
      text: both.map(({ text }) => text).join("\n"),
      notes: [...new Set(both.flatMap(({ notes = [] }) => notes))]
    }
  })

export const findReferences = Tool.make({
  name: "find_references",
  title: "Find every use",
  description:
    "Lists each line that uses a symbol. Prefer it to grep before a rename or a deletion: uses are proven by scopes and " +
    "types, so namesakes are left out and aliases found. A second block has overrides, and places that spell the name " +
    "but could not be resolved.",
  annotations: Tool.reads,
  loadsProject: true,
  input: Schema.Struct({
    symbol: phrase(`${SYMBOL_FORMS} Or an environment variable.`),
    kind: Schema.optional(
      Schema.Literal("call", "type", "read", "write", "construct", "import").annotations({
        description: "Only uses of this kind."
      })
    ),
    path: Schema.optional(Schema.String.annotations({ description: "Only in files whose path holds this text." })),
    limit: countUpTo(5000, "The most lines to show.", DEFAULT_LIMIT)
  }),
  run: ({ limit = DEFAULT_LIMIT, ...request }) => answer({ ...request, limit })
})
