import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import { GraphStore } from "../store/GraphStore.js"
import { type BlindSpots, blindSpots, spellingOf } from "./blindSpots.js"
import { type Endpoint, endpointOf, type Hop, hopsOf } from "./hops.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { sitesOf } from "./sites.js"
import {
  calleesOf,
  type Direction,
  type Edge,
  type Link,
  merging,
  rankOf,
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
  /** The shortest, by the surest kind of link that joins the two. None if nothing does, in either direction. */
  readonly chains: ReadonlyArray<Chain>
  readonly link: Link
  /** Whether the limit left out some chains or, where there is none, the depth cut the search short. */
  readonly hasMore: boolean
  /** Where there is no chain: the unresolved calls that would complete one. */
  readonly blindSpots: BlindSpots | undefined
}

/** A chain may begin or end at any method of a type. */
const partsOf = ({ entrances, methods }: Endpoint) => [...new Set([...entrances, ...methods])]

/** It walks from the end, since only callers are followed through every base member. */
const walkBack = (from: Endpoint, to: Endpoint, depth: number) => {
  const ends = partsOf(to).filter((part) => !from.entrances.includes(part) || to.entrances.includes(part))
  const starts = partsOf(from).filter((part) => !ends.includes(part))
  const step = merging(merging(usersOf, to.node.iri, ends), from.node.iri, starts)
  return walk([to.node.iri], step, { depth, goal: from.node.iri })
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

const chainsIn = (walked: Walk, from: CodeNode, to: CodeNode, limit: number) =>
  Effect.gen(function* () {
    const { link } = walked.visits.get(from.iri)!
    const next = nextEdges(walked, to.iri, link)
    const onChains = new Set([from.iri])
    for (const node of onChains) for (const edge of next.get(node) ?? []) onChains.add(edge.from)
    const nodes = yield* describeNodes(onChains)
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
    return { from, to, chains, link, hasMore: paths.length > limit, blindSpots: undefined } satisfies Chains
  })

/** The unresolved calls, made by what `from` reaches, that name something that reaches the end. */
const missingLinks = (from: Endpoint, towardsEnd: Walk, depth: number) =>
  Effect.gen(function* () {
    const { visits } = yield* walk(partsOf(from), calleesOf, { depth })
    const leading = yield* describeNodes(towardsEnd.visits.keys())
    const names = [...towardsEnd.visits.keys()].flatMap((iri) =>
      leading.has(iri) ? spellingOf(leading.get(iri)!) : []
    )
    const { unresolved } = yield* sitesOf(yield* GraphStore, { names })
    return {
      names,
      senders: [...visits.keys()],
      unresolved: unresolved.filter(({ caller }) => visits.has(caller ?? ""))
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
      const walked = yield* walkBack(from, to, depth)
      if (walked.visits.has(from.node.iri)) return yield* chainsIn(walked, from.node, to.node, limit)
      tries.push({ from, to, walked })
    }
    const missing = yield* Effect.forEach(tries, ({ from, walked }) => missingLinks(from, walked, depth))
    return {
      from: first.node,
      to: second.node,
      chains: [],
      link: "call",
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
