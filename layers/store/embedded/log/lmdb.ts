// Keeps a log in LMDB. LMDB orders readers and writers well, but not processes that come and go:
// - Opening publishes the transaction number that it read a moment before, which undoes a commit made in between.
// - The last process to close destroys the shared mutexes, and one that was just opening goes on to use them.
// - A new data file can be seen half written.
// So opening, creating, writing and closing take a lock of our own. Reading takes none.

import type * as Lmdb from "lmdb"
import { truncateSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { messageOf } from "../../../../schemas/errors.js"
import { checkOpenable, checkRoom, DATA, ensureFormat, holdsStore, LOCK, prepare, stat } from "./folder.js"
import { Busy, RETRY_MILLIS, withLock } from "./lock.js"
import { checkPages } from "./pages.js"
import type { Storage, StorageWriter } from "./Storage.js"

type Database = Lmdb.RootDatabase<Buffer, number>

/** What `openAsClass` gives, which its declared type does not say. */
interface DatabaseClass {
  new (name: null, options: object): Database
  readonly prototype: Database
}

const OPTIONS = {
  isRoot: true,
  noSubdir: true,
  encoding: "binary",
  // A commit must be on disk when it returns.
  overlappingSync: false,
  // Address space only. Growing the map later would keep the old mappings too.
  mapSize: 2 ** 30,
  maxReaders: 1024,
  permissionsMode: 0o600
} as const

/** How many failures in a row to open may be due to another process that is closing. */
const MAX_REOPENS = 100
/** How long closing waits for the lock before it goes ahead without. */
const CLOSE_WAIT_MILLIS = 1000

class SameProcessId extends Error {}

/** If this fails half-way the file is closed again, which `lmdb.open` would not do. */
const openDatabase = (path: string): Database => {
  const lmdb: typeof Lmdb = createRequire(import.meta.url)("lmdb")
  const Database = lmdb.openAsClass({ ...OPTIONS, path }) as unknown as DatabaseClass
  try {
    return new Database(null, OPTIONS)
  } catch (thrown) {
    const root: Database = Object.assign(Object.create(Database.prototype), OPTIONS)
    void root.close()
    throw thrown
  }
}

/** Takes a place in LMDB's table of readers. That can take seconds to fail, so it is done without our lock. */
const joinReaders = (database: Database): void => {
  try {
    database.doesExist(0)
  } catch (thrown) {
    // When our process id stays taken, `lmdb` stops trying and goes on with no transaction.
    if (!(thrown instanceof TypeError)) throw thrown
    throw new SameProcessId(`a process in another container has it open under the same process id, ${process.pid}`)
  }
}

const transact = <A>(database: Database, body: (writer: StorageWriter) => A): A => {
  // The snapshot of a reader that was killed would keep freed pages from being used again.
  database.readerCheck()
  return database.transactionSync(() =>
    body({
      put: (key, value) => void database.putSync(key, value),
      remove: (key) => void database.removeSync(key)
    })
  )
}

/** Storage in LMDB. The folder is made by the first write, and opened anew if it is replaced or removed meanwhile. */
export const inFolder = (folder: string): Storage => {
  const dataFile = join(folder, DATA)
  const lockFile = join(folder, LOCK)
  let opened: { readonly database: Database; readonly inode: number | undefined; size: number } | undefined
  let reopens = 0

  /** The open database, unless its file has been removed, replaced or cut short. */
  const current = (): Database | undefined => {
    if (opened === undefined) return undefined
    const found = stat(dataFile)
    if (found !== undefined && found.ino === opened.inode && found.size >= opened.size) {
      opened.size = found.size
      return opened.database
    }
    closeNow()
    return undefined
  }

  const closeNow = (): void => {
    void opened?.database.close()
    opened = undefined
  }

  // LMDB also closes by itself, without our lock, when a process or a worker thread ends. An opener that meets the
  // destroyed mutexes lets go and tries again: it is then the first user, and sets up new ones.
  const orReopen = <A>(step: () => A): A => {
    try {
      return step()
    } catch (thrown) {
      closeNow()
      if (!(thrown instanceof SameProcessId) && reopens++ < MAX_REOPENS) throw new Busy(messageOf(thrown))
      reopens = 0
      throw thrown
    }
  }

  const open = (): Database => {
    opened = { database: orReopen(() => openDatabase(dataFile)), inode: stat(dataFile)?.ino, size: 0 }
    return opened.database
  }

  const openExisting = (): Database => {
    checkPages(dataFile)
    return open()
  }

  const create = (): Database => {
    // What a process that was killed while creating the store has left.
    if (stat(dataFile)?.size) truncateSync(dataFile)
    return open()
  }

  const renew = (): void => {
    const database = current()
    if (database !== undefined) return database.resetReadTxn()
    if (!holdsStore(folder)) return
    checkOpenable(folder)
    // A damaged folder is left as it is, without even a new lock file.
    if (stat(lockFile) === undefined) checkPages(dataFile)
    const fresh = withLock(lockFile, openExisting)
    orReopen(() => joinReaders(fresh))
    reopens = 0
  }

  const write: Storage["write"] = (body) => {
    renew()
    if (opened === undefined) prepare(folder)
    checkOpenable(folder)
    checkRoom(folder)
    return withLock(lockFile, () => {
      const database = current() ?? (holdsStore(folder) ? openExisting() : create())
      ensureFormat(folder)
      try {
        return transact(database, body)
      } catch (thrown) {
        // LMDB reports a write that the disk had no room to finish as an I/O error.
        checkRoom(folder)
        throw thrown
      }
    })
  }

  /** With the lock, openers wait outside LMDB, where they can be interrupted. It is safe without, as `orReopen` says. */
  const close = async (): Promise<void> => {
    const deadline = performance.now() + CLOSE_WAIT_MILLIS
    for (;;) {
      try {
        return current() && withLock(lockFile, closeNow)
      } catch (thrown) {
        if (!(thrown instanceof Busy) || performance.now() > deadline) return closeNow()
      }
      await sleep(RETRY_MILLIS)
    }
  }

  return {
    renew,
    get: (key) => opened?.database.getBinary(key),
    from: (start) => opened?.database.getRange({ start }) ?? [],
    write,
    bytesOnDisk: () => stat(dataFile)?.size ?? 0,
    close
  }
}
