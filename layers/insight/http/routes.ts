// Routes as users name them, and the lines that request them.
import * as Effect from "effect/Effect"
import type { Iri } from "../../../schemas/terms.js"
import { isRouteIri } from "../../code/graph/identifiers.js"
import { httpOf } from "../../code/loading/state.js"
import { fitOf, parsePath } from "../../code/requests/paths.js"
import { GraphStore } from "../../store/GraphStore.js"
import { selectForNodes, selectRows } from "../queries.js"

/** Whether any loaded code has these. Where none has, no question need ask the store for them. */
export const hasLoaded = (what: "routes" | "requests") =>
  Effect.map(
    Effect.flatMap(GraphStore, (store) => store.sources),
    (records) => records.some((record) => httpOf(record)?.[what] !== undefined)
  )

const ROUTE =
  /^(?:(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|ANY)\s+(?:https?:\/\/[^/\s]+|(?=[\w{])(?=\S*\/))?|(?=\/))([^\s?#]*)\S*$/i

/** Reads `GET /users/{id}` or a bare path. A parameter may be spelled as any framework does. */
export const routeIn = (symbol: string) => {
  const [, method, path] = ROUTE.exec(symbol) ?? []
  return path
    ? {
        method: method?.toUpperCase(),
        path: parsePath(
          path.replace(/(?<=\/):\w+|<[^>]*>|\[[^\]]*\]+|\$(?=\{)/g, (found) => (found === "$" ? "" : "{}"))
        )
      }
    : undefined
}

const allRoutes = selectRows<"iri" | "method" | "path", "rest">(
  "SELECT * { ?iri code:routePath ?path ; code:httpMethod ?method OPTIONAL { ?iri code:matchesRest ?rest } }"
)

/** The routes that a symbol spells, or that would serve it. */
export const routesNamed = (symbol: string) =>
  Effect.gen(function* () {
    const asked = routeIn(symbol)
    if (asked === undefined || !(yield* hasLoaded("routes"))) return []
    const ranked = (yield* allRoutes).flatMap(({ iri, method, path, rest }) => {
      const fit = fitOf(asked.path, parsePath(path, rest !== undefined))
      const isSpelled = parsePath(path).segments.join("/") === asked.path.segments.join("/")
      const isServed = fit?.isSure && (fit.isSpecific || isSpelled) && [asked.method ?? method, "ANY"].includes(method)
      return isServed ? { iri, rank: `${Number(isSpelled)}${fit.rank}${Number(method === asked.method)}` } : []
    })
    const best = ranked.reduce((most, { rank }) => (rank > most ? rank : most), "")
    return ranked.flatMap(({ iri, rank }) => (rank === best ? iri : []))
  })

/** The routes that end in a path, as it is written in a mounted router, and then those that share most segments with it. */
export const routesNear = (symbol: string, limit: number) =>
  Effect.map(allRoutes, (routes) => {
    const wanted = routeIn(symbol)
    const asked = wanted?.path.segments ?? []
    const scored = routes.map(({ method, path }) => {
      const { segments } = parsePath(path)
      const shared = segments.filter((segment) => segment !== "\0" && asked.includes(segment)).length
      const isEnding = method === wanted?.method && segments.slice(-asked.length).join("/") === asked.join("/")
      return { label: `${method} ${path}`, shared: shared + Number(shared > 0 && isEnding), length: segments.length }
    })
    const near = scored
      .filter(({ shared }) => shared > 0)
      .sort((a, b) => b.shared - a.shared || a.length - b.length || (a.label < b.label ? -1 : 1))
    return [...new Set(near.map(({ label }) => label))].slice(0, limit)
  })

/** The requests that reach those of `targets` that are routes, as calls. */
export const requestSitesOf = (targets: Iterable<string>) =>
  Effect.map(
    selectForNodes<"route" | "sender" | "module" | "line">(
      [...targets].filter(isRouteIri),
      (rows) => `SELECT DISTINCT ?route ?sender ?module ?line { VALUES ?route ${rows}
        ?request code:resolvesTo ?route ; code:sentBy ?sender ; code:definedIn ?module ; code:startLine ?line }`
    ),
    (rows) =>
      rows.map(({ line, module, route, sender }) => ({
        module: module as Iri,
        target: route as Iri,
        user: sender as Iri,
        caller: sender as Iri,
        line: Number(line),
        kind: "call" as const
      }))
  )

export const handlersOf = (routes: Iterable<string>) =>
  selectForNodes<"route" | "handler">(
    [...routes].filter(isRouteIri),
    (rows) => `SELECT ?route ?handler { VALUES ?route ${rows} ?route code:handledBy ?handler }`
  )

/** The handlers that have no name, of the routes that `pattern` binds to `?route` given some nodes as `?node`. */
export const anonymousHandlers = (nodes: Iterable<string>, pattern: (rows: string) => string) =>
  Effect.map(
    selectForNodes<"route" | "owner" | "lines", "file">(
      nodes,
      (rows) => `SELECT DISTINCT ?route ?owner ?lines ?file { ${pattern(rows)}
        ?route a code:Route ; code:handledIn ?owner ; code:handlerLines ?lines OPTIONAL { ?owner code:definedIn ?file } }`
    ),
    (rows) =>
      rows.map(({ file, lines, owner, route }) => {
        const [startLine = 0, endLine = 0] = lines.split("-").map(Number)
        return { route, module: file ?? owner, startLine, endLine }
      })
  )

export const anonymousHandlersOf = (routes: Iterable<string>) =>
  anonymousHandlers([...routes].filter(isRouteIri), (rows) => `VALUES ?route ${rows}`)
