import { toNodeHandler, toWebRequest } from "@modelcontextprotocol/node"
import { createMcpHandler, isLegacyRequest } from "@modelcontextprotocol/server"
import type { IncomingMessage, ServerResponse } from "node:http"
import { type Backend, makeServer } from "./server.js"
import { listenedTo, Subscriptions } from "./Subscriptions.js"
import { Tasks } from "./Tasks.js"

/** Revision 2026-07-28 over HTTP. It has no sessions: each request gets a protocol server of its own. */
export class Stateless {
  readonly #tasks = new Tasks()
  readonly #handler
  readonly #subscriptions
  readonly #serve

  constructor(backend: Backend, maxSubscriptions: number) {
    this.#handler = createMcpHandler(() => makeServer(async () => backend, this.#tasks), {
      legacy: "reject",
      maxSubscriptions
    })
    this.#subscriptions = new Subscriptions(async () => backend.handlers, this.#handler.notify.resourceUpdated)
    this.#serve = toNodeHandler(this.#handler)
  }

  /** Whether a request is of this revision, rather than a session's. */
  async takes(request: IncomingMessage, body: unknown): Promise<boolean> {
    if (request.method !== "POST" || request.headers["mcp-session-id"] !== undefined) return false
    return !(await isLegacyRequest(await toWebRequest(request, body), body))
  }

  async handle(request: IncomingMessage, response: ServerResponse, body: unknown): Promise<void> {
    response.once("close", () => this.#subscriptions.remove(response))
    await this.#subscriptions.add(response, listenedTo(body))
    await this.#serve(request, response, body)
  }

  async close(): Promise<void> {
    this.#tasks.close()
    this.#subscriptions.clear()
    await this.#handler.close()
  }
}
