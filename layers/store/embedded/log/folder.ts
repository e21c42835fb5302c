import type * as Lmdb from "lmdb"
import * as fs from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import { messageOf, StoreError } from "../../../../schemas/errors.js"
import { Damage } from "./Entry.js"
import { checkPages } from "./pages.js"
import type { Shelf } from "./Shelf.js"

export const FORMAT_VERSION = 1

const DATA = "store.mdb"
const LOCK = "store.mdb-lock"
const FORMAT = "format.json"
const IGNORE = ".gitignore"

/** LMDB maps its lock file, and touching a mapped page that the disk has no room for ends the process. */
const MIN_FREE_BYTES = 128 * 1024

const ELSEWHERE = "set OXIGRAPH_STORE_PATH to another folder"

/** Says what went wrong with the store at `location`, and what to do. */
export const storeError = (location: string, thrown: unknown): StoreError => {
  if (thrown instanceof StoreError) return thrown
  const message = messageOf(thrown)
  const error = (reason: string, advice: string) =>
    new StoreError({ reason: `The store at ${location} ${reason}.`, advice: `Nothing was changed. ${advice}.` })
  if (thrown instanceof Damage || /MDB_(CORRUPTED|PAGE_NOTFOUND|INVALID)/.test(message)) {
    return error(`is damaged: ${message}`, "Restore the folder from a backup, or move it away to start an empty store")
  }
  if (/no space left|quota exceeded|file too large/i.test(message)) {
    return error(`is on a full disk: ${message}`, `Free some space, or ${ELSEWHERE}`)
  }
  if (/read-only|permission denied|not permitted/i.test(message)) {
    return error(`is read-only: ${message}`, `Make the folder and its files writable, or ${ELSEWHERE}`)
  }
  return error(`cannot be used: ${message}`, `Check the folder and its disk, or ${ELSEWHERE}`)
}

const stat = (path: string) => fs.statSync(path, { throwIfNoEntry: false })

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

const checkRoom = (folder: string): void => {
  const { bavail, blocks, bsize } = fs.statfsSync(folder)
  if (blocks > 0 && bavail * bsize < MIN_FREE_BYTES) throw new Error("no space left on device")
}

/** Whether the folder holds a store. It throws, having written nothing, if that or a new one could not be used. */
const inspect = (folder: string): boolean => {
  if (stat(folder) === undefined) return false
  const names = fs.readdirSync(folder)
  checkNotRocksDb(folder, names)
  if (names.includes(FORMAT)) checkFormat(folder)
  // The format file is written last, so without it an empty data file is a store that is still being made.
  if (!stat(join(folder, DATA))?.size) {
    if (names.includes(FORMAT)) throw new Damage(`its data file ${DATA} is missing or empty`)
    return false
  }
  checkPages(join(folder, DATA))
  return true
}

/** A folder that holds other things is someone's own: its mode and what git ignores there are left alone. */
const prepare = (folder: string): void => {
  fs.mkdirSync(folder, { recursive: true })
  checkWritable(folder)
  checkRoom(folder)
  if (fs.readdirSync(folder).length > 0) return
  if (stat(folder)?.uid === process.getuid?.()) fs.chmodSync(folder, 0o700)
  fs.writeFileSync(join(folder, IGNORE), "*\n")
}

const writeFormat = (folder: string): void => {
  const draft = join(folder, `${FORMAT}.${process.pid}`)
  fs.writeFileSync(draft, `{ "store": "oxigraph-mcp", "version": ${FORMAT_VERSION} }\n`, { flush: true, mode: 0o600 })
  fs.renameSync(draft, join(folder, FORMAT))
  if (process.platform === "win32") return
  const handle = fs.openSync(folder, "r")
  fs.fsyncSync(handle)
  fs.closeSync(handle)
}

type Database = Lmdb.RootDatabase<Buffer, number>

const openDatabase = (folder: string): Database => {
  for (const name of ["", DATA, LOCK]) checkWritable(join(folder, name))
  if (stat(join(folder, LOCK)) === undefined) checkRoom(folder)
  const lmdb: typeof Lmdb = createRequire(import.meta.url)("lmdb")
  const options = {
    path: join(folder, DATA),
    noSubdir: true,
    encoding: "binary",
    // A commit must be on disk when it returns.
    overlappingSync: false,
    // Address space only. Growing the map later would keep the old mappings too.
    mapSize: 2 ** 30,
    maxReaders: 1024,
    permissionsMode: 0o600
  } as const
  return lmdb.open<Buffer, number>(options)
}

/** A shelf in LMDB. The folder is made by the first write, and opened anew if it is replaced or removed meanwhile. */
export const inFolder = (folder: string): Shelf => {
  const dataFile = join(folder, DATA)
  let opened: { readonly database: Database; readonly inode: number | undefined; size: number } | undefined

  const open = (): Database => {
    opened = { database: openDatabase(folder), inode: stat(dataFile)?.ino, size: 0 }
    return opened.database
  }

  const close = async (): Promise<void> => {
    const closing = opened?.database.close()
    opened = undefined
    await closing
  }

  const renew = (): void => {
    if (opened !== undefined) {
      const found = stat(dataFile)
      if (found !== undefined && found.ino === opened.inode && found.size >= opened.size) {
        opened.size = found.size
        return opened.database.resetReadTxn()
      }
      void close()
    }
    if (inspect(folder)) open()
  }

  return {
    renew,
    get: (key) => opened?.database.getBinary(key),
    from: (start) => opened?.database.getRange({ start }) ?? [],
    write: (body) => {
      renew()
      if (opened === undefined) prepare(folder)
      const database = opened?.database ?? open()
      checkWritable(dataFile)
      checkRoom(folder)
      if (stat(join(folder, FORMAT)) === undefined) writeFormat(folder)
      // The snapshot of a reader that was killed would keep freed pages from being used again.
      database.readerCheck()
      try {
        return database.transactionSync(() =>
          body({
            put: (key, value) => void database.putSync(key, value),
            remove: (key) => void database.removeSync(key)
          })
        )
      } catch (thrown) {
        // LMDB reports a write that the disk had no room to finish as an I/O error.
        checkRoom(folder)
        throw thrown
      }
    },
    bytesOnDisk: () => stat(dataFile)?.size ?? 0,
    close
  }
}
