import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import { GraphStore } from "../store/GraphStore.js"
import { type BlindSpots, blindSpots } from "./blindSpots.js"
import { type Endpoint, endpointOf, type Hop, hopsOf } from "./hops.js"
import { spellingOf } from "./mentions.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { sitesOf } from "./sites.js"
import type { Subject } from "./symbols.js"
import {
  calleesOf,
  type Direction,
  type Edge,
  isDeadEnd,
  type Link,
  merging,
  rankOf,
  type Step,
  usersOf,
  type Walk,
  walk
} from "./useGraph.js"

export interface ChainRequest {
  readonly symbol: string
  readonly to: string
  /** Which way to look first: by default, for `to` among the symbol's callees. */
  readonly direction?: Direction | undefined
  /** The most calls in a chain. */
  readonly depth: number
  /** The most chains. */
  readonly limit: number
}

/** What each definition after the first is, and how the one before reaches it. */
export type Chain = ReadonlyArray<Hop & { readonly node: CodeNode }>

export interface Chains {
  readonly from: CodeNode
  readonly to: CodeNode
  /** What each of the two symbols was taken for. */
  readonly ends: ReadonlyArray<Subject>
  /** The shortest, by the surest kind of link that joins the two. None if nothing does, in either direction. */
  readonly chains: ReadonlyArray<Chain>
  readonly link: Link
  /** Whether the limit left out some chains or, where there is none, the depth cut the search short. */
  readonly hasMore: boolean
  /** The calls by which longer chains leave these. */
  readonly detours: ReadonlyArray<{ readonly user: CodeNode; readonly used: CodeNode }>
  /** Whether the search for those was cut short. */
  readonly mayHaveDetours: boolean
  /** Where there is no chain: the functions that lead to `to` and are passed as values, nearest first. */
  readonly passed: ReadonlyArray<CodeNode>
  /** Where there is no chain: the project's functions that lead to `to`, and that nothing is proven to use. */
  readonly unused: ReadonlyArray<CodeNode>
  /** Where there is no chain: the unresolved calls that may complete one. */
  readonly blindSpots: BlindSpots | undefined
}

/** A chain may begin or end at any method of a type. */
const partsOf = ({ entrances, methods }: Endpoint) => [...new Set([...entrances, ...methods])]

/** It walks from the end, since only callers are followed through every base member. */
const stepBack = (from: Endpoint, to: Endpoint): Step => {
  const ends = partsOf(to).filter((part) => !from.entrances.includes(part) || to.entrances.includes(part))
  const starts = partsOf(from).filter((part) => !ends.includes(part))
  return merging(merging(usersOf, to.node.iri, ends), from.node.iri, starts)
}

/** The walk's edges along which a chain gets one call nearer to its end, by the node that they are used from. */
const nextEdges = ({ edges }: Walk, end: string, link: Link): ReadonlyMap<string, ReadonlyArray<Edge>> => {
  const [distances, next] = [new Map([[end, 0]]), new Map<string, Array<Edge>>()]
  for (const [node, distance] of distances) {
    for (const edge of (edges.get(node) ?? []).filter((each) => rankOf(each.link) <= rankOf(link))) {
      if (!distances.has(edge.to)) distances.set(edge.to, distance + 1)
      if (distances.get(edge.to) === distance + 1) next.set(edge.to, [...(next.get(edge.to) ?? []), edge])
    }
  }
  return next
}

const DETOUR_SEARCH = { depth: 20, enough: 500 }

/** The edges that leave the shortest chains and still lead to their end. `places` has each node's distance from the start. */
const detoursFrom = (places: ReadonlyMap<string, number>, back: Step, link: Link) =>
  Effect.gen(function* () {
    const step: Step = (nodes) =>
      Effect.map(back(nodes.filter((node) => places.get(node) !== 0)), (edges) =>
        edges.filter((edge) => rankOf(edge.link) <= rankOf(link))
      )
    const { edges, stoppedAt } = yield* walk(places.keys(), step, DETOUR_SEARCH)
    const [seen, found] = [new Set(places.keys()), [] as Array<Edge>]
    for (const [rejoined, place] of [...places].reverse()) {
      const pending = [rejoined]
      for (const node of pending) {
        for (const edge of edges.get(node) ?? []) {
          const left = places.get(edge.to) ?? Infinity
          if (seen.size < seen.add(edge.to).size) pending.push(edge.to)
          else if (edge.to !== rejoined && (node === rejoined ? left === place : left <= place)) found.push(edge)
        }
      }
    }
    const nodes = yield* describeNodes(found.flatMap(({ from, to }) => [from, to]))
    const detours = found
      .flatMap(({ from, to }) =>
        nodes.has(from) && nodes.has(to) ? { user: nodes.get(to)!, used: nodes.get(from)! } : []
      )
      .sort((a, b) => places.get(a.user.iri)! - places.get(b.user.iri)! || inSourceOrder(a.used, b.used))
    return { detours, mayHaveDetours: stoppedAt !== undefined }
  })

