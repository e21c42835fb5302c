// How the impact of a change is worded.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { isWithin, relativeTo } from "../../layers/files/paths.js"
import type * as Insight from "../../layers/insight/Insight.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { bounded, counted } from "../../schemas/wording.js"
import { caveatLines, mentionLine, mentionsByName, requestLine, testDoubtLines } from "./blindSpotLines.js"
import { type Locate, nameOf, namesakeNotes, overloadNotes } from "./codeQuestions.js"
import type { Reply } from "./Tool.js"

const MAX_LISTED = 40
const MAX_TEST_FILES = 100
const MAX_HINTS = 8

const section = (title: string, lines: ReadonlyArray<string>, most = MAX_LISTED): ReadonlyArray<string> =>
  lines.length === 0 ? [] : [`${title} (${lines.length}):`, ...bounded(lines, most).map((line) => `  ${line}`)]

const changeLine = ({ change, kind, name, node, oldName, owner, path, startLine }: Insight.Change): string => {
  const label = node?.label ?? (owner === undefined ? name : `${owner}.${name}`)
  const what = kind === "function" ? "" : `${kind.replace("typeAlias", "type alias")} `
  return `${change} ${what}${oldName === undefined ? "" : `${oldName} → `}${label} ${path}:${startLine}`
}

const changeLines = ({ changes, files }: Insight.Impact): ReadonlyArray<string> => {
  const outsideDefinitions = files.flatMap(({ importsChanged, moduleCodeChanged, path, type }) => {
    const parts = [importsChanged && "imports", moduleCodeChanged && "module-level code"].filter(Boolean)
    return parts.length === 0 || type === "added" || type === "deleted"
      ? []
      : `modified ${parts.join(" and ")} of ${path}`
  })
  const lines = [
    ...section("Changed functions", changes.filter(({ kind }) => kind === "function").map(changeLine)),
    ...section("Other changes to code", [
      ...changes.filter(({ kind }) => kind !== "function").map(changeLine),
      ...outsideDefinitions
    ])
  ]
  const notCode = files.filter(({ isParsed }) => !isParsed).length
  return [
    ...(lines.length > 0 ? lines : ["No definition, import or module-level code changed."]),
    ...(notCode > 0 ? [`${counted(notCode, "changed file")} not read as code: what depends on that is unknown.`] : [])
  ]
}

const pathIn = (root: string, { file }: Insight.SourcePath): string =>
  isWithin(root, file) ? relativeTo(root, file) : file

const locateIn =
  (root: string): Locate =>
  (place) =>
    `${pathIn(root, place)}:${"line" in place ? place.line : place.startLine}`

const filesOf = (nodes: ReadonlyArray<Insight.CodeNode>, root: string): string => {
  const files = new Set(nodes.map((node) => pathIn(root, node)))
  return `in ${counted(files.size, "file")}: ${bounded([...files], MAX_TEST_FILES).join(" ")}`
}

/** A long list of tests is cut, so their files follow it. */
const testSection = (title: string, tests: ReadonlyArray<Insight.Affected>, root: string): ReadonlyArray<string> => {
  const at = locateIn(root)
  const cases = Array.groupBy(
    tests.flatMap(({ node }) => (node.isTestCase ? node : [])),
    ({ file }) => file
  )
  const isPartOfCase = ({ endLine, file, isTestCase, startLine }: Insight.CodeNode) =>
    !isTestCase && cases[file]?.some((each) => each.startLine < startLine && endLine <= each.endLine)
  const nodes = tests
    .flatMap(({ node }) => (isPartOfCase(node) ? [] : node))
    .sort((a, b) => Number(b.isTestCase) - Number(a.isTestCase))
  return [
    ...section(
      title,
      nodes.map((node) => `${nameOf(node)} ${at(node)}`)
    ),
    ...(nodes.length > MAX_LISTED ? [`  ${filesOf(nodes, root)}`] : [])
  ]
}

const otherTestLines = (
  { likelyTests, tests, testsSoughtTo, ...others }: Insight.Tests,
  root: string
): ReadonlyArray<string> => {
  const line = (title: string, found: ReadonlyArray<Insight.Test>) =>
    found.length === 0
      ? []
      : `${title} (${found.length}), nearest first, ${filesOf(
          found.map(({ node }) => node),
          root
        )}`
  return [
    line("Tests beyond that depth", tests),
    line("Likely tests beyond that depth", likelyTests),
    testDoubtLines(others, (file) => pathIn(root, file), MAX_LISTED),
    testsSoughtTo === undefined ? [] : `Tests more than ${counted(testsSoughtTo, "step")} away were not sought.`
  ].flat()
}

const boundaryLines = (
  { clients, danglingRequests, routes, variables }: Insight.Impact,
  at: Locate
): ReadonlyArray<string> => {
  const routeLine = ({ route, senders }: Insight.AffectedRoute) => {
    const tests = senders.filter(({ isTest }) => isTest).length
    return `${route.label} ${at(route)} (${counted(senders.length - tests, "client")}, ${counted(tests, "HTTP test")})`
  }
  const clientLine = ({ distance, node }: Insight.Affected) => {
    const requested = routes.flatMap(({ route, senders }) =>
      senders.some(({ iri }) => iri === node.iri) ? route.label : []
    )
    return `${nameOf(node)} ${at(node)} (${distance > 1 ? `${distance} steps from a route` : bounded(requested, MAX_HINTS).join(", ")})`
  }
  const isProven = ({ link }: { readonly link: Insight.Link }) => link !== "mayCall"
  const users = clients.filter(({ node }) => !node.isTest)
  return [
    ...section("Routes", routes.filter(isProven).map(routeLine)),
    ...section("Clients of those routes", users.filter(isProven).map(clientLine)),
    ...section("Likely routes, not proven", routes.filter((each) => !isProven(each)).map(routeLine)),
    ...section("Likely clients, not proven", users.filter((each) => !isProven(each)).map(clientLine)),
    ...section(
      "Requests that reach no loaded route, whether or not they did before",
      danglingRequests.map((each) => requestLine(each, at)),
      2 * MAX_HINTS
    ),
    ...section(
      "Environment variables that changed code reads",
      variables.map(({ isSet, name }) => `${name}${isSet === false ? " (no play is proven to set it)" : ""}`)
    )
  ]
}

