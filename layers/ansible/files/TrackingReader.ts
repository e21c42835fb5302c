import { type Dirent, readdirSync, readFileSync, statSync } from "node:fs"
import { basename, dirname, extname, join } from "node:path"
import { digest } from "../../files/digest.js"
import { fileError, orMissing, real } from "../../files/paths.js"
import { ProjectFolder } from "../../files/ProjectFolder.js"
import { trackedDigest } from "../../files/repository/checkout.js"
import { indexPathOf } from "../../files/repository/indexFile.js"
import { repositoryAt } from "../../files/repository/location.js"
import { isJustChanged } from "../../files/stamp.js"
import { type DecodedFile, decodeFile } from "../../files/text.js"
import type { LoadContext } from "../../sources/Provider.js"
import { attempt, Malformed, type FileProblem, problemIn } from "./problem.js"
import { isEncrypted, type YamlValue, vaulted } from "./value.js"
import { parseYaml } from "./yaml.js"

const MAX_FILE_BYTES = 16_000_000

export type EntryKind = "file" | "folder"

export interface FolderEntry {
  readonly name: string
  readonly path: string
  readonly kind: EntryKind
}

/**
 * One question that a load put to the file system: what is at a path, a folder's entries, a file's
 * size and times, its content, or what a repository tracks.
 */
export type Access = readonly [aspect: "kind" | "entries" | "stat" | "content" | "tracked", path: string]

/** Parsed files that outlive a load, so that an edit parses one file again. */
export type ParseCache = Map<string, { readonly digest: string; readonly parsed: YamlValue | Malformed }>

export const extensionOf = (name: string): string => extname(name).toLowerCase()

export const isYamlName = (name: string): boolean => /\.ya?ml$/i.test(name)

export const isHiddenOrBackup = (name: string): boolean => name.startsWith(".") || name.endsWith("~")

/** Python's order of strings. */
export const byCodePoint = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0)

const statOf = (path: string) => orMissing(() => statSync(path, { bigint: true, throwIfNoEntry: false }))

const kindOf = (stat: Pick<Dirent, "isFile" | "isDirectory"> | undefined): EntryKind | undefined =>
  stat?.isFile() ? "file" : stat?.isDirectory() ? "folder" : undefined

/**
 * One load's view of the file system. It keeps to the allowed roots, watches whatever it is asked about, and records
 * each access, so that a later load can tell without parsing anything that nothing has changed.
 */
export class TrackingReader {
  readonly #problems = new Map<string, FileProblem>()
  readonly #accesses = new Map<string, readonly [Access, string]>()
  readonly #kinds = new Map<string, EntryKind | undefined>()
  readonly #entries = new Map<string, ReadonlyArray<FolderEntry>>()
  readonly #texts = new Map<string, DecodedFile | Malformed>()
  readonly #watched = new Map<string, Set<string>>()
  readonly parsed: ParseCache = new Map()

  constructor(
    private readonly isAllowed: (path: string) => boolean,
    private readonly watch: LoadContext["watch"] = () => {},
    private readonly parsedBefore: ParseCache = new Map()
  ) {}

