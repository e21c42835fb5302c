import { readFileSync, statSync } from "node:fs"
import { resolve } from "node:path"
import { digest } from "../../files/digest.js"
import { fileError } from "../../files/paths.js"
import { decodeLines } from "../../files/text.js"
import { MAX_FILE_BYTES } from "../limits.js"

/** A file as last read: its content's hash, or why it has none. */
export interface Reading {
  readonly hash: string
  readonly size: number
  readonly refusal?: string | undefined
  /** Held from the reading until the parser takes it. */
  bytes?: Uint8Array | undefined
  /** What `stat` said, unless the file was so new that it could change again without that changing. */
  readonly stamp?: string | undefined
}

/** Some file systems keep times no finer than this. */
const CLOCK_GRAIN_MS = 2500

const refused = (refusal: string): Reading => ({ hash: refusal, size: 0, refusal })

/** The files under one root, each read again only if `stat` says that it may have changed. */
export class Disk {
  readonly #readings = new Map<string, Reading>()
  readonly #texts = new WeakMap<Reading, string>()

  constructor(
    readonly root: string,
    private readonly isAllowed: (path: string) => boolean
  ) {}

  known(path: string): Reading | undefined {
    return this.#readings.get(path)
  }

  look(path: string, { needsBytes = false } = {}): Reading {
    const known = this.#readings.get(path)
    const reading = this.#read(resolve(this.root, path), needsBytes && known?.bytes === undefined ? undefined : known)
    this.#readings.set(path, reading)
    return reading
  }

  /** A manifest or a configuration, which may lie outside the root. */
  text(path: string): string | undefined {
    const known = this.#readings.get(path)
    if (known?.refusal !== undefined || (known && this.#texts.has(known))) return this.#texts.get(known)
    if (!this.isAllowed(resolve(this.root, path))) return undefined
    const reading = this.look(path, { needsBytes: true })
    if (reading.bytes !== undefined) this.#texts.set(reading, decodeLines(reading.bytes))
    return this.#texts.get(reading)
  }

  /** Forgets other files, and lets go of all content. */
  keepOnly(isWanted: (path: string) => boolean): void {
    for (const [path, reading] of this.#readings) {
      reading.bytes = undefined
      if (!isWanted(path)) this.#readings.delete(path)
    }
  }

  #read(path: string, known: Reading | undefined): Reading {
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      if (stats === undefined) return refused("no such file")
      if (!stats.isFile()) return refused("not a regular file")
      if (stats.size > MAX_FILE_BYTES) return refused(`larger than the limit of ${MAX_FILE_BYTES >> 20} MiB`)
      const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
      if (stamp === known?.stamp) return known
      const isSettled = Date.now() - Math.max(stats.mtimeMs, stats.ctimeMs) > CLOCK_GRAIN_MS
      const bytes = readFileSync(path)
      return { hash: digest(bytes), size: bytes.length, bytes, stamp: isSettled ? stamp : undefined }
    } catch (thrown) {
      return refused(fileError(path, thrown).reason)
    }
  }
}
