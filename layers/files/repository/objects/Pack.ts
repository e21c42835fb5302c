import { closeSync, fstatSync, openSync, readSync } from "node:fs"
import { inflateSync } from "node:zlib"

const INDEX_SIGNATURE = "ff744f6300000002"
const NAMES_START = 8 + 256 * 4
const OFFSET_DELTA = 6
const REFERENCE_DELTA = 7
/** Enough for an entry's header, and for the whole of most deltas. */
const FIRST_READ = 512

/** How one object is stored: whole, or as a delta against the entry at `base`. */
export interface Entry {
  readonly offset: number
  readonly type: number
  readonly base: number | undefined
  /** Of the object or the delta, once inflated. */
  readonly size: number
  readonly dataOffset: number
  readonly firstBytes: Buffer
}

/** The ids that share a first byte, in order, and where each is in the pack. */
interface Bucket {
  readonly ids: Buffer
  readonly offsets: Buffer
}

const readAt = (descriptor: number, position: number, length: number): Buffer => {
  const buffer = Buffer.allocUnsafe(length)
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position))
}

/** Git's second kind of variable-length number, in which no value has two spellings. */
export const readOffset = (bytes: Buffer, start: number): { readonly value: number; readonly end: number } => {
  let end = start
  let byte = bytes.readUInt8(end++)
  let value = byte & 0x7f
  while (byte & 0x80) {
    byte = bytes.readUInt8(end++)
    value = (value + 1) * 128 + (byte & 0x7f)
  }
  return { value, end }
}

/** A pack file and its index, read piece by piece, so that their size costs neither time nor memory. */
export class Pack {
  readonly #index: number
  readonly #data: number
  readonly #dataSize: number
  readonly #header: Buffer
  readonly #buckets: Array<Bucket | undefined> = []

  /** `path` has no extension. */
  constructor(
    readonly path: string,
    private readonly idBytes: number
  ) {
    this.#index = openSync(`${path}.idx`, "r")
    try {
      this.#header = readAt(this.#index, 0, NAMES_START)
      if (this.#header.length < NAMES_START || this.#header.toString("hex", 0, 8) !== INDEX_SIGNATURE) {
        throw new Error(
          `${path}.idx is damaged, or is not a version 2 pack index. Run "git fsck" and "git repack -ad".`
        )
      }
      this.#data = openSync(`${path}.pack`, "r")
    } catch (thrown) {
      closeSync(this.#index)
      throw thrown
    }
    this.#dataSize = fstatSync(this.#data).size
  }

  close(): void {
    closeSync(this.#index)
    closeSync(this.#data)
  }

  offsetOf(id: Buffer): number | undefined {
    const { ids, offsets } = this.#bucket(id[0]!)
    let low = 0
    let high = ids.length / this.idBytes
    while (low < high) {
      const middle = (low + high) >>> 1
      const start = middle * this.idBytes
      const order = id.readUInt32BE(0) - ids.readUInt32BE(start) || id.compare(ids, start, start + this.idBytes)
      if (order === 0) return this.#widen(offsets.readUInt32BE(middle * 4))
      if (order < 0) high = middle
      else low = middle + 1
    }
    return undefined
  }

  idsStartingWith(prefix: string): ReadonlyArray<string> {
    const { ids } = this.#bucket(Number.parseInt(prefix.slice(0, 2), 16))
    return (ids.toString("hex").match(new RegExp(`.{${this.idBytes * 2}}`, "g")) ?? []).filter((id) =>
      id.startsWith(prefix)
    )
  }

  entryAt(offset: number): Entry {
    if (offset < 12 || offset >= this.#dataSize) throw new Error("it lies outside its pack")
    const bytes = readAt(this.#data, offset, FIRST_READ)
    let at = 0
    let byte = bytes.readUInt8(at++)
    const type = (byte >> 4) & 7
    let size = byte & 0x0f
    for (let scale = 16; byte & 0x80; scale *= 128) {
      byte = bytes.readUInt8(at++)
      size += (byte & 0x7f) * scale
    }
    let base: number | undefined
    if (type === OFFSET_DELTA) {
      const distance = readOffset(bytes, at)
      base = offset - distance.value
      at = distance.end
    } else if (type === REFERENCE_DELTA) {
      base = this.offsetOf(bytes.subarray(at, (at += this.idBytes)))
      if (base === undefined) throw new Error("its base is not in its pack")
    }
    return { offset, type, base, size, dataOffset: offset + at, firstBytes: bytes.subarray(at) }
  }

  inflate({ dataOffset, firstBytes, size }: Entry): Buffer {
    const remaining = this.#dataSize - dataOffset
    // A pack does not say where an entry ends. Deflating seldom makes data larger, so the first guess nearly always holds.
    for (let length = size + 64; ; length *= 2) {
      const deflated =
        length <= firstBytes.length ? firstBytes : readAt(this.#data, dataOffset, Math.min(length, remaining))
      try {
        const inflated = inflateSync(deflated, { chunkSize: Math.max(64, size + 1), maxOutputLength: size + 1 })
        if (inflated.length !== size) throw new Error("its size is not the stated one")
        return inflated
      } catch (thrown) {
        const isCutShort = thrown instanceof Error && "code" in thrown && thrown.code === "Z_BUF_ERROR"
        if (!isCutShort || length >= remaining) throw thrown
      }
    }
  }

  #countUpTo(firstByte: number): number {
    return firstByte < 0 ? 0 : this.#header.readUInt32BE(8 + firstByte * 4)
  }

  #bucket(firstByte: number): Bucket {
    const first = this.#countUpTo(firstByte - 1)
    const count = this.#countUpTo(firstByte) - first
    return (this.#buckets[firstByte] ??= {
      ids: readAt(this.#index, NAMES_START + first * this.idBytes, count * this.idBytes),
      offsets: readAt(this.#index, NAMES_START + this.#countUpTo(255) * (this.idBytes + 4) + first * 4, count * 4)
    })
  }

  /** An offset past 2 GiB is a position in a second table. */
  #widen(offset: number): number {
    if (offset < 2 ** 31) return offset
    const table = NAMES_START + this.#countUpTo(255) * (this.idBytes + 8)
    return Number(readAt(this.#index, table + (offset - 2 ** 31) * 8, 8).readBigUInt64BE())
  }
}
