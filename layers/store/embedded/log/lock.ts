// A lock on a file, which the kernel releases when its holder ends. It belongs to one opening of the file, so it also
// keeps threads and stores of one process apart: an OFD lock on Linux, `flock` on macOS, `LockFileEx` on Windows.

import { closeSync, fstatSync, openSync, statSync } from "node:fs"
import { createRequire } from "node:module"

/** Another process or thread is in the way for now. Nothing was done, and the same call may be tried again. */
export class Busy extends Error {}

export const RETRY_MILLIS = 2

interface Addon {
  readonly tryLock: (file: number, offset: number, length: number, isExclusive: boolean) => void
  readonly unlock: (file: number, offset: number, length: number) => void
}

let loaded: Addon | undefined

// The package's own loader takes 20 times as long, and turns Alpine away although the Linux build needs nothing that
// musl lacks. Its version is pinned for that, and because 1.6 crashes Node 20.
const addon = (): Addon =>
  (loaded ??= createRequire(import.meta.url)(
    `fs-native-extensions/prebuilds/${process.platform}-${process.arch}/fs-native-extensions.node`
  ) as Addon)

const tryLock = (file: number): boolean => {
  try {
    addon().tryLock(file, 0, 0, true)
    return true
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === "EAGAIN" || code === "EBUSY") return false
    throw error
  }
}

/** A lock on a file that was removed meanwhile keeps no one out. */
const isStillAt = (path: string, file: number): boolean =>
  statSync(path, { bigint: true, throwIfNoEntry: false })?.ino === fstatSync(file, { bigint: true }).ino

/** Runs `work` while holding the lock on the file at `path`, which is made if need be. It never waits: it throws `Busy`. */
export const withLock = <A>(path: string, work: () => A): A => {
  const file = openSync(path, "a+", 0o600)
  try {
    if (!tryLock(file)) throw new Busy(`another process holds ${path}`)
    try {
      if (!isStillAt(path, file)) throw new Busy(`${path} was replaced`)
      return work()
    } finally {
      // Closing is not enough: Windows releases the lock only later, and a child that is starting shares the file.
      addon().unlock(file, 0, 0)
    }
  } finally {
    closeSync(file)
  }
}
