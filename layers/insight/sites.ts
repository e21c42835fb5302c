// Reads the lines of uses from the store. `code/graph/sites.ts` tells how they are kept.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { asIri, type Iri, literal } from "../../schemas/terms.js"
import {
  readSites,
  searchTexts,
  type Site,
  type SiteKey,
  targetKey,
  targetOf,
  unresolvedKey
} from "../code/graph/sites.js"
import * as GraphStore from "../store/GraphStore.js"
import { select } from "../store/select.js"
import { requestSitesOf } from "./http/routes.js"

export type { SiteKind } from "../code/graph/sites.js"

export interface FoundSite extends Site {
  /** The file's node. */
  readonly module: Iri
}

export interface ProvenSite extends FoundSite {
  readonly target: Iri
}

export interface UnresolvedSite extends FoundSite {
  readonly name: string
  /** It is written as a member of something, and not as a bare name. */
  readonly isMember: boolean
}

/** Each text costs the store a search through every file's sites. Past this many, reading them all is quicker. */
const MAX_SEARCHES = 24
const MODULES_PER_QUERY = 200

const listsWhere = (
  store: GraphStore.Service,
  before: string,
  after: string,
  keys?: ReadonlySet<SiteKey>,
  options?: { isLikely: boolean }
) =>
  Effect.map(
    select<"module" | "sites">(
      store,
      `SELECT ?module ?sites { ${before} ?list code:sitesIn ?module ; code:sites ?sites ${after} }`
    ),
    (rows) =>
      rows.flatMap((row) => {
        const module = asIri(row.module)
        return module === undefined
          ? []
          : readSites(module, row.sites, keys, options).map((site) => ({ ...site, module }))
      })
  )

const sitesUnder = (store: GraphStore.Service, keys: ReadonlySet<SiteKey>, options?: { isLikely: boolean }) => {
  const tests = searchTexts(keys).map((text) => `CONTAINS(?sites, ${literal(text)})`)
  const filter = tests.length > MAX_SEARCHES ? "" : `FILTER(${tests.join(" || ")})`
  return keys.size === 0 ? Effect.succeed([]) : listsWhere(store, "", filter, keys, options)
}

/** The calls behind the `code:mayCall` edges to these functions. */
export const likelyCallsOf = (store: GraphStore.Service, targets: ReadonlyArray<string>) =>
  Effect.map(sitesUnder(store, new Set(targets.map((iri) => targetKey(iri as Iri))), { isLikely: true }), withTargets)

/** Every site of these targets, and every place that spells one of these names and could not be resolved. */
export const sitesOf = (
  store: GraphStore.Service,
  wanted: { readonly targets?: Iterable<string>; readonly names?: Iterable<string> }
) => {
  const unresolved = new Map(
    [...(wanted.names ?? [])].flatMap((name) =>
      [true, false].map((isMember) => [unresolvedKey(name, isMember), { name, isMember }] as const)
    )
  )
  const targets = Array.fromIterable(wanted.targets ?? [])
  const requests = Effect.provideService(requestSitesOf(targets), GraphStore.GraphStore, store)
  const keys = new Set([...targets.map((iri) => targetKey(iri as Iri)), ...unresolved.keys()])
  return Effect.zipWith(sitesUnder(store, keys), requests, (sites, requested) => ({
    proven: [...withTargets(sites), ...requested] as ReadonlyArray<ProvenSite>,
    unresolved: sites.flatMap(({ key, ...site }): ReadonlyArray<UnresolvedSite> => {
      const spelled = unresolved.get(key)
      return spelled === undefined ? [] : [{ ...site, ...spelled }]
    })
  }))
}

/** The proven sites in these files. It is the quicker way where the graph's edges already name the files. */
export const sitesIn = (store: GraphStore.Service, modules: Iterable<string>, targets?: Iterable<string>) => {
  const keys = targets && new Set([...targets].map((iri) => targetKey(iri as Iri)))
  const batches = Array.chunksOf([...new Set(modules)].filter(asIri), MODULES_PER_QUERY)
  return Effect.map(
    Effect.forEach(batches, (batch) =>
      listsWhere(store, `VALUES ?module { ${batch.map((iri) => `<${iri}>`).join(" ")} }`, "", keys)
    ),
    (found) => withTargets(found.flat())
  )
}

const withTargets = (sites: ReadonlyArray<FoundSite & { readonly key: SiteKey }>): ReadonlyArray<ProvenSite> =>
  sites.flatMap(({ key, ...site }) => {
    const target = targetOf(key)
    return target === undefined ? [] : { ...site, target }
  })
