import * as Effect from "effect/Effect"
import type { Part } from "../../../schemas/source.js"
import { digest } from "../../files/digest.js"
import type { Writer } from "../../sources/Provider.js"
import type { LazyPart } from "../graph/LazyPart.js"
import type { State } from "./state.js"

export type PartWriter = Pick<Writer, "held" | "put" | "remove">

const CHARACTERS_PER_PUT = 2 ** 19

/** Collects a root's parts, writes those that the store lacks in batches, and at the end removes all others. */
export class PartBuffer {
  readonly #kept = new Set<string>()
  readonly #http = { routes: new Array<string>(), requests: new Array<string>(), projects: new Array<string>() }
  #batch: Array<Part> = []
  #characters = 0

  constructor(private readonly writer: PartWriter) {}

  get isFull(): boolean {
    return this.#characters >= CHARACTERS_PER_PUT
  }

  /** What the links from requests to routes depend on; none for a root with neither. */
  get http(): State["http"] {
    const { projects, requests, routes } = this.#http
    // Which project a file is in decides which routes its test clients reach.
    const digestOf = (own: ReadonlyArray<string>) =>
      own.length === 0 ? undefined : digest([...own, ...projects].sort().join())
    return routes.length + requests.length === 0
      ? undefined
      : { routes: digestOf(routes), requests: digestOf(requests) }
  }

  /** Keeps a part that was written some other way. */
  keep(key: string): void {
    this.#kept.add(key)
  }

  add({ release, triples, ...part }: LazyPart): void {
    this.keep(part.key)
    const kind = part.key.slice(0, part.key.indexOf(":"))
    if (kind === "routes" || kind === "requests" || kind === "projects") this.#http[kind].push(part.digest)
    if (this.writer.held.get(part.key) !== part.digest) {
      this.#batch.push({ ...part, triples: triples() })
      this.#characters += this.#batch.at(-1)!.triples.length
    }
    release()
  }

  readonly flush = Effect.suspend(() => {
    this.#characters = 0
    return this.writer.put(this.#batch.splice(0))
  })

  readonly finish = Effect.zipRight(
    this.flush,
    Effect.suspend(() => this.writer.remove([...this.writer.held.keys()].filter((key) => !this.#kept.has(key))))
  )
}
