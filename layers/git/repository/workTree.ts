// Compares the files on disk with a commit, as `git status` does.

import * as Effect from "effect/Effect"
import ignore, { type Ignore } from "ignore"
import { createHash } from "node:crypto"
import * as fs from "node:fs"
import { homedir } from "node:os"
import { join, resolve } from "node:path"
import type { GitError } from "../../../schemas/errors.js"
import type { Settings } from "../../../schemas/Settings.js"
import { orMissing, permission } from "../../files/paths.js"
import { linesOf, repositoryAt } from "../../files/repository/location.js"
import { reading, type Repository } from "../../files/repository/Repository.js"
import { collect } from "./collect.js"
import { type Contents, storedContents } from "./contents.js"
import { readIndex, type Staged, stampOf } from "../../files/repository/indexFile.js"
import { type Change, filesOf, isFile, Mode, pathOf, type Version } from "./trees.js"

const MAX_UNTRACKED = 20_000
const CHUNK_BYTES = 8 * 2 ** 20

interface IgnoreFile {
  /** Empty, or ending with a slash. */
  readonly folder: string
  readonly rules: Ignore
}

const ignoreFile = (folder: string, file: string): IgnoreFile => ({
  folder,
  rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(linesOf(file))
})

/** `files` go from the nearest, which has the last word. */
const isIgnored = (files: ReadonlyArray<IgnoreFile>, path: string): boolean => {
  for (const { folder, rules } of files) {
    const { ignored, unignored } = rules.test(path.slice(folder.length))
    if (ignored || unignored) return ignored
  }
  return false
}

const personalIgnoreFile = (repository: Repository, isPermitted: (path: string) => boolean) =>
  Effect.map(repository.setting("core.excludesfile"), (own) => {
    const folder = join(process.env["XDG_CONFIG_HOME"] || join(homedir(), ".config"), "git")
    const personal = [join(folder, "config"), join(homedir(), ".gitconfig")]
      .filter(isPermitted)
      .flatMap(linesOf)
      .flatMap((line) => /^\s*excludesfile\s*=\s*"?([^"]*?)"?\s*$/i.exec(line)?.[1] ?? [])
    const named = own ?? personal.at(-1) ?? join(folder, "ignore")
    return named.startsWith("~/") ? join(homedir(), named.slice(2)) : resolve(repository.root, named)
  })

const blobHash = (size: number) => createHash("sha1").update(`blob ${size}\0`)

const idOf = (content: Buffer): string => blobHash(content.length).update(content).digest("hex")

const idOfLargeFile = (file: string, size: number): string => {
  const hash = blobHash(size)
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES)
  const descriptor = fs.openSync(file, "r")
  try {
    for (let read; (read = fs.readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, read))
  } finally {
    fs.closeSync(descriptor)
  }
  return hash.digest("hex")
}

