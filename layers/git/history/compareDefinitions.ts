// Tells which definitions a change to a file added, modified, removed or renamed.

import type { DefinitionKind } from "../../../schemas/facts.js"
import { grouped } from "../../../schemas/grouped.js"
import type { Iri } from "../../../schemas/terms.js"
import { isOverload } from "./compareFunctions.js"
import type { Outlined } from "./outline.js"
import type { Sides } from "./parsedChanges.js"
import { fingerprintOf, sharedBytes } from "./similarity.js"

export interface DefinitionChange {
  readonly iri: Iri
  readonly kind: DefinitionKind
  readonly name: string
  /** The names of what it is a member of, outermost first, joined by dots. */
  readonly owner: string | undefined
  /** Something with members is modified only by a change outside them. One that is renamed may differ in more. */
  readonly change: "added" | "modified" | "removed" | "renamed"
  /** Of one that was renamed. */
  readonly oldName: string | undefined
  /** Of an overload whose parameters' types changed, so that its former calls may fit it no more. */
  readonly hasNewParameters?: true
  /** In the file after the change; in the file before it, for one that was removed. */
  readonly startLine: number
  readonly endLine: number
}

/** Short definitions are all much alike, so one counts as renamed only if nothing else in it changed. */
const MIN_LINES_TO_COMPARE = 4
const MAX_PAIRS = 40_000
const SIMILAR = 0.5

const PLACEHOLDER = "\u0001"

/** A name that is not one word, such as a test's title, is taken out where it first stands. */
const withoutName = ({ name, text }: Outlined): string => {
  const masked = text.replace(/[\p{ID_Continue}$#]+/gu, (word) => (word === name ? PLACEHOLDER : word))
  return masked === text ? text.replace(name, PLACEHOLDER) : masked
}

/** Finds which old definition each new one is, among those with one owner. */
class Pairing {
  /** The old side of each new one. */
  readonly pairs = new Map<Outlined, Outlined>()
  readonly before: Set<Outlined>
  readonly after: Set<Outlined>

  constructor({ after, before }: Sides<ReadonlyArray<Outlined>>) {
    this.before = new Set(before)
    this.after = new Set(after)
  }

  /** Pairs those with equal keys, in order. */
  byKey(keyOf: (definition: Outlined) => string): this {
    const waiting = grouped([...this.before].reverse(), (old) => `${old.kind} ${keyOf(old)}`)
    for (const now of this.before.size === 0 ? [] : this.after) {
      const old = waiting.get(`${now.kind} ${keyOf(now)}`)?.pop()
      if (old !== undefined) this.#pair(old, now)
    }
    return this
  }

  /** Pairs those that have most of their lines in common, the most alike first. */
  bySimilarity(): this {
    if (this.before.size * this.after.size > MAX_PAIRS) return this
    const [before, after] = [this.before, this.after].map((side) =>
      [...side]
        .filter(({ endLine, startLine }) => endLine - startLine + 1 >= MIN_LINES_TO_COMPARE)
        .map((definition) => {
          const bytes = Buffer.from(withoutName(definition))
          return { definition, size: bytes.length, fingerprint: fingerprintOf(bytes) }
        })
    )
    const candidates = before!.flatMap((old) =>
      after!.flatMap((now) => {
        const score = sharedBytes(old.fingerprint, now.fingerprint) / Math.max(old.size, now.size)
        return old.definition.kind === now.definition.kind && score > SIMILAR ? { old, now, score } : []
      })
    )
    for (const { now, old } of candidates.sort((a, b) => b.score - a.score)) {
      if (this.before.has(old.definition) && this.after.has(now.definition)) this.#pair(old.definition, now.definition)
    }
    return this
  }

  #pair(old: Outlined, now: Outlined): void {
    this.pairs.set(now, old)
    this.before.delete(old)
    this.after.delete(now)
  }
}

const described = (
  { endLine, iri, kind, name, owner, startLine }: Outlined,
  change: DefinitionChange["change"],
  oldName?: string
): DefinitionChange => ({ iri, kind, name, owner, change, oldName, startLine, endLine })

const withMembers = (definition: Outlined, change: "added" | "removed"): ReadonlyArray<DefinitionChange> => [
  described(definition, change),
  ...definition.members.flatMap((member) => withMembers(member, change))
]

const pair = (siblings: Sides<ReadonlyArray<Outlined>>): Pairing =>
  new Pairing(siblings)
    .byKey(({ name, text, variant }) => `${name} ${variant} ${text}`)
    .byKey(({ name, variant }) => `${name} ${variant}`)
    .byKey(({ name, text }) => `${name} ${text}`)
    .byKey(withoutName)
    .bySimilarity()
    .byKey(({ iri, name }) => (isOverload(iri) ? name : iri))

const changesIn = ({ after, before, pairs }: Pairing): ReadonlyArray<DefinitionChange> => [
  ...[...pairs].flatMap(([now, old]) => [
    ...(now.name !== old.name
      ? [described(now, "renamed", old.name)]
      : now.ownText !== old.ownText || now.variant !== old.variant
        ? [
            {
              ...described(now, "modified"),
              ...(isOverload(now.iri) && now.variant !== old.variant && { hasNewParameters: true as const })
            }
          ]
        : []),
    ...compareSiblings({ before: old.members, after: now.members })
  ]),
  ...[...after].flatMap((definition) => withMembers(definition, "added")),
  ...[...before].flatMap((definition) => withMembers(definition, "removed"))
]

/** Members that are attached from outside are compared type by type, under the name that the type has now. */
const pairingsOf = (siblings: Sides<ReadonlyArray<Outlined>>): ReadonlyArray<Pairing> => {
  const isDirect = ({ extended }: Outlined) => extended === undefined
  const direct = pair({ before: siblings.before.filter(isDirect), after: siblings.after.filter(isDirect) })
  const newNames = new Map(Array.from(direct.pairs, ([now, old]) => [old.name, now.name]))
  const byType = new Map<string, Sides<Array<Outlined>>>()
  for (const side of ["before", "after"] as const) {
    for (const definition of siblings[side]) {
      if (definition.extended === undefined) continue
      const type = (side === "before" && newNames.get(definition.extended)) || definition.extended
      if (!byType.has(type)) byType.set(type, { before: [], after: [] })
      byType.get(type)![side].push(definition)
    }
  }
  return [direct, ...Array.from(byType.values(), pair)]
}

const compareSiblings = (siblings: Sides<ReadonlyArray<Outlined>>): ReadonlyArray<DefinitionChange> =>
  pairingsOf(siblings).flatMap(changesIn)

/** The old side of each definition that has one, at any depth. */
export const formerSelves = (siblings: Sides<ReadonlyArray<Outlined>>): ReadonlyMap<Outlined, Outlined> =>
  new Map(
    pairingsOf(siblings)
      .flatMap(({ pairs }) => [...pairs])
      .flatMap(([now, old]) => [[now, old] as const, ...formerSelves({ before: old.members, after: now.members })])
  )

/** In the order of the file, with those that were removed last. The members of a renamed owner are not renamed. */
export const compareDefinitions = (top: Sides<ReadonlyArray<Outlined>>): ReadonlyArray<DefinitionChange> =>
  compareSiblings(top).toSorted(
    (a, b) => Number(a.change === "removed") - Number(b.change === "removed") || a.startLine - b.startLine
  )
