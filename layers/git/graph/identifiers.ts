import * as Effect from "effect/Effect"
import { type Iri, iri, pathSegments } from "../../../schemas/terms.js"
import type * as GraphStore from "../../store/GraphStore.js"
import { select } from "../../store/select.js"

export const SHORT_HASH = 7

/** The part of each commit's hash that its IRI holds. */
export type Names = ReadonlyMap<string, string>

export const commitIri = (name: string): Iri => iri("code", `commit/${name}`)

export const changeIri = (name: string, path: string): Iri => iri("code", `commit/${name}/${pathSegments(path)}`)

/** The hash and name of every commit in the store, whichever repository it came from. */
export const storedNames = (
  store: GraphStore.Service
): Effect.Effect<ReadonlyArray<readonly [string, string]>, GraphStore.QueryFailure> =>
  Effect.map(select<"commit" | "hash">(store, "SELECT ?commit ?hash { ?commit code:commitHash ?hash }"), (rows) =>
    rows.flatMap(({ commit, hash }) => {
      const name = commit.slice(commitIri("").length)
      return commit === commitIri(name) && name.length >= SHORT_HASH && hash.startsWith(name)
        ? [[hash, name] as const]
        : []
    })
  )

/** A commit keeps the name that it has. The others take, in order, the shortest that is free. */
export const claimNames = (claimed: Iterable<readonly [string, string]>, hashes: Iterable<string>): Names => {
  const names = new Map(claimed)
  const taken = new Set(names.values())
  for (const hash of hashes) {
    if (names.has(hash)) continue
    let length = SHORT_HASH
    while (length < hash.length && taken.has(hash.slice(0, length))) length++
    names.set(hash, hash.slice(0, length))
    taken.add(hash.slice(0, length))
  }
  return names
}
