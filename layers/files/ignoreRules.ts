import ignore, { type Ignore } from "ignore"
import { existsSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { orMissing, relativeTo } from "./paths.js"
import { repositoryAt } from "./repository/location.js"
import { decodeLines } from "./text.js"

/** One file's patterns, and how to restate a path from the loaded root as a path from that file's folder. */
interface Rules {
  readonly patterns: Ignore
  readonly strip: number
  readonly prefix: string
}

/** Outermost first. */
export type IgnoreRules = ReadonlyArray<Rules>

export { isLinkedWorktree } from "./repository/location.js"

const textOf = (path: string): string | undefined => orMissing(() => decodeLines(readFileSync(path)))

const rulesIn = (file: string, strip: number, prefix: string): IgnoreRules => {
  const text = textOf(file)
  return text ? [{ patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text), strip, prefix }] : []
}

const excludeFile = (workTree: string): string =>
  join(repositoryAt(workTree)?.commonDir ?? join(workTree, ".git"), "info", "exclude")

/** A folder's path ends in a slash. */
export const isIgnored = (rules: IgnoreRules, path: string): boolean => {
  for (let index = rules.length - 1; index >= 0; index--) {
    const { patterns, prefix, strip } = rules[index]!
    const { ignored, unignored } = patterns.test(prefix + path.slice(strip))
    if (ignored || unignored) return ignored
  }
  return false
}

/** The files of patterns that a folder brings, weakest first. */
export const ruleFilesOf = (folder: string, has: (name: string) => boolean): ReadonlyArray<string> => [
  ...(has(".git") ? [excludeFile(folder)] : []),
  ...(has(".gitignore") ? [join(folder, ".gitignore")] : [])
]

/** The rules inside the folder at `prefix`. A repository starts afresh, as it does for git. */
export const rulesWithin = (outer: IgnoreRules, files: ReadonlyArray<string>, prefix: string, isRepository: boolean) =>
  files.length === 0
    ? outer
    : [...(isRepository ? [] : outer), ...files.flatMap((file) => rulesIn(file, prefix.length, ""))]

/** The rules from the repository around `root`. There are none if they ignore `root` itself: it was asked for. */
export const rulesAbove = (root: string): { readonly rules: IgnoreRules; readonly files: ReadonlyArray<string> } => {
  const folders: Array<string> = []
  for (let folder = root; !existsSync(join(folder, ".git")); folders.unshift((folder = dirname(folder)))) {
    if (dirname(folder) === folder) return { rules: [], files: [] }
  }
  const found = folders.flatMap((folder, depth) =>
    ruleFilesOf(folder, (name) => name !== ".git" || depth === 0).map((file) => ({ file, folder }))
  )
  const rules = found.flatMap(({ file, folder }) => rulesIn(file, 0, `${relativeTo(folder, root)}/`))
  return { rules: isIgnored(rules, "") ? [] : rules, files: found.map(({ file }) => file) }
}
