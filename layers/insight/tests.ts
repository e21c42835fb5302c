// Which tests reach some definitions. Tests often come in by a public entrance, many calls above what changes.
import * as Effect from "effect/Effect"
import { isRouteIri } from "../code/graph/identifiers.js"
import { type EntryPoint, hooksAmong } from "./entryPoints.js"
import { withInitialised } from "./initialisers.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { filesRunningPrograms } from "./outsideTests.js"
import { selectForNodes } from "./queries.js"
import { type Edge, type Step, usersOf, walk } from "./useGraph.js"

export interface Test {
  /** A test case, or a file of tests whose own statements reach it. */
  readonly node: CodeNode
  /** How many uses away it is. */
  readonly distance: number
  /** Every chain has a call of a base's method, which may run another override. */
  readonly isThroughBase: boolean
}

export interface Tests {
  /** Those that provably reach it, the likeliest to exercise it first. */
  readonly tests: ReadonlyArray<Test>
  /** Those that reach it only by a likely call. */
  readonly likelyTests: ReadonlyArray<Test>
  /** The other files of tests that import its file at any remove, nearest first. An unresolved call there may reach it. */
  readonly importingTests: ReadonlyArray<CodeNode>
  /** The other files of tests that start a program or a browser, and so may reach anything. */
  readonly outsideTests: ReadonlyArray<CodeNode>
  /** What provably reaches it and may be run by outside code, as a serialiser runs `MarshalJSON`. Nearest first. */
  readonly hooks: ReadonlyArray<EntryPoint>
  /** How many uses away the search stopped, if there is more beyond. */
  readonly testsSoughtTo: number | undefined
}

const SEARCH = { depth: 20, enough: 1000 }

/** A test that names an override's type ranks as if it were this near: through a base's method, every type's tests are equally far. */
const NEAR = 2

const usersOfOwners = (members: ReadonlyArray<string>) =>
  Effect.map(
    selectForNodes<"user">(
      members,
      (rows) => `SELECT ?user { VALUES ?member ${rows} ?member code:overrides [] . ?type code:hasFunction ?member
        FILTER NOT EXISTS { ?type a code:Module } ?user code:references|code:instantiates ?type }`
    ),
    (rows) => new Set(rows.map(({ user }) => user))
  )

const isDirect = ({ link, via }: Edge): boolean => link !== "mayCall" && (via === undefined || isRouteIri(via))

const SET_UP = /(^|\/)[\w.-]*(setup|config)\.\w+$/i

/** Those of some files that a runner would run, in the same order. Cases that a project's own wrapper declares have no node. */
const runnable = (modules: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const found = yield* selectForNodes<"module">(
      modules,
      (rows) => `SELECT ?module { VALUES ?module ${rows}
        FILTER(EXISTS { ?test code:definedIn ?module . ?test code:isTest ?isTest ; a code:Function } ||
          (NOT EXISTS { ?importer code:importsModule ?module } && NOT EXISTS { ?module code:language "python" })) }`
    )
    const files = yield* describeNodes(found.map(({ module }) => module))
    return modules
      .flatMap((module) => files.get(module) ?? [])
      .filter(({ isTest, relativePath }) => isTest && !SET_UP.test(relativePath))
  })

/** Only where calls often have no static type. Elsewhere these would be many, and seldom reach it. */
const testFilesImporting = (nodes: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const homes = yield* selectForNodes<"module">(
      nodes,
      (rows) => `SELECT DISTINCT ?module { VALUES ?node ${rows} ?node code:definedIn ?module .
        ?module code:language ?language FILTER(?language IN ("python", "javascript", "typescript")) }`
    )
    const importers = new Set<string>()
    for (let frontier = homes; frontier.length > 0;) {
      const found = yield* selectForNodes<"module">(
        frontier.map(({ module }) => module),
        (rows) => `SELECT DISTINCT ?module { VALUES ?imported ${rows} ?module code:importsModule ?imported }`
      )
      frontier = found
        .filter(({ module }) => importers.size < importers.add(module).size)
        .sort((a, b) => (a.module < b.module ? -1 : 1))
    }
    return yield* runnable([...importers])
  })

export const testsOf = (entrances: ReadonlyArray<string>, step: Step = withInitialised(usersOf)) =>
  Effect.gen(function* () {
    const { edges, stoppedAt, visits } = yield* walk(entrances, step, SEARCH)
    const direct = new Set(entrances)
    for (const node of direct) for (const edge of edges.get(node) ?? []) if (isDirect(edge)) direct.add(edge.to)
    const namingOwner = yield* usersOfOwners(entrances)
    const rank = ({ distance, node }: Test) => (namingOwner.has(node.iri) ? Math.min(distance, NEAR) : distance)
    const reached = [...(yield* describeNodes(visits.keys())).values()]
      .map((node): Test => ({ node, distance: visits.get(node.iri)!.distance, isThroughBase: !direct.has(node.iri) }))
      .sort(
        (a, b) =>
          Number(a.isThroughBase) - Number(b.isThroughBase) ||
          Number(b.node.isTestCase) - Number(a.node.isTestCase) ||
          rank(a) - rank(b) ||
          a.distance - b.distance ||
          inSourceOrder(a.node, b.node)
      )
    const all = reached.filter(
      ({ distance, node }) => distance > 0 && (node.isTestCase || (node.isTest && node.kind === "Module"))
    )
    const isLikely = ({ node }: Test) => visits.get(node.iri)!.link === "mayCall"
    const listed = new Set(all.map(({ node }) => node.file))
    const importingTests = (yield* testFilesImporting(entrances)).filter(({ file }) => !listed.has(file))
    for (const { file } of importingTests) listed.add(file)
    return {
      tests: all.filter((test) => !isLikely(test)),
      likelyTests: all.filter(isLikely),
      importingTests,
      outsideTests: (yield* Effect.flatMap(filesRunningPrograms, runnable)).filter(({ file }) => !listed.has(file)),
      hooks: yield* hooksAmong(
        reached.flatMap((each) =>
          isLikely(each) || each.node.isTest || each.node.kind !== "Function" ? [] : each.node
        )
      ),
      testsSoughtTo: stoppedAt
    } satisfies Tests
  })
