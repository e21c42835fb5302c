// Walks the graph of who uses what, breadth first: along calls, then other proven uses too, then likely calls too.
import * as Effect from "effect/Effect"
import type { GraphStore, QueryFailure } from "../store/GraphStore.js"
import { requestedBy, requestersOf, routesUsing } from "./http/edges.js"
import { hasLoaded } from "./http/routes.js"
import { nestedFunctions } from "./nestedFunctions.js"
import { selectForNodes } from "./queries.js"
import type { ProvenSite } from "./sites.js"
import { usersOfSuppliedMembers } from "./suppliedMembers.js"

export type Direction = "callers" | "callees"

/** From the most direct to the least sure. A node belongs to the first that is enough to reach it. */
export const LINKS = ["call", "reference", "mayCall"] as const
export type Link = (typeof LINKS)[number]

/** One step of a walk, which goes against the use when it looks for callers. */
export interface Edge {
  readonly from: string
  readonly to: string
  readonly link: Link
  /** The subject and the object of the triple that it follows. */
  readonly user: string
  readonly used: string
  /** For a caller, the base or trait member that it uses, which may dispatch here. For a request, its route. */
  readonly via?: string | undefined
  /** It implements or overrides the member that the walk came from, and no use names it. */
  readonly isImplementation?: boolean
  /** The uses behind it, where no triple has this user. */
  readonly sites?: ReadonlyArray<ProvenSite>
}

export type Step = (nodes: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<Edge>, QueryFailure, GraphStore>

const usesWhere = (side: "user" | "used", nodes: Iterable<string>, referenced = "") =>
  selectForNodes<"user" | "used" | "link">(
    nodes,
    (rows) => `SELECT ?user ?used ?link {
      { VALUES ?${side} ${rows} ?user code:calls ?used BIND("call" AS ?link) } UNION
      { VALUES ?${side} ${rows} ?user code:references ?used . ${referenced} BIND("reference" AS ?link) } UNION
      { VALUES ?${side} ${rows} ?user code:mayCall ?used BIND("mayCall" AS ?link) }
      ${side === "used" ? `UNION { VALUES ?used ${rows} ?user code:instantiates ?used BIND("call" AS ?link) }` : ""} }`
  )

/** Each pair of a member and the one that it directly overrides or redeclares. A constructor stands alone. */
export const overridesWhere = (side: "member" | "base", nodes: Iterable<string>) =>
  selectForNodes<"member" | "base">(
    nodes,
    (rows) => `SELECT ?member ?base {
      { VALUES ?${side} ${rows} ?member code:overrides ?base } UNION { VALUES ?${side} ${rows} ?member code:redeclares ?base }
      ?member code:name ?name FILTER(?name NOT IN ("__init__", "constructor")) }`
  )

/** The members that are joined to these by overriding, upwards or downwards, at any remove. */
export const overridingClosure = (start: Iterable<string>, sides: ReadonlyArray<"member" | "base">) =>
  Effect.gen(function* () {
    const members = new Set(start)
    for (let fresh = [...members]; fresh.length > 0;) {
      const pairs = (yield* Effect.forEach(sides, (side) => overridesWhere(side, fresh))).flat()
      fresh = pairs.flatMap(({ base, member }) => [base, member]).filter((iri) => members.size < members.add(iri).size)
    }
    return members
  })

/** For some members and all their bases, those of the members that a use of each may dispatch to. */
const dispatchTable = (members: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const table = new Map(members.map((member) => [member, new Set([member])]))
    for (let grown = members; grown.length > 0;) {
      grown = (yield* overridesWhere("member", grown)).flatMap(({ base, member }) => {
        const before = table.get(base) ?? new Set()
        table.set(base, new Set([...before, ...table.get(member)!]))
        return table.get(base)!.size > before.size ? base : []
      })
    }
    return table
  })

const usersInCode: Step = (nodes) =>
  Effect.gen(function* () {
    const dispatchesTo = yield* dispatchTable(nodes)
    return (yield* usesWhere("used", dispatchesTo.keys())).flatMap(({ link, used, user }) =>
      [...dispatchesTo.get(used)!]
        // An override that calls its base does so by `super`, which never dispatches back.
        .filter((from) => from === used || from !== user)
        .map((from): Edge => ({
          from,
          to: user,
          link: link as Link,
          user,
          used,
          via: from === used ? undefined : used
        }))
    )
  })

/** Users in the same program: a route stands in for its anonymous handler, but no request is followed. */
export const localUsersOf: Step = (nodes) =>
  Effect.gen(function* () {
    const edges = [
      ...(yield* usersInCode(nodes)),
      ...(yield* nestedFunctions("inner", nodes)),
      ...(yield* usersOfSuppliedMembers(nodes))
    ]
    return (yield* hasLoaded("routes")) ? [...edges, ...(yield* routesUsing(edges))] : edges
  })

const andAcrossHttp =
  (step: Step, across: Step): Step =>
  (nodes) =>
    Effect.gen(function* () {
      return [...(yield* step(nodes)), ...((yield* hasLoaded("routes")) ? yield* across(nodes) : [])]
    })

