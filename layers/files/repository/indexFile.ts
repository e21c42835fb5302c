import { existsSync, readFileSync, statSync } from "node:fs"
import { join } from "node:path"
import { ID_BYTES, readOffset } from "./objects/Pack.js"
import type { Repository } from "./Repository.js"
import { filesOf, Mode, nameOf, type Version } from "../../git/repository/trees.js"

/** A file that git tracks. */
export interface Staged extends Version {
  /** A file with this size and these times still has the content `id`. */
  readonly stamp?: string | undefined
  /** Outside a sparse checkout, or assumed unchanged: what is on disk does not count. */
  readonly isSkipped?: boolean
}

const FIXED_BYTES = 62
const ASSUME_UNCHANGED = 0x8000
const HAS_MORE_FLAGS = 0x4000
const CONFLICT_STAGE = 0x3000
const SKIP_WORK_TREE = 0x4000
const BILLION = 1_000_000_000n

export const stampOf = (stats: { size: bigint; mtimeNs: bigint; ctimeNs: bigint }): string =>
  `${stats.size % 2n ** 32n} ${stats.mtimeNs} ${stats.ctimeNs}`

/**
 * Reads the index in versions 2 to 4, or gives `undefined` where it is missing or split. isomorphic-git reads neither
 * version 4 nor sparse checkouts, and its status writes the index.
 */
export const readIndex = ({ gitDir, objects }: Repository): ReadonlyArray<Staged> | undefined => {
  const file = join(gitDir, "index")
  if (!existsSync(file)) return undefined
  const writtenAt = statSync(file, { bigint: true }).mtimeNs
  const index = readFileSync(file)
  const version = index.length < 12 || index.toString("latin1", 0, 4) !== "DIRC" ? 0 : index.readUInt32BE(4)
  if (version < 2 || version > 4) throw new Error(`${file} is damaged, or is in an unknown format.`)
  const timeAt = (at: number) => BigInt(index.readUInt32BE(at)) * BILLION + BigInt(index.readUInt32BE(at + 4))

  const staged: Array<Staged> = []
  let name: Buffer = Buffer.alloc(0)
  let at = 12
  for (let left = index.readUInt32BE(8); left > 0; left--) {
    const start = at
    const flags = index.readUInt16BE(start + FIXED_BYTES - 2)
    const moreFlags = flags & HAS_MORE_FLAGS ? index.readUInt16BE(start + FIXED_BYTES) : 0
    at += FIXED_BYTES + (flags & HAS_MORE_FLAGS ? 2 : 0)
    if (version === 4) {
      // A name is the one before it, less some bytes, and then some more.
      const dropped = readOffset(index, at)
      at = index.indexOf(0, dropped.end) + 1
      name = Buffer.concat([name.subarray(0, name.length - dropped.value), index.subarray(dropped.end, at - 1)])
    } else {
      name = index.subarray(at, index.indexOf(0, at))
      at = start + ((at + name.length - start + 8) & ~7)
    }
    const path = nameOf(name)
    const id = index.toString("hex", start + 40, start + 40 + ID_BYTES)
    const mode = index.readUInt32BE(start + 24)
    const stats = { size: BigInt(index.readUInt32BE(start + 36)), ctimeNs: timeAt(start), mtimeNs: timeAt(start + 8) }
    // A file saved in the same instant as the index may have changed again without a trace.
    const isTrusted = stats.mtimeNs < writtenAt && (flags & CONFLICT_STAGE) === 0
    const isSkipped = (flags & ASSUME_UNCHANGED) !== 0 || (moreFlags & SKIP_WORK_TREE) !== 0
    if (mode !== Mode.folder) staged.push({ path, id, mode, isSkipped, stamp: isTrusted ? stampOf(stats) : undefined })
    else for (const inner of filesOf(objects, id)) staged.push({ ...inner, path: path + inner.path, isSkipped })
  }
  for (; at + 8 <= index.length - ID_BYTES; at += 8 + index.readUInt32BE(at + 4)) {
    if (index.toString("latin1", at, at + 4) === "link") return undefined
  }
  return staged
}
