import { sep } from "node:path"
import { type Iri, iri, segment } from "../../../schemas/terms.js"
import { stemOf } from "../files/variableFiles.js"

/** The IRIs that one claimant (an inventory, a project, a folder of roles) holds, without the `ans:` namespace. */
export interface Claim {
  readonly claimant: string
  /** Set once it has needed one. */
  readonly qualifier?: string | undefined
  readonly plain: ReadonlyArray<string>
  readonly qualified: ReadonlyArray<string>
}

/** Gives a new node the IRI `ans:<local>`, or if that is taken one that is not. */
export type ClaimIri = (local: string) => Iri

interface ClaimedIris {
  qualifier: string | undefined
  readonly plain: Set<string>
  readonly qualified: Set<string>
}

const GENERIC_NAME = /^(?:|roles|inventory|inventories|hosts|group_vars|ansible)$/

/** The last step of a path that is not generic: `staging` of `inventories/staging/hosts.ini`. */
const labelOf = (path: string): string =>
  segment(
    path
      .split(sep)
      .map((step) => stemOf(step).replace(/\.ini$/i, ""))
      .findLast((step) => !GENERIC_NAME.test(step)) ?? "other"
  )

const firstFree = (name: string, isTaken: (candidate: string) => boolean): string => {
  let candidate = name
  for (let count = 2; isTaken(candidate); count++) candidate = `${name}~${count}`
  return candidate
}

/** Hands out IRIs. Whoever claims one first keeps it, and a later claimant gets `@qualifier` after it for good. */
export class IriAllocator {
  readonly #owners = new Map<string, string | undefined>()
  readonly #qualifiers = new Set<string | undefined>()
  readonly #before = new Map<string, { readonly qualifier: string | undefined; readonly qualified: Set<string> }>()
  readonly #claimed = new Map<string, ClaimedIris>()

  /** `ours` are this source's earlier claims, of which those of claimants that are gone must be left out. */
  constructor(ours: ReadonlyArray<Claim>, theirs: ReadonlyArray<Claim>) {
    for (const { claimant, qualifier, plain, qualified } of ours) {
      for (const local of plain) this.#owners.set(local, claimant)
      this.#before.set(claimant, { qualifier, qualified: new Set(qualified) })
    }
    for (const { plain } of theirs) for (const local of plain) this.#owners.set(local, undefined)
    for (const { qualifier } of [...ours, ...theirs]) this.#qualifiers.add(qualifier)
  }

  get claims(): ReadonlyArray<Claim> {
    return Array.from(this.#claimed, ([claimant, { qualifier, plain, qualified }]) => ({
      claimant,
      qualifier,
      plain: [...plain],
      qualified: [...qualified]
    }))
  }

  /** `claimant` is an absolute path. */
  for(claimant: string): ClaimIri {
    const before = this.#before.get(claimant)
    const held = this.#claimed.get(claimant) ?? {
      qualifier: before?.qualifier,
      plain: new Set(),
      qualified: new Set()
    }
    this.#claimed.set(claimant, held)
    const repeats = new Map<string, number>()
    return (wanted) => {
      // Two things of one claimant, such as handlers of one name, are told apart by their order.
      let local = wanted
      while (held.plain.has(local) || held.qualified.has(local)) {
        repeats.set(wanted, (repeats.get(wanted) ?? 1) + 1)
        local = `${wanted}~${repeats.get(wanted)}`
      }
      const isFree = !this.#owners.has(local) || this.#owners.get(local) === claimant
      if (isFree && !before?.qualified.has(local)) {
        this.#owners.set(local, claimant)
        held.plain.add(local)
        return iri("ans", local)
      }
      held.qualifier ??= firstFree(labelOf(claimant), (label) => this.#qualifiers.has(label))
      this.#qualifiers.add(held.qualifier)
      held.qualified.add(local)
      return iri("ans", `${local}@${held.qualifier}`)
    }
  }
}
