// Lists the files of a work tree as `git add --all` would stage them.

import { readdirSync } from "node:fs"
import { join } from "node:path"
import { orMissing } from "../../files/paths.js"
import { ProjectFolder } from "../../files/ProjectFolder.js"
import { expandFolder, type IndexEntry, readIndex } from "../../files/repository/indexFile.js"
import { repositoryAt } from "../../files/repository/location.js"
import { Refs } from "../../files/repository/refs.js"
import type { Repository } from "../../files/repository/Repository.js"
import { TrackedFiles } from "../../files/repository/TrackedFiles.js"
import { Mode, type Version } from "../../files/repository/trees.js"
import { type Contents, storedContents } from "./contents.js"
import { DiskFiles } from "./DiskFiles.js"

const MAX_UNTRACKED = 20_000

/** A file, and where its content can be read. */
export interface Located extends Version {
  readonly contents: Contents
}

export class WorkTree {
  readonly #top: ProjectFolder
  readonly #staged: ReadonlyMap<string, IndexEntry>
  readonly #stored: Contents
  readonly #disk: DiskFiles
  #untracked = 0

  constructor(
    private readonly repository: Repository,
    private readonly isAllowed: (path: string) => boolean
  ) {
    const { config, objects } = repository
    const entries = readIndex(repository, objects.idBytes).flatMap((entry) =>
      entry.mode === Mode.folder ? expandFolder(objects, entry) : entry
    )
    this.#top = ProjectFolder.top(
      { location: repository, config, tracked: new TrackedFiles(entries, config) },
      { isAllowed }
    )
    this.#staged = new Map(entries.map((entry) => [entry.path, entry]))
    this.#stored = storedContents(objects)
    this.#disk = new DiskFiles(repository, (path) => this.#staged.get(path))
  }

  /** Once `files` is done, the paths that seem changed, but for which git would first run a filter. */
  get filtered(): ReadonlySet<string> {
    return this.#disk.filtered
  }

  isTracked(path: string): boolean {
    return this.#staged.has(path)
  }

  /** The tracked files that are still there, and the untracked ones that are not ignored. No link is followed. */
  *files(): Generator<Located, void> {
    for (const staged of this.#staged.values()) {
      const file = this.#tracked(staged)
      if (file !== undefined) yield file
    }
    yield* this.#untrackedIn("", () => this.#top)
  }

  #tracked(staged: IndexEntry): Located | undefined {
    const { config } = this.repository
    const { id, mode, path } = staged
    const asStaged = { id, mode, path, contents: this.#stored }
    const stats = staged.isAssumedUnchanged ? undefined : this.#disk.stat(path)
    // In a sparse checkout, a file counts again as soon as it is on disk.
    const isBack =
      stats !== undefined && config.flag("core.sparsecheckout") && !config.flag("sparse.expectfilesoutsideofpatterns")
    if (staged.isAssumedUnchanged || (staged.skipsWorkTree && !isBack)) return asStaged
    if (stats?.isDirectory()) return mode === Mode.submodule ? { ...asStaged, id: this.#headOf(path) ?? id } : undefined
    if (!stats?.isFile() && !stats?.isSymbolicLink()) return undefined
    const onDisk = { ...asStaged, mode: this.#disk.modeOf(path, stats) }
    return { ...onDisk, id: staged.matches(stats) ? id : this.#disk.idOf(path, stats), contents: this.#disk }
  }

  /** The commit that a repository inside this one has checked out. */
  #headOf(path: string): string | undefined {
    const location = repositoryAt(join(this.repository.root, path))
    return location && this.isAllowed(location.commonDir) ? new Refs(location).idOf("HEAD") : undefined
  }

  *#untrackedIn(prefix: string, enter: (holds: (name: string) => boolean) => ProjectFolder): Generator<Located, void> {
    const entries = orMissing(() => readdirSync(join(this.repository.root, prefix), { withFileTypes: true })) ?? []
    const folder = enter((wanted) => wanted !== ".git" && entries.some(({ name }) => name === wanted))
    for (const entry of entries) {
      const { name } = entry
      const path = prefix + name
      if (entry.isDirectory()) {
        if (this.#staged.get(path)?.mode === Mode.submodule || !folder.hasFolder(name)) continue
        if (folder.repositoryIn(name) === undefined)
          yield* this.#untrackedIn(`${path}/`, (holds) => folder.enter(name, holds))
        else yield { path, mode: Mode.submodule, id: this.#headOf(path) ?? "", contents: this.#stored }
      } else if (!this.#staged.has(path) && !folder.isTracked(name) && folder.hasFile(name)) {
        const stats = this.#disk.stat(path)
        if (!stats?.isFile() && !stats?.isSymbolicLink()) continue
        if (++this.#untracked > MAX_UNTRACKED) {
          throw new Error(`it is over the limit of 20,000 untracked files, at ${path}. Add their folder to .gitignore.`)
        }
        yield { path, mode: this.#disk.modeOf(path, stats), id: this.#disk.idOf(path, stats), contents: this.#disk }
      }
    }
  }
}
