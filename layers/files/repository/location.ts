// Finds the repository around a path, and where it keeps its data.

import * as fs from "node:fs"
import { basename, dirname, join, resolve } from "node:path"
import { orMissing, real } from "../paths.js"
import { decode, decodeLines } from "../text.js"

export interface Location {
  /** The work tree, or the repository itself where it is bare. */
  readonly root: string
  readonly isBare: boolean
  /** Holds what each linked work tree has for itself: `HEAD` and the index. */
  readonly gitDir: string
  /** Holds what they share: objects, refs and configuration. */
  readonly commonDir: string
}

/** One of git's small files; empty if it is not there. Anything but a regular file could block the read for ever. */
export const bytesOf = (path: string): Buffer =>
  orMissing(() => (fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(path) : undefined)) ??
  Buffer.alloc(0)

export const textOf = (path: string): string => decodeLines(bytesOf(path))

/** Among line feeds, a lone CR is part of its line: the usual `.gitignore` for macOS names the file `Icon\r`. */
export const linesIn = (bytes: Uint8Array): ReadonlyArray<string> => {
  const text = decode(bytes)
  return text.split(text.includes("\n") ? /\r?\n/ : "\r").filter((line) => line !== "")
}

export const linesOf = (path: string): ReadonlyArray<string> => linesIn(bytesOf(path))

const locationOf = (root: string, gitDir: string): Location => ({
  root,
  isBare: root === gitDir,
  gitDir,
  commonDir: real(resolve(gitDir, linesOf(join(gitDir, "commondir"))[0] ?? "."))
})

export const isGitDir = (folder: string): boolean =>
  fs.existsSync(join(folder, "HEAD")) &&
  (fs.existsSync(join(folder, "objects")) || fs.existsSync(join(folder, "commondir")))

/** The repository whose root is exactly `folder`. */
export const repositoryAt = (folder: string): Location | undefined => {
  const dotGit = join(folder, ".git")
  if (isGitDir(dotGit)) return locationOf(folder, real(dotGit))
  // In a submodule or a linked work tree, `.git` is a file that says where to look.
  const pointer = /^gitdir: *(.+)/.exec(linesOf(dotGit)[0] ?? "")?.[1]
  if (pointer !== undefined) return locationOf(folder, real(resolve(folder, pointer)))
  return basename(folder) !== ".git" && isGitDir(folder) ? locationOf(folder, folder) : undefined
}

/** The nearest repository at or above an absolute path. */
export const repositoryAround = (path: string): Location | undefined =>
  repositoryAt(path) ?? (dirname(path) === path ? undefined : repositoryAround(dirname(path)))

/** Whether `folder` was made by `git worktree add`. */
export const isLinkedWorktree = (folder: string): boolean => {
  const location = repositoryAt(folder)
  return location !== undefined && location.gitDir !== location.commonDir
}
