import type { Part } from "../../../schemas/source.js"
import type { Triples } from "../../../schemas/Triples.js"
import { digest } from "../../files/digest.js"

/** A part whose triples are dropped once the store has them, and made again if it ever lacks them. */
export interface LazyPart extends Omit<Part, "triples"> {
  readonly triples: () => string
  readonly release: () => void
}

export const lazyPart = (key: string, made: Triples, again: () => Triples, exclusive: boolean): LazyPart => {
  let triples: string | undefined = made.toString()
  return {
    key,
    digest: digest(triples),
    exclusive,
    triples: () => triples ?? again().toString(),
    release: () => void (triples = undefined)
  }
}
