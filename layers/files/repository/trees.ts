import { isUtf8 } from "node:buffer"
import { decode } from "../text.js"
import type { ObjectDatabase } from "./objects/ObjectDatabase.js"

export const Mode = { folder: 0o40000, file: 0o100644, executable: 0o100755, link: 0o120000, submodule: 0o160000 }

/** Git keeps a name as bytes, which are nearly always UTF-8. */
export const nameOf = (bytes: Buffer): string => {
  if (isUtf8(bytes)) return bytes.toString()
  // The index holds whole paths and trees hold single names, and both must give the same.
  const slash = bytes.indexOf("/")
  return slash < 0
    ? decode(bytes, "windows-1252")
    : `${nameOf(bytes.subarray(0, slash))}/${nameOf(bytes.subarray(slash + 1))}`
}

/** A file as one tree has it. */
export interface Version {
  readonly path: string
  readonly id: string
  readonly mode: number
}

/** An addition has no `before`, a deletion no `after`, and a rename has two paths. */
export type Change =
  | { readonly before?: undefined; readonly after: Version }
  | { readonly before: Version; readonly after?: Version | undefined }

export type ChangeType = "added" | "modified" | "deleted" | "renamed"

export const typeOf = ({ after, before }: Change): ChangeType =>
  before === undefined ? "added" : after === undefined ? "deleted" : before.path === after.path ? "modified" : "renamed"

/** The path after the change, or the one that was deleted. */
export const pathOf = (change: Change): string =>
  change.before === undefined ? change.after.path : (change.after ?? change.before).path

export const isFile = ({ mode }: Pick<Version, "mode">): boolean => mode === Mode.file || mode === Mode.executable

/** A few small trees that name each other can stand for billions of files. */
const MAX_ENTRIES = 1_000_000
const MAX_DEPTH = 1024
const SLASH = 0x2f

/** Steps through a tree's entries without making anything of those that are skipped. */
class Cursor {
  #start = 0
  #nameStart = 0
  #nameEnd = 0
  #mode = 0
  readonly #tree: Buffer

  constructor(
    tree: Buffer,
    private readonly idBytes: number
  ) {
    this.#tree = tree
    this.#moveTo(0)
  }

  get isDone(): boolean {
    return this.#start >= this.#tree.length
  }

  advance(): void {
    this.#moveTo(this.#nameEnd + 1 + this.idBytes)
  }

  /** Whether the two entries are the same bytes. */
  equals(other: Cursor): boolean {
    const shift = other.#start - this.#start
    for (let at = this.#nameEnd + this.idBytes; at >= this.#start; at--) {
      if (this.#tree[at] !== other.#tree[at + shift]) return false
    }
    return true
  }

  /** In the order of trees, where a folder's name ends with a slash. */
  compare(other: Cursor): number {
    if (this.isDone || other.isDone) return this.isDone ? 1 : -1
    for (let at = 0; ; at++) {
      const byte = this.#sortByte(at)
      const order = byte - other.#sortByte(at)
      if (order !== 0 || byte === 0) return order
    }
  }

  take(folder: string): Version {
    const version = {
      path: folder + nameOf(this.#tree.subarray(this.#nameStart, this.#nameEnd)),
      id: this.#tree.toString("hex", this.#nameEnd + 1, this.#nameEnd + 1 + this.idBytes),
      // Old trees hold modes such as 100664, which git reads as the nearest usual one.
      mode: this.#mode >> 12 === 0o10 ? (this.#mode & 0o100 ? Mode.executable : Mode.file) : this.#mode & 0o170000
    }
    this.advance()
    return version
  }

  #sortByte(index: number): number {
    const at = this.#nameStart + index
    return at < this.#nameEnd ? this.#tree[at]! : at === this.#nameEnd && this.#mode === Mode.folder ? SLASH : 0
  }

  #moveTo(start: number): void {
    const tree = this.#tree
    this.#start = start
    if (this.isDone) return
    let at = start
    for (this.#mode = 0; at < tree.length && tree[at] !== 0x20; at++) this.#mode = this.#mode * 8 + tree[at]! - 0x30
    this.#nameStart = ++at
    while (at < tree.length && tree[at] !== 0) at++
    this.#nameEnd = at
    if (at + this.idBytes >= tree.length) throw new Error(`a tree is damaged. Run "git fsck".`)
  }
}

/** The files that differ between two trees, in git's order and with no renames. Equal subtrees are never read. */
export const diffTrees = (objects: ObjectDatabase, from: string | undefined, to: string | undefined): Array<Change> => {
  const changes: Array<Change> = []
  let entries = 0
  // Git knows this one without storing it.
  const emptyTree = objects.hashFor("tree", 0).digest("hex")
  const cursor = (id: string | undefined) =>
    new Cursor(id === undefined || id === emptyTree ? Buffer.alloc(0) : objects.read(id, "tree"), objects.idBytes)

  const descend = (left: Cursor, right: Cursor, folder: string, depth: number): void => {
    while (!left.isDone || !right.isDone) {
      if (!left.isDone && !right.isDone && left.equals(right)) {
        left.advance()
        right.advance()
        continue
      }
      if (++entries > MAX_ENTRIES || depth > MAX_DEPTH) {
        throw new Error("a commit is over the limit of 1,000,000 changed paths or 1,024 nested folders.")
      }
      const order = left.compare(right)
      const change: Change =
        order > 0
          ? { after: right.take(folder) }
          : { before: left.take(folder), after: order < 0 ? undefined : right.take(folder) }
      const { after, before } = change
      if (before?.id === after?.id && before?.mode === after?.mode) continue
      if ((before ?? after)?.mode !== Mode.folder) changes.push(change)
      else descend(cursor(before?.id), cursor(after?.id), `${pathOf(change)}/`, depth + 1)
    }
  }

  descend(cursor(from), cursor(to), "", 0)
  return changes
}

/** Every file in a tree. */
export const filesOf = (objects: ObjectDatabase, tree: string | undefined): ReadonlyArray<Version> =>
  diffTrees(objects, undefined, tree).flatMap(({ after }) => after ?? [])

/** The file at a path in a tree. Only the folders on the way to it are read. */
export const versionAt = (objects: ObjectDatabase, tree: string, path: string, folder = ""): Version | undefined => {
  for (const cursor = new Cursor(objects.read(tree, "tree"), objects.idBytes); !cursor.isDone;) {
    const entry = cursor.take(folder)
    if (entry.mode !== Mode.folder && entry.path === path) return entry
    if (entry.mode === Mode.folder && path.startsWith(`${entry.path}/`))
      return versionAt(objects, entry.id, path, `${entry.path}/`)
  }
  return undefined
}
