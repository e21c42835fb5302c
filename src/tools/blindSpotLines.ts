// How every reply words the places where a use could be that the graph does not show.
import type { BlindSpots, Mention, Mentions } from "../../layers/insight/Insight.js"
import { bounded, counted } from "../../schemas/wording.js"
import { type Locate, nameOf } from "./codeQuestions.js"

const [MAX_NAMES, PLACES_PER_NAME, MAX_IN_A_LINE] = [6, 2, 12]

const howSpelled = ({ kind }: Mention): string =>
  kind === "string" ? "in a string" : kind === "unparsed" ? "in a file not fully parsed" : kind

export const mentionLine = (mention: Mention, at: Locate): string =>
  `${mention.user === undefined ? "" : `${nameOf(mention.user)} `}${at(mention)} (${howSpelled(mention)})`

export const andMore = (count: number): ReadonlyArray<string> => (count > 0 ? [`… and ${count} more`] : [])

const isOwnCode = ({ places }: Mentions): boolean => places.some(({ isTest }) => !isTest)

/** A line for each name. Those that only tests spell come last. */
export const mentionsByName = (title: string, all: ReadonlyArray<Mentions>, at: Locate): ReadonlyArray<string> => {
  const mentions = all.toSorted((a, b) => Number(isOwnCode(b)) - Number(isOwnCode(a)))
  const lines = mentions.slice(0, MAX_NAMES).map(({ name, places, total }) => {
    const shown = places.slice(0, PLACES_PER_NAME).map((place) => mentionLine(place, at))
    return `  ${name}: ${[...shown, ...andMore(total - shown.length)].join(", ")}`
  })
  const rest = mentions.slice(MAX_NAMES).map(({ name, total }) => `${name} (${total})`)
  return all.length === 0
    ? []
    : [title, ...lines, ...(rest.length > 0 ? [`  Also: ${bounded(rest, MAX_IN_A_LINE).join(", ")}`] : [])]
}

export const unreadLines = (unread: BlindSpots["unread"]): ReadonlyArray<string> => {
  const counts = Object.entries(unread).map(([extension, count]) => counted(count, `${extension} file`))
  return counts.length === 0
    ? []
    : [`Not read, so uses there are unknown: ${bounded(counts, MAX_IN_A_LINE).join(", ")}.`]
}

/** The blind spots that have no line of code to point at. */
export const caveatLines = ({ entryPoints, unread, unsearched }: BlindSpots): ReadonlyArray<string> => {
  const reasons = entryPoints.map(({ node, reason }) => `${node.label} (${reason})`)
  return [
    ...(reasons.length > 0 ? [`May be run without being named: ${bounded(reasons, MAX_NAMES).join(", ")}`] : []),
    ...unreadLines(unread),
    ...(unsearched > 0
      ? [`${counted(unsearched, "file")} could not be opened to look for the name in strings or unparsed code.`]
      : [])
  ]
}

export const filesMentioned = (blindSpots: BlindSpots | undefined): ReadonlyArray<Mention> =>
  blindSpots?.mentions.flatMap(({ places }) => places) ?? []
