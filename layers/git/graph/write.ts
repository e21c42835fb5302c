// Writes a history to the store in one transaction.

import * as Array from "effect/Array"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { StoreError } from "../../../schemas/errors.js"
import { report } from "../../../schemas/Progress.js"
import type { Part, SourceRecord } from "../../../schemas/source.js"
import type { Description, LoadContext, Writer } from "../../sources/Provider.js"
import { GraphStore } from "../../store/GraphStore.js"
import type { Entry, History } from "../history/log.js"
import { commitKey, linksKey } from "./commitTriples.js"
import { abbreviate, type Abbreviations, storedAbbreviations } from "./identifiers.js"
import { KIND, type State, stateOf } from "./state.js"

const COMMITS_PER_PUT = 250
const MAX_ATTEMPTS = 20

/** Another repository was written after the abbreviations in use were read, and may have taken one of ours. */
class AbbreviationsChanged extends Data.TaggedError("AbbreviationsChanged") {}

const otherHistories = (context: LoadContext, records: ReadonlyArray<SourceRecord>): string =>
  records
    .flatMap(({ id, kind, loadedAt }) => (kind === KIND && id !== context.id ? id + loadedAt : []))
    .sort()
    .join()

const abbreviationsFor = ({ entries, unloadedParents }: History, records: ReadonlyArray<SourceRecord>) =>
  Effect.map(Effect.flatMap(GraphStore, storedAbbreviations), (stored) =>
    abbreviate(
      [...records.flatMap((record) => (record.kind === KIND && stateOf(record)?.frontier) || []), ...stored],
      [...entries.map(({ hash }) => hash).reverse(), ...unloadedParents]
    )
  )

/** Makes `entries` the source's only commits, sending just the parts that differ. */
const replaceCommits = (
  writer: Writer,
  entries: ReadonlyArray<Entry>,
  partsOf: (entry: Entry) => ReadonlyArray<Part>
) =>
  Effect.gen(function* () {
    const kept = new Set(entries.flatMap(({ hash }) => [commitKey(hash), linksKey(hash)]))
    const stale = [...writer.held.keys()].filter((key) => !kept.has(key))
    const added = entries.filter(({ hash }) => !writer.held.has(commitKey(hash))).length
    yield* writer.remove(stale)
    let done = 0
    for (const batch of Array.chunksOf(entries, COMMITS_PER_PUT)) {
      yield* writer.put(batch.flatMap(partsOf).filter(({ digest, key }) => writer.held.get(key) !== digest))
      yield* report({ message: "Storing commits", done: (done += batch.length), total: entries.length })
    }
    return { added, dropped: stale.filter((key) => key.startsWith(commitKey(""))).length }
  })

export const writeHistory = (
  context: LoadContext,
  history: History,
  { problems, summary, ...state }: Required<Pick<Description, "problems" | "summary">> & Omit<State, "frontier">,
  partsOf: (entry: Entry, abbreviations: Abbreviations) => ReadonlyArray<Part>
) =>
  Effect.gen(function* () {
    const records = yield* (yield* GraphStore).sources
    const abbreviations = yield* abbreviationsFor(history, records)
    const frontier = history.unloadedParents.map((hash) => [hash, abbreviations.get(hash) ?? hash] as const)
    return yield* context.write((writer) =>
      Effect.gen(function* () {
        if (otherHistories(context, writer.others) !== otherHistories(context, records)) {
          return yield* new AbbreviationsChanged()
        }
        yield* writer.describe({ summary, problems, state: { ...state, frontier } satisfies State })
        return yield* replaceCommits(writer, history.entries, (entry) => partsOf(entry, abbreviations))
      })
    )
  }).pipe(
    Effect.retry({ while: (error) => error._tag === "AbbreviationsChanged", times: MAX_ATTEMPTS }),
    Effect.catchTag(
      "AbbreviationsChanged",
      () => new StoreError({ reason: "other repositories kept being loaded at the same time.", advice: "Try again." })
    )
  )
