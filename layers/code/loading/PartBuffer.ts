import * as Effect from "effect/Effect"
import type { Part } from "../../../schemas/source.js"
import type { Writer } from "../../sources/Provider.js"
import type { LazyPart } from "../graph/LazyPart.js"

export type PartWriter = Pick<Writer, "held" | "put" | "remove">

const CHARACTERS_PER_PUT = 2 ** 19

/** Collects a root's parts, writes those that the store lacks in batches, and at the end removes all others. */
export class PartBuffer {
  readonly #kept = new Set<string>()
  #batch: Array<Part> = []
  #characters = 0

  constructor(private readonly writer: PartWriter) {}

  get isFull(): boolean {
    return this.#characters >= CHARACTERS_PER_PUT
  }

  /** Keeps a part that was written some other way. */
  keep(key: string): void {
    this.#kept.add(key)
  }

  add({ release, triples, ...part }: LazyPart): void {
    this.keep(part.key)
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
