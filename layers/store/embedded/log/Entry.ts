import { crc32, deflateSync, inflateSync } from "node:zlib"
import type { SourceRecord } from "../../../../schemas/source.js"
import { unstoppably } from "./stopGuard.js"

/** Compressed text, and its length in bytes when unpacked. */
export interface Block {
  readonly size: number
  readonly bytes: Uint8Array
}

// The copy drops the larger buffer that zlib's result is a view of, which a message to a worker would carry along.
export const pack = (text: Uint8Array): Block => ({
  size: text.length,
  bytes: new Uint8Array(unstoppably(() => deflateSync(text, { level: 1, chunkSize: 1024 + (text.length >> 3) })))
})

export const unpack = ({ size, bytes }: Block): Buffer =>
  unstoppably(() => inflateSync(bytes, { chunkSize: size + 64 }))

/**
 * A change that users made, as lines. They `state` and `unstate` quads of their own, `hide` a source's triple by
 * deleting it until a load `reveal`s it, and `create` and `drop` named graphs.
 */
export interface Edit {
  readonly kind: "state" | "unstate" | "hide" | "reveal" | "create" | "drop"
  readonly block: Block
}

export interface PartEntry {
  readonly kind: "part"
  readonly source: string
  readonly key: string
  readonly digest: string
  readonly block: Block
  readonly attachment?: Block | undefined
}

/** One step of a commit. */
export type Entry =
  | Edit
  | PartEntry
  | { readonly kind: "removePart"; readonly source: string; readonly key: string }
  | { readonly kind: "source"; readonly record: SourceRecord }
  | { readonly kind: "removeSource"; readonly source: string }

/** The stored bytes are not what was written. */
export class Damage extends Error {}

const BLOCK_FIELDS = ["block", "attachment"] as const
type Blocks<Form> = Partial<Record<(typeof BLOCK_FIELDS)[number], Form | undefined>>
const PREFIX_BYTES = 8

/** A stored value: a CRC-32 of the rest, the length of a JSON header, the header, and the blocks that it lists. */
export const encode = (fields: object): Buffer => {
  const value: Blocks<Block> = fields
  const lengths: Blocks<readonly [size: number, length: number]> = {}
  const blocks = BLOCK_FIELDS.flatMap((field) => {
    const block = value[field]
    if (block === undefined) return []
    lengths[field] = [block.size, block.bytes.length]
    return [block.bytes]
  })
  const header = Buffer.from(JSON.stringify({ ...value, ...lengths }))
  const stored = Buffer.concat([Buffer.alloc(PREFIX_BYTES), header, ...blocks])
  stored.writeUInt32LE(header.length, 4)
  stored.writeUInt32LE(crc32(stored.subarray(4)), 0)
  return stored
}

/** The checksum proves that `encode` wrote it, so the header is trusted. */
export const decode = <Value>(stored: Buffer): Value => {
  if (stored.length < PREFIX_BYTES || stored.readUInt32LE(0) !== crc32(stored.subarray(4))) {
    throw new Damage("a record does not match its checksum")
  }
  let at = PREFIX_BYTES + stored.readUInt32LE(4)
  const header = JSON.parse(stored.toString("utf8", PREFIX_BYTES, at))
  for (const field of BLOCK_FIELDS) {
    if (header[field] === undefined) continue
    const [size, length] = header[field]
    header[field] = { size, bytes: new Uint8Array(stored.subarray(at, (at += length))) }
  }
  return header
}
