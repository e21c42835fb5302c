/** A file as git compares it: for each hash of a line, how many bytes have it. Pairs of numbers, in order of hash. */
export type Fingerprint = Uint32Array

const HASHES = 107_927
const MAX_SPAN = 64
const BINARY_SAMPLE = 8000
const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d

/** The hash is git's own, collisions included, so that scores near the threshold fall on the same side. */
export const fingerprintOf = (content: Buffer): Fingerprint => {
  const isText = !content.subarray(0, BINARY_SAMPLE).includes(0)
  const bytesByHash = new Map<number, number>()
  let low = 0
  let high = 0
  let span = 0
  for (let at = 0; at < content.length; at++) {
    const byte = content[at]!
    if (isText && byte === CARRIAGE_RETURN && content[at + 1] === LINE_FEED) continue
    const carried = low >>> 25
    low = (((low << 7) ^ (high >>> 25)) + byte) | 0
    high = (high << 7) ^ carried
    if (++span < MAX_SPAN && byte !== LINE_FEED && at + 1 < content.length) continue
    const hash = ((low + Math.imul(high, 0x61)) >>> 0) % HASHES
    bytesByHash.set(hash, (bytesByHash.get(hash) ?? 0) + span)
    low = high = span = 0
  }
  const fingerprint = new Uint32Array(bytesByHash.size * 2)
  Uint32Array.from(bytesByHash.keys())
    .sort()
    .forEach((hash, index) => {
      fingerprint[index * 2] = hash
      fingerprint[index * 2 + 1] = bytesByHash.get(hash)!
    })
  return fingerprint
}

/** How many bytes the two files have in common. */
export const sharedBytes = (left: Fingerprint, right: Fingerprint): number => {
  let shared = 0
  for (let l = 0, r = 0; l < left.length && r < right.length;) {
    const order = left[l]! - right[r]!
    if (order === 0) shared += Math.min(left[l + 1]!, right[r + 1]!)
    if (order <= 0) l += 2
    if (order >= 0) r += 2
  }
  return shared
}
