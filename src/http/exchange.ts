import type { IncomingMessage, ServerResponse } from "node:http"
import { MAX_MESSAGE_BYTES } from "../mcp/server.js"

/** One request and its response. */
export interface Exchange {
  readonly request: IncomingMessage
  readonly response: ServerResponse
  readonly url: URL
  /** Aborts when the connection drops before the response is complete. */
  readonly signal: AbortSignal
}

export type Route = (exchange: Exchange) => Promise<unknown>

/** Ends a request with a status and a plain reason. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    reason: string,
    readonly headers: Readonly<Record<string, string>> = {}
  ) {
    super(reason)
  }
}

export const send = (
  response: ServerResponse,
  status: number,
  type: string,
  body: string | Buffer,
  headers: Readonly<Record<string, string>> = {}
): void => {
  response.writeHead(status, { "content-type": type, "content-length": Buffer.byteLength(body), ...headers }).end(body)
}

export const allow = ({ request }: Exchange, ...methods: ReadonlyArray<string>): void => {
  if (!methods.includes(request.method ?? ""))
    throw new Refusal(405, `Use ${methods.join(" or ")}.`, { allow: methods.join(", ") })
}

export const mediaTypeOf = (request: IncomingMessage): string =>
  (request.headers["content-type"] ?? "").split(";")[0]!.trim().toLowerCase()

const tooLarge = () =>
  new Refusal(
    413,
    `The body is over the limit of ${MAX_MESSAGE_BYTES >> 20} MiB. Put the data in a file, and load that.`
  )

export const bodyOf = ({ request }: Exchange): Promise<string> =>
  new Promise((resolve, reject) => {
    if (Number(request.headers["content-length"]) > MAX_MESSAGE_BYTES) return reject(tooLarge())
    const charset = /charset="?([\w-]+)/i.exec(request.headers["content-type"] ?? "")?.[1] ?? "utf-8"
    if (!/^(utf-?8|us-ascii)$/i.test(charset)) return reject(new Refusal(415, "The body must be UTF-8."))
    const chunks: Array<Buffer> = []
    let bytes = 0
    request.on("data", (chunk: Buffer) =>
      (bytes += chunk.length) > MAX_MESSAGE_BYTES ? (chunks.splice(0), reject(tooLarge())) : chunks.push(chunk)
    )
    request.on("end", () => resolve(Buffer.concat(chunks).toString()))
    request.on("error", () => reject(new Refusal(400, "The body was cut short.")))
  })

export const jsonOf = async (exchange: Exchange): Promise<unknown> => {
  const body = await bodyOf(exchange)
  try {
    return JSON.parse(body)
  } catch {
    throw new Refusal(400, "The body is not JSON.")
  }
}

/** The offer that an `Accept` header likes best. The earlier offer wins a tie. */
export const negotiate = <Name>(
  accept: string | undefined,
  offers: ReadonlyArray<readonly [Name, string]>
): readonly [Name, string] | undefined => {
  const ranges = (accept?.trim() || "*/*")
    .toLowerCase()
    .split(",")
    .map((range) => ({
      type: range.split(";")[0]!.trim(),
      quality: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1)
    }))
  const score = (type: string): number => {
    const patterns = [type, type.replace(/\/.*/, "/*"), "*/*"]
    const found = patterns.map((pattern) => ranges.find((range) => range.type === pattern))
    const generality = found.findIndex(Boolean)
    return found[generality]?.quality ? found[generality].quality - generality / 1e6 : 0
  }
  return offers.filter(([, type]) => score(type) > 0).sort(([, a], [, b]) => score(b) - score(a))[0]
}
