import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server"
import { randomUUID } from "node:crypto"
import type { ServerResponse } from "node:http"
import { messageIn } from "./malformed.js"

/** The HTTP+SSE transport of revision 2024-11-05, which the SDK lacks: one stream down, and a POST for each message up. */
export class SseTransport implements Transport {
  onmessage?: (message: JSONRPCMessage) => void
  onclose?: () => void
  readonly sessionId = randomUUID()
  #isClosed = false

  constructor(
    private readonly endpoint: string,
    private readonly stream: ServerResponse
  ) {}

  async start(): Promise<void> {
    this.stream.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-cache, no-transform" })
    this.stream.once("close", () => this.close())
    this.#write(`event: endpoint\ndata: ${this.endpoint}?sessionId=${this.sessionId}`)
  }

  async send(message: JSONRPCMessage): Promise<void> {
    if (this.#isClosed) throw new Error("The client has gone.")
    this.#write(`event: message\ndata: ${JSON.stringify(message)}`)
  }

  async close(): Promise<void> {
    if (this.#isClosed) return
    this.#isClosed = true
    this.stream.end()
    this.onclose?.()
  }

  /** Takes a POST's body, and tells whether it was a message. */
  receive(body: unknown): boolean {
    const message = messageIn(body)
    if (message !== undefined) this.onmessage?.(message)
    return message !== undefined
  }

  /** A comment keeps proxies from closing the stream, and finds out if its reader has gone. */
  keepAlive(): void {
    if (this.stream.headersSent && !this.#isClosed) this.#write(":")
  }

  #write(event: string): void {
    this.stream.write(`${event}\n\n`)
  }
}
