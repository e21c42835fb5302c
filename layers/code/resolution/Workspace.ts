import type { FileFacts, Project } from "../../../schemas/facts.js"
import type { Memo } from "./Memo.js"

export interface SourceFile {
  /** Relative to the loaded root, with `/`. */
  readonly path: string
  readonly facts: FileFacts
  readonly isPrelude: boolean
}

/**
 * One language's view of a loaded root. Every read is tracked, so whatever is kept between calls must be kept by
 * `memo`: then an edit recomputes exactly what it affects.
 */
export interface Workspace {
  /** The loaded folder, absolute. */
  readonly root: string
  readonly memo: Memo
  /** The language's source files, sorted. An edit to one of them leaves the list alone. */
  readonly paths: () => ReadonlyArray<string>
  readonly file: (path: string) => SourceFile | undefined
  /** The files that have a name among their `globals`. Edits to other files leave the answer alone. */
  readonly declaring: (name: string) => ReadonlyArray<SourceFile>
  readonly prelude: (path: string) => SourceFile | undefined
  /** The files that the loader's `isManifest` chose, sorted. */
  readonly manifests: () => ReadonlyArray<string>
  /** Any file's text, by its path from the root, which may lead out of it. A change to it refreshes the graph. */
  readonly read: (path: string) => string | undefined
  /** What the loader's `manifests` found. */
  readonly projects: () => ReadonlyArray<Project>
  /** The nearest of those above a file. */
  readonly projectOf: (path: string) => Project | undefined
}
