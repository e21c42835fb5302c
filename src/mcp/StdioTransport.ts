import { type JSONRPCMessage, ProtocolErrorCode, type Transport } from "@modelcontextprotocol/server"
import type { Readable, Writable } from "node:stream"
import { BAD_PARAMS, hasBadParams, messageIn } from "./malformed.js"
import { MAX_MESSAGE_BYTES } from "./server.js"

/** How much of each end of an unreadable message is searched for its id. */
const EDGE_BYTES = 256
const ID = String.raw`"id"\s*:\s*(-?\d{1,15}|"[\w.:-]{0,100}")`
const SIMPLE_MEMBERS = String.raw`(?:"\w+"\s*:\s*"[^"]*"\s*,\s*)*`
const LEADING_ID = new RegExp(String.raw`^\s*\{\s*${SIMPLE_MEMBERS}${ID}`)
const TRAILING_ID = new RegExp(String.raw`${ID}\s*(?:,\s*"\w+"\s*:\s*"[^"]*"\s*)*\}\s*$`)

const idIn = (start: string, end: string): string | number | null => {
  const id = LEADING_ID.exec(start)?.[1] ?? TRAILING_ID.exec(end)?.[1]
  return id === undefined ? null : id.startsWith('"') ? id.slice(1, -1) : Number(id)
}

const parsed = (line: string): unknown => {
  try {
    return JSON.parse(line)
  } catch {
    return undefined
  }
}

/**
 * Messages as lines. The SDK's own transport hangs up on a line over its limit and ignores one that it cannot parse,
 * which leaves the client waiting; this one answers both with an error and carries on.
 */
export class StdioTransport implements Transport {
  onmessage?: (message: JSONRPCMessage) => void
  onclose?: () => void

  /** Whether a second request came before the first reply, as when a script is piped in. */
  isScripted = false
  private hasReplied = false
  private readonly unanswered = new Set<unknown>()
  private pieces: Array<Buffer> = []
  private bytes = 0
  private afterReply = () => {}

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    private readonly observer: {
      readonly onFirstReply: () => void
      readonly onMessage: (message: JSONRPCMessage) => void
    }
  ) {}

  async start(): Promise<void> {
    this.input.on("data", this.receive).on("end", () => this.endLine())
  }

  async close(): Promise<void> {
    this.input.off("data", this.receive)
    this.onclose?.()
  }

  async send(message: JSONRPCMessage): Promise<void> {
    await this.write(message)
    if ("method" in message) return
    this.unanswered.delete(message.id)
    if (!this.hasReplied) this.observer.onFirstReply()
    this.hasReplied = true
    this.afterReply()
  }

  /** Resolves once every request has been answered or cancelled. */
  answered(): Promise<void> {
    return new Promise((resolve) => {
      this.afterReply = () => void (this.unanswered.size === 0 && resolve())
      this.afterReply()
    })
  }

  private write(message: object): Promise<unknown> {
    return new Promise((resolve) => this.output.write(`${JSON.stringify(message)}\n`, resolve))
  }

  private readonly receive = (chunk: Buffer): void => {
    let start = 0
    for (let end = chunk.indexOf(10); end !== -1; start = end + 1, end = chunk.indexOf(10, start)) {
      this.keep(chunk.subarray(start, end))
      this.endLine()
    }
    this.keep(chunk.subarray(start))
  }

  private keep(piece: Buffer): void {
    if (piece.length === 0) return
    this.bytes += piece.length
    this.pieces.push(piece)
    if (this.bytes > MAX_MESSAGE_BYTES) this.pieces.splice(2, this.pieces.length - 4)
  }

  private endLine(): void {
    const isTooLarge = this.bytes > MAX_MESSAGE_BYTES
    const line = Buffer.concat(this.pieces).toString("utf8").trim()
    this.pieces = []
    this.bytes = 0
    if (line === "") return
    const refuse = (code: ProtocolErrorCode, message: string) => {
      const id = idIn(line.slice(0, EDGE_BYTES), line.slice(-EDGE_BYTES))
      void this.write({ jsonrpc: "2.0", id, error: { code, message } })
    }
    if (isTooLarge) {
      const advice = "Put the data in a file, and pass its path."
      return refuse(ProtocolErrorCode.InvalidRequest, `The message is over ${MAX_MESSAGE_BYTES >> 20} MiB. ${advice}`)
    }
    const json = parsed(line)
    if (json === undefined) return refuse(ProtocolErrorCode.ParseError, "The line is not JSON.")
    const message = messageIn(json)
    if (message !== undefined) return this.deliver(message)
    if (hasBadParams(json)) return refuse(ProtocolErrorCode.InvalidParams, BAD_PARAMS)
    refuse(ProtocolErrorCode.InvalidRequest, "The line is not a JSON-RPC 2.0 message.")
  }

  private deliver(message: JSONRPCMessage): void {
    // A request to listen is answered only when it ends.
    if ("method" in message && "id" in message && message.method !== "subscriptions/listen") {
      this.isScripted ||= !this.hasReplied && this.unanswered.size > 0
      this.unanswered.add(message.id)
    } else if ("method" in message && message.method === "notifications/cancelled") {
      this.unanswered.delete(message.params?.requestId)
    }
    this.observer.onMessage(message)
    this.onmessage?.(message)
  }
}
