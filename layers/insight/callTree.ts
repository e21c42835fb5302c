import * as Effect from "effect/Effect"
import { GraphStore } from "../store/GraphStore.js"
import { type BlindSpots, blindSpots } from "./blindSpots.js"
import { type Endpoint, endpointOf, type Hop, hopsOf } from "./hops.js"
import { type Sites, spellingOf } from "./mentions.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { selectForNodes, selectForStrings } from "./queries.js"
import { sitesOf } from "./sites.js"
import {
  calleesOf,
  type Direction,
  type Edge,
  followedFrom,
  isDeadEnd,
  type Link,
  LINKS,
  merging,
  overridesWhere,
  overridingClosure,
  rankOf,
  usersOf,
  type Walk,
  walk
} from "./useGraph.js"

export interface TraceRequest {
  readonly symbol: string
  readonly direction: Direction
  readonly depth: number
  /** The most entries in all. */
  readonly limit: number
}

export interface Branch {
  readonly node: CodeNode
  readonly children: ReadonlyArray<CallEntry>
  /** How many more children the limit left out. */
  readonly omitted: number
}

export interface CallEntry extends Branch, Hop {
  /** Why its children are not here. */
  readonly repeats: "recursive" | "expanded elsewhere" | undefined
}

/** Its own children are proven calls, at every depth. */
export interface CallTree extends Branch, Pick<Endpoint, "constructors" | "namesakes" | "overloads" | "twins"> {
  readonly direction: Direction
  /** The name that a use of the root spells: for a constructor, its class's. */
  readonly spelling: string
  /** What joins the tree by another proven use, as of a function that is passed as a value, by where it joins. */
  readonly references: ReadonlyArray<Branch>
  /** What joins it by `code:mayCall`. Nothing below these is proven to lead to the root. */
  readonly likely: ReadonlyArray<Branch>
  /** At least this many definitions were left out by the limit. */
  readonly hidden: number
  /** The depth at which the walk stopped, if there is more beyond it. */
  readonly moreBeyond: number | undefined
  /** For callers, where more may be. For callees, the unresolved calls in the tree that name a loaded function. */
  readonly blindSpots: BlindSpots
  /** For callees, every name that the root calls and that is not proven to be loaded code. */
  readonly unresolvedCallees: ReadonlyArray<string>
  /** For callees, the methods in the tree that have overrides which are not in it. */
  readonly overridden: ReadonlyArray<CodeNode>
  /** For callers, those that name an override of the root. They do not run the root, but share its signature. */
  readonly callsToOverrides: ReadonlyArray<{ readonly caller: CodeNode; readonly override: CodeNode }>
}

const PLACES_FOR_ROOT = 8

/** The edges that each kind of link shows below each node, and the one edge under which each node is expanded. */
const spanningForest = (
  { edges, visits }: Walk,
  nodes: ReadonlyMap<string, CodeNode>,
  { depth, limit }: TraceRequest
) => {
  const expandedUnder = new Map<string, Edge>()
  const shown = new Map<string, { readonly edges: ReadonlyArray<Edge>; readonly omitted: number }>()
  const placed = [...visits.keys()].slice(0, 1)
  let room = limit
  for (const link of LINKS) {
    // Nearer nodes come first, so that a limit cuts the far end of the tree.
    for (const from of placed) {
      const visit = visits.get(from)!
      const all = (visit.distance < depth ? (edges.get(from) ?? []) : [])
        .filter((edge) => followedFrom(visit, link)(edge) && nodes.has(edge.to))
        .sort((a, b) => inSourceOrder(nodes.get(a.to)!, nodes.get(b.to)!))
      const kept = all.slice(0, room)
      room -= kept.length
      shown.set(`${link} ${from}`, { edges: kept, omitted: all.length - kept.length })
      for (const edge of kept) {
        if (visits.get(edge.to)!.link !== link || edge.to === placed[0] || expandedUnder.has(edge.to)) continue
        expandedUnder.set(edge.to, edge)
        placed.push(edge.to)
      }
    }
  }
  return {
    expandedUnder,
    placed,
    below: (from: string, link: Link) => shown.get(`${link} ${from}`) ?? { edges: [], omitted: 0 }
  }
}

const unresolvedCallsOf = (callers: ReadonlyArray<string>) =>
  selectForNodes<"caller" | "name">(
    callers,
    (rows) => `SELECT ?caller ?name { VALUES ?caller ${rows} ?caller code:callsUnresolved ?name }`
  )

const loadedFunctionNames = (names: ReadonlyArray<string>) =>
  Effect.map(
    selectForStrings<"name">(
      names,
      (rows) => `SELECT DISTINCT ?name { VALUES ?name ${rows} ?f code:name ?name ; a code:Function }`
    ),
    (rows) => rows.map(({ name }) => name).sort()
  )

