// What to tell of a symbol that nothing has: the nearest that exist, and where it may hide.
import * as Effect from "effect/Effect"
import { counted } from "../../schemas/wording.js"
import { GraphStore } from "../store/GraphStore.js"
import { blindSpots } from "./blindSpots.js"
import { hasLoaded, routesNear } from "./http/routes.js"
import { selectRows } from "./queries.js"
import { stepsOf } from "./lookup.js"
import { type CodeNode, inSourceOrder } from "./nodes.js"
import { search } from "./search.js"
import { sitesOf } from "./sites.js"

const countOf = (pattern: string) =>
  Effect.map(selectRows<"count">(`SELECT (COUNT(*) AS ?count) { ${pattern} }`), ([row]) => Number(row?.count ?? 0))

export const noSuchRoute = (symbol: string) =>
  Effect.gen(function* () {
    const [near, unknown] = [yield* routesNear(symbol, 8), yield* countOf("?route a code:UnknownRoute")]
    return [
      `No known route serves ${JSON.stringify(symbol)}.`,
      ...(near.length > 0 ? [`Nearest: ${near.join(", ")}.`] : []),
      ...((yield* hasLoaded("routes"))
        ? []
        : ["No routes are loaded: load the server's code too, or list the requests by code:requestPath."]),
      ...(unknown > 0
        ? [`Routes whose paths are not known are added in ${counted(unknown, "place")}: see code:UnknownRoute.`]
        : [])
    ].join(" ")
  })

const MAX_PLACES = 10

/** What has no definition may still be used: a property that is added at run time, or a dependency's member. */
const spelledElsewhere = (symbol: string) =>
  Effect.gen(function* () {
    const names = stepsOf(symbol).slice(-1)
    const sites = yield* sitesOf(yield* GraphStore, { names })
    const inDetail = { names, places: MAX_PLACES }
    const [found] = (yield* blindSpots({ names, sites, definitions: [], unused: [], namesInText: names, inDetail }))
      .mentions
    if (found === undefined) return ""
    const places = found.places.map(({ kind, line, relativePath }) => `${relativePath}:${line} (${kind})`)
    return ` ${found.name} is spelled in ${counted(found.total, "unresolved place")}${found.total > places.length ? ", first" : ""}: ${places.join(", ")}.`
  })

/** `overloads` are those of the method that it names, where its parameters fit none. */
export const noSuchDefinition = (symbol: string, overloads: ReadonlyArray<CodeNode>) =>
  Effect.gen(function* () {
    const computed = /^\$?[A-Z][A-Z\d_]+$/.test(symbol) ? yield* countOf("?file code:readsUnknownEnvironment ?line") : 0
    const doubt =
      computed === 0
        ? ""
        : ` If it is an environment variable, a computed name may read it, on ${counted(computed, "line")}: see code:readsUnknownEnvironment.`
    const nearest =
      overloads.length > 0
        ? overloads.toSorted(inSourceOrder).slice(0, 20)
        : (yield* search({ name: symbol, limit: 5 })).hits
    const near = new Set(nearest.map(({ label }) => label))
    return `No definition is named ${JSON.stringify(symbol)}. ${near.size > 0 ? `Nearest: ${[...near].join(", ")}.` : "Search with find_symbol."}${yield* spelledElsewhere(symbol)}${doubt}`
  })
