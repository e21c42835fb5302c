// How every reply words the places where a use could be that the graph does not show.
import type {
  BlindSpots,
  EntryPoint,
  HttpBlindSpots,
  LooseRequest,
  Mention,
  Mentions,
  SourcePath,
  Tests
} from "../../layers/insight/Insight.js"
import { bounded, counted, listed } from "../../schemas/wording.js"
import { type Locate, locationsOf, nameOf } from "./codeQuestions.js"

const [MAX_ENTRY_POINTS, MAX_IN_A_LINE, MAX_TEST_FILES, MAX_HOOKS] = [6, 12, 5, 3]

const WHY_UNSEEN: Partial<Record<Mention["kind"], string>> = {
  string: "in a string",
  template: "in a template",
  unparsed: "in a file not fully parsed",
  word: "the word alone"
}

export const mentionLine = (mention: Mention, at: Locate): string =>
  `${mention.user === undefined ? "" : `${nameOf(mention.user)} `}${at(mention)} (${WHY_UNSEEN[mention.kind] ?? mention.kind})`

export const andMore = (count: number): ReadonlyArray<string> => (count > 0 ? [`… and ${count} more`] : [])

/** A line for each name that has places, and one for the rest. */
export const mentionsByName = (title: string, mentions: ReadonlyArray<Mentions>, at: Locate): ReadonlyArray<string> => {
  const lines = mentions.flatMap(({ name, places, total }) => {
    const shown = [...places.map((place) => mentionLine(place, at)), ...andMore(total - places.length)]
    return places.length === 0 ? [] : `  ${name}: ${shown.join(", ")}`
  })
  const rest = mentions.flatMap(({ name, places, total }) => (places.length === 0 ? `${name} (${total})` : []))
  if (rest.length > 0) lines.push(`  Also: ${bounded(rest, MAX_IN_A_LINE).join(", ")}`)
  return lines.length === 0 ? [] : [title, ...lines]
}

export const unreadLines = (unread: BlindSpots["unread"]): ReadonlyArray<string> => {
  const counts = Object.entries(unread).map(([extension, count]) => counted(count, `${extension} file`))
  return counts.length === 0
    ? []
    : [`Not read, so uses there are unknown: ${bounded(counts, MAX_IN_A_LINE).join(", ")}.`]
}

const entryPointLine = ({ node, reason }: EntryPoint): string => `${node.label} (${reason})`

/** What a list of tests may lack. */
export const testDoubtLines = (
  { hooks, importingTests, outsideTests }: Pick<Tests, "hooks" | "importingTests" | "outsideTests">,
  pathOf: (file: SourcePath) => string,
  most = MAX_TEST_FILES
): ReadonlyArray<string> => [
  ...listed(
    "Other tests import it at some remove, and may reach it by unresolved calls",
    importingTests.map(pathOf),
    most,
    " "
  ),
  ...listed("Other tests may reach it by running a program or a browser", outsideTests.map(pathOf), most, " "),
  ...listed("Tests are not found if they get here by outside code calling", hooks.map(entryPointLine), MAX_HOOKS)
]

const twinLine = ({ node, others }: BlindSpots["twins"][number]): string => {
  const places = others.map(({ relativePath, startLine }) => `${relativePath}:${startLine}`)
  return `${node.label} is also declared at ${bounded(places, MAX_IN_A_LINE).join(", ")}. If a condition chooses between them, they share their uses.`
}

export const requestLine = (request: LooseRequest, at: Locate): string =>
  `${nameOf(request.sender)} ${at(request)} (${request.method ?? "any method"} ${request.path ?? "to a computed URL"})`

/** What an answer that reaches a route, or a request, may lack. */
export const httpLines = ({ possible, sent, served, unrequested, unrouted }: HttpBlindSpots): ReadonlyArray<string> => {
  const { at } = locationsOf([...possible, ...sent, ...unrequested, ...served.map(({ route }) => route)])
  const line = (title: string, items: ReadonlyArray<string>) => listed(title, items, MAX_ENTRY_POINTS)
  return [
    line(
      "Run over HTTP",
      served.map(({ handler, route }) => `${handler.label} (${route.label})`)
    ),
    line("Run by a route whose path is not known, so that no request is linked", unrouted.map(nameOf)),
    line("No loaded code is proven to request these, but links, forms and other clients may", unrequested.map(nameOf)),
    line(
      "Unresolved requests that may be more",
      possible.map((each) => requestLine(each, at))
    ),
    line(
      "Requests that reach no known route",
      sent.map((each) => requestLine(each, at))
    )
  ].flat()
}

/** The blind spots that have no line of code to point at. */
export const caveatLines = ({
  entryPoints,
  http,
  likelyCallers,
  twins,
  unread,
  unsearched
}: BlindSpots): ReadonlyArray<string> => {
  const reasons = [...new Set(entryPoints.map(entryPointLine))]
  const callers = likelyCallers.map((node) => `${nameOf(node)} ${node.relativePath}:${node.startLine}`)
  return [
    ...listed("Likely callers, not proven", callers, MAX_ENTRY_POINTS),
    ...listed("May be run without being named", reasons, MAX_ENTRY_POINTS),
    ...httpLines(http),
    ...bounded(twins.map(twinLine), MAX_ENTRY_POINTS),
    ...unreadLines(unread),
    ...(unsearched > 0
      ? [`${counted(unsearched, "file")} could not be searched for the name in strings, templates or unparsed code.`]
      : [])
  ]
}

export const filesMentioned = (blindSpots: BlindSpots | undefined): ReadonlyArray<Mention> =>
  blindSpots?.mentions.flatMap(({ places }) => places) ?? []
