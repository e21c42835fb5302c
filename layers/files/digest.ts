import { createHash } from "node:crypto"

/** A short fingerprint, to tell whether content has changed. */
export const digest = (...pieces: ReadonlyArray<string | Uint8Array>): string => {
  const hash = createHash("sha1")
  for (const piece of pieces) hash.update(piece).update("\0")
  return hash.digest("base64url")
}