const blindSpotsOfCallers = (shown: ReadonlyArray<CodeNode>, walked: Walk, targets: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const usable = shown.filter(({ isTestCase, kind }, at) => kind !== "Module" && (at === 0 || !isTestCase))
    const unused = usable.filter(({ iri }) => isDeadEnd(walked, iri))
    const names = [...usable.slice(0, 1), ...unused, ...usable].map(spellingOf)
    const sites = yield* sitesOf(yield* GraphStore, { targets: [...targets, ...usable.map(({ iri }) => iri)], names })
    const listed = new Set(shown.map(({ iri }) => iri))
    const likely = new Set(
      usable.flatMap(({ iri, name }) =>
        (walked.edges.get(iri) ?? []).flatMap(({ link, to }) =>
          link === "mayCall" && listed.has(to) ? `${to} ${name}` : []
        )
      )
    )
    const found = yield* blindSpots({
      names,
      sites: { ...sites, unresolved: sites.unresolved.filter(({ caller, name }) => !likely.has(`${caller} ${name}`)) },
      definitions: usable,
      unused,
      namesInText: [...usable.slice(0, 1), ...unused].map(spellingOf),
      subjects: usable.slice(0, 1).filter(({ iri }) => walked.edges.get(iri)?.length === 0),
      inDetail: { names: names.slice(0, 1), places: PLACES_FOR_ROOT }
    })
    return { sites, blindSpots: found, unresolvedCallees: [], overridden: [] }
  })

const blindSpotsOfCallees = (root: Endpoint, shown: ReadonlyArray<CodeNode>, targets: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const callers = new Set([...root.bodies, ...shown.map(({ iri }) => iri)])
    const calls = yield* unresolvedCallsOf([...callers])
    const names = yield* loadedFunctionNames(calls.map(({ name }) => name))
    const all = yield* sitesOf(yield* GraphStore, { targets, names: [...names, ...shown.map(spellingOf)] })
    const sites: Sites = {
      ...all,
      unresolved: all.unresolved.filter(({ caller, kind }) => kind === "call" && callers.has(caller ?? ""))
    }
    const overrides = yield* overridesWhere(
      "base",
      shown.slice(1).map(({ iri }) => iri)
    )
    const overridden = new Set(overrides.flatMap(({ base, member }) => (callers.has(member) ? [] : base)))
    const own = calls.flatMap(({ caller, name }) => (root.bodies.includes(caller) ? name : []))
    return {
      sites,
      blindSpots: yield* blindSpots({
        names,
        sites,
        definitions: [],
        senders: [...callers],
        unused: [],
        namesInText: []
      }),
      unresolvedCallees: [...new Set(own)].sort(),
      overridden: shown.filter(({ iri }) => overridden.has(iri))
    }
  })

const callsToOverridesOf = ({ declarations, node }: Endpoint) =>
  Effect.gen(function* () {
    const own = node.kind === "Function" ? declarations.map(({ iri }) => iri) : []
    const calls = yield* selectForNodes<"caller" | "override">(
      [...(yield* overridingClosure(own, ["base"]))].filter((iri) => !own.includes(iri)),
      (rows) => `SELECT * { VALUES ?override ${rows} ?caller code:calls ?override }`
    )
    const nodes = yield* describeNodes(calls.flatMap(({ caller, override }) => [caller, override]))
    return calls
      .flatMap(({ caller, override }) =>
        nodes.has(caller) && nodes.has(override) ? { caller: nodes.get(caller)!, override: nodes.get(override)! } : []
      )
      .sort((a, b) => inSourceOrder(a.caller, b.caller) || inSourceOrder(a.override, b.override))
  })

export const callTree = (request: TraceRequest) =>
  Effect.gen(function* () {
    const { depth, direction, limit, symbol } = request
    const root = yield* endpointOf(symbol)
    const { iri } = root.node
    const step = direction === "callers" ? merging(usersOf, iri, root.entrances) : merging(calleesOf, iri, root.bodies)
    const walked = yield* walk([iri], step, { depth, enough: limit })
    const nodes = new Map(yield* describeNodes(walked.visits.keys())).set(iri, root.node)
    const { below, expandedUnder, placed } = spanningForest(walked, nodes, request)
    const edges = LINKS.flatMap((link) => placed.flatMap((from) => below(from, link).edges))
    const [shown, targets] = [placed.map((each) => nodes.get(each)!), edges.map(({ used }) => used)]
    const { sites, ...unseen } = yield* direction === "callers"
      ? blindSpotsOfCallers(shown, walked, targets)
      : blindSpotsOfCallees(root, shown, targets)
    const hopOf = yield* hopsOf(edges, sites)

    const branchAt = (from: string, link: Link): Branch => ({
      node: nodes.get(from)!,
      omitted: below(from, link).omitted,
      children: below(from, link).edges.map((edge): CallEntry => {
        const { to } = edge
        if (expandedUnder.get(to) === edge) return { ...hopOf(edge), ...branchAt(to, link), repeats: undefined }
        const isExpandedElsewhere = LINKS.some((each) => below(to, each).edges.length > 0)
        const repeats = to === from || to === iri ? "recursive" : isExpandedElsewhere ? "expanded elsewhere" : undefined
        return { ...hopOf(edge), node: nodes.get(to)!, children: [], omitted: 0, repeats }
      })
    })
    const joiningBy = (link: Link) =>
      placed
        .filter((from) => rankOf(walked.visits.get(from)!.link) < rankOf(link))
        .map((from) => branchAt(from, link))
        .filter(({ children, node, omitted }) => children.length > 0 || (omitted > 0 && node.iri === iri))
    return {
      ...branchAt(iri, "call"),
      direction,
      spelling: spellingOf(root.node),
      constructors: root.constructors,
      namesakes: root.namesakes,
      overloads: root.overloads,
      twins: root.twins,
      references: joiningBy("reference"),
      likely: joiningBy("mayCall"),
      hidden: nodes.size - placed.length,
      moreBeyond: walked.stoppedAt,
      callsToOverrides: direction === "callers" ? yield* callsToOverridesOf(root) : [],
      ...unseen
    } satisfies CallTree
  })
