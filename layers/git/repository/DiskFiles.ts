import { isUtf8 } from "node:buffer"
import { createHash, type Hash } from "node:crypto"
import * as fs from "node:fs"
import { join, sep } from "node:path"
import { orMissing } from "../../files/paths.js"
import { linesIn } from "../../files/repository/location.js"
import type { Repository } from "../../files/repository/Repository.js"
import { Mode, isFile, nameOf, type Version } from "../../files/repository/trees.js"
import { attributeReader, type Attributes } from "./attributes.js"
import type { Contents } from "./contents.js"
import { filterOf, lfsPointer, toStored } from "./conversion.js"

/** A larger file is hashed in pieces, and its line endings are not converted. */
const MAX_CONVERTED_BYTES = 64 * 2 ** 20
const CHUNK_BYTES = 2 ** 20

const digestOfFile = (hash: Hash, file: fs.PathLike): string => {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES)
  const descriptor = fs.openSync(file, "r")
  try {
    for (let read; (read = fs.readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, read))
  } finally {
    fs.closeSync(descriptor)
  }
  return hash.digest("hex")
}

const partsOf = (path: string) => {
  const slash = path.lastIndexOf("/")
  return { folder: path.slice(0, Math.max(slash, 0)), name: path.slice(slash + 1) }
}

/** The files of a work tree as git would stage them now. */
export class DiskFiles implements Contents {
  /** The paths that seem changed, but for which git would first run a filter. */
  readonly filtered = new Set<string>()
  readonly #attributesOf: (path: string) => Attributes
  readonly #realFolders = new Map<string, boolean>([["", true]])
  readonly #legacyNames = new Map<string, ReadonlyMap<string, Buffer>>()

  constructor(
    private readonly repository: Repository,
    private readonly staged: (path: string) => Version | undefined
  ) {
    // Git does not follow a link here, and reads the index's copy of a file that is not on disk.
    this.#attributesOf = attributeReader(repository, (path) =>
      linesIn(
        (this.stat(path)?.isFile()
          ? orMissing(() => fs.readFileSync(this.#fileAt(path)))
          : this.#stagedContent(path)) ?? Buffer.alloc(0)
      )
    )
  }

  /** What is at a path, unless the way there leads through a link. */
  stat(path: string): fs.BigIntStats | undefined {
    const { folder, name } = partsOf(path)
    if (!this.#realFolders.has(folder)) this.#realFolders.set(folder, this.stat(folder)?.isDirectory() ?? false)
    if (!this.#realFolders.get(folder) || name === "..") return undefined
    return orMissing(() => fs.lstatSync(this.#fileAt(path), { bigint: true, throwIfNoEntry: false }))
  }

  modeOf(path: string, stats: fs.BigIntStats): number {
    const { config } = this.repository
    const staged = this.staged(path)
    if (stats.isSymbolicLink() || (staged?.mode === Mode.link && config.flag("core.symlinks") === false))
      return Mode.link
    if (config.flag("core.filemode") === false) return staged !== undefined && isFile(staged) ? staged.mode : Mode.file
    return stats.mode & 0o100n ? Mode.executable : Mode.file
  }

  idOf(path: string, stats: fs.BigIntStats): string {
    const { config, objects } = this.repository
    const [file, size] = [this.#fileAt(path), Number(stats.size)]
    const idOf = (content: Buffer) => objects.hashFor("blob", content.length).update(content).digest("hex")
    if (stats.isSymbolicLink()) return idOf(fs.readlinkSync(file, "buffer"))
    const id =
      size > MAX_CONVERTED_BYTES ? digestOfFile(objects.hashFor("blob", size), file) : idOf(this.read({ path }))
    const stagedId = this.staged(path)?.id
    if (id === stagedId || stagedId === undefined) return id
    const attributes = this.#attributesOf(path)
    if (attributes.get("filter") === "lfs") {
      return idOf(lfsPointer(digestOfFile(createHash("sha256"), file), size)) === stagedId ? stagedId : id
    }
    if (filterOf(attributes, config) !== undefined) this.filtered.add(path)
    return id
  }

  sizeOf({ path }: Pick<Version, "path">): number {
    const { size } = fs.statSync(this.#fileAt(path))
    return size > MAX_CONVERTED_BYTES ? size : this.read({ path }).length
  }

  read({ path }: Pick<Version, "path">): Buffer {
    const content = fs.readFileSync(this.#fileAt(path))
    return toStored(content, this.#attributesOf(path), this.repository.config, () => this.#stagedContent(path))
  }

  /** A name that is not UTF-8 was decoded when it was read from git, and only its own bytes lead to the file. */
  #fileAt(path: string): string | Buffer {
    if (!/\P{ASCII}/u.test(path)) return join(this.repository.root, path)
    const { folder, name } = partsOf(path)
    const bytes = this.#legacyNamesIn(folder).get(name) ?? Buffer.from(name)
    return Buffer.concat([Buffer.from(this.#fileAt(folder)), Buffer.from(sep), bytes])
  }

  #legacyNamesIn(folder: string): ReadonlyMap<string, Buffer> {
    const known = this.#legacyNames.get(folder)
    if (known !== undefined) return known
    const entries = orMissing(() => fs.readdirSync(this.#fileAt(folder), "buffer")) ?? []
    const names = new Map(entries.filter((bytes) => !isUtf8(bytes)).map((bytes) => [nameOf(bytes), bytes]))
    this.#legacyNames.set(folder, names)
    return names
  }

  #stagedContent(path: string): Buffer | undefined {
    const staged = this.staged(path)
    return staged && isFile(staged) ? this.repository.objects.find(staged.id)?.content : undefined
  }
}
