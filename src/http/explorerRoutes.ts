import * as Effect from "effect/Effect"
import { readFile } from "node:fs/promises"
import { packageFile } from "../../layers/files/packageFile.js"
import * as Insight from "../../layers/insight/Insight.js"
import { type Failure, InvalidInput } from "../../schemas/errors.js"
import type { Run } from "../mcp/handlers.js"
import type { Application } from "../runtime.js"
import { status } from "../status.js"
import { allow, type Route, send } from "./exchange.js"
import { outcome } from "./outcome.js"

const [SEARCH_HITS, REFERENCES] = [50, 300]

const asset =
  (file: string, type: string): Route =>
  async (exchange) => {
    allow(exchange, "GET", "HEAD")
    send(exchange.response, 200, `${type}; charset=utf-8`, await readFile(packageFile(`dist/explorer/${file}`)))
  }

/** They hold nothing of the store, so they need no token. */
export const assetRoutes: Readonly<Record<string, Route>> = {
  "/": asset("index.html", "text/html"),
  "/explorer.js": asset("explorer.js", "text/javascript"),
  "/explorer.css": asset("explorer.css", "text/css")
}

/** What the page asks that SPARQL alone cannot answer. */
export const explorerRoutes = (run: Run): Readonly<Record<string, Route>> => {
  const json =
    (program: (insight: Insight.Service, argument: string) => Effect.Effect<unknown, Failure, Application>): Route =>
    async (exchange) => {
      allow(exchange, "GET")
      const answer = Effect.flatMap(Insight.orDefault, (insight) =>
        program(insight, exchange.url.searchParams.get("q") ?? "")
      )
      send(exchange.response, 200, "application/json", JSON.stringify((await outcome(run, exchange, answer)) ?? null))
    }
  return {
    "/explorer/overview": json((insight) =>
      Effect.zipWith(status, insight.termCounts, (store, { classes }) => ({ ...store, classes: [...classes] }))
    ),
    "/explorer/layout": json((insight) => insight.layout),
    "/explorer/outline": json((insight, path) => insight.outline(path)),
    "/explorer/search": json((insight, name) => insight.search({ name, limit: SEARCH_HITS })),
    "/explorer/references": json((insight, symbol) =>
      Effect.catchTags(insight.findReferences({ symbol, limit: REFERENCES }), {
        AmbiguousSymbol: () => new InvalidInput({ reason: `${symbol} is not the IRI of one definition.` }),
        NoCodeLoaded: () => new InvalidInput({ reason: "No code is loaded." })
      })
    ),
    "/explorer/definition": json((insight, iri) =>
      Effect.gen(function* () {
        const node = yield* insight.nodeAt(iri)
        return node && { ...node, source: yield* insight.sourceOf(node) }
      })
    )
  }
}
