import { ProtocolError, ProtocolErrorCode } from "@modelcontextprotocol/server"
import type { Handlers } from "./handlers.js"

/** The resources that a `subscriptions/listen` request names; none for any other message. */
export const listenedTo = (message: unknown): ReadonlyArray<string> => {
  const { method, params } = Object(message) as {
    method?: unknown
    params?: { notifications?: { resourceSubscriptions?: unknown } }
  }
  const uris = method === "subscriptions/listen" ? params?.notifications?.resourceSubscriptions : undefined
  return Array.isArray(uris) ? uris.filter((uri) => typeof uri === "string") : []
}

/** Who wants to hear of which resources. The store is watched while anyone does. */
export class Subscriptions {
  readonly #uris = new Map<unknown, ReadonlyArray<string>>()
  #watching: AbortController | undefined

  constructor(
    private readonly handlers: () => Promise<Pick<Handlers, "watchResources">>,
    private readonly notify: (uri: string) => void,
    private readonly limit = Infinity
  ) {}

  async add(key: unknown, uris: ReadonlyArray<string>): Promise<void> {
    if (uris.length === 0) return
    if (this.#uris.size >= this.limit && !this.#uris.has(key))
      throw new ProtocolError(ProtocolErrorCode.InvalidRequest, `A client may have ${this.limit} subscriptions.`)
    this.#uris.set(key, uris)
    if (this.#watching !== undefined) return
    const { signal } = (this.#watching = new AbortController())
    const { watchResources } = await this.handlers()
    if (!signal.aborted) watchResources(() => new Set([...this.#uris.values()].flat()), this.notify, signal)
  }

  remove(key: unknown): void {
    if (this.#uris.delete(key) && this.#uris.size === 0) this.clear()
  }

  clear(): void {
    this.#uris.clear()
    this.#watching?.abort()
    this.#watching = undefined
  }
}
