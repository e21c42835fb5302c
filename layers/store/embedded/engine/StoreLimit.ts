import { inGiB, MAX_ENGINE_BYTES, MAX_QUADS } from "../../limits.js"
import { engineBytes } from "./oxigraph.js"

/** The store would grow past a limit, which the message names. */
export class Refusal extends Error {}

export const checkLimits = (quads: number): void => {
  if (quads > MAX_QUADS) throw new Refusal(`${MAX_QUADS.toLocaleString("en")} quads`)
  if (engineBytes() > MAX_ENGINE_BYTES) throw new Refusal(`${inGiB(MAX_ENGINE_BYTES)} of memory`)
}
