import type { ObjectDatabase } from "../../files/repository/objects/ObjectDatabase.js"
import { isObjectId } from "../../files/repository/refs.js"
import { decodeVerbatim } from "../../files/text.js"

export interface Signature {
  readonly name: string
  readonly email: string
  /** Since 1970; 0 where the commit gives no readable time. */
  readonly seconds: number
  /** As written, such as `+0530`. */
  readonly zone: string
}

export interface Commit {
  readonly hash: string
  readonly tree: string
  /** None at a shallow clone's boundary. */
  readonly parents: ReadonlyArray<string>
  readonly isShallowBoundary: boolean
  readonly author: Signature
  readonly committer: Signature
  readonly message: string
  /** Whether the encoding of its names or message had to be guessed, or they have stray bytes. */
  readonly isMisencoded: boolean
}

/** Where git shows other commits than those stored. */
export interface Overrides {
  readonly shallow: ReadonlySet<string>
  /** From `git replace`: the object to read in place of another. */
  readonly replacements: ReadonlyMap<string, string>
}

const parseSignature = (line = ""): Signature => {
  const opening = line.indexOf("<")
  const closing = line.indexOf(">", opening)
  if (opening < 0 || closing < 0) return { name: line.trim(), email: "", seconds: 0, zone: "" }
  const [seconds, zone = ""] = line
    .slice(line.lastIndexOf(">") + 1)
    .trim()
    .split(/\s+/)
  return {
    name: line.slice(0, opening).trim(),
    email: line.slice(opening + 1, closing),
    seconds: Number(seconds) || 0,
    zone
  }
}

export const readCommit = (objects: ObjectDatabase, overrides: Overrides, hash: string): Commit => {
  const content = objects.read(overrides.replacements.get(hash) ?? hash, "commit")
  const blankLine = content.indexOf("\n\n")
  const headerBytes = blankLine < 0 ? content : content.subarray(0, blankLine)
  const encoding = /^encoding (.+)/m.exec(headerBytes.toString("latin1"))?.[1]
  const header = decodeVerbatim(headerBytes, encoding)
  const message = decodeVerbatim(content.subarray(headerBytes.length + 2), encoding)
  const lines = header.text.split("\n")
  const fields = (name: string) => lines.filter((line) => line.startsWith(name)).map((line) => line.slice(name.length))
  const [tree] = fields("tree ")
  const parents = fields("parent ")
  if (tree === undefined || ![tree, ...parents].every(isObjectId)) {
    throw new Error(`commit ${hash} is damaged. Run "git fsck".`)
  }
  // A shallow clone also lists a root commit that happens to lie at its depth, and nothing about that one is unknown.
  const isShallowBoundary = overrides.shallow.has(hash) && parents.length > 0
  return {
    hash,
    tree,
    parents: isShallowBoundary ? [] : parents,
    isShallowBoundary,
    author: parseSignature(fields("author ")[0]),
    committer: parseSignature(fields("committer ")[0]),
    message: message.text.trimEnd(),
    isMisencoded: (header.warning ?? message.warning) !== undefined
  }
}

/** `tip` and its ancestors in the order of `git rev-list`: always the newest of those reached, the first of equals. */
export function* ancestry(read: (hash: string) => Commit, tip: string): Generator<Commit, void> {
  const seen = new Set([tip])
  const oldestFirst = [read(tip)]
  for (let commit = oldestFirst.pop(); commit !== undefined; commit = oldestFirst.pop()) {
    yield commit
    for (const hash of commit.parents) {
      if (seen.has(hash)) continue
      seen.add(hash)
      const parent = read(hash)
      const older = oldestFirst.findLastIndex(({ committer }) => committer.seconds < parent.committer.seconds)
      oldestFirst.splice(older + 1, 0, parent)
    }
  }
}

const LAST_SECOND_OF_9999 = 253_402_300_799

/** The time as an `xsd:dateTime` in its own zone, or in UTC where XML Schema has no such zone. */
export const dateTimeOf = ({ seconds, zone }: Signature): string | undefined => {
  const [, sign = "+", hours = "00", minutes = "00"] = /^([+-])(0\d|1[0-3]|14(?=00))([0-5]\d)$/.exec(zone) ?? []
  const shift = Number(`${sign}60`) * (Number(hours) * 60 + Number(minutes))
  if (seconds < -(2 ** 35) || seconds + shift > LAST_SECOND_OF_9999) return undefined
  const local = new Date((seconds + shift) * 1000).toISOString().slice(0, 19)
  return shift === 0 ? `${local}Z` : `${local}${sign}${hours}:${minutes}`
}
