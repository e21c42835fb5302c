import { NodeStreamableHTTPServerTransport } from "@modelcontextprotocol/node"
import { isInitializeRequest } from "@modelcontextprotocol/server"
import { randomUUID } from "node:crypto"
import type { IncomingMessage, ServerResponse } from "node:http"
import { type Backend, makeServer } from "./server.js"
import { SseTransport } from "./SseTransport.js"

interface Session {
  readonly transport: NodeStreamableHTTPServerTransport | SseTransport
  /** Its responses that have not ended, a listening stream among them. */
  readonly open: Set<ServerResponse>
  usedAt: number
}

export interface Limits {
  readonly sessions: number
  /** How long a session with no open connection is kept. */
  readonly idleMillis: number
}

/** Why a request was not handed to a session. */
export type Miss = "unknown session" | "no session" | "too many sessions" | "not a message"

const HEARTBEAT_MILLIS = 25_000

/** The HTTP clients of revisions before 2026-07-28, each with a protocol server of its own over the shared handlers. */
export class Sessions {
  readonly #sessions = new Map<string, Session>()
  readonly #timer

  constructor(
    private readonly backend: Backend,
    private readonly limits: Limits
  ) {
    this.#timer = setInterval(() => this.#sweep(), Math.min(HEARTBEAT_MILLIS, limits.idleMillis)).unref()
  }

  /** Streamable HTTP. */
  async handle(request: IncomingMessage, response: ServerResponse, body: unknown): Promise<Miss | void> {
    const id = request.headers["mcp-session-id"]
    if (id === undefined) {
      if (!isInitializeRequest(body)) return "no session"
      const fresh = randomUUID()
      const transport = new NodeStreamableHTTPServerTransport({ sessionIdGenerator: () => fresh })
      if (!(await this.#admit(fresh, transport, response))) return "too many sessions"
      await transport.handleRequest(request, response, body)
      return transport.sessionId === undefined ? transport.close() : undefined
    }
    const transport = this.#use(String(id), response)
    if (!(transport instanceof NodeStreamableHTTPServerTransport)) return "unknown session"
    const {
      id: requestId,
      method,
      params
    } = Object(body) as { id?: string | number; method?: string; params?: { requestId?: string | number } }
    // The SDK sends nothing for a cancelled request, and would leave its stream open for ever.
    if (method === "notifications/cancelled" && params?.requestId !== undefined)
      response.once("close", () => transport.closeSSEStream(params.requestId!))
    // No stream can be resumed, so a dropped one has nobody to give its result to.
    if (method !== undefined && requestId !== undefined) {
      response.once(
        "close",
        () =>
          response.writableEnded ||
          transport.onmessage?.({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId } })
      )
    }
    return transport.handleRequest(request, response, body)
  }

  /** The stream of the older transport, whose client then posts to `endpoint`. */
  async openSse(endpoint: string, response: ServerResponse): Promise<Miss | void> {
    const transport = new SseTransport(endpoint, response)
    if (!(await this.#admit(transport.sessionId, transport, response))) return "too many sessions"
  }

  async postSse(id: string, response: ServerResponse, body: unknown): Promise<Miss | void> {
    const transport = this.#use(id, response)
    if (!(transport instanceof SseTransport)) return "unknown session"
    if (!transport.receive(body)) return "not a message"
    response.writeHead(202).end("Accepted")
  }

  async close(): Promise<void> {
    clearInterval(this.#timer)
    await Promise.all([...this.#sessions.values()].map(({ transport }) => transport.close()))
  }

  async #admit(id: string, transport: Session["transport"], response: ServerResponse): Promise<boolean> {
    if (this.#sessions.size >= this.limits.sessions) {
      const [idlest] = [...this.#sessions.values()]
        .filter(({ open }) => open.size === 0)
        .sort((a, b) => a.usedAt - b.usedAt)
      if (idlest === undefined) return false
      await idlest.transport.close()
    }
    this.#sessions.set(id, { transport, open: new Set(), usedAt: 0 })
    this.#use(id, response)
    transport.onclose = () => this.#sessions.delete(id)
    await makeServer(async () => this.backend).connect(transport)
    return true
  }

  #use(id: string, response: ServerResponse): Session["transport"] | undefined {
    const session = this.#sessions.get(id)
    session?.open.add(response)
    response.once("close", () => session?.open.delete(response) && (session.usedAt = performance.now()))
    return session?.transport
  }

  #sweep(): void {
    for (const { open, transport, usedAt } of this.#sessions.values()) {
      if (open.size === 0 && performance.now() - usedAt > this.limits.idleMillis) void transport.close()
      if (transport instanceof SseTransport) transport.keepAlive()
    }
  }
}
