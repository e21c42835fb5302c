import { inGiB, MAX_ENGINE_BYTES, MAX_QUADS } from "../../limits.js"
import { engineBytes } from "./oxigraph.js"

/** The store would grow past a limit, which the message names. */
export class StoreLimit extends Error {}

export const checkLimits = (quads: number): void => {
  if (quads > MAX_QUADS) throw new StoreLimit(`${MAX_QUADS.toLocaleString("en")} quads`)
  if (engineBytes() > MAX_ENGINE_BYTES) throw new StoreLimit(`${inGiB(MAX_ENGINE_BYTES)} of memory`)
}
