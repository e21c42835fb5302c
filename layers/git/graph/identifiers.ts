// The IRIs of commits and changes, which hold an abbreviation of the hash that no other commit in the store has.

import * as Effect from "effect/Effect"
import { type Iri, iri, pathSegments } from "../../../schemas/terms.js"
import type * as GraphStore from "../../store/GraphStore.js"
import { select } from "../../store/select.js"

export const SHORT_HASH = 7

/** The part of each commit's hash that its IRI holds. */
export type Abbreviations = ReadonlyMap<string, string>

export const commitIri = (abbreviation: string): Iri => iri("code", `commit/${abbreviation}`)

export const changeIri = (abbreviation: string, path: string): Iri =>
  iri("code", `commit/${abbreviation}/${pathSegments(path)}`)

/** The hash and abbreviation of every commit in the store, whichever repository it came from. */
export const storedAbbreviations = (
  store: GraphStore.Service
): Effect.Effect<ReadonlyArray<readonly [string, string]>, GraphStore.QueryFailure> =>
  Effect.map(select<"commit" | "hash">(store, "SELECT ?commit ?hash { ?commit code:commitHash ?hash }"), (rows) =>
    rows.flatMap(({ commit, hash }) => {
      const abbreviation = commit.slice(commitIri("").length)
      return commit === commitIri(abbreviation) && abbreviation.length >= SHORT_HASH && hash.startsWith(abbreviation)
        ? [[hash, abbreviation] as const]
        : []
    })
  )

/** A commit keeps the abbreviation that it has. The others take, in order, the shortest that is free. */
export const abbreviate = (claimed: Iterable<readonly [string, string]>, hashes: Iterable<string>): Abbreviations => {
  const abbreviations = new Map(claimed)
  const taken = new Set(abbreviations.values())
  for (const hash of hashes) {
    if (abbreviations.has(hash)) continue
    let length = SHORT_HASH
    while (length < hash.length && taken.has(hash.slice(0, length))) length++
    abbreviations.set(hash, hash.slice(0, length))
    taken.add(hash.slice(0, length))
  }
  return abbreviations
}