  get problems(): ReadonlyArray<FileProblem> {
    return [...this.#problems.values()]
  }

  get accesses(): ReadonlyArray<Access> {
    return Array.from(this.#accesses.values(), ([access]) => access)
  }

  /** A digest of every access and its result. */
  get fingerprint(): string {
    return digest(
      [...this.#accesses]
        .map(([key, [, result]]) => `${key}\0${result}`)
        .sort()
        .join("\0")
    )
  }

  /** Repeats an earlier load's accesses, without parsing anything. */
  replay(accesses: ReadonlyArray<Access>): void {
    for (const [aspect, path] of accesses) {
      if (aspect === "kind") this.kind(path)
      else if (aspect === "entries") this.entries(path)
      else if (aspect === "stat") this.#recordStat(path)
      else if (aspect === "tracked") this.#recordTracked(path)
      else this.#recordContent(path, this.#readBytes(path))
    }
  }

  report(problem: FileProblem): void {
    this.#problems.set(`${problem.file}:${problem.line}:${problem.reason}`, problem)
  }

  skip(file: string, reason: string): void {
    this.report({ file, reason, isSkipped: true })
  }

  kind(path: string): EntryKind | undefined {
    if (this.#kinds.has(path)) return this.#kinds.get(path)
    this.#watchPath(path)
    const found = kindOf(statOf(path))
    const kind = found !== undefined && this.#checkAllowed(path) ? found : undefined
    this.#kinds.set(path, kind)
    this.#record(["kind", path], kind === undefined ? "" : kind + real(path))
    return kind
  }

  /** The files and folders in `folder`, in order of name; none if it is not a folder. */
  entries(folder: string): ReadonlyArray<FolderEntry> {
    const known = this.#entries.get(folder)
    if (known !== undefined) return known
    const entries = this.kind(folder) === "folder" ? this.#list(folder) : []
    this.#entries.set(folder, entries)
    this.#record(["entries", folder], digest(entries.map(({ name, kind }) => `${name}/${kind}`).join("/")))
    return entries
  }

  /** Tells which of the files in and below `root` belong to its project. */
  project(root: string): ProjectFolder {
    return ProjectFolder.at(root, {
      isAllowed: this.isAllowed,
      matters: isYamlName,
      dependsOn: (file) => this.#recordStat(file),
      dependsOnIndex: (location) => this.#recordTracked(location.root)
    })
  }

  /** The files at any depth in `folder`, through the entries to `include`. A symlink loop is walked once. */
  filesBelow(folder: string, include: (entry: FolderEntry) => boolean, visited = new Set<string>()): Array<string> {
    const target = real(folder)
    if (visited.has(target)) return []
    visited.add(target)
    return this.entries(folder)
      .filter((entry) => !isHiddenOrBackup(entry.name) && include(entry))
      .flatMap(({ path, kind }) => (kind === "file" ? path : this.filesBelow(path, include, visited)))
  }

  text(file: string): string | Malformed {
    const decoded = this.#decoded(file)
    return decoded instanceof Malformed ? decoded : decoded.text
  }

  /** For a file whose text goes into the graph. Many others are read only to see what they are. */
  reportEncoding(file: string): void {
    const decoded = this.#decoded(file)
    if (!(decoded instanceof Malformed) && decoded.warning) this.report({ file, reason: decoded.warning })
  }

  /** A file's YAML or JSON, `vaulted` if the whole of it is encrypted. */
  parse(file: string): YamlValue | Malformed {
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
  yaml(file: string): YamlValue {
    const parsed = this.parse(file)
    this.reportEncoding(file)
    if (parsed === vaulted) this.skip(file, "encrypted with Ansible Vault")
    if (!(parsed instanceof Malformed)) return parsed
    this.report(problemIn(file, parsed))
    return null
  }

  #list(folder: string): Array<FolderEntry> {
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

  #decoded(file: string): DecodedFile | Malformed {
    const known = this.#texts.get(file)
    if (known !== undefined) return known
    const stat = this.#recordStat(file)
    const isNew = stat !== undefined && isJustChanged(stat)
    const bytes = this.#readBytes(file)
    if (isNew) this.#recordContent(file, bytes)
    const decoded = bytes instanceof Malformed ? bytes : decodeFile(bytes)
    this.#texts.set(file, decoded)
    return decoded
  }

  #readBytes(file: string): Buffer | Malformed {
    const stat = statOf(file)
    if (!this.isAllowed(file)) return new Malformed("outside the allowed roots")
    if (stat !== undefined && !stat.isFile()) return new Malformed("not a regular file")
    if (stat !== undefined && stat.size > MAX_FILE_BYTES) {
      return new Malformed(`the file is over the limit of ${MAX_FILE_BYTES / 1e6} MB`)
    }
    try {
      return readFileSync(file)
    } catch (thrown) {
      return new Malformed(fileError(file, thrown).reason)
    }
  }

  #recordStat(file: string) {
    this.#watchPath(file)
    const stat = statOf(file)
    this.#record(["stat", file], `${stat?.ino} ${stat?.size} ${stat?.mtimeNs} ${stat?.ctimeNs}`)
    return stat
  }

  #recordTracked(root: string): void {
    const location = repositoryAt(root)
    if (location !== undefined) this.#watchPath(indexPathOf(location))
    this.#record(["tracked", root], location === undefined ? "" : trackedDigest(location, this.isAllowed))
  }

  #recordContent(file: string, bytes: Buffer | Malformed): void {
    this.#record(["content", file], bytes instanceof Malformed ? bytes.message : digest(bytes))
  }

  #checkAllowed(path: string): boolean {
    if (this.isAllowed(path)) return true
    this.skip(path, "outside the allowed roots")
    return false
  }

  #record(access: Access, result: string): void {
    this.#accesses.set(access.join(" "), [access, result])
  }

  /** Watches for `path` to come, go or change: in the nearest folder that exists, and where a symlink leads. */
  #watchPath(path: string): void {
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

// Outside the class, so that a long-lived watcher's closure does not keep the reader and all its files in memory.
const oneOf = (names: ReadonlySet<string>) => (name: string) =>
  names.has(name) || (names.has("") && !name.startsWith("."))
