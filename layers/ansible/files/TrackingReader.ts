import { type Dirent, readdirSync, readFileSync, statSync } from "node:fs"
import { basename, dirname, extname, join } from "node:path"
import { digest } from "../../files/digest.js"
import { fileError, orMissing, real } from "../../files/paths.js"
import { decodeLines } from "../../files/text.js"
import type { Visit } from "../../sources/Provider.js"
import { attempt, Malformed, type Problem, problemIn } from "./problem.js"
import { isEncrypted, type Value, vaulted } from "./value.js"
import { parseYaml } from "./yaml.js"

const MAX_FILE_BYTES = 16_000_000

export type Kind = "file" | "folder"

export interface Entry {
  readonly name: string
  readonly path: string
  readonly kind: Kind
}

/** One thing that a pass looked at: what is at a path, a folder's entries, or a file's content. */
export type Look = readonly [aspect: "kind" | "entries" | "content", path: string]

/** Parsed files that outlive a pass, so that an edit parses one file again. */
export type ParseCache = Map<string, { readonly digest: string; readonly parsed: Value | Malformed }>

export const extensionOf = (name: string): string => extname(name).toLowerCase()

export const isYamlName = (name: string): boolean => /\.ya?ml$/i.test(name)

/** Hidden files and editors' backups. */
export const isLitter = (name: string): boolean => name.startsWith(".") || name.endsWith("~")

/** Python's order of strings. */
export const byCodePoint = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0)

const statOf = (path: string) => orMissing(() => statSync(path, { bigint: true, throwIfNoEntry: false }))

const kindOf = (stat: Pick<Dirent, "isFile" | "isDirectory"> | undefined): Kind | undefined =>
  stat?.isFile() ? "file" : stat?.isDirectory() ? "folder" : undefined

/**
 * One pass's view of the file system. It keeps to the allowed roots, watches whatever it is asked about, and notes
 * what it saw, so that a later pass can tell without parsing anything that nothing has changed.
 */
export class Disk {
  readonly #problems = new Map<string, Problem>()
  readonly #seen = new Map<string, readonly [Look, string]>()
  readonly #kinds = new Map<string, Kind | undefined>()
  readonly #entries = new Map<string, ReadonlyArray<Entry>>()
  readonly #texts = new Map<string, string | Malformed>()
  readonly #watched = new Map<string, Set<string>>()
  readonly parsed: ParseCache = new Map()

  constructor(
    private readonly isAllowed: (path: string) => boolean,
    private readonly watch: Visit["watch"] = () => {},
    private readonly parsedBefore: ParseCache = new Map()
  ) {}

