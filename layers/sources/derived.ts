// Triples that follow from several sources together, and so belong to none: whichever process finds them stale writes them.
import * as Effect from "effect/Effect"
import { explain, type Failure } from "../../schemas/errors.js"
import type { Part, SourceRecord } from "../../schemas/source.js"
import type * as GraphStore from "../store/GraphStore.js"
import { write } from "./write.js"

export interface Derivation {
  /** What it gives, in words, as in "links from requests to routes". It is also its source's id. */
  readonly name: string
  /** A digest of all that its triples depend on; none if there can be no triples. It runs before every answer. */
  readonly inputs: (records: ReadonlyArray<SourceRecord>) => string | undefined
  /** Works them out from the store alone, since the sources may be on other machines. */
  readonly parts: Effect.Effect<ReadonlyArray<Part>, Failure>
}

const KIND = "derived"

/** Such a source has no path, and is no user's to list or unload. */
export const isDerived = ({ kind }: SourceRecord): boolean => kind === KIND

const isCurrent = ({ inputs, name }: Derivation, records: ReadonlyArray<SourceRecord>): boolean => {
  const own = records.find(({ id }) => id === name)
  return own?.state === inputs(records) && own?.incomplete !== true
}

const rewrite = (store: GraphStore.Service, derivation: Derivation, restore: boolean) =>
  Effect.gen(function* () {
    const { inputs, name } = derivation
    // The digest is read first, so a commit that comes between the two leaves the result stale, never falsely fresh.
    const records = yield* store.sources
    const state = inputs(records)
    if (isCurrent(derivation, records) && !restore) return
    if (state === undefined) return yield* store.removeSources([name])
    const parts = yield* derivation.parts
    const isExplicit = restore || !records.some(({ id }) => id === name)
    yield* write(store, { id: name, kind: KIND, path: "" }, { isExplicit, supersedes: undefined }, (writer) =>
      Effect.zipRight(writer.describe({ summary: name, state }), writer.replaceAll(parts))
    )
  })

/**
 * Makes a function that brings a derivation up to date with `records`, and gives a warning if it could not. With
 * `restore`, what updates removed comes back.
 */
export const makeDeriver = (store: GraphStore.Service, isReadOnly: boolean) => {
  const turn = Effect.unsafeMakeSemaphore(1)
  return (derivation: Derivation, records: ReadonlyArray<SourceRecord>, restore = false) => {
    const warning = (reason: string) => [`The ${derivation.name} may be out of date. ${reason}`]
    if (isCurrent(derivation, records) && !(restore && derivation.inputs(records))) return Effect.succeed([])
    if (isReadOnly) return Effect.succeed(warning("This server is read-only."))
    return Effect.match(turn.withPermits(1)(rewrite(store, derivation, restore)), {
      onSuccess: (): ReadonlyArray<string> => [],
      onFailure: (failure) => warning(explain(failure))
    })
  }
}
