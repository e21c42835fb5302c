// Follows renames, so that a change under a former name can link to today's file.

import { type Change, pathOf, typeOf } from "../../files/repository/trees.js"
import type { Entry } from "./log.js"

type Node = Pick<Entry, "hash" | "parents" | "changes">

interface Rename {
  readonly commit: string
  /** The commit's place among those that rename something, parents first. */
  readonly bit: bigint
  readonly to: string
}

/** The order of `git rev-list` goes by dates, so a wrong clock can put a parent after its child. */
const parentsFirst = (newestFirst: ReadonlyArray<Node>): ReadonlyArray<Node> => {
  const waiting = new Map(newestFirst.map((node) => [node.hash, node]))
  const ordered: Array<Node> = []
  for (const start of newestFirst.toReversed()) {
    const stack = waiting.delete(start.hash) ? [start] : []
    for (let node = stack.at(-1); node !== undefined; node = stack.at(-1)) {
      const [parent] = node.parents.flatMap((hash) => waiting.get(hash) ?? [])
      if (parent === undefined) ordered.push(...stack.splice(-1))
      else if (waiting.delete(parent.hash)) stack.push(parent)
    }
  }
  return ordered
}

/**
 * Gives the path that a changed file has after all of `commits`. A rename carries along what was done to the old name
 * before it or on a parallel branch, but not what its descendants do: there the name belongs to a new file.
 */
export const currentPaths = (commits: ReadonlyArray<Node>): ((commit: string, change: Change) => string) => {
  const renamesFrom = new Map<string, Array<Rename>>()
  /** For each commit, the bits of the renaming commits among itself and its ancestors. */
  const ancestorBits = new Map<string, bigint>()
  let bit = 1n
  for (const { changes, hash, parents } of parentsFirst(commits)) {
    const renames = changes.filter((change) => typeOf(change) === "renamed")
    const [inherited = 0n, ...merged] = parents.map((parent) => ancestorBits.get(parent) ?? 0n)
    ancestorBits.set(
      hash,
      [...merged, ...(renames.length > 0 ? [bit] : [])].reduce((all, bits) => all | bits, inherited)
    )
    for (const rename of renames) {
      const from = rename.before?.path ?? ""
      renamesFrom.set(from, [...(renamesFrom.get(from) ?? []), { commit: hash, bit, to: pathOf(rename) }])
    }
    if (renames.length > 0) bit <<= 1n
  }

  const follow = (path: string, passed: bigint): string => {
    for (let current = path, seen = passed; ;) {
      const next = renamesFrom.get(current)?.find(({ bit }) => (seen & bit) === 0n)
      if (next === undefined) return current
      current = next.to
      seen |= ancestorBits.get(next.commit) ?? next.bit
    }
  }
  return (commit, change) => follow(pathOf(change), ancestorBits.get(commit) ?? 0n)
}
