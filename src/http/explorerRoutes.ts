import * as Effect from "effect/Effect"
import { readFile } from "node:fs/promises"
import { packageFile } from "../../layers/files/packageFile.js"
import { census } from "../../layers/insight/termCounts.js"
import { sourceOf } from "../../layers/insight/sourceText.js"
import { describeNodes } from "../../layers/insight/nodes.js"
import { search } from "../../layers/insight/search.js"
import { Sources } from "../../layers/sources/Sources.js"
import type { Failure } from "../../schemas/errors.js"
import type { Run } from "../mcp/handlers.js"
import type { Application } from "../runtime.js"
import { status } from "../status.js"
import { allow, type Route, send } from "./exchange.js"
import { outcome } from "./outcome.js"

const SEARCH_HITS = 50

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
    (program: (argument: string) => Effect.Effect<unknown, Failure, Application>): Route =>
    async (exchange) => {
      allow(exchange, "GET")
      const settled = Effect.zipRight(
        Effect.flatMap(Sources, ({ settle }) => settle),
        program(exchange.url.searchParams.get("q") ?? "")
      )
      send(exchange.response, 200, "application/json", JSON.stringify((await outcome(run, exchange, settled)) ?? null))
    }
  return {
    "/explorer/overview": json(() =>
      Effect.zipWith(status, census, (store, { classes }) => ({ ...store, classes: [...classes] }))
    ),
    "/explorer/search": json((name) => search({ name, limit: SEARCH_HITS })),
    "/explorer/definition": json((iri) =>
      Effect.gen(function* () {
        const node = (yield* describeNodes([iri])).get(iri)
        return node && { ...node, source: yield* sourceOf(node) }
      })
    )
  }
}
