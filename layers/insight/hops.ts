// What trees and chains of calls share: the nodes that a symbol stands for, and the lines behind each edge.
import * as Effect from "effect/Effect"
import { GraphStore } from "../store/GraphStore.js"
import type { Sites } from "./mentions.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { handlersOf } from "./http/routes.js"
import { isJava } from "./overloads.js"
import { selectForNodes } from "./queries.js"
import { likelyCallsOf, type ProvenSite, type SiteKind } from "./sites.js"
import { resolveSymbol, type Subject } from "./symbols.js"
import type { Edge, Link } from "./useGraph.js"

export interface Endpoint extends Subject {
  /** A class's own. */
  readonly constructors: ReadonlyArray<CodeNode>
  /** A type's functions, its constructors among them, or a route's handlers. */
  readonly methods: ReadonlyArray<string>
  /** The nodes whose callers are its callers. */
  readonly entrances: ReadonlyArray<string>
  /** The nodes whose calls are its calls: for a type, its constructors, or else all its methods. */
  readonly bodies: ReadonlyArray<string>
}

export const endpointOf = (symbol: string) =>
  Effect.gen(function* () {
    const subject = yield* resolveSymbol(symbol, ["Function", "Class"])
    const own = subject.declarations.map(({ iri }) => iri)
    const methods = yield* selectForNodes<"method" | "name">(
      subject.node.kind === "Module" ? [] : own,
      (rows) => `SELECT ?method ?name { VALUES ?type ${rows} ?type code:hasFunction ?method . ?method code:name ?name }`
    )
    const constructors = methods
      .filter(
        ({ name }) =>
          /^(__init__|constructor|new)$/.test(name) || (name === subject.node.name && isJava(subject.node.file))
      )
      .map(({ method }) => method)
    return {
      ...subject,
      constructors: [...(yield* describeNodes(constructors)).values()].sort(inSourceOrder),
      methods: [...methods.map(({ method }) => method), ...(yield* handlersOf(own)).map(({ handler }) => handler)],
      entrances: [...own, ...constructors],
      bodies: [...own, ...(constructors.length > 0 ? constructors : methods.map(({ method }) => method))]
    } satisfies Endpoint
  })

/** How a user reaches what it uses. */
export interface Hop {
  readonly link: Link
  /** The lines of the use, in the user's file. */
  readonly lines: ReadonlyArray<number>
  /** The kinds of use on those lines. */
  readonly kinds: ReadonlyArray<SiteKind>
  /** The member whose lines they are, where the user is a whole type. */
  readonly within: CodeNode | undefined
  /** The base or trait member that is used, which may dispatch to the one in the tree; or the route that is requested. */
  readonly via: CodeNode | undefined
  /** For a callee, that it implements its parent in the tree, and no call names it. */
  readonly isImplementation: boolean
}

/** Sites by their user and target. */
const byPair = (sites: ReadonlyArray<ProvenSite>): ReadonlyMap<string, ReadonlyArray<ProvenSite>> => {
  const grouped = new Map<string, Array<ProvenSite>>()
  for (const site of sites) {
    if (site.kind === "import") continue
    for (const user of new Set([site.user, site.caller])) {
      const pair = `${user} ${site.target}`
      if (grouped.get(pair)?.push(site) === undefined) grouped.set(pair, [site])
    }
  }
  return grouped
}

export const hopsOf = (edges: ReadonlyArray<Edge>, { proven }: Sites) =>
  Effect.gen(function* () {
    const isMerged = ({ from, to, user }: Edge) => user !== from && user !== to
    const nodes = yield* describeNodes(
      edges.flatMap((edge) => [...(edge.via !== undefined ? [edge.used] : []), ...(isMerged(edge) ? [edge.user] : [])])
    )
    const likelyTargets = edges.flatMap(({ link, used }) => (link === "mayCall" ? used : []))
    const [provenByPair, likelyByPair] = [
      byPair(proven),
      byPair(yield* likelyCallsOf(yield* GraphStore, likelyTargets))
    ]
    return (edge: Edge): Hop => {
      const { isImplementation = false, link, used, user, via } = edge
      const sites = (
        edge.sites ??
        (link === "mayCall" ? likelyByPair.get(`${user} ${used}`) : undefined) ??
        (link !== "mayCall" || via ? provenByPair.get(`${user} ${used}`) : undefined) ??
        []
      ).filter(({ kind }) => link === "reference" || kind === "call" || kind === "construct")
      return {
        link,
        lines: [...new Set(sites.map(({ line }) => line))].sort((a, b) => a - b),
        kinds: [...new Set(sites.map(({ kind }) => kind))].sort(),
        within: isMerged(edge) ? nodes.get(user) : undefined,
        via: nodes.get(via ?? ""),
        isImplementation
      }
    }
  })
