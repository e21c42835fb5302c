const readSize = (delta: Buffer, start: number): { readonly size: number; readonly end: number } => {
  let size = 0
  for (let at = start, scale = 1; ; scale *= 128) {
    const byte = delta.readUInt8(at++)
    size += (byte & 0x7f) * scale
    if (byte < 0x80) return { size, end: at }
  }
}

/** The size of the object that `delta` builds, and where its instructions begin. */
export const deltaTarget = (delta: Buffer) => readSize(delta, readSize(delta, 0).end)

/** Runs a pack's delta: a list of ranges to copy from `base` and bytes to insert. */
export const applyDelta = (base: Buffer, delta: Buffer): Buffer => {
  const { size, end } = deltaTarget(delta)
  const target = Buffer.allocUnsafe(size)
  let written = 0
  for (let at = end; at < delta.length;) {
    const instruction = delta[at++]!
    if (instruction < 0x80) {
      written += delta.copy(target, written, at, (at += instruction))
      continue
    }
    let start = 0
    let length = 0
    for (let byte = 0; byte < 4; byte++) if (instruction & (1 << byte)) start += delta[at++]! * 256 ** byte
    for (let byte = 0; byte < 3; byte++) if (instruction & (16 << byte)) length += delta[at++]! * 256 ** byte
    written += base.copy(target, written, start, start + (length || 0x10000))
  }
  if (written !== size) throw new Error("its delta does not fit its base")
  return target
}
