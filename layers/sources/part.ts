import type { Part } from "../../schemas/source.js"
import type { Triples } from "../../schemas/Triples.js"
import { digest } from "../files/digest.js"

/** A part whose digest is that of its triples. */
export const part = (key: string, written: Triples | string, options?: Pick<Part, "exclusive">): Part => {
  const triples = written.toString()
  return { key, digest: digest(triples), triples, ...options }
}
