import type { Commit } from "./commits.js"

const FROM_LEFT = 1
const FROM_RIGHT = 2
const COMMON = FROM_LEFT | FROM_RIGHT
/** An ancestor of a common ancestor, and so not a nearest one. */
const STALE = 4

/**
 * Walks back from both sides, newest first, until only stale commits are left. It yields each commit that it visits,
 * and returns the common ancestors that it did not find to be stale, newest first.
 */
function* commonAncestors(
  read: (hash: string) => Commit,
  left: Commit,
  right: Commit
): Generator<string, Array<Commit>> {
  const marks = new Map<string, number>()
  const oldestFirst: Array<Commit> = []
  const mark = (hash: string, flags: number) => {
    const known = marks.get(hash) ?? 0
    if ((known & flags) === flags) return
    marks.set(hash, known | flags)
    const commit = read(hash)
    const older = oldestFirst.findLastIndex(({ committer }) => committer.seconds < commit.committer.seconds)
    oldestFirst.splice(older + 1, 0, commit)
  }
  const isFresh = ({ hash }: Commit) => (marks.get(hash)! & STALE) === 0
  mark(left.hash, FROM_LEFT)
  mark(right.hash, FROM_RIGHT)
  const found = new Map<string, Commit>()
  while (oldestFirst.some(isFresh)) {
    const commit = oldestFirst.pop()!
    const flags = marks.get(commit.hash)!
    if (flags === COMMON) found.set(commit.hash, commit)
    for (const parent of commit.parents) mark(parent, flags === COMMON ? flags | STALE : flags)
    yield commit.hash
  }
  return [...found.values()].filter(isFresh).sort((a, b) => b.committer.seconds - a.committer.seconds)
}

/** The commit that `git merge-base` gives: the newest common ancestor that is no ancestor of another. */
export function* mergeBase(
  read: (hash: string) => Commit,
  left: Commit,
  right: Commit
): Generator<string, Commit | undefined> {
  const candidates = yield* commonAncestors(read, left, right)
  // A wrong clock can end the walk before one candidate is seen to be an ancestor of another.
  for (const candidate of candidates) {
    let isNearest = true
    for (const other of candidates) {
      if (other === candidate) continue
      isNearest &&= !(yield* commonAncestors(read, candidate, other)).some(({ hash }) => hash === candidate.hash)
    }
    if (isNearest) return candidate
  }
  return undefined
}