/** A file as git would stage it now. */
const versionOnDisk = (file: string, path: string, staged: Staged | undefined, trustsModes: boolean): Version => {
  const stats = fs.lstatSync(file, { bigint: true })
  const onDisk = stats.isSymbolicLink() ? Mode.link : stats.mode & 0o100n ? Mode.executable : Mode.file
  const mode = trustsModes || staged === undefined || onDisk === Mode.link ? onDisk : staged.mode
  if (staged?.stamp === stampOf(stats)) return { path, mode, id: staged.id }
  if (stats.isSymbolicLink()) return { path, mode, id: idOf(fs.readlinkSync(file, "buffer")) }
  if (stats.size > CHUNK_BYTES) return { path, mode, id: idOfLargeFile(file, Number(stats.size)) }
  const content = fs.readFileSync(file)
  // Git may have checked the file out with other line endings than it stores.
  const isOnlyConverted =
    content.includes("\r\n") &&
    staged?.id === idOf(Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1"))
  return { path, mode, id: isOnlyConverted ? staged.id : idOf(content) }
}

/** The tracked files that are still there, and the untracked ones that are not ignored. No symlink is followed. */
function* filesOnDisk(
  root: string,
  index: ReadonlyArray<Staged>,
  excludes: ReadonlyArray<IgnoreFile>,
  trustsModes: boolean
): Generator<Version, void> {
  const tracked = new Map(index.map((staged) => [staged.path, staged]))
  const trackedFolders = new Set<string>()
  for (const { path } of index) {
    for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) trackedFolders.add(path.slice(0, end))
  }
  let untracked = 0

  /** With no `outer` rules, the folder is ignored and only its tracked files count. */
  function* walk(folder: string, outer: ReadonlyArray<IgnoreFile> | undefined): Generator<Version, void> {
    const entries = orMissing(() => fs.readdirSync(join(root, folder), { withFileTypes: true })) ?? []
    const hasRules = entries.some((entry) => entry.name === ".gitignore" && entry.isFile())
    const rules = outer && hasRules ? [ignoreFile(folder, join(root, folder, ".gitignore")), ...outer] : outer
    for (const entry of entries) {
      const path = folder + entry.name
      const staged = tracked.get(path)
      if (entry.name === ".git" || staged?.isSkipped) continue
      if (entry.isDirectory()) {
        const inner = rules && !isIgnored(rules, `${path}/`) ? rules : undefined
        if (staged?.mode === Mode.submodule) yield staged
        else if (trackedFolders.has(path) || (inner && !repositoryAt(join(root, path)))) yield* walk(`${path}/`, inner)
      } else if ((entry.isFile() || entry.isSymbolicLink()) && (staged || (rules && !isIgnored(rules, path)))) {
        if (staged === undefined && ++untracked > MAX_UNTRACKED) {
          throw new Error(`it is over the limit of 20,000 untracked files, at ${path}. Add their folder to .gitignore.`)
        }
        if (fs.lstatSync(join(root, path), { throwIfNoEntry: false })) {
          yield versionOnDisk(join(root, path), path, staged, trustsModes)
        }
      }
    }
  }

  yield* index.filter(({ isSkipped }) => isSkipped)
  yield* walk("", excludes)
}

export interface WorkTreeDiff {
  /** By path, with no renames. */
  readonly changes: ReadonlyArray<Change>
  /** Reads either side of a change. */
  readonly contents: Contents
}

/** What differs between the tree `base` and the files on disk. `head` stands in for an index that cannot be read. */
export const diffWorkTree = (
  repository: Repository,
  trees: { readonly base: string | undefined; readonly head: string | undefined }
): Effect.Effect<WorkTreeDiff, GitError, Settings> =>
  Effect.gen(function* () {
    const { commonDir, objects, root } = repository
    const isPermitted = yield* permission
    const excludes = [join(commonDir, "info", "exclude"), yield* personalIgnoreFile(repository, isPermitted)]
      .filter(isPermitted)
      .map((file) => ignoreFile("", file))
    const trustsModes = (yield* repository.setting("core.filemode")) !== "false"
    const index = yield* reading(repository, () => readIndex(repository) ?? filesOf(objects, trees.head))
    const present = yield* collect(
      repository,
      { message: "Comparing files" },
      filesOnDisk(root, index, excludes, trustsModes)
    )

    const stored = storedContents(objects)
    const tracked = new Set<Version>(index)
    const onDisk = new Set(present.filter((version) => isFile(version) && !tracked.has(version)))
    const contents: Contents = {
      sizeOf: (version) => (onDisk.has(version) ? fs.statSync(join(root, version.path)).size : stored.sizeOf(version)),
      read: (version) => (onDisk.has(version) ? fs.readFileSync(join(root, version.path)) : stored.read(version))
    }

    return yield* reading(repository, () => {
      const remaining = new Map(filesOf(objects, trees.base).map((version) => [version.path, version]))
      const changes: Array<Change> = []
      for (const after of present) {
        const before = remaining.get(after.path)
        remaining.delete(after.path)
        if (before === undefined) changes.push({ after })
        else if (before.id !== after.id || before.mode !== after.mode) changes.push({ before, after })
      }
      for (const before of remaining.values()) changes.push({ before })
      changes.sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1))
      return { changes, contents }
    })
  })
