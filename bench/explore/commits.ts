// Real commits as questions: the subject line is the query, and the source files that it changed are the answer.
import { execFileSync } from "node:child_process"
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { clone, present } from "../support/corpus.js"

export interface Commit {
  readonly hash: string
  readonly subject: string
  readonly files: ReadonlyArray<string>
}

export interface Sample {
  readonly name: string
  /** The code as it was before the oldest of the commits, without `.git`, so it holds none of their changes. */
  readonly folder: string
  readonly commits: ReadonlyArray<Commit>
}

export const CACHE = join(tmpdir(), "oxigraph-mcp-bench", "explore")

const SOURCE = /\.(rs|py|[cm]?[jt]sx?)$/
const TEST = /(^|\/)(tests?|__tests__|[\w-]+-tests?|tests?-[\w-]+)\/|\.(test|spec)\.|(^|\/)test_[^/]*$/

const git = (repository: string, ...args: ReadonlyArray<string>) =>
  execFileSync("git", ["-C", repository, ...args], { encoding: "utf8", maxBuffer: 2 ** 28 })

/** Newest first, those that modify one or two source files other than tests, and add, move or delete none. */
const smallCommits = (repository: string): ReadonlyArray<Commit> =>
  git(repository, "log", "--no-merges", "--topo-order", "--no-renames", "--name-status", "--format=%x00%H %s", "-1500")
    .split("\0")
    .slice(1)
    .flatMap((entry) => {
      const [head = "", ...rows] = entry.trim().split(/\n+/)
      const changes = rows.map((row) => row.split("\t")).filter(([, path]) => SOURCE.test(path!) && !TEST.test(path!))
      const isSmall = changes.length >= 1 && changes.length <= 2 && changes.every(([status]) => status === "M")
      const subject = head.slice(41).replace(/\s*\(#\d+\)$/, "")
      return isSmall ? { hash: head.slice(0, 40), subject, files: changes.map(([, path]) => path!) } : []
    })

const checkout = (name: string, repository: string, revision: string): string => {
  const folder = join(CACHE, `${name}-${revision.slice(0, 10)}`)
  if (existsSync(folder)) return folder
  rmSync(`${folder}.part`, { recursive: true, force: true })
  mkdirSync(`${folder}.part`, { recursive: true })
  git(repository, "archive", "--output", `${folder}.tar`, revision)
  execFileSync("tar", ["-xf", `${folder}.tar`, "-C", `${folder}.part`])
  rmSync(`${folder}.tar`)
  renameSync(`${folder}.part`, folder)
  return folder
}

/** After the newest `skip` small commits, the next `count`. One whose files did not exist yet is passed over. */
export const sample = (name: string, skip: number, count: number): Sample => {
  const repository = present(clone(name))
  const all = smallCommits(repository).slice(skip)
  for (let taken = count; taken <= all.length; taken++) {
    const base = git(repository, "rev-parse", `${all[taken - 1]!.hash}^`).trim()
    const existing = new Set(git(repository, "ls-tree", "-r", "-z", "--name-only", base).split("\0"))
    const commits = all.slice(0, taken).filter(({ files }) => files.every((file) => existing.has(file)))
    if (commits.length >= count)
      return { name, folder: checkout(name, repository, base), commits: commits.slice(0, count) }
  }
  throw new Error(`${repository} has too few commits.`)
}
