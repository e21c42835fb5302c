import { badParamsReply } from "../mcp/malformed.js"
import type { Miss, Sessions } from "../mcp/Sessions.js"
import type { Stateless } from "../mcp/Stateless.js"
import { allow, jsonOf, mediaTypeOf, Refusal, type Route, send } from "./exchange.js"

const REFUSALS: Record<Miss, readonly [number, string]> = {
  "no session": [400, "Send initialize first, then its Mcp-Session-Id with each request."],
  "unknown session": [404, "That session has ended. Send initialize again."],
  "not a message": [400, "The body is not a JSON-RPC 2.0 message."],
  "too many sessions": [503, "The server has as many clients as it takes. Try again later."]
}

const check = (miss: Miss | void): void => {
  if (miss) throw new Refusal(...REFUSALS[miss])
}

export const mcpRoutes = (sessions: Sessions, stateless: Stateless): Readonly<Record<string, Route>> => ({
  "/mcp": async (exchange) => {
    allow(exchange, "POST", "GET", "DELETE")
    const { request, response } = exchange
    const body = request.method === "POST" ? await jsonOf(exchange) : undefined
    const refusal = badParamsReply(body)
    if (refusal !== undefined) return send(response, 400, "application/json", JSON.stringify(refusal))
    check(await ((await stateless.takes(request, body)) ? stateless : sessions).handle(request, response, body))
  },
  "/sse": async (exchange) => {
    allow(exchange, "GET")
    check(await sessions.openSse("/message", exchange.response))
  },
  "/message": async (exchange) => {
    allow(exchange, "POST")
    const { request, response, url } = exchange
    if (mediaTypeOf(request) !== "application/json") throw new Refusal(400, "Send application/json.")
    check(await sessions.postSse(url.searchParams.get("sessionId") ?? "", response, await jsonOf(exchange)))
  }
})
