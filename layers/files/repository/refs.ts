import { readdirSync } from "node:fs"
import { join } from "node:path"
import { orMissing } from "../paths.js"
import { linesOf, type Location, textOf } from "./location.js"

/** What `git check-ref-format` forbids. It also keeps a name from leading out of the repository. */
// oxlint-disable-next-line no-control-regex
const NOT_A_REF = /^$|[\0- \x7f~^:?*[\\]|(^|\/)[./]|\.\.|@\{|\/$|\.lock$/
/** Each linked work tree has its own of these. */
const PER_WORK_TREE = /^([A-Z_]+$|refs\/(bisect|worktree|rewritten)\/)/
const MAX_SYMBOLIC_DEPTH = 5

export const isObjectId = (text: string): boolean => /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(text)

export interface Ref {
  /** In full, such as `refs/heads/main`. */
  readonly name: string
  readonly id: string
}

/** A repository's loose and packed refs, and their logs. */
export class Refs {
  #packed: string | undefined

  constructor(private readonly location: Location) {}

  /** The ref that a full or short name stands for, by git's order of search. */
  find(short: string): Ref | undefined {
    const asWritten = /^([A-Z_]+$|refs\/)/.test(short) ? [short] : []
    const below = ["refs/", "refs/tags/", "refs/heads/", "refs/remotes/"].map((folder) => folder + short)
    for (const name of [...asWritten, ...below, `refs/remotes/${short}/HEAD`]) {
      const id = this.idOf(name)
      if (id !== undefined) return { name, id }
    }
    return undefined
  }

  /** The object that a full name leads to. */
  idOf(name: string, depth = 0): string | undefined {
    if (NOT_A_REF.test(name) || depth > MAX_SYMBOLIC_DEPTH) return undefined
    const [line = this.#packedId(name)] = linesOf(join(this.#folderOf(name), name))
    if (line.startsWith("ref:")) return this.idOf(line.slice("ref:".length).trim(), depth + 1)
    const [id = ""] = line.split(/\s/)
    return isObjectId(id) ? id : undefined
  }

  /** The branch that is checked out, unless `HEAD` is detached. */
  get branch(): string | undefined {
    return /^ref: *refs\/heads\/(\S+)/.exec(textOf(join(this.location.gitDir, "HEAD")))?.[1]
  }

  /** The names below a folder such as `refs/heads`, from there on. */
  namesIn(folder: "refs/heads" | "refs/replace"): ReadonlyArray<string> {
    const loose = orMissing(() =>
      readdirSync(join(this.location.commonDir, folder), { recursive: true, encoding: "utf8" })
    )
    const packed = Array.from(this.#packedText().matchAll(new RegExp(` ${folder}/(.+)`, "g")), ([, name]) => name!)
    const existing = (loose ?? [])
      .map((name) => name.replaceAll("\\", "/"))
      .filter((name) => this.idOf(`${folder}/${name}`))
    return [...new Set([...existing, ...packed])].sort()
  }

  /** The moves of a ref, newest first. */
  logOf(name: string): ReadonlyArray<{ readonly from: string; readonly to: string; readonly message: string }> {
    if (NOT_A_REF.test(name)) return []
    return linesOf(join(this.#folderOf(name), "logs", name))
      .map((line) => {
        const [from = "", to = ""] = line.split(" ", 2)
        return { from, to, message: line.slice(line.indexOf("\t") + 1) }
      })
      .reverse()
  }

  #folderOf(name: string): string {
    return PER_WORK_TREE.test(name) ? this.location.gitDir : this.location.commonDir
  }

  #packedText(): string {
    return (this.#packed ??= textOf(join(this.location.commonDir, "packed-refs")))
  }

  #packedId(name: string): string {
    const text = this.#packedText()
    const end = text.indexOf(` ${name}\n`)
    return end < 0 ? "" : text.slice(text.lastIndexOf("\n", end) + 1, end)
  }
}