  get problems(): ReadonlyArray<Problem> {
    return [...this.#problems.values()]
  }

  get looks(): ReadonlyArray<Look> {
    return Array.from(this.#seen.values(), ([look]) => look)
  }

  /** Of all that has been looked at. */
  get fingerprint(): string {
    return digest(
      [...this.#seen]
        .map(([key, [, sight]]) => `${key}\0${sight}`)
        .sort()
        .join("\0")
    )
  }

  /** Takes an earlier pass's looks again, without reading any file. */
  retrace(looks: ReadonlyArray<Look>): void {
    for (const [aspect, path] of looks) {
      if (aspect === "kind") this.kind(path)
      else if (aspect === "entries") this.entries(path)
      else this.#stamp(path)
    }
  }

  report(problem: Problem): void {
    this.#problems.set(`${problem.file}:${problem.line}:${problem.reason}`, problem)
  }

  skip(file: string, reason: string): void {
    this.report({ file, reason, isSkipped: true })
  }

  kind(path: string): Kind | undefined {
    if (this.#kinds.has(path)) return this.#kinds.get(path)
    this.#follow(path)
    const found = kindOf(statOf(path))
    const kind = found !== undefined && this.#admits(path) ? found : undefined
    this.#kinds.set(path, kind)
    this.#saw(["kind", path], kind === undefined ? "" : kind + real(path))
    return kind
  }

  /** The files and folders in `folder`, in order of name; none if it is not a folder. */
  entries(folder: string): ReadonlyArray<Entry> {
    const known = this.#entries.get(folder)
    if (known !== undefined) return known
    const entries = this.kind(folder) === "folder" ? this.#list(folder) : []
    this.#entries.set(folder, entries)
    this.#saw(["entries", folder], digest(entries.map(({ name, kind }) => `${name}/${kind}`).join("/")))
    return entries
  }

  /** The files at any depth in `folder`, through the entries that `matter`. A symlink loop is walked once. */
  filesBelow(folder: string, matter: (entry: Entry) => boolean, visited = new Set<string>()): Array<string> {
    const target = real(folder)
    if (visited.has(target)) return []
    visited.add(target)
    return this.entries(folder)
      .filter((entry) => !isLitter(entry.name) && matter(entry))
      .flatMap(({ path, kind }) => (kind === "file" ? path : this.filesBelow(path, matter, visited)))
  }

  text(file: string): string | Malformed {
    const text = this.#texts.get(file) ?? this.#read(file)
    this.#texts.set(file, text)
    return text
  }

  /** A file's YAML or JSON, `vaulted` if the whole of it is encrypted. */
  parse(file: string): Value | Malformed {
    const known = this.parsed.get(file)
    if (known !== undefined) return known.parsed
    const text = this.text(file)
    if (text instanceof Malformed) return text
    const hash = digest(text)
    const before = this.parsedBefore.get(file)
    const parsed =
      before?.digest === hash ? before.parsed : isEncrypted(text) ? vaulted : attempt(() => parseYaml(text))
    this.parsed.set(file, { digest: hash, parsed })
    return parsed
  }

  /** `parse`, with what is broken or encrypted reported. A broken file is as good as empty. */
  yaml(file: string): Value {
    const parsed = this.parse(file)
    if (parsed === vaulted) this.skip(file, "encrypted with Ansible Vault")
    if (!(parsed instanceof Malformed)) return parsed
    this.report(problemIn(file, parsed))
    return null
  }

  #list(folder: string): Array<Entry> {
    this.#namesWatchedIn(real(folder)).add("")
    try {
      return readdirSync(folder, { withFileTypes: true })
        .flatMap((entry) => {
          const path = join(folder, entry.name)
          const kind = entry.isSymbolicLink() ? this.kind(path) : kindOf(entry)
          return kind === undefined || entry.name.startsWith(".") ? [] : { name: entry.name, path, kind }
        })
        .sort((a, b) => byCodePoint(a.name, b.name))
    } catch (thrown) {
      this.report({ file: folder, reason: fileError(folder, thrown).reason })
      return []
    }
  }

  #read(file: string): string | Malformed {
    const stat = this.#stamp(file)
    if (!this.isAllowed(file)) return new Malformed("outside the allowed roots")
    if (stat !== undefined && !stat.isFile()) return new Malformed("not a regular file")
    if (stat !== undefined && stat.size > MAX_FILE_BYTES) {
      return new Malformed(`the file is over the limit of ${MAX_FILE_BYTES / 1e6} MB`)
    }
    try {
      return decodeLines(readFileSync(file))
    } catch (thrown) {
      return new Malformed(fileError(file, thrown).reason)
    }
  }

  #stamp(file: string) {
    this.#follow(file)
    const stat = statOf(file)
    this.#saw(["content", file], `${stat?.ino} ${stat?.size} ${stat?.mtimeNs} ${stat?.ctimeNs}`)
    return stat
  }

  #admits(path: string): boolean {
    if (this.isAllowed(path)) return true
    this.skip(path, "outside the allowed roots")
    return false
  }

  #saw(look: Look, sight: string): void {
    this.#seen.set(look.join(" "), [look, sight])
  }

  /** Watches for `path` to come, go or change: in the nearest folder that exists, and where a symlink leads. */
  #follow(path: string): void {
    for (let end of new Set([path, real(path)])) {
      while (!this.#watched.has(dirname(end)) && dirname(end) !== end && !statOf(dirname(end))?.isDirectory()) {
        end = dirname(end)
      }
      this.#namesWatchedIn(dirname(end)).add(basename(end))
    }
  }

  /** The empty name stands for every entry that is not hidden. */
  #namesWatchedIn(folder: string): Set<string> {
    const known = this.#watched.get(folder)
    if (known !== undefined) return known
    const names = new Set<string>()
    this.#watched.set(folder, names)
    if (this.isAllowed(folder)) this.watch(folder, oneOf(names))
    return names
  }
}

// Made out here so that a watcher, which lives long, does not hold on to a whole pass.
const oneOf = (names: ReadonlySet<string>) => (name: string) =>
  names.has(name) || (names.has("") && !name.startsWith("."))
