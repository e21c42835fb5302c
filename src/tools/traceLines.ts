// The replies of trace_calls: a tree, or chains.
import type * as Insight from "../../layers/insight/Insight.js"
import { bounded, counted, listed } from "../../schemas/wording.js"
import { andMore, caveatLines, filesMentioned, httpLines, mentionLine, mentionsByName } from "./blindSpotLines.js"
import { type Locate, locationsOf, nameOf, namesakeNotes, overloadNotes } from "./codeQuestions.js"
import type { Reply } from "./Tool.js"

const MAX_LINES_OF_CALLS = 6
const MAX_OVERRIDDEN = 12
const [MAX_UNRESOLVED_CALLEES, MAX_DETOURS] = [40, 5]

/** Such as `[call at line 4]`. The lines are in the file of whichever of the two is the user. */
const siteOf = ({ kinds, lines, link, within }: Insight.Hop, at: Locate): string | undefined => {
  const how = link === "mayCall" ? "may call" : kinds.includes("construct") ? "construct" : kinds.join(",")
  const where = `at line${lines.length > 1 ? "s" : ""} ${bounded(lines.map(String), MAX_LINES_OF_CALLS).join(", ")}`
  const words = [how, lines.length > 0 && where, within && `in ${within.label} ${at(within)}`].filter(Boolean)
  return words.length === 0 ? undefined : `[${words.join(" ")}]`
}

const entryLine = (
  entry: Insight.Hop & Pick<Insight.CallEntry, "node"> & { readonly repeats?: string | undefined },
  at: Locate
) => {
  const { isImplementation, node, repeats, via } = entry
  const remarks = [via && `via ${via.label}`, isImplementation && "implementation", repeats].filter(Boolean)
  return [nameOf(node), at(node), remarks.length > 0 && `(${remarks.join(", ")})`, siteOf(entry, at)]
    .filter(Boolean)
    .join(" ")
}

const linesBelow = ({ children, omitted }: Insight.Branch, at: Locate, indent = "  "): ReadonlyArray<string> => [
  ...children.flatMap((entry) => [indent + entryLine(entry, at), ...linesBelow(entry, at, `${indent}  `)]),
  ...(omitted > 0 && (children.length > 0 || indent === "  ") ? [`${indent}… ${omitted} more`] : [])
]

const nodesIn = ({ children, node }: Insight.Branch): ReadonlyArray<Insight.CodeNode> => [
  node,
  ...children.flatMap(nodesIn)
]

const sizeOf = (branch: Insight.Branch | undefined): number => (branch ? branch.children.length + branch.omitted : 0)

/** The count of callers never stands alone where something else says that the root is in use. */
const headline = (tree: Insight.CallTree, at: Locate): string => {
  const { constructors, direction, likely, node, references } = tree
  const ofRoot = (branches: ReadonlyArray<Insight.Branch>) => sizeOf(branches.find((each) => each.node === node))
  const noun = direction === "callers" ? "caller" : "callee"
  const others = [
    direction === "callers" && ofRoot(references) > 0 && counted(ofRoot(references), "other user"),
    tree.callsToOverrides.length > 0 && `${tree.callsToOverrides.length} that name an override`,
    ofRoot(likely) > 0 && counted(ofRoot(likely), `likely ${noun}`)
  ].filter(Boolean)
  const direct =
    sizeOf(tree) === 0 && others.length > 0 ? `no direct ${noun}, but` : counted(sizeOf(tree), `direct ${noun}`)
  const made = constructors.map((each) => `${each.label} ${at(each)}`).join(", ")
  const counts = sizeOf(tree) === 0 ? [direct, others.join(" and ")].join(" ").trim() : direct
  return `${node.label} ${at(node)}${made && ` (constructor ${made})`} has ${counts}${sizeOf(tree) > 0 ? ":" : "."}`
}

const TITLES = {
  callers: {
    references: (node: Insight.CodeNode) =>
      node.kind === "Function"
        ? `${node.label} is passed as a value (calls through that may be missing), or run as an accessor or operator, by:`
        : `${nameOf(node)} is used by:`,
    likely: (node: Insight.CodeNode) => `Likely callers of ${nameOf(node)} (mayCall, not proven):`
  },
  callees: {
    references: (node: Insight.CodeNode) => `${nameOf(node)} passes as a value, or runs as an accessor or operator:`,
    likely: (node: Insight.CodeNode) => `Likely callees of ${nameOf(node)} (mayCall, not proven):`
  }
}

const hiddenCallerLines = (
  { blindSpots: { mentions }, spelling }: Insight.CallTree,
  at: Locate
): ReadonlyArray<string> => [
  ...mentions
    .filter(({ name }) => name === spelling)
    .flatMap(({ places, total }) => [
      places.some(({ kind }) => kind === "call")
        ? `Unresolved calls named ${spelling} may hide more callers:`
        : `Unresolved places that spell ${spelling} may hide more callers:`,
      ...places.map((place) =>
        place.user !== undefined && place.kind === "call"
          ? `  ${nameOf(place.user)} ${at(place.user)} [call at line ${place.line}]`
          : `  ${mentionLine(place, at)}`
      ),
      ...andMore(total - places.length)
    ]),
  ...mentionsByName(
    "Further up, unresolved places may hide more callers of:",
    mentions.filter(({ name }) => name !== spelling),
    at
  )
]

