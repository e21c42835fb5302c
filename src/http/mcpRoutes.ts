import type { Miss, Sessions } from "../mcp/Sessions.js"
import { allow, jsonOf, Refusal, type Route } from "./exchange.js"

const REFUSALS: Record<Miss, readonly [number, string]> = {
  "no session": [400, "Send initialize first, then its Mcp-Session-Id with each request."],
  "unknown session": [404, "That session has ended. Send initialize again."],
  "too many sessions": [503, "The server has as many clients as it takes. Try again later."]
}

const check = (miss: Miss | void): void => {
  if (miss) throw new Refusal(...REFUSALS[miss])
}

export const mcpRoutes = (sessions: Sessions): Readonly<Record<string, Route>> => ({
  "/mcp": async (exchange) => {
    allow(exchange, "POST", "GET", "DELETE")
    const { request, response } = exchange
    check(await sessions.handle(request, response, request.method === "POST" ? await jsonOf(exchange) : undefined))
  },
  "/sse": async (exchange) => {
    allow(exchange, "GET")
    check(await sessions.openSse("/message", exchange.response))
  },
  "/message": async (exchange) => {
    allow(exchange, "POST")
    const { request, response, url } = exchange
    check(await sessions.postSse(url.searchParams.get("sessionId") ?? "", request, response, await jsonOf(exchange)))
  }
})
