// Reads git's index, which lists the tracked files: versions 2 to 4, whole, split or sparse. See gitformat-index(5).

import { type BigIntStats, readFileSync, statSync } from "node:fs"
import { join } from "node:path"
import type { Location } from "./location.js"
import type { ObjectDatabase } from "./objects/ObjectDatabase.js"
import { readOffset } from "./objects/Pack.js"
import { filesOf, nameOf, type Version } from "./trees.js"

const STAT_BYTES = 40
const ASSUME_UNCHANGED = 0x8000
const HAS_MORE_FLAGS = 0x4000
const CONFLICT_STAGE = 0x3000
const SKIP_WORK_TREE = 0x4000
const BILLION = 1_000_000_000n

interface IndexFile {
  readonly bytes: Buffer
  readonly idBytes: number
  readonly writtenAt: bigint
}

/** A tracked file, a submodule, or in a sparse index a whole folder, whose path ends in a slash. */
export interface IndexEntry extends Version {
  readonly isAssumedUnchanged: boolean
  /** As a file outside a sparse checkout does. */
  readonly skipsWorkTree: boolean
  /** Whether a file's size and times prove that it still has the content `id`. */
  readonly matches: (stats: BigIntStats) => boolean
}

/** Reads each field when it is asked for, since most callers want only the path. */
class StoredEntry implements IndexEntry {
  constructor(
    readonly path: string,
    private readonly file: IndexFile,
    private readonly start: number
  ) {}

  get id(): string {
    return this.file.bytes.toString("hex", this.start + STAT_BYTES, this.start + STAT_BYTES + this.file.idBytes)
  }

  get mode(): number {
    return this.file.bytes.readUInt32BE(this.start + 24)
  }

  get isAssumedUnchanged(): boolean {
    return (this.#flags(0) & ASSUME_UNCHANGED) !== 0
  }

  get skipsWorkTree(): boolean {
    return (this.#flags(0) & HAS_MORE_FLAGS) !== 0 && (this.#flags(1) & SKIP_WORK_TREE) !== 0
  }

  matches(stats: BigIntStats): boolean {
    const number = (at: number) => BigInt(this.file.bytes.readUInt32BE(this.start + at))
    const time = (at: number) => number(at) * BILLION + number(at + 4)
    return (
      (this.#flags(0) & CONFLICT_STAGE) === 0 &&
      // A file saved in the same instant as the index may have changed again without a trace.
      stats.mtimeNs < this.file.writtenAt &&
      stats.ctimeNs === time(0) &&
      stats.mtimeNs === time(8) &&
      stats.size % 2n ** 32n === number(36)
    )
  }

  withPath(path: string): StoredEntry {
    return new StoredEntry(path, this.file, this.start)
  }

  #flags(word: number): number {
    return this.file.bytes.readUInt16BE(this.start + STAT_BYTES + this.file.idBytes + word * 2)
  }
}

const entriesIn = (file: IndexFile): { readonly entries: Array<StoredEntry>; readonly end: number } => {
  const { bytes, idBytes } = file
  const version = bytes.toString("latin1", 0, 4) === "DIRC" ? bytes.readUInt32BE(4) : 0
  if (version < 2 || version > 4) throw new RangeError()
  const entries: Array<StoredEntry> = []
  let name: Buffer = Buffer.alloc(0)
  let at = 12
  for (let left = bytes.readUInt32BE(8); left > 0; left--) {
    const start = at
    at += STAT_BYTES + idBytes
    at += bytes.readUInt16BE(at) & HAS_MORE_FLAGS ? 4 : 2
    // In version 4, a name is the one before it, less some bytes, and then some more.
    const dropped = version === 4 ? readOffset(bytes, at) : undefined
    const end = bytes.indexOf(0, dropped?.end ?? at)
    if (end < 0) throw new RangeError()
    const rest = bytes.subarray(dropped?.end ?? at, end)
    name = dropped ? Buffer.concat([name.subarray(0, name.length - dropped.value), rest]) : rest
    at = dropped ? end + 1 : start + ((end - start + 8) & ~7)
    entries.push(new StoredEntry(nameOf(name), file, start))
  }
  return { entries, end: at }
}

const extensionIn = ({ bytes, idBytes }: IndexFile, start: number, signature: string): Buffer | undefined => {
  for (let at = start; at + 8 <= bytes.length - idBytes; at += 8 + bytes.readUInt32BE(at + 4)) {
    if (bytes.toString("latin1", at, at + 4) === signature)
      return bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at + 4))
  }
  return undefined
}