const hiddenCalleeLines = (
  { blindSpots, overridden, unresolvedCallees }: Insight.CallTree,
  at: Locate
): ReadonlyArray<string> => [
  ...(unresolvedCallees.length > 0
    ? [
        `Unresolved calls (outside the loaded code, or of unknown type): ${bounded(unresolvedCallees, MAX_UNRESOLVED_CALLEES).join(", ")}`
      ]
    : []),
  ...listed("An override may run in place of", overridden.map(nameOf), MAX_OVERRIDDEN),
  ...httpLines(blindSpots.http),
  ...mentionsByName("Unresolved calls in the tree that may lead to a loaded function:", blindSpots.mentions, at)
]

export const renderTree = (tree: Insight.Answer<Insight.CallTree>, { limit }: Insight.TraceRequest): Reply => {
  const { blindSpots, direction, hidden, likely, moreBeyond, namesakes, references } = tree
  const { at, notes } = locationsOf([
    ...[tree, ...references, ...likely].flatMap(nodesIn),
    ...namesakes,
    ...tree.twins,
    ...tree.callsToOverrides.map(({ caller }) => caller),
    ...filesMentioned(blindSpots)
  ])
  const apart = (part: "references" | "likely") =>
    tree[part].flatMap((branch) => [TITLES[direction][part](branch.node), ...linesBelow(branch, at)])
  const toOverrides = tree.callsToOverrides.map(
    ({ caller, override }) => `${nameOf(caller)} ${at(caller)} → ${override.label}`
  )
  const text = [
    headline(tree, at),
    ...linesBelow(tree, at),
    ...apart("references"),
    ...apart("likely"),
    ...(toOverrides.length > 0 ? ["Callers that name one of its overrides:"] : []),
    ...bounded(toOverrides, MAX_OVERRIDDEN).map((line) => `  ${line}`),
    ...(hidden > 0
      ? [`Cut at the limit of ${limit}: at least ${hidden} more are not shown. Raise limit, or lower depth.`]
      : []),
    ...(hidden === 0 && moreBeyond !== undefined ? [`There are more beyond depth ${moreBeyond}.`] : []),
    ...(direction === "callers"
      ? [...hiddenCallerLines(tree, at), ...caveatLines(blindSpots)]
      : hiddenCalleeLines(tree, at))
  ]
  return {
    text: text.join("\n"),
    notes: [...notes, ...overloadNotes(tree, at), ...namesakeNotes(tree, at), ...tree.warnings]
  }
}

const UNSURE = {
  reference: { verb: "reaches", marks: "a use that is not a call", instead: "calls alone" },
  mayCall: { verb: "may reach", marks: "a likely call (mayCall, not proven)", instead: "proven steps alone" }
}

/** It counts the steps that are less sure, so that one of them does not discredit the rest. */
const chainsTitle = ({ chains, link }: Insight.Chains, start: string, end: string): string => {
  const size = `in ${counted(chains[0]!.length, "step")}, by ${counted(chains.length, "shortest chain")}`
  if (link === "call") return `${start} reaches ${end} ${size}:`
  const counts = chains.map((chain) => chain.filter((step) => step.link === link).length)
  const [least, most] = [Math.min(...counts), Math.max(...counts)]
  const { instead, marks, verb } = UNSURE[link]
  const steps = `${least < most ? `${least} to ` : ""}${counted(most, "step")}${chains.length > 1 ? " of each" : ""}`
  return `${start} ${verb} ${end} ${size}. None is known of ${instead}; ${steps} ${most > 1 ? "are each" : "is"} ${marks}:`
}

const detourNotes = ({ detours, link, mayHaveDetours }: Insight.Chains, at: Locate): ReadonlyArray<string> => {
  const calls = detours.map(({ used, user }) => `${nameOf(user)} → ${nameOf(used)} ${at(used)}`)
  if (calls.length > 0)
    return [
      `There ${link === "call" ? "are" : "may be"} longer chains too, through: ${bounded(calls, MAX_DETOURS).join(", ")}`
    ]
  return mayHaveDetours ? ["Only the shortest are shown: there may be longer chains."] : []
}

export const renderChains = (found: Insight.Answer<Insight.Chains>, { depth }: Insight.ChainRequest): Reply => {
  const { blindSpots, chains, detours, ends, from, hasMore, passed, to, unused } = found
  const { at, notes } = locationsOf([
    from,
    to,
    ...ends.flatMap(({ declarations, namesakes }) => [...declarations, ...namesakes]),
    ...chains.flat().map(({ node }) => node),
    ...detours.map(({ used }) => used),
    ...passed,
    ...unused,
    ...filesMentioned(blindSpots)
  ])
  const placeOf = (node: Insight.CodeNode) => `${nameOf(node)} ${at(node)}`
  const [start, end] = [placeOf(from), placeOf(to)]
  const text =
    blindSpots === undefined
      ? [
          chainsTitle(found, start, end),
          ...chains.flatMap((chain) => [start, ...chain.map((step) => `  → ${entryLine(step, at)}`)]),
          ...(hasMore ? ["There are more chains of this length. Raise limit."] : [])
        ]
      : [
          `No chain of known calls joins ${start} and ${end}, in either direction${hasMore ? `, within depth ${depth}` : ""}.`,
          ...mentionsByName("These unresolved calls may complete one:", blindSpots.mentions, at),
          ...listed(
            "A call through a value may complete one, since these are passed as values",
            passed.map(placeOf),
            MAX_DETOURS
          ),
          ...listed(
            "Outside code may complete one, since nothing here is proven to call",
            unused.map(placeOf),
            MAX_DETOURS
          ),
          ...caveatLines(blindSpots)
        ]
  const choices = ends.flatMap((each) => [...overloadNotes(each, at), ...namesakeNotes(each, at)])
  return { text: text.join("\n"), notes: [...notes, ...choices, ...detourNotes(found, at), ...found.warnings] }
}
