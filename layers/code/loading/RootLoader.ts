import * as Effect from "effect/Effect"
import { type Failure, InvalidInput } from "../../../schemas/errors.js"
import type { SourceRecord } from "../../../schemas/source.js"
import type { Visit } from "../../sources/Provider.js"
import type * as GraphStore from "../../store/GraphStore.js"
import { Codebase } from "./LoadedRoot.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { type Outcome, outlineOf, reportOn, summaryOf } from "./report.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { fingerprintOf, release, type Snapshot, takeSnapshot, watchConsulted } from "../discovery/Snapshot.js"
import { claimSlug, EVERYTHING, merged, type Selection, type State, stateOf } from "./state.js"

/** The steps of a pass over a loaded root, with what they keep in memory for the next. */
export const makePasses = (
  parser: CodeParser.Service,
  store: GraphStore.Service,
  search: Parameters<typeof takeSnapshot>[3]
) => {
  const snapshots = new Map<string, Snapshot>()
  const codebases = new Map<string, Codebase>()
  const preludes = new Map<LanguageLoader, ReadonlyMap<string, SourceFile>>()

  const preludesOf = (loader: LanguageLoader) =>
    Effect.gen(function* () {
      const texts = preludes.has(loader) ? [] : Object.entries(loader.prelude ?? {})
      const parsed = yield* parser.parse(texts.map(([path, text]) => ({ path, bytes: Buffer.from(text) })))
      const files = texts.flatMap(([path], index) =>
        parsed[index] ? { path, facts: parsed[index].facts, isPrelude: true } : []
      )
      preludes.set(loader, preludes.get(loader) ?? new Map(files.map((file) => [file.path, file])))
      return preludes.get(loader)!
    })

  const look = (visit: Visit, selections: ReadonlyArray<Selection>) =>
    takeSnapshot(
      visit,
      snapshots.get(visit.id),
      { selections, consulted: stateOf(visit.previous)?.consulted ?? [] },
      search
    ).pipe(Effect.tap((snapshot) => snapshots.set(visit.id, snapshot)))

  const write = (
    visit: Visit,
    snapshot: Snapshot,
    selections: ReadonlyArray<Selection>,
    supersedes: ReadonlyArray<string>,
    check: (outcome: Outcome) => Effect.Effect<void, Failure>
  ) =>
    visit.write(
      (writer) =>
        Effect.gen(function* () {
          const { root } = snapshot.survey
          const others = writer.others.filter(({ id }) => !supersedes.includes(id))
          const slug = stateOf(writer.current)?.slug ?? claimSlug(visit.id, visit.path, others)
          const known = codebases.get(visit.id)
          const codebase = known?.slug === slug && known.root === root ? known : new Codebase(root, slug)
          codebases.set(visit.id, codebase)
          // Another process may have widened the selection meanwhile. The fingerprint then asks for another pass.
          const all = merged([...(stateOf(writer.current)?.selections ?? []), ...selections])
          const state: State = {
            slug,
            selections: all,
            version: parser.version,
            fingerprint: "",
            consulted: [],
            languages: []
          }
          yield* writer.describe({ summary: "being loaded", state })
          const outcome = yield* codebase.write(snapshot, writer, {
            parser,
            preludesOf,
            attachments: store.attachments(visit.id)
          })
          yield* check(outcome)
          const consulted = [...new Set(outcome.consulted)].sort()
          const whole = reportOn(outcome, EVERYTHING)
          watchConsulted(visit, snapshot.survey, consulted)
          yield* writer.describe({
            summary: summaryOf(whole),
            outline: outlineOf(outcome),
            state: {
              ...state,
              fingerprint: fingerprintOf(snapshot, consulted),
              consulted,
              languages: whole.languages
            }
          })
          release(snapshot, consulted)
          return outcome
        }),
      { supersedes }
    )

  /** The builds whose triples this process has already replaced. Doing it twice would be a fight with a live peer. */
  const superseded = new Set<string>()

  const refresh = (visit: Visit & { readonly previous: SourceRecord }) =>
    Effect.gen(function* () {
      const state = stateOf(visit.previous)
      const missing = state?.languages.find((language) => !search.loaders.some(({ id }) => id === language))
      if (missing !== undefined)
        return yield* new InvalidInput({ reason: `This program has no loader for ${missing}.` })
      const selections = state?.selections ?? [EVERYTHING]
      const snapshot = yield* look(visit, selections)
      const build = `${visit.id} ${state?.version}`
      const isCurrent = state?.version === parser.version || superseded.has(build)
      if (
        state &&
        isCurrent &&
        !visit.previous.incomplete &&
        state.fingerprint === fingerprintOf(snapshot, state.consulted)
      ) {
        return release(snapshot, state.consulted)
      }
      yield* write(visit, snapshot, selections, [], () => Effect.void)
      superseded.add(build)
    })

  const forget = (id: string) => [snapshots, codebases].forEach((cache) => cache.delete(id))

  return { look, write, refresh, forget }
}
