// Where a change leaves its process: the routes that it may alter, and what requests them.
import * as Effect from "effect/Effect"
import { isRouteIri } from "../../code/graph/identifiers.js"
import { type CodeNode, describeNodes, inSourceOrder } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { type Link, rankOf, usersOf, type Walk, walk } from "../useGraph.js"
import { hasLoaded } from "./routes.js"

export interface AffectedRoute {
  readonly route: CodeNode
  /** How its handler reaches a change. */
  readonly link: Link
  /** What requests it, tests included. */
  readonly senders: ReadonlyArray<CodeNode>
}

/** The routes whose handlers a walk has reached, and those that are declared or handled in what it started from. */
export const affectedRoutes = ({ visits }: Walk) =>
  Effect.gen(function* () {
    if (!(yield* hasLoaded("routes"))) return []
    const changed = [...visits].flatMap(([iri, { distance }]) => (distance === 0 ? iri : []))
    const pairs = [
      ...[...visits.keys()].filter(isRouteIri).map((route) => ({ node: route, route })),
      ...(yield* selectForNodes<"node" | "route">(
        visits.keys(),
        (rows) => `SELECT ?node ?route { VALUES ?node ${rows} ?route code:handledBy ?node }`
      )),
      ...(yield* selectForNodes<"node" | "route">(
        changed,
        (rows) => `SELECT ?node ?route { { VALUES ?node ${rows} ?route code:handledIn ?node } UNION
          { VALUES ?node ${rows} ?route code:definedIn ?node ; a code:Route } }`
      ))
    ]
    const leastSureFirst = pairs
      .map(({ node, route }) => [route, visits.get(node)!.link] as const)
      .sort(([, a], [, b]) => rankOf(b) - rankOf(a))
    const links = new Map(leastSureFirst)
    const requests = yield* selectForNodes<"route" | "sender">(
      links.keys(),
      (rows) => `SELECT ?route ?sender { VALUES ?route ${rows} ?sender code:requests ?route }`
    )
    const nodes = yield* describeNodes([...links.keys(), ...requests.map(({ sender }) => sender)])
    const sendersOf = (iri: string) =>
      requests.flatMap(({ route, sender }) => (route === iri && nodes.get(sender)) || [])
    return [...links]
      .flatMap(([iri, link]): ReadonlyArray<AffectedRoute> => {
        const route = nodes.get(iri)
        return route === undefined ? [] : [{ route, link, senders: sendersOf(iri).sort(inSourceOrder) }]
      })
      .sort((a, b) => inSourceOrder(a.route, b.route))
  })

/** A request starts the count of steps again, since a handler may be as far from a change as the depth allows. */
export const usersAcross = (routes: ReadonlyArray<AffectedRoute>, depth: number) =>
  Effect.gen(function* () {
    const from = (isProven: boolean) =>
      walk(
        routes.flatMap(({ link, route }) => ((link !== "mayCall") === isProven ? route.iri : [])),
        usersOf,
        { depth }
      )
    const [proven, likely] = [yield* from(true), yield* from(false)]
    const visits = new Map([
      ...Array.from(likely.visits, ([iri, { distance }]) => [iri, { distance, link: "mayCall" as Link }] as const),
      ...proven.visits
    ])
    const nodes = yield* describeNodes([...visits.keys()].filter((iri) => !isRouteIri(iri)))
    return {
      users: Array.from(nodes.values(), (node) => ({ node, ...visits.get(node.iri)! })).sort(
        (a, b) => a.distance - b.distance || inSourceOrder(a.node, b.node)
      ),
      hasMore: (proven.stoppedAt ?? likely.stoppedAt) !== undefined
    }
  })