const chainsIn = (walked: Walk, back: Step, from: CodeNode, to: CodeNode, limit: number) =>
  Effect.gen(function* () {
    const { link } = walked.visits.get(from.iri)!
    const next = nextEdges(walked, to.iri, link)
    const onChains = new Map([[from.iri, 0]])
    for (const [node, place] of onChains) for (const edge of next.get(node) ?? []) onChains.set(edge.from, place + 1)
    const nodes = yield* describeNodes(onChains.keys())
    function* pathsFrom(node: string): Generator<ReadonlyArray<Edge>> {
      if (node === to.iri) yield []
      const edges = (next.get(node) ?? []).filter((edge) => nodes.has(edge.from))
      for (const edge of edges.sort((a, b) => inSourceOrder(nodes.get(a.from)!, nodes.get(b.from)!)))
        for (const rest of pathsFrom(edge.from)) yield [edge, ...rest]
    }
    const paths: Array<ReadonlyArray<Edge>> = []
    for (const path of pathsFrom(from.iri)) if (paths.push(path) > limit) break
    const edges = paths.flat()
    const names = edges.flatMap((edge) => (edge.link === "mayCall" ? nodes.get(edge.from)!.name : []))
    const hopOf = yield* hopsOf(
      edges,
      yield* sitesOf(yield* GraphStore, { targets: edges.map(({ used }) => used), names })
    )
    const members = yield* describeNodes(
      edges.flatMap(({ from, used, via }) => (via === undefined && used !== from ? used : []))
    )
    const stepOf = (edge: Edge) => ({ ...hopOf(edge), node: members.get(edge.used) ?? nodes.get(edge.from)! })
    const chains = paths.slice(0, limit).map((path) => path.map(stepOf))
    const longer = yield* detoursFrom(onChains, back, link)
    return {
      from,
      to,
      chains,
      link,
      ...longer,
      hasMore: paths.length > limit,
      passed: [],
      unused: [],
      blindSpots: undefined
    }
  })

/** The unresolved calls, made by what `from` reaches, that name something that reaches the end. */
const missingLinks = (from: Endpoint, towardsEnd: Walk, depth: number) =>
  Effect.gen(function* () {
    const { visits } = yield* walk(partsOf(from), calleesOf, { depth })
    const leading = yield* describeNodes(towardsEnd.visits.keys())
    const leadingNodes = [...towardsEnd.visits.keys()].flatMap((iri) => leading.get(iri) ?? [])
    const names = leadingNodes.flatMap((node) => (node.kind === "Module" ? [] : spellingOf(node)))
    const { unresolved } = yield* sitesOf(yield* GraphStore, { names })
    const functions = leadingNodes.filter(({ isTest, kind }) => kind === "Function" && !isTest)
    return {
      names,
      passed: functions.filter(({ iri }) => towardsEnd.edges.get(iri)?.some(({ link }) => link === "reference")),
      unused: functions.filter(({ iri }) => isDeadEnd(towardsEnd, iri)),
      senders: [...visits.keys()],
      unresolved: unresolved.filter(({ caller, kind }) => kind !== "write" && visits.has(caller ?? ""))
    }
  })

export const callChains = ({ depth, direction, limit, ...symbols }: ChainRequest) =>
  Effect.gen(function* () {
    const [one, other] = [yield* endpointOf(symbols.symbol), yield* endpointOf(symbols.to)]
    if (one.node.iri === other.node.iri)
      return yield* new InvalidInput({
        reason: `symbol and to are both ${one.node.label}. To see whether it is recursive, leave out to.`
      })
    const [first, second] = direction === "callers" ? [other, one] : [one, other]
    const tries: Array<{ readonly from: Endpoint; readonly to: Endpoint; readonly walked: Walk }> = []
    for (const [from, to] of [
      [first, second],
      [second, first]
    ] as const) {
      const back = stepBack(from, to)
      const walked = yield* walk([to.node.iri], back, { depth, goal: from.node.iri })
      if (walked.visits.has(from.node.iri))
        return { ...(yield* chainsIn(walked, back, from.node, to.node, limit)), ends: [from, to] } satisfies Chains
      tries.push({ from, to, walked })
    }
    const missing = yield* Effect.forEach(tries, ({ from, walked }) => missingLinks(from, walked, depth))
    return {
      from: first.node,
      to: second.node,
      ends: [first, second],
      chains: [],
      link: "call",
      passed: missing[0]!.passed,
      unused: missing[0]!.unused,
      detours: [],
      mayHaveDetours: false,
      hasMore: tries.some(({ walked }) => walked.stoppedAt !== undefined),
      blindSpots: yield* blindSpots({
        names: missing.flatMap(({ names }) => names),
        sites: { proven: [], unresolved: missing.flatMap(({ unresolved }) => unresolved) },
        senders: missing.flatMap(({ senders }) => senders),
        definitions: [],
        unused: [],
        namesInText: []
      })
    } satisfies Chains
  })
