import { closeSync, fstatSync, openSync, readSync } from "node:fs"
import { Damage } from "./Entry.js"

// The layout of MDB_page, MDB_meta and MDB_node in LMDB's mdb.c, on 64-bit little-endian machines.
const PAGE = { flags: 18, lower: 20, header: 24 }
const META = {
  magic: 24,
  version: 28,
  pageSize: 48,
  freeRoot: 88,
  mainRoot: 136,
  last: 144,
  transaction: 152,
  end: 168
}
const NODE = { flags: 4, keySize: 6, header: 8 }
const [BRANCH, LEAF, OVERFLOW, IS_META] = [1, 2, 4, 8]
const MAGIC = 0xbeefc0de
const DATA_VERSION = 2
const MAX_PAGE_SIZE = 65536
const NO_PAGE = 2 ** 64

const u64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at))

const read = (file: number, position: number, length: number): Buffer => {
  const bytes = Buffer.allocUnsafe(length)
  if (position > Number.MAX_SAFE_INTEGER || readSync(file, bytes, 0, length, position) < length) {
    throw new Damage("its data file is cut short")
  }
  return bytes
}

const checkMeta = (meta: Buffer): Buffer => {
  if (meta.length < META.end) throw new Damage("its data file is cut short")
  const pageSize = meta.readUInt32LE(META.pageSize)
  const isSound =
    (meta.readUInt16LE(PAGE.flags) & IS_META) !== 0 &&
    meta.readUInt32LE(META.magic) === MAGIC &&
    meta.readUInt16LE(META.version) === DATA_VERSION &&
    pageSize >= 512 &&
    pageSize <= MAX_PAGE_SIZE &&
    (pageSize & (pageSize - 1)) === 0
  if (!isSound) throw new Damage("its data file does not begin as a database does")
  return meta
}

const newestMeta = (file: number): Buffer => {
  const first = checkMeta(read(file, 0, META.end))
  const second = checkMeta(read(file, first.readUInt32LE(META.pageSize), META.end))
  return u64(first, META.transaction) >= u64(second, META.transaction) ? first : second
}

const walk = (file: number, meta: Buffer): void => {
  const pageSize = meta.readUInt32LE(META.pageSize)
  const fileSize = fstatSync(file).size
  const seen = new Set<number>()
  const damaged = (number: number) => new Damage(`page ${number} of its data file is not valid`)
  const open = (number: number, length: number, kinds: number): Buffer => {
    const page = read(file, number * pageSize, length)
    const isSound = u64(page, 0) === number && (page.readUInt16LE(PAGE.flags) & kinds) !== 0
    if (!isSound || number > u64(meta, META.last) || seen.has(number)) throw damaged(number)
    seen.add(number)
    return page
  }
  const waiting = [u64(meta, META.freeRoot), u64(meta, META.mainRoot)].filter((root) => root !== NO_PAGE)
  for (const number of waiting) {
    const page = open(number, pageSize, BRANCH | LEAF)
    const pointersEnd = PAGE.header + page.readUInt16LE(PAGE.lower)
    if (pointersEnd > pageSize) throw damaged(number)
    for (let pointer = PAGE.header; pointer + 2 <= pointersEnd; pointer += 2) {
      const node = PAGE.header + page.readUInt16LE(pointer)
      if (node < pointersEnd || node + NODE.header > pageSize) throw damaged(number)
      const data = node + NODE.header + page.readUInt16LE(node + NODE.keySize)
      const [size, flags] = [page.readUInt32LE(node), page.readUInt16LE(node + NODE.flags)]
      const isBranch = (page.readUInt16LE(PAGE.flags) & BRANCH) !== 0
      if (data + (isBranch ? 0 : flags === 0 ? size : 8) > pageSize) throw damaged(number)
      if (isBranch) waiting.push(page.readUIntLE(node, 6))
      else if (flags > 1) throw damaged(number)
      else if (flags === 1) {
        const overflow = u64(page, data)
        open(overflow, PAGE.header, OVERFLOW)
        if (overflow * pageSize + PAGE.header + size > fileSize) throw new Damage("its data file is cut short")
      }
    }
  }
}

/** Whether the file ends within the two pages that LMDB writes first, so that nothing was ever committed to it. */
export const isUnfinished = (path: string): boolean => {
  const file = openSync(path, "r")
  try {
    // One read, because another process may be writing the file or starting it over.
    const start = Buffer.allocUnsafe(2 * MAX_PAGE_SIZE)
    const size = readSync(file, start)
    return size === 0 || size < 2 * checkMeta(start.subarray(0, size)).readUInt32LE(META.pageSize)
  } finally {
    closeSync(file)
  }
}

/**
 * Follows every pointer that LMDB would, with plain reads. LMDB maps the file and trusts it, so one that is cut short
 * or overwritten would end the process instead of giving an error.
 */
export const checkPages = (path: string): void => {
  const file = openSync(path, "r")
  try {
    const meta = newestMeta(file)
    try {
      walk(file, meta)
    } catch (error) {
      // Another process has committed meanwhile and reused pages, which also shows that the file works.
      if (newestMeta(file).equals(meta)) throw error
    }
  } finally {
    closeSync(file)
  }
}
