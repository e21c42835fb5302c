import type * as Insight from "../../../layers/insight/Insight.js"
import { bounded, counted } from "../../../schemas/wording.js"
import { caveatLines, filesMentioned, httpLines, mentionLine } from "../blindSpotLines.js"
import { clipped, implementerNotes, nameOf } from "../codeQuestions.js"
import { essential, note, type Section } from "./budget.js"
import { historySections } from "./historySections.js"
import { filesOfTests, testSections } from "./testSections.js"
import { numbered, type Paths, pathsOf, signatureOf, summaryOf } from "./wording.js"

const [MAX_DOCSTRING, MAX_USE] = [400, 100]
const MAX_UNRESOLVED = 15
/** A longer type is shown by its members too, since its source may be cut. */
const LONG_SOURCE = 60

const RELATIONS = { base: "overrides", override: "overridden by", sibling: "its base is also overridden by" } as const

const symbolOf = (node: Insight.CodeNode, at: Paths["at"]): string => (node.kind === "Route" ? node.label : at(node))

const sourceSections = (
  { handler, members, source, ...profile }: Insight.Profile,
  paths: Paths
): ReadonlyArray<Section> => {
  const node = handler ?? profile.node
  const isShort = source !== undefined && source.length <= LONG_SOURCE
  const unseen = members.filter(
    (each) => !isShort || each.file !== node.file || each.startLine > node.endLine || each.startLine < node.startLine
  )
  const docstring = node.docstring?.replace(/\s+/g, " ") ?? ""
  const isInSource = source?.some((line) => line.includes(node.docstring?.split("\n")[0] ?? "")) === true
  return [
    {
      name: "the docstring",
      lines: docstring === "" || isInSource ? [] : [clipped(docstring, MAX_DOCSTRING)],
      share: 4
    },
    {
      name: "source",
      lines: source?.map((text, at) => numbered(node.startLine + at, text)) ?? [
        `${signatureOf(node)} (its file cannot be read from here)`
      ],
      share: unseen.length > 0 ? 3 : 10,
      rest: `read on to line ${node.endLine}`
    },
    {
      name: "members",
      title: "Members:",
      lines: unseen.map(
        (each) => `  ${each.file === node.file ? each.startLine : paths.at(each)} ${signatureOf(each)}`
      ),
      share: 6
    }
  ]
}

const subtypeSection = ({ implementedFor, uses: { subtypes } }: Insight.Profile, { at }: Paths): Section => {
  const names = new Set(subtypes.map(({ name }) => name))
  const nodeless = implementedFor.filter((type) => !names.has(type.replace(/<.*/s, "").split("::").at(-1)!))
  return {
    name: "subtypes",
    title: "Extended or implemented by:",
    lines: [...subtypes.map((each) => `  ${at(each)} ${each.label}`), ...nodeless.map((type) => `  ${type}`)],
    share: 4
  }
}

/** The count never stands alone where something says that there may be more. */
const usesTitle = ({ blindSpots, files, indirect, relatives, total }: Insight.References): string => {
  const mentions = blindSpots.mentions[0]?.total ?? 0
  const toOverrides = relatives.reduce((sum, { lines, relation }) => sum + (relation === "override" ? lines : 0), 0)
  return [
    total === 0 ? "No proven use" : `Used on ${counted(total, "line")} in ${counted(files, "file")}`,
    toOverrides > 0 && `its overrides on ${toOverrides} more`,
    indirect.length > 0 && `${indirect.length} more through an alias or Self`,
    mentions > 0 && `${counted(mentions, "unresolved place")} may be more`,
    mentions === 0 && caveatLines(blindSpots).length > 0 && "there may be more, as noted"
  ]
    .filter(Boolean)
    .join("; ")
}

const useSections = ({ node, uses }: Insight.Profile, { at }: Paths): ReadonlyArray<Section> => {
  const isImport = ({ kinds }: Insight.Reference) => kinds.every((kind) => kind === "import")
  // One line of each user comes before a second of any, and imports say least.
  const users = new Set<string | undefined>()
  const ranked = uses.references
    .map((each) => ({
      each,
      rank: isImport(each) ? 4 : 2 * Number(each.isTest) + Number(users.size === users.add(each.user?.iri).size)
    }))
    .sort((a, b) => a.rank - b.rank)
  const lines = ranked.map(({ each }) =>
    [
      `  ${at(each)}`,
      each.user && nameOf(each.user),
      each.via && `(via ${each.via.label})`,
      each.text && `| ${clipped(each.text, MAX_USE)}`
    ]
      .filter(Boolean)
      .join(" ")
  )
  return [
    lines.length === 0
      ? { name: "uses", lines: [`${usesTitle(uses)}.`], share: 5 }
      : {
          name: "uses",
          title: `${usesTitle(uses)}:`,
          lines,
          total: uses.total,
          share: 5,
          rest: `find_references ${symbolOf(node, at)}`
        },
    {
      name: "overrides",
      title: "Related members:",
      lines: uses.relatives.map((each) => `  ${RELATIONS[each.relation]} ${each.node.label} ${at(each.node)}`),
      share: 1.5
    }
  ]
}