const effectLines = (impact: Insight.Impact, depth: number): ReadonlyArray<string> => {
  const { affected, blindSpots, changes, hasMore, leftovers, root } = impact
  const at = locateIn(root)
  const spellers = new Set(leftovers.flatMap(({ places }) => places.map(({ user }) => user?.iri)))
  const users = (link: Insight.Link, unit: string) =>
    affected
      .filter((each) => each.link === link && !each.node.isTest)
      .filter(({ node }) => link !== "mayCall" || !spellers.has(node.iri))
      .map(({ distance, node }) => `${nameOf(node)} ${at(node)}${distance > 1 ? ` (${distance} ${unit} away)` : ""}`)
  const httpTests = impact.clients.filter(({ link, node }) => node.isTest && link !== "mayCall")
  const isListed = new Set(httpTests.map(({ node }) => node.iri))
  const tests = [...affected, ...impact.clients].filter(
    ({ node }) => node.isTest && isListed.size < isListed.add(node.iri).size
  )
  const isUnloaded = changes.some(({ change, node }) => change !== "removed" && node === undefined)
  return [
    ...section("Callers", users("call", "calls")),
    ...section("Other users", users("reference", "steps")),
    ...section(
      "Places that still spell a removed or former name",
      leftovers.flatMap(({ name, places }) => places.map((place) => `${name}: ${mentionLine(place, at)}`))
    ),
    ...leftovers.flatMap(({ name, places, total }) =>
      total > places.length
        ? `  ${name} is spelled in ${counted(total, "place")}; only the first ${places.length} were followed.`
        : []
    ),
    ...section("Likely users, not proven", users("mayCall", "steps")),
    ...boundaryLines(impact, at),
    ...(hasMore ? [`There are more callers beyond depth ${depth}.`] : []),
    ...testSection(
      "Tests",
      tests.filter(({ link }) => link !== "mayCall"),
      root
    ),
    ...testSection("HTTP tests", httpTests, root),
    ...testSection(
      "Likely tests, not proven",
      tests.filter(({ link }) => link === "mayCall"),
      root
    ),
    ...((impact.supposed || changes.length + affected.length > 0) &&
    tests.length + httpTests.length === 0 &&
    !isUnloaded
      ? [`No test reaches these within ${counted(depth, "call")}.`]
      : []),
    ...otherTestLines(impact.otherTests, root),
    ...mentionsByName(
      "Unresolved places that may hide more users, by the name that they spell:",
      blindSpots.mentions,
      at
    ),
    // The routes are listed above, each with its count of requests.
    ...caveatLines({ ...blindSpots, http: { ...blindSpots.http, served: [] } }),
    ...(isUnloaded ? [`Some changed code is not loaded, so its callers are unknown. Call load_code with ${root}.`] : [])
  ]
}

const historyLines = ({ history }: Insight.Impact): ReadonlyArray<string> =>
  history === undefined
    ? ["Call load_git_history to see who knows these files and what usually changes with them."]
    : [
        ...section(
          "Usually changed with them",
          history.changedTogether.map(([path, count]) => `${path} (${count} of ${counted(history.commits, "commit")})`),
          MAX_HINTS
        ),
        ...section(
          "Who knows them, by the loaded commits",
          history.authors.map(([author, count]) => `${author} (${counted(count, "commit")})`),
          MAX_HINTS
        )
      ]

export const renderImpact = (impact: Insight.Answer<Insight.Impact>, { depth, path, since }: Insight.ImpactRequest) =>
  Effect.gen(function* () {
    const notes = [...impact.notes, ...impact.warnings]
    const basis = since?.trim() ? `since ${since}` : "since the last commit"
    if (impact.supposed) {
      const headline = `No changes in ${path} ${basis}. A change to its ${impact.supposed} would affect:`
      return { text: [headline, ...effectLines(impact, depth), ...historyLines(impact)].join("\n"), notes }
    }
    if (impact.files.length === 0) {
      const advice =
        (yield* (yield* GraphStore).sources).length === 0
          ? " Nothing is loaded yet: call load_code and load_git_history."
          : ""
      return {
        text: `No changes in ${path} ${basis}. Give an earlier ref as since, such as "HEAD~1". Before an edit, give the file or the symbol as path.${advice}`,
        notes
      }
    }
    const files = impact.files.map(
      ({ oldPath, path, type }) => `${type} ${oldPath === undefined ? "" : `${oldPath} → `}${path}`
    )
    const lines = [
      ...section(`Changed files in ${impact.root} ${basis}`, files),
      ...changeLines(impact),
      ...effectLines(impact, depth),
      ...historyLines(impact)
    ]
    return { text: lines.join("\n"), notes }
  })

export const renderSymbolImpact = (
  impact: Insight.Answer<Insight.Impact & { readonly subject: Insight.Subject }>,
  depth: number
): Reply => {
  const [{ subject }, at] = [impact, locateIn(impact.root)]
  const headline = `A change to ${subject.node.kind} ${subject.node.label} ${at(subject.node)} would affect:`
  return {
    text: [headline, ...effectLines(impact, depth), ...historyLines(impact)].join("\n"),
    notes: [...overloadNotes(subject, at), ...namesakeNotes(subject, at), ...impact.warnings]
  }
}