export const usersOf = andAcrossHttp(localUsersOf, requestersOf)

const calleesInCode: Step = (nodes) =>
  Effect.zipWith(
    usesWhere("user", nodes, "?used a code:Function"),
    selectForNodes<"user" | "used">(
      nodes,
      (rows) =>
        `SELECT ?user ?used { VALUES ?user ${rows} ?used code:overrides ?user . ?trait code:hasFunction ?user ; a code:Trait }`
    ),
    (uses, implementations) => [
      ...uses.map(({ link, used, user }): Edge => ({ from: user, to: used, link: link as Link, user, used })),
      ...implementations.map(({ used, user }): Edge => ({
        from: user,
        to: used,
        link: "call",
        user,
        used,
        isImplementation: true
      }))
    ]
  )

export const calleesOf = andAcrossHttp(
  (nodes) =>
    Effect.zipWith(calleesInCode(nodes), nestedFunctions("outer", nodes), (uses, nested) => [...uses, ...nested]),
  requestedBy
)

/** Makes a walk take several nodes as one: a property's accessors, or a class and its constructors. */
export const merging = (step: Step, whole: string, parts: ReadonlyArray<string>): Step => {
  const merged = (node: string) => (parts.includes(node) ? whole : node)
  return (nodes) =>
    Effect.map(step(nodes.flatMap((node) => (node === whole ? parts : node))), (edges) =>
      edges
        .map((edge) => ({ ...edge, from: merged(edge.from), to: merged(edge.to) }))
        .filter(({ from, to, used, user }) => from !== to || used === user)
    )
}

export interface Visit {
  /** The roots are at 0. */
  readonly distance: number
  /** The least sure link that is needed to reach it. */
  readonly link: Link
}

export interface Walk {
  readonly visits: ReadonlyMap<string, Visit>
  /** Every edge from each node that was looked at, one for each neighbour, by the most direct link. */
  readonly edges: ReadonlyMap<string, ReadonlyArray<Edge>>
  /** The least distance at which it stopped with more to find. */
  readonly stoppedAt: number | undefined
}

export interface Bounds {
  readonly depth: number
  /** It goes no further along a kind of link once that has reached this many nodes. */
  readonly enough?: number
  /** It ends as soon as this node is reached. */
  readonly goal?: string
}

export const rankOf = (link: Link): number => LINKS.indexOf(link)

/** The pass for a kind of link leaves the nodes of earlier passes by that kind alone, and its own by surer ones too. */
export const followedFrom =
  (visit: Visit, link: Link) =>
  (edge: Edge): boolean =>
    visit.link === link ? rankOf(edge.link) <= rankOf(link) : edge.link === link

const directness = ({ link, via }: Edge): number => 2 * rankOf(link) + Number(via !== undefined)

/** Whether a walk of users looked at a node, and found nothing proven to use it. */
export const isDeadEnd = ({ edges }: Walk, node: string): boolean =>
  edges.get(node)?.every(({ link, to }) => link === "mayCall" || to === node) === true

export const walk = (roots: Iterable<string>, step: Step, { depth, enough = Infinity, goal }: Bounds) =>
  Effect.gen(function* () {
    const visits = new Map(Array.from(roots, (root): [string, Visit] => [root, { distance: 0, link: "call" }]))
    const edges = new Map<string, Array<Edge>>()
    const stops: Array<{ readonly distance: number; readonly beyond: ReadonlyArray<string> }> = []

    const neighboursOf = (nodes: ReadonlyArray<string>, link: Link) =>
      Effect.gen(function* () {
        const fresh = nodes.filter((node) => !edges.has(node))
        for (const node of fresh) edges.set(node, [])
        const pairs = new Set<string>()
        for (const edge of (yield* step(fresh)).toSorted((a, b) => directness(a) - directness(b))) {
          if (pairs.size < pairs.add(`${edge.from} ${edge.to}`).size) edges.get(edge.from)?.push(edge)
        }
        const followed = nodes.flatMap((node) => edges.get(node)!.filter(followedFrom(visits.get(node)!, link)))
        return [...new Set(followed.map(({ to }) => to))].filter((node) => !visits.has(node))
      })

    for (const link of LINKS) {
      const before = visits.size
      for (let distance = 0; distance <= depth && !visits.has(goal ?? ""); distance++) {
        const frontier = [...visits].flatMap(([node, visit]) => (visit.distance === distance ? node : []))
        if (frontier.length === 0) break
        const beyond = yield* neighboursOf(frontier, link)
        if (distance === depth || (distance > 0 && visits.size - before >= enough)) {
          stops.push({ distance, beyond })
          break
        }
        for (const node of beyond) visits.set(node, { distance: distance + 1, link })
      }
    }
    const unfinished = stops.filter(({ beyond }) => beyond.some((node) => !visits.has(node)))
    const stoppedAt = unfinished.length === 0 ? undefined : Math.min(...unfinished.map(({ distance }) => distance))
    return { visits, edges, stoppedAt } satisfies Walk
  })
