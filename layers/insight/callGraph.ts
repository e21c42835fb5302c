import * as Effect from "effect/Effect"
import { literal } from "../../schemas/terms.js"
import { describeNodes, inSourceOrder } from "./nodes.js"
import { selectForNodes, selectRows } from "./queries.js"

export type Direction = "callers" | "callees"

export interface Edge {
  readonly to: string
  /** For a caller, the base or trait method that it calls, which may dispatch here. */
  readonly via?: string | undefined
  /** For a callee, that it implements the method above and is not named by the call. */
  readonly isImplementation?: boolean
}

/** The edges from each node within `depth` steps of the roots. */
export interface Subgraph {
  readonly edges: ReadonlyMap<string, ReadonlyArray<Edge>>
  /** The roots are at 0. */
  readonly distances: ReadonlyMap<string, number>
  /** Whether there is more beyond the last step. */
  readonly hasMore: boolean
}

const MAX_OVERRIDE_DEPTH = 16

const callersOf = (nodes: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const dispatchesTo = new Map(nodes.map((node) => [node, new Set([node])]))
    for (let [fresh, depth] = [nodes, 0]; fresh.length > 0 && depth < MAX_OVERRIDE_DEPTH; depth++) {
      const bases = yield* selectForNodes<"method" | "base">(
        fresh,
        (rows) => `SELECT * { VALUES ?method ${rows} ?method code:overrides ?base ; code:name ?name
        FILTER(?name NOT IN ("__init__", "constructor")) }`
      )
      for (const { base, method } of bases)
        dispatchesTo.set(base, new Set([...(dispatchesTo.get(base) ?? []), ...dispatchesTo.get(method)!]))
      fresh = bases.map(({ base }) => base)
    }
    const calls = yield* selectForNodes<"callee" | "caller">(
      dispatchesTo.keys(),
      (rows) => `SELECT * { VALUES ?callee ${rows} ?caller code:calls ?callee }`
    )
    // An override that calls its base does so by `super`, which never dispatches back.
    return calls.flatMap(({ callee, caller }) =>
      [...dispatchesTo.get(callee)!].flatMap((from) =>
        from !== callee && from === caller ? [] : { from, to: caller, via: from === callee ? undefined : callee }
      )
    )
  })

const calleesOf = (nodes: ReadonlyArray<string>) =>
  Effect.zipWith(
    selectForNodes<"from" | "to">(nodes, (rows) => `SELECT * { VALUES ?from ${rows} ?from code:calls ?to }`),
    selectForNodes<"from" | "to">(
      nodes,
      (rows) =>
        `SELECT ?from ?to { VALUES ?from ${rows} ?to code:overrides ?from . ?trait code:hasFunction ?from ; a code:Trait }`
    ),
    (calls, implementations) => [...calls, ...implementations.map((row) => ({ ...row, isImplementation: true }))]
  )

/** Walks the call graph breadth first. It takes no further step once it has met `enough` nodes. */
export const walkCalls = (roots: ReadonlyArray<string>, direction: Direction, depth: number, enough = Infinity) =>
  Effect.gen(function* () {
    const edges = new Map<string, Array<Edge>>()
    const distances = new Map(roots.map((root) => [root, 0]))
    for (let [frontier, distance] = [roots, 1]; frontier.length > 0; distance++) {
      const found: ReadonlyArray<Edge & { readonly from: string }> = yield* direction === "callers"
        ? callersOf(frontier)
        : calleesOf(frontier)
      frontier = [...new Set(found.map(({ to }) => to))].filter((node) => !distances.has(node))
      if (distance > depth || (distance > 1 && distances.size > enough))
        return { edges, distances, hasMore: frontier.length > 0 } satisfies Subgraph
      for (const node of frontier) distances.set(node, distance)
      const seen = new Set<string>()
      for (const { from, ...edge } of found.toSorted(
        (a, b) => Number(a.via !== undefined) - Number(b.via !== undefined)
      )) {
        if (seen.size < seen.add(`${from} ${edge.to}`).size)
          edges
            .set(from, edges.get(from) ?? [])
            .get(from)!
            .push(edge)
      }
    }
    return { edges, distances, hasMore: false } satisfies Subgraph
  })

/** The functions that call something of one of these names, where no target was proven. */
export const possibleCallers = (names: Iterable<string>) =>
  Effect.gen(function* () {
    const wanted = [...new Set(names)].map(literal)
    const rows =
      wanted.length === 0
        ? []
        : yield* selectRows<"caller">(
            `SELECT DISTINCT ?caller { VALUES ?name { ${wanted.join(" ")} } ?caller code:callsUnresolved ?name }`
          )
    return [...(yield* describeNodes(rows.map(({ caller }) => caller))).values()].sort(inSourceOrder)
  })

export const unresolvedCallees = (node: string) =>
  Effect.map(
    selectForNodes<"name">([node], (rows) => `SELECT ?name { VALUES ?node ${rows} ?node code:callsUnresolved ?name }`),
    (rows) => rows.map(({ name }) => name).sort()
  )

/** The functions that make an instance of a class. */
export const constructorsOf = (types: Iterable<string>) =>
  Effect.map(
    selectForNodes<"f">(
      types,
      (rows) =>
        `SELECT ?f { VALUES ?type ${rows} ?type code:hasFunction ?f . ?f code:name ?name FILTER(?name IN ("__init__", "constructor", "new")) }`
    ),
    (rows) => rows.map(({ f }) => f)
  )
