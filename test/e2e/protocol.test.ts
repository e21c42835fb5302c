import { describe, expect, it } from "@effect/vitest"
import { Client } from "@modelcontextprotocol/sdk/client/index.js"
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js"
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js"
import { ResourceUpdatedNotificationSchema } from "@modelcontextprotocol/sdk/types.js"
import * as Effect from "effect/Effect"
import { Store } from "oxigraph"
import { tools as declared } from "../../src/tools/index.js"
import { connected, stdioServer } from "../support/client.js"
import { folderWith } from "../support/files.js"
import { authorized, httpServer } from "../support/serve.js"
import { nextClient, nextOverHttp, nextOverStdio } from "./clients.js"

const over = (Transport, path) => () =>
  Effect.flatMap(httpServer({ queryTimeoutMs: 0 }), (address) =>
    connected(new Transport(new URL(address + path), { requestInit: { headers: authorized } }))
  )

const transports = {
  stdio: (root) => stdioServer(root, { OXIGRAPH_QUERY_TIMEOUT_MS: "0" }),
  "streamable HTTP": over(StreamableHTTPClientTransport, "/mcp"),
  SSE: over(SSEClientTransport, "/sse"),
  "stdio, 2026-07-28": (root) => nextOverStdio(root, { OXIGRAPH_QUERY_TIMEOUT_MS: "0" }, nextClient()),
  "HTTP, 2026-07-28": () => Effect.flatMap(httpServer({ queryTimeoutMs: 0 }), (at) => nextOverHttp(at, nextClient())),
  "HTTP, 2025-11-25 from the 2.x client": () =>
    Effect.flatMap(httpServer({ queryTimeoutMs: 0 }), (at) => nextOverHttp(at, nextClient({ mode: "legacy" })))
}

const subscribe = (client, uri) =>
  client.getNegotiatedProtocolVersion?.() === "2026-07-28"
    ? client.listen({ resourceSubscriptions: [uri] })
    : client.subscribeResource({ uri })

const ENDLESS = `SELECT (COUNT(*) AS ?n) { ${[..."abcdefghijkl"].map((name) => `VALUES ?${name} { 0 1 2 3 4 5 6 7 8 9 }`).join(" ")} }`

describe.each(Object.entries(transports))("over %s", (_, connect) => {
  const test = (name, body) =>
    it.scopedLive(name, () =>
      Effect.gen(function* () {
        const root = yield* folderWith({ "a.rs": "fn f() {} fn g() { f() }" })
        yield* body({ root, ...(yield* connect(root)) })
      })
    )

  test("lists every tool and the prompts, and calls malformed parameters invalid", function* ({ client }) {
    const { tools } = yield* Effect.promise(() => client.listTools())
    expect(tools).toHaveLength(declared.length)
    for (const { annotations, description, inputSchema, title } of tools) {
      expect([description.length <= 2048, inputSchema.type, typeof title, typeof annotations.readOnlyHint]).toEqual([
        true,
        "object",
        "string",
        "boolean"
      ])
    }
    expect(client.getInstructions().length).toBeLessThanOrEqual(2048)
    const { messages } = yield* Effect.promise(() =>
      client.getPrompt({ name: "review_change", arguments: { since: "main" } })
    )
    expect(messages[0].content.text).toContain('since "main"')
    const malformed = [
      () => client.callTool({ name: "list_graphs", arguments: "x" }),
      () => client.getPrompt({ name: 7 })
    ]
    for (const send of malformed) expect(yield* Effect.promise(() => send().catch(({ code }) => code))).toBe(-32602)
    const unknown = yield* Effect.promise(() => client.readResource({ uri: "x:y" }).catch(({ code }) => code))
    if (client instanceof Client) expect(unknown).toBe(-32002)
  })

  test("loads with progress, answers, fails as a result, and tells subscribers", function* ({
    call,
    client,
    column,
    refusal,
    root
  }) {
    const notice = client instanceof Client ? ResourceUpdatedNotificationSchema : "notifications/resources/updated"
    const updated = new Promise((resolve) => client.setNotificationHandler(notice, resolve))
    // The SDK drops progress that it reads together with the result, so the test listens to the transport.
    const [methods, receive] = [[], client.transport.onmessage]
    client.transport.onmessage = (message, extra) => (methods.push(message.method), receive(message, extra))
    const read = (uri) => Effect.promise(async () => (await client.readResource({ uri })).contents[0].text)
    yield* Effect.promise(() => subscribe(client, "oxigraph://status"))
    yield* call("load_rust_code", { path: root }, { onprogress: () => {} })
    expect(methods).toContain("notifications/progress")
    expect(yield* column("SELECT ?name { ?c code:calls/code:name ?name }")).toEqual(["f"])
    expect(yield* refusal("load_code", { path: 7 })).toContain("path")
    expect((yield* Effect.promise(() => updated)).params.uri).toBe("oxigraph://status")
    expect(JSON.parse(yield* read("oxigraph://status")).sources[0].path).toBe(root)
    expect(yield* read(`oxigraph://node/${encodeURIComponent("code:function/project/a.rs:f")}`)).toContain(
      "a.rs:g | code:calls"
    )
    const typed = { ref: { type: "ref/resource", uri: "oxigraph://node/{iri}" }, argument: { name: "iri", value: "g" } }
    expect((yield* Effect.promise(() => client.complete(typed))).completion.values).toEqual([
      "code:function/project/a.rs:g"
    ])
    const ontology = new Store()
    ontology.load(yield* read("oxigraph://ontology"), { format: "ttl" })
    expect(
      ontology.query("ASK { <https://ds-labs.org/code#calls> a <http://www.w3.org/2002/07/owl#ObjectProperty> }")
    ).toBe(true)
  })

  test("stops a query that is cancelled", function* ({ call }) {
    yield* call("list_graphs")
    yield* Effect.exit(call("sparql_query", { query: ENDLESS }, { signal: AbortSignal.timeout(300) }))
    expect((yield* call("sparql_query", { query: "ASK {}" })).text).toBe("true")
  })
})
