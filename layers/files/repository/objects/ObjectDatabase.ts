import { createHash, type Hash } from "node:crypto"
import { existsSync, readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { constants, inflateSync } from "node:zlib"
import { messageOf } from "../../../../schemas/errors.js"
import { orMissing } from "../../paths.js"
import { applyDelta, deltaTarget } from "./delta.js"
import { type Entry, Pack } from "./Pack.js"

export interface GitObject {
  readonly type: string
  readonly content: Buffer
}

/** An object that a partial clone has left on its remote. */
export class NotFetched extends Error {}

/** The result of `read`, or `undefined` if it needs an object that a partial clone lacks. */
export const ifFetched = <A>(read: () => A): A | undefined => {
  try {
    return read()
  } catch (thrown) {
    if (thrown instanceof NotFetched) return undefined
    throw thrown
  }
}

const PACKED_TYPES = [undefined, "commit", "tree", "blob", "tag"]
const GENERATION_BYTES = 24 * 2 ** 20
/** Git writes chains of at most 4,095 deltas, so a longer one is a loop. */
const MAX_DELTA_CHAIN = 10_000

const namesIn = (folder: string): ReadonlyArray<string> => orMissing(() => readdirSync(folder)) ?? []

/** The most recently used objects, up to twice `GENERATION_BYTES`. Neighbouring commits share most delta bases. */
class RecentObjects {
  #young = new Map<number, GitObject>()
  #old = new Map<number, GitObject>()
  #bytes = 0

  get(key: number): GitObject | undefined {
    const young = this.#young.get(key)
    const old = young === undefined ? this.#old.get(key) : undefined
    return old === undefined ? young : this.set(key, old)
  }

  set(key: number, object: GitObject): GitObject {
    if (this.#bytes > GENERATION_BYTES) {
      this.#old = this.#young
      this.#young = new Map()
      this.#bytes = 0
    }
    this.#young.set(key, object)
    this.#bytes += object.content.length + 200
    return object
  }
}

/**
 * A repository's loose and packed objects. The reader in isomorphic-git holds every pack and every object that it has
 * seen in memory, which a server that looks at each new commit cannot afford. Its methods throw.
 */
export class ObjectDatabase {
  readonly #packs: Array<Pack> = []
  readonly #recent = new RecentObjects()

  /** `folders` are the repository's own `objects` and its alternates. */
  constructor(
    readonly folders: ReadonlyArray<string>,
    readonly idBytes: number
  ) {}

  /** Starts the hash that is the id of an object with `size` bytes. */
  hashFor(type: "blob" | "tree", size: number): Hash {
    return createHash(this.idBytes === 20 ? "sha1" : "sha256").update(`${type} ${size}\0`)
  }

  close(): void {
    for (const pack of this.#packs.splice(0)) pack.close()
  }

  find(id: string): GitObject | undefined {
    return this.#locate(
      id,
      (pack, offset) => this.#unpack(pack, offset),
      (deflated) => {
        const stored = inflateSync(deflated)
        return {
          type: stored.toString("latin1", 0, stored.indexOf(" ")),
          content: stored.subarray(stored.indexOf(0) + 1)
        }
      }
    )
  }

  read(id: string, type: "commit" | "tree" | "blob"): Buffer {
    const object = this.find(id) ?? this.#missing(id, type)
    if (object.type !== type) throw new Error(`${id} is a ${object.type}, not a ${type}.`)
    return object.content
  }

  /** A blob's size, without building it. */
  sizeOf(id: string): number {
    const size = this.#locate(
      id,
      (pack, offset) => {
        const entry = pack.entryAt(offset)
        return entry.base === undefined ? entry.size : deltaTarget(pack.inflate(entry)).size
      },
      (deflated) => {
        const start = inflateSync(deflated.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH })
        return Number(start.toString("latin1", start.indexOf(" "), start.indexOf(0)))
      }
    )
    return size ?? this.#missing(id, "blob")
  }

  idsStartingWith(prefix: string): ReadonlySet<string> {
    this.#openNewPacks()
    const fanOut = prefix.slice(0, 2)
    const loose = this.folders.flatMap((folder) => namesIn(join(folder, fanOut)).map((rest) => fanOut + rest))
    return new Set([
      ...loose.filter((id) => id.length === this.idBytes * 2 && id.startsWith(prefix)),
      ...this.#packs.flatMap((pack) => pack.idsStartingWith(prefix))
    ])
  }

  #locate<A>(id: string, packed: (pack: Pack, offset: number) => A, loose: (deflated: Buffer) => A): A | undefined {
    const key = Buffer.from(id, "hex")
    // A miss looks for packs again: git may have just moved a loose object into one.
    do {
      try {
        for (const pack of this.#packs) {
          const offset = pack.offsetOf(key)
          if (offset !== undefined) return packed(pack, offset)
        }
        for (const folder of this.folders) {
          const path = join(folder, id.slice(0, 2), id.slice(2))
          if (existsSync(path)) return loose(readFileSync(path))
        }
      } catch (thrown) {
        throw new Error(`object ${id} is damaged or unreadable: ${messageOf(thrown)}. Run "git fsck".`)
      }
    } while (this.#openNewPacks())
    return undefined
  }

  #openNewPacks(): boolean {
    const open = new Set(this.#packs.map(({ path }) => path))
    for (const folder of this.folders) {
      for (const name of namesIn(join(folder, "pack"))) {
        const path = join(folder, "pack", name.slice(0, -".idx".length))
        if (name.endsWith(".idx") && !open.has(path) && existsSync(`${path}.pack`))
          this.#packs.push(new Pack(path, this.idBytes))
      }
    }
    return this.#packs.length > open.size
  }

  #unpack(pack: Pack, offset: number): GitObject {
    // One number names a pack and an offset in it of up to a tebibyte.
    const packKey = this.#packs.indexOf(pack) * 2 ** 40
    const deltas: Array<Entry> = []
    let object = this.#recent.get(packKey + offset)
    while (object === undefined) {
      const entry = pack.entryAt(deltas.at(-1)?.base ?? offset)
      if (entry.base === undefined) {
        const type = PACKED_TYPES[entry.type]
        if (type === undefined) throw new Error("its type is unknown")
        object = this.#recent.set(packKey + entry.offset, { type, content: pack.inflate(entry) })
      } else {
        if (deltas.push(entry) > MAX_DELTA_CHAIN) throw new Error("its deltas form a loop")
        object = this.#recent.get(packKey + entry.base)
      }
    }
    return deltas.reduceRight(
      ({ type, content }, entry) =>
        this.#recent.set(packKey + entry.offset, { type, content: applyDelta(content, pack.inflate(entry)) }),
      object
    )
  }

  #missing(id: string, type: string): never {
    const isPartial = this.#packs.some(({ path }) => existsSync(`${path}.promisor`))
    if (!isPartial) throw new Error(`${type} ${id} is missing from the repository. Run "git fsck".`)
    throw new NotFetched(
      `${type} ${id} is missing, because this is a partial clone. Get its objects with "git fetch --refetch --no-filter".`
    )
  }
}
