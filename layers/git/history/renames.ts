import { grouped } from "../../../schemas/grouped.js"
import { type Change, isFile, type Version } from "../../files/repository/trees.js"
import type { Contents } from "../repository/contents.js"
import { type Fingerprint, fingerprintOf, sharedBytes } from "./similarity.js"

export interface Diff {
  readonly changes: ReadonlyArray<Change>
  /** Whether there were too many files to compare each with each, so that some renames may be missed. */
  readonly isOverRenameLimit: boolean
  /** Whether a partial clone lacks something that had to be compared. */
  readonly lacksObjects?: boolean
}

/** Git's default `diff.renameLimit` of 1,000, squared. */
export const MAX_PAIRS = 1_000_000
/** A larger file is found renamed only if it is unchanged. */
const MAX_COMPARED_BYTES = 32 * 2 ** 20
const IDENTICAL = 60_000
const SIMILAR = IDENTICAL / 2
const SIMILAR_WITH_SAME_NAME = (IDENTICAL * 3) / 4
const CANDIDATES_PER_FILE = 4
const IDENTICAL_CANDIDATES = 100

interface File {
  readonly version: Version
  readonly name: string
  /** `null` where a partial clone lacks the content. */
  size?: number | null
  fingerprint?: Fingerprint
  partner?: File
}

interface Candidate {
  readonly source: File
  readonly target: File
  readonly score: number
}

const fileOf = (version: Version): File => ({ version, name: version.path.slice(version.path.lastIndexOf("/") + 1) })

const isUnpaired = ({ partner }: File) => partner === undefined

const pair = (source: File, target: File): void => {
  source.partner = target
  target.partner = source
}

const pairIdentical = (sources: ReadonlyArray<File>, targets: ReadonlyArray<File>): void => {
  const identity = ({ version }: File) => (isFile(version) ? version.id : `${version.id} ${version.mode}`)
  // Last to first, so that taking one of the first is cheap however many there are.
  const byContent = grouped(sources.toReversed(), identity)
  for (const target of targets) {
    const group = byContent.get(identity(target)) ?? []
    const candidates = group.slice(-IDENTICAL_CANDIDATES)
    const source = candidates.findLast(({ name }) => name === target.name) ?? candidates.at(-1)
    if (source === undefined) continue
    group.splice(group.lastIndexOf(source), 1)
    pair(source, target)
  }
}

const similarity = (contents: Contents, source: File, target: File): number => {
  if (!isFile(source.version) || !isFile(target.version)) return 0
  if (source.size === undefined) source.size = contents.sizeOf(source.version) ?? null
  if (target.size === undefined) target.size = contents.sizeOf(target.version) ?? null
  if (source.size === null || target.size === null) return 0
  const larger = Math.max(source.size, target.size)
  if (larger === 0 || larger > MAX_COMPARED_BYTES || larger > 2 * Math.min(source.size, target.size)) return 0
  source.fingerprint ??= fingerprintOf(contents.read(source.version))
  target.fingerprint ??= fingerprintOf(contents.read(target.version))
  return Math.floor((sharedBytes(source.fingerprint, target.fingerprint) * IDENTICAL) / larger)
}

const pairByUniqueName = (contents: Contents, sources: ReadonlyArray<File>, targets: ReadonlyArray<File>): void => {
  const targetsByName = grouped(targets, ({ name }) => name)
  for (const [name, [source, otherSource]] of grouped(sources, ({ name }) => name)) {
    const [target, otherTarget] = targetsByName.get(name) ?? []
    if (source === undefined || target === undefined || (otherSource ?? otherTarget) !== undefined) continue
    if (similarity(contents, source, target) >= SIMILAR_WITH_SAME_NAME) pair(source, target)
  }
}

const bestFirst = (a: Candidate, b: Candidate): number =>
  b.score - a.score || Number(b.source.name === b.target.name) - Number(a.source.name === a.target.name)

const pairBySimilarity = (contents: Contents, sources: ReadonlyArray<File>, targets: ReadonlyArray<File>): void => {
  const candidates = targets.flatMap((target) => {
    // Git overwrites the worst of a few slots, and their order later breaks ties.
    const slots: Array<Candidate> = []
    for (const source of sources) {
      const candidate = { source, target, score: similarity(contents, source, target) }
      if (slots.length < CANDIDATES_PER_FILE) slots.push(candidate)
      else {
        const worst = slots.reduce((worst, slot) => (bestFirst(slot, worst) > 0 ? slot : worst))
        if (bestFirst(worst, candidate) > 0) slots[slots.indexOf(worst)] = candidate
      }
    }
    return slots.filter(({ score }) => score >= SIMILAR)
  })
  for (const { source, target } of candidates.sort(bestFirst)) {
    if (isUnpaired(source) && isUnpaired(target)) pair(source, target)
  }
}

/** Joins deletions to additions in the three steps of `git diff -M`: same content, same name, then most alike. */
export const findRenames = (contents: Contents, changes: ReadonlyArray<Change>): Diff => {
  const sources = changes.flatMap(({ after, before }) => (before && !after ? fileOf(before) : []))
  const targets = changes.flatMap(({ after, before }) => (after && !before ? fileOf(after) : []))
  if (sources.length === 0 || targets.length === 0) return { changes, isOverRenameLimit: false }

  pairIdentical(sources, targets)
  pairByUniqueName(contents, sources.filter(isUnpaired), targets.filter(isUnpaired))
  const unpairedSources = sources.filter(isUnpaired)
  const unpairedTargets = targets.filter(isUnpaired)
  const isOverRenameLimit = unpairedSources.length * unpairedTargets.length > MAX_PAIRS
  if (!isOverRenameLimit) pairBySimilarity(contents, unpairedSources, unpairedTargets)

  const partners = new Map([...sources, ...targets].map(({ partner, version }) => [version, partner?.version]))
  return {
    changes: changes.flatMap((change) => {
      if (change.before !== undefined) return partners.get(change.before) === undefined ? change : []
      const before = partners.get(change.after)
      return before === undefined ? change : { before, after: change.after }
    }),
    isOverRenameLimit,
    lacksObjects: [...sources, ...targets].some(({ size }) => size === null)
  }
}