/** The positions below `limit` that an EWAH bitmap sets. Each run of equal words is followed by some literal ones. */
const readBitmap = (
  bytes: Buffer,
  start: number,
  limit: number
): { readonly set: Array<number>; readonly end: number } => {
  const end = start + 8 + bytes.readUInt32BE(start + 4) * 8
  const set: Array<number> = []
  for (let at = start + 8, position = 0; at < end;) {
    const marker = bytes.readBigUInt64BE(at)
    const runEnd = position + Number((marker >> 1n) & 0xffff_ffffn) * 64
    if (marker & 1n) while (position < Math.min(runEnd, limit)) set.push(position++)
    position = runEnd
    at += 8
    for (let literals = Number(marker >> 33n); literals > 0; literals--, at += 8, position += 64) {
      const word = bytes.readBigUInt64BE(at)
      for (let bit = 0; bit < 64 && position + bit < limit; bit++)
        if ((word >> BigInt(bit)) & 1n) set.push(position + bit)
    }
  }
  return { set, end: end + 4 }
}

/** A split index holds only its differences from a shared one: replacements, which have no names, then additions. */
const merged = (shared: Array<StoredEntry>, own: ReadonlyArray<StoredEntry>, bitmaps: Buffer): Array<StoredEntry> => {
  if (bitmaps.length === 0) return [...shared, ...own]
  const deleted = readBitmap(bitmaps, 0, shared.length)
  const replaced = readBitmap(bitmaps, deleted.end, shared.length).set
  replaced.forEach((position, index) => (shared[position] = own[index]!.withPath(shared[position]!.path)))
  const gone = new Set(deleted.set)
  return [...shared.filter((_, position) => !gone.has(position)), ...own.slice(replaced.length)]
}

export const indexPathOf = ({ gitDir }: Location): string => join(gitDir, "index")

/** A path in conflict has an entry for each side. A repository with no index tracks nothing. Throws if it is damaged. */
export const readIndex = (location: Location, idBytes: number): ReadonlyArray<IndexEntry> => {
  const path = indexPathOf(location)
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
  if (!stats?.isFile()) return []
  const fileAt = (path: string): IndexFile => ({ bytes: readFileSync(path), idBytes, writtenAt: stats.mtimeNs })
  const file = fileAt(path)
  try {
    const { end, entries } = entriesIn(file)
    const link = extensionIn(file, end, "link")
    if (link === undefined || link.subarray(0, idBytes).every((byte) => byte === 0)) return entries
    const shared = fileAt(join(location.gitDir, `sharedindex.${link.toString("hex", 0, idBytes)}`))
    return merged(entriesIn(shared).entries, entries, link.subarray(idBytes))
  } catch (cause) {
    throw new Error(`${path} is damaged, or is in an unknown format. Remove it and run "git reset".`, { cause })
  }
}

/** The files that a folder of a sparse index stands for. */
export const expandFolder = (objects: ObjectDatabase, folder: IndexEntry): ReadonlyArray<IndexEntry> =>
  filesOf(objects, folder.id).map((file) => ({
    ...file,
    path: folder.path + file.path,
    isAssumedUnchanged: false,
    skipsWorkTree: true,
    matches: () => false
  }))
