// The files of a store's folder: checking that they can be used, and making them.

import * as fs from "node:fs"
import { join } from "node:path"
import { StoreError } from "../../../../schemas/errors.js"
import { Damage } from "./Entry.js"
import { ELSEWHERE } from "./errors.js"
import { isUnfinished } from "./pages.js"

export const FORMAT_VERSION = 1

export const DATA = "store.mdb"
export const LOCK = "store.lock"
/** LMDB's own lock file: its mutexes and its table of readers. */
const READERS = "store.mdb-lock"
const FORMAT = "format.json"
const IGNORE = ".gitignore"

/** LMDB maps its lock file, and touching a mapped page that the disk has no room for ends the process. */
const MIN_FREE_BYTES = 128 * 1024

export const stat = (path: string) => fs.statSync(path, { throwIfNoEntry: false })

const checkFormat = (folder: string): void => {
  const version = Number(/"version":\s*(\d+)/.exec(fs.readFileSync(join(folder, FORMAT), "utf8"))?.[1])
  if (version > FORMAT_VERSION) {
    throw new StoreError({
      reason: `The store at ${folder} has format version ${version}, newer than version ${FORMAT_VERSION} that this release reads.`,
      advice: `Nothing was changed. Upgrade oxigraph-mcp, or ${ELSEWHERE}.`
    })
  }
  if (version !== FORMAT_VERSION) throw new Damage(`${FORMAT} names no format version`)
}

const checkNotRocksDb = (folder: string, names: ReadonlyArray<string>): void => {
  if (!names.includes("CURRENT") || !names.some((name) => /^MANIFEST-|^IDENTITY$|\.sst$/.test(name))) return
  throw new StoreError({
    reason: `The folder ${folder} holds a RocksDB store of native Oxigraph, which this server cannot read.`,
    advice: `Nothing was changed. Dump it with \`oxigraph dump --location <folder> --file dump.nq\`, ${ELSEWHERE}, and load the dump with load_rdf.`
  })
}

// The mode is checked too, because root may write to what its owner has marked read-only.
const checkWritable = (path: string): void => {
  const found = stat(path)
  if (found === undefined) return
  fs.accessSync(path, fs.constants.R_OK | fs.constants.W_OK)
  if ((found.mode & 0o222) === 0) throw new Error(`permission denied to write ${path}`)
}

export const checkRoom = (folder: string): void => {
  const { bavail, blocks, bsize } = fs.statfsSync(folder)
  if (blocks > 0 && bavail * bsize < MIN_FREE_BYTES) throw new Error("no space left on device")
}

/** Whether the folder holds a store. It throws, having written nothing, if that or a new one could not be used. */
export const holdsStore = (folder: string): boolean => {
  if (stat(folder) === undefined) return false
  const names = fs.readdirSync(folder)
  checkNotRocksDb(folder, names)
  const dataFile = join(folder, DATA)
  // The format file is written last, so without it the store may be half made, by a process that runs or was killed.
  if (!names.includes(FORMAT)) return names.includes(DATA) && !isUnfinished(dataFile)
  checkFormat(folder)
  if (!stat(dataFile)?.size) throw new Damage(`its data file ${DATA} is missing or empty`)
  return true
}

/** Throws unless LMDB can open the folder's files for writing. */
export const checkOpenable = (folder: string): void => {
  for (const name of ["", DATA, READERS, LOCK]) checkWritable(join(folder, name))
  if (stat(join(folder, READERS)) === undefined) checkRoom(folder)
}

/** A folder that holds other things is someone's own: its mode and what git ignores there are left alone. */
export const prepare = (folder: string): void => {
  fs.mkdirSync(folder, { recursive: true })
  checkWritable(folder)
  checkRoom(folder)
  if (fs.readdirSync(folder).length > 0) return
  if (stat(folder)?.uid === process.getuid?.()) fs.chmodSync(folder, 0o700)
  fs.writeFileSync(join(folder, IGNORE), "*\n")
}

const flush = (path: string, flags: string): void => {
  const file = fs.openSync(path, flags)
  try {
    fs.fsyncSync(file)
  } finally {
    fs.closeSync(file)
  }
}

/** Marks the store as whole, if it is not yet. The caller holds the lock. */
export const ensureFormat = (folder: string): void => {
  if (stat(join(folder, FORMAT)) !== undefined) return
  flush(join(folder, DATA), "r+")
  const draft = join(folder, `${FORMAT}.new`)
  fs.writeFileSync(draft, `{ "store": "oxigraph-mcp", "version": ${FORMAT_VERSION} }\n`, { flush: true, mode: 0o600 })
  fs.renameSync(draft, join(folder, FORMAT))
  if (process.platform !== "win32") flush(folder, "r")
}
