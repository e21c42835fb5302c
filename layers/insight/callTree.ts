import * as Effect from "effect/Effect"
import { type Direction, possibleCallers, type Subgraph, unresolvedCallees, walkCalls } from "./callGraph.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { resolveSymbol } from "./symbols.js"

export interface TraceRequest {
  readonly symbol: string
  readonly direction: Direction
  readonly depth: number
  /** The most entries in the tree. */
  readonly limit: number
}

interface Branch {
  readonly children: ReadonlyArray<CallEntry>
  /** How many more children the limit left out. */
  readonly omitted: number
}

export interface CallEntry extends Branch {
  readonly node: CodeNode
  /** For a caller, the base or trait method that it calls, which may dispatch to its parent in the tree. */
  readonly via: CodeNode | undefined
  /** For a callee, that it implements its parent in the tree, and no call names it. */
  readonly isImplementation: boolean
  /** Why its children are not here. */
  readonly repeats: "recursive" | "expanded elsewhere" | undefined
}

export interface CallTree extends Branch {
  readonly root: CodeNode
  readonly direction: Direction
  /** At least this many functions were left out by the limit. */
  readonly hidden: number
  /** The depth at which the walk stopped, if there is more beyond it. */
  readonly moreBeyond: number | undefined
  /** The name that a call of the root spells: for a constructor, its class's. */
  readonly calledAs: string
  /** Those with an unresolved call of that name. */
  readonly possibleCallers: ReadonlyArray<CodeNode>
  readonly unresolvedCallees: ReadonlyArray<string>
}

/** Each node is expanded once. Nearer nodes are chosen first, so that a limit cuts the far end of the tree. */
const spanningTree = (
  root: string,
  { distances, edges }: Subgraph,
  nodes: ReadonlyMap<string, CodeNode>,
  limit: number
) => {
  const edgesFrom = (from: string) =>
    (edges.get(from) ?? [])
      .filter(({ to }) => nodes.has(to))
      .sort((a, b) => inSourceOrder(nodes.get(a.to)!, nodes.get(b.to)!))
  const [expandedUnder, shown] = [new Map([[root, ""]]), new Map<string, number>()]
  let room = limit
  for (const from of expandedUnder.keys()) {
    const children = edgesFrom(from).slice(0, room)
    room -= children.length
    shown.set(from, children.length)
    for (const { to } of children) if (!expandedUnder.has(to)) expandedUnder.set(to, from)
  }
  const branchAt = (from: string): Branch => {
    const all = edgesFrom(from)
    const children = all.slice(0, shown.get(from)).map(({ isImplementation = false, to, via }): CallEntry => {
      const isExpanded = expandedUnder.get(to) === from
      return {
        node: nodes.get(to)!,
        via: nodes.get(via ?? ""),
        isImplementation,
        repeats:
          to === from || to === root ? "recursive" : !isExpanded && edges.has(to) ? "expanded elsewhere" : undefined,
        ...(isExpanded ? branchAt(to) : { children: [], omitted: 0 })
      }
    })
    return { children, omitted: all.length - children.length }
  }
  return { ...branchAt(root), hidden: distances.size - expandedUnder.size }
}

export const callTree = ({ depth, direction, limit, symbol }: TraceRequest) =>
  Effect.gen(function* () {
    const root = yield* resolveSymbol(symbol)
    const graph = yield* walkCalls([root.iri], direction, depth, limit)
    const nodes = yield* describeNodes([
      ...graph.distances.keys(),
      ...[...graph.edges.values()].flat().flatMap(({ via }) => via ?? [])
    ])
    const calledAs = /^(__init__|constructor)$/.test(root.name)
      ? (root.label.split(".").at(-2) ?? root.name)
      : root.name
    return {
      root,
      direction,
      ...spanningTree(root.iri, graph, nodes, limit),
      moreBeyond: graph.hasMore ? Math.max(...graph.distances.values()) : undefined,
      calledAs,
      possibleCallers: direction === "callers" ? yield* possibleCallers([calledAs]) : [],
      unresolvedCallees: direction === "callees" ? yield* unresolvedCallees(root.iri) : []
    } satisfies CallTree
  })
