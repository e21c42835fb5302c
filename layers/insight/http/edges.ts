// The steps of a walk that cross HTTP. A request leads straight to a named handler, by way of its route. A handler with
// no name has no node, so its Route stands in for it, and has the uses on its lines.
import * as Effect from "effect/Effect"
import { isRouteIri } from "../../code/graph/identifiers.js"
import { GraphStore } from "../../store/GraphStore.js"
import { selectForNodes } from "../queries.js"
import { sitesIn } from "../sites.js"
import type { Edge } from "../useGraph.js"
import { anonymousHandlers, anonymousHandlersOf, handlersOf } from "./routes.js"

type Handler = Effect.Effect.Success<ReturnType<typeof anonymousHandlersOf>>[number]

/** What each anonymous handler uses, with the lines. */
const usesInside = (handlers: ReadonlyArray<Handler>, targets?: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const modules = handlers.map(({ module }) => module)
    const sites = (yield* sitesIn(yield* GraphStore, modules, targets)).filter(({ kind }) => kind !== "import")
    return handlers.flatMap(({ endLine, module, route, startLine }) => {
      const own = sites.filter((site) => site.module === module && startLine <= site.line && site.line <= endLine)
      return [...new Set(own.map(({ target }) => target))].map((used) => {
        const uses = own.filter(({ target }) => target === used)
        const isCall = uses.some(({ kind }) => kind === "call" || kind === "construct")
        return { user: route, used, link: isCall ? ("call" as const) : ("reference" as const), sites: uses }
      })
    })
  })

/** Where a walk of users has reached code that anonymous handlers are written in: the routes whose handlers have the use. */
export const routesUsing = (edges: ReadonlyArray<Edge>) =>
  Effect.gen(function* () {
    const proven = edges.filter(({ link }) => link !== "mayCall")
    const handlers = yield* anonymousHandlers(
      proven.map(({ user }) => user),
      (rows) => `{ VALUES ?node ${rows} ?route code:handledIn ?node } UNION
        { VALUES ?node ${rows} ?node a code:Constant ; code:definedIn ?in . ?route code:handledIn ?in }`
    )
    const uses = yield* usesInside(
      handlers,
      proven.map(({ used }) => used)
    )
    return uses.flatMap((use) =>
      proven.filter(({ used }) => used === use.used).map(({ from, via }): Edge => ({ ...use, from, to: use.user, via }))
    )
  })

/** From handlers and routes to what requests them. */
export const requestersOf = (nodes: ReadonlyArray<string>) =>
  Effect.map(
    selectForNodes<"node" | "user", "route">(
      nodes,
      (rows) => `SELECT ?node ?route ?user { { VALUES ?node ${rows} ?user code:requests ?node } UNION
        { VALUES ?node ${rows} ?route code:handledBy ?node . ?user code:requests ?route } }`
    ),
    (rows) =>
      rows.map(({ node, route, user }): Edge => ({
        from: node,
        to: user,
        link: "call",
        user,
        used: route ?? node,
        via: route
      }))
  )

/** From senders to handlers, and from routes to what they run. */
export const requestedBy = (nodes: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const requested = yield* selectForNodes<"user" | "route", "handler">(
      nodes,
      (rows) =>
        `SELECT ?user ?route ?handler { VALUES ?user ${rows} ?user code:requests ?route OPTIONAL { ?route code:handledBy ?handler } }`
    )
    const routes = nodes.filter(isRouteIri)
    const inside = yield* usesInside(yield* anonymousHandlersOf(routes))
    return [
      ...requested.map(({ handler, route, user }): Edge => ({
        from: user,
        to: handler ?? route,
        link: "call",
        user,
        used: route,
        via: handler && route
      })),
      ...(yield* handlersOf(routes)).map(({ handler, route }): Edge => ({
        from: route,
        to: handler,
        link: "call",
        user: route,
        used: handler
      })),
      ...inside
        .filter(({ used }) => used.includes("#function/"))
        .map((use): Edge => ({ ...use, from: use.user, to: use.used }))
    ]
  })