const calleeSections = ({ callees, node }: Insight.Profile, { at }: Paths): ReadonlyArray<Section> => {
  if (callees === undefined) return []
  const rest = `trace_calls ${symbolOf(node, at)}`
  const list = (name: string, title: string, branches: ReadonlyArray<Insight.Branch>, share: number): Section => {
    const lines = branches.flatMap(({ children }) =>
      children.map(
        (each) =>
          `  ${at(each.node)} ${nameOf(each.node)}${each.isImplementation ? " (implementation)" : ""}${each.via ? ` (via ${each.via.label})` : ""}`
      )
    )
    return {
      name,
      title,
      lines,
      total: branches.reduce((sum, { omitted }) => sum + omitted, lines.length),
      share,
      rest
    }
  }
  const unresolved = bounded(callees.unresolvedCallees, MAX_UNRESOLVED).join(", ")
  return [
    list("callees", "Calls:", [callees], 3),
    list("callees", "Passes as a value, or runs as an accessor or operator:", callees.references, 1),
    list("likely callees", "May call (not proven):", callees.likely, 1),
    {
      name: "unresolved calls",
      lines: unresolved ? [`Calls outside the loaded code, or of unknown type: ${unresolved}`] : [],
      share: 2
    }
  ]
}

const doubtSections = (
  { callees, node, uses: { blindSpots } }: Insight.Profile,
  { at }: Paths
): ReadonlyArray<Section> => [
  note("caveats", [
    ...caveatLines({ ...blindSpots, unread: {} }),
    ...(callees ? httpLines(callees.blindSpots.http) : [])
  ]),
  ...blindSpots.mentions.map(({ name, places, total }) => ({
    name: "unresolved places",
    title: `Unresolved places that spell ${name}, and may or may not mean ${at(node)}:`,
    lines: places.map((place) => `  ${mentionLine(place, at)}`),
    total,
    share: 2,
    rest: `find_references ${at(node)}`,
    isNote: true
  }))
]

const filesIn = ({ callees, handler, members, uses, ...tests }: Insight.Profile): ReadonlyArray<Insight.SourcePath> => [
  ...(handler ? [handler] : []),
  ...filesOfTests(tests),
  ...members,
  ...uses.subtypes,
  ...uses.references,
  ...filesMentioned(uses.blindSpots),
  ...uses.relatives.map(({ node }) => node),
  ...(callees ? [callees, ...callees.references, ...callees.likely] : []).flatMap(({ children }) =>
    children.map(({ node }) => node)
  )
]

export const symbolSections = ({ candidates, profiles }: Insight.Profiles): ReadonlyArray<Section> => {
  const paths = pathsOf([...candidates.map(({ node }) => node), ...profiles.flatMap(filesIn)])
  const others = candidates.slice(profiles.length)
  const shown =
    others.length === 0
      ? "Each follows"
      : profiles.length === 1
        ? "The likeliest follows"
        : `The ${profiles.length} likeliest follow`
  return [
    essential("the count", candidates.length > 1 ? [`${candidates.length} definitions have this name. ${shown}.`] : []),
    ...profiles.flatMap((profile, at) => [
      essential("the definition", [
        `${at > 0 ? "\n" : ""}${profile.node.kind} ${profile.node.label} ${paths.span(profile.node)}`,
        ...(profile.handler?.kind === "Function"
          ? [`Handled by ${profile.handler.label} ${paths.span(profile.handler)}`]
          : [])
      ]),
      ...sourceSections(profile, paths),
      ...profile.twins.flatMap((twin) => [
        essential("its other versions", [`Another version, taken together with it below: ${paths.span(twin.node)}`]),
        ...sourceSections({ ...profile, ...twin, members: [] }, paths)
      ]),
      subtypeSection(profile, paths),
      note("implementations", implementerNotes(profile.uses)),
      ...useSections(profile, paths),
      ...calleeSections(profile, paths),
      ...testSections(profile, paths),
      ...(at === 0 || profile.changes ? historySections(profile, paths) : []),
      ...doubtSections(profile, paths)
    ]),
    {
      name: "namesakes",
      title: "Others of this name; explore one by its path:line:",
      lines: others.map(
        ({ node, users }) =>
          `  ${paths.at(node)} ${node.kind} ${node.label} (${counted(users, "proven user")})${summaryOf(node.docstring)}`
      ),
      share: 5
    },
    note("the root", paths.notes)
  ]
}
