import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { SparqlEndpointFetcher } from "fetch-sparql-endpoint"
import { request } from "node:http"
import { text } from "node:stream/consumers"
import { authorized, httpServer } from "../support/serve.js"

const test = (name, body, settings = {}, limits = {}) =>
  it.scopedLive(name, () =>
    Effect.flatMap(httpServer(settings, limits), (address) => {
      const send = (path, { body, signal, method = body === undefined ? "GET" : "POST", ...headers } = {}) =>
        new Promise((resolve, reject) => {
          const options = { method, signal, headers: { ...authorized, ...headers } }
          request(address + path, options, async (response) =>
            resolve({ status: response.statusCode, headers: response.headers, body: await text(response) })
          )
            .on("error", reject)
            .end(body)
        })
      const query = (sparql, options = {}, more = "") =>
        send(`/sparql?query=${encodeURIComponent(sparql)}${more}`, options)
      const update = (sparql) => send("/sparql", { body: sparql, "content-type": "application/sparql-update" })
      return Effect.promise(() => body({ address, send, query, update }))
    })
  )

const MCP = { "content-type": "application/json", accept: "application/json, text/event-stream" }
const INITIALIZE = JSON.stringify({
  jsonrpc: "2.0",
  id: 1,
  method: "initialize",
  params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "t", version: "1" } }
})

test("a stock client queries and updates", async ({ address }) => {
  const fetcher = new SparqlEndpointFetcher({ defaultHeaders: new Headers(authorized) })
  await fetcher.fetchUpdate(`${address}/sparql`, 'INSERT DATA { <urn:x:a> <urn:x:p> "é" }')
  expect(
    (await (await fetcher.fetchBindings(`${address}/sparql`, "SELECT ?o { ?s ?p ?o }")).toArray())[0].o.value
  ).toBe("é")
  expect(
    await (await fetcher.fetchTriples(`${address}/sparql`, "CONSTRUCT WHERE { ?s ?p ?o }")).toArray()
  ).toHaveLength(1)
  expect(await fetcher.fetchAsk(`${address}/sparql`, "ASK { ?s ?p 1 }")).toBe(false)
})

test(
  "negotiates formats, takes a dataset, cuts nothing, and uses the right statuses",
  async ({ query, send, update }) => {
    await update(`INSERT DATA { GRAPH <urn:x:g> { <urn:x:a> <urn:x:p> "${"x".repeat(500)}" } }`)
    const inGraph = await query(
      "SELECT ?o { ?s ?p ?o }",
      { accept: "text/html, text/csv;q=0.8, */*;q=0.1" },
      "&default-graph-uri=urn:x:g"
    )
    expect([inGraph.headers["content-type"], inGraph.body.length]).toEqual(["text/csv; charset=utf-8", 505])
    const replies = [
      [400, query("SELECT")],
      [400, send("/sparql")],
      [405, send("/sparql?update=DROP%20ALL")],
      [405, send("/sparql", { method: "PUT" })],
      [406, query("ASK {}", { accept: "image/png" })],
      [
        413,
        send("/sparql", {
          body: "",
          "content-type": "application/sparql-query",
          "content-length": 2 ** 26,
          connection: "close"
        })
      ],
      [415, send("/sparql", { body: "ASK {}", "content-type": "text/plain" })],
      [404, send("/nothing")]
    ]
    for (const [status, reply] of replies) expect((await reply).status).toBe(status)
  },
  { maxResultChars: 100 }
)

test("wants the token, its own origin and its own name", async ({ query, send }) => {
  for (const path of ["/sparql", "/mcp", "/sse", "/message", "/explorer/overview"])
    expect((await send(path, { authorization: "Bearer wrong" })).status).toBe(401)
  for (const path of ["/health", "/", "/explorer.js"])
    expect((await send(path, { authorization: "" })).status).toBe(200)
  for (const headers of [{ origin: "http://elsewhere.example" }, { origin: "null" }, { host: "elsewhere.example" }])
    expect((await query("ASK {}", headers)).status).toBe(403)
  expect((await send("/")).headers["content-security-policy"]).toContain("script-src 'self';")
})

test(
  "refuses remote LOAD and paths outside the roots",
  async ({ address, update }) => {
    expect(await update(`LOAD <${address}/health>`)).toMatchObject({
      status: 403,
      body: expect.stringContaining("turned off")
    })
    expect(await update(`LOAD <${import.meta.url}>`)).toMatchObject({
      status: 403,
      body: expect.stringContaining("allowed roots")
    })
  },
  { remoteLoad: false, allowedRoots: ["/nowhere"] }
)

test(
  "read-only refuses a write",
  async ({ update }) => {
    expect((await update("INSERT DATA { <urn:x:a> <urn:x:p> 1 }")).status).toBe(403)
  },
  { readOnly: true }
)

test(
  "bounds running requests, and stops the query of a dropped connection",
  async ({ query }) => {
    const dropped = new AbortController()
    const endless = query(
      `SELECT (COUNT(*) AS ?n) { ${[..."abcdefghijkl"].map((name) => `VALUES ?${name} { 0 1 2 3 4 5 6 7 8 9 }`).join(" ")} }`,
      { signal: dropped.signal }
    ).catch(() => {})
    await new Promise((resolve) => setTimeout(resolve, 200))
    expect((await query("ASK {}")).status).toBe(503)
    dropped.abort()
    await endless
    await expect.poll(async () => (await query("ASK {}")).status, { timeout: 20_000 }).toBe(200)
  },
  { queryTimeoutMs: 0 },
  { requests: 1 }
)

test(
  "reclaims an idle session",
  async ({ send }) => {
    const { headers } = await send("/mcp", { body: INITIALIZE, ...MCP })
    const ping = async () =>
      (
        await send("/mcp", {
          body: '{"jsonrpc":"2.0","id":2,"method":"ping"}',
          ...MCP,
          "mcp-session-id": headers["mcp-session-id"]
        })
      ).status
    expect(await ping()).toBe(200)
    await expect.poll(ping, { interval: 1200, timeout: 20_000 }).toBe(404)
  },
  {},
  { idleMillis: 500 }
)

test("calls params that are no object, or that initialize cannot use, invalid", async ({ send }) => {
  for (const request of [
    { method: "tools/call", params: [1] },
    { method: "initialize", params: {} }
  ]) {
    const { body } = await send("/mcp", { body: JSON.stringify({ jsonrpc: "2.0", id: 3, ...request }), ...MCP })
    expect(JSON.parse(body)).toMatchObject({ id: 3, error: { code: -32602 } })
  }
})
