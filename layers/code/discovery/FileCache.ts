import { readFileSync, statSync } from "node:fs"
import { resolve } from "node:path"
import { digest } from "../../files/digest.js"
import { fileError } from "../../files/paths.js"
import { isJustChanged } from "../../files/stamp.js"
import { type DecodedFile, decodeFile } from "../../files/text.js"
import { MAX_FILE_BYTES } from "../limits.js"

/** A file as last read: its content's hash, or why it was skipped. */
export interface CachedFile {
  readonly hash: string
  readonly size: number
  readonly skipped?: string | undefined
  /** Kept only until the load that read it ends. */
  bytes?: Uint8Array | undefined
  /** What `stat` said, unless the file was so new that it could change again without that changing. */
  readonly stamp?: string | undefined
}

const unreadable = (skipped: string): CachedFile => ({ hash: skipped, size: 0, skipped })

/** The files under one root, each read again only if `stat` says that it may have changed. */
export class FileCache {
  readonly #files = new Map<string, CachedFile>()
  readonly #texts = new WeakMap<CachedFile, DecodedFile>()

  constructor(
    readonly root: string,
    private readonly isAllowed: (path: string) => boolean
  ) {}

  get paths(): Iterable<string> {
    return this.#files.keys()
  }

  /** The file as it was last read, without asking the disk. */
  cached(path: string): CachedFile | undefined {
    return this.#files.get(path)
  }

  read(path: string, { needsBytes = false } = {}): CachedFile {
    const known = this.#files.get(path)
    const file = this.#load(resolve(this.root, path), needsBytes && known?.bytes === undefined ? undefined : known)
    this.#files.set(path, file)
    return file
  }

  /** A manifest or a configuration, which may lie outside the root. */
  text(path: string): string | undefined {
    return this.#decoded(path)?.text
  }

  /** Why the file's `text` may not be what was written. */
  encodingWarning(path: string): string | undefined {
    return this.#decoded(path)?.warning
  }

  /** Forgets other files, and lets go of all content. */
  keepOnly(isWanted: (path: string) => boolean): void {
    for (const [path, file] of this.#files) {
      file.bytes = undefined
      if (!isWanted(path)) this.#files.delete(path)
    }
  }

  #decoded(path: string): DecodedFile | undefined {
    const known = this.#files.get(path)
    if (known?.skipped !== undefined || (known && this.#texts.has(known))) return this.#texts.get(known)
    if (!this.isAllowed(resolve(this.root, path))) return undefined
    const file = this.read(path, { needsBytes: true })
    if (file.bytes !== undefined) this.#texts.set(file, decodeFile(file.bytes))
    return this.#texts.get(file)
  }

  #load(path: string, known: CachedFile | undefined): CachedFile {
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      // Node lists such a name with U+FFFD in it, and then cannot find the file.
      if (stats === undefined) return unreadable(path.includes("\uFFFD") ? "its name is not UTF-8" : "no such file")
      if (!stats.isFile()) return unreadable("not a regular file")
      if (stats.size > MAX_FILE_BYTES) return unreadable(`larger than the limit of ${MAX_FILE_BYTES >> 20} MiB`)
      const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
      if (stamp === known?.stamp) return known
      const isSettled = !isJustChanged(stats)
      const bytes = readFileSync(path)
      return { hash: digest(bytes), size: bytes.length, bytes, stamp: isSettled ? stamp : undefined }
    } catch (thrown) {
      return unreadable(fileError(path, thrown).reason)
    }
  }
}
