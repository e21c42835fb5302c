import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { type Failure, InvalidInput, ParseError } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import type { SourceRecord } from "../../schemas/source.js"
import { bounded } from "../../schemas/wording.js"
import { absolute, existing, isWithin, permission, real, relativeTo } from "../files/paths.js"
import { isOnThisMachine } from "../sources/identity.js"
import type { Visit } from "../sources/Provider.js"
import { Sources } from "../sources/Sources.js"
import { GraphStore } from "../store/GraphStore.js"
import { Codebase } from "./Codebase.js"
import { CodeParser } from "./CodeParser.js"
import { discover, type Survey } from "./discovery.js"
import type { LanguageLoader } from "./LanguageLoader.js"
import { Languages, named } from "./Languages.js"
import { type Outcome, outlineOf, type Report, reportOn, summaryOf } from "./report.js"
import type { SourceFile } from "./resolution/Workspace.js"
import { fingerprintOf, type Snapshot, takeSnapshot, watchConsulted } from "./Snapshot.js"
import { claimSlug, isBelow, KIND, merged, type Selection, type State, stateOf } from "./state.js"

export type { Counts, FileProblem, Report } from "./report.js"

/** Source code as triples. Nothing in a project is ever run. */
export interface Service {
  /** Loads a file or folder in place of what was loaded from it before, and follows it from then on. */
  readonly load: (path: string, options?: { readonly language?: string | undefined }) => Effect.Effect<Report, Failure>
  /** Whether `load` would find any source file. */
  readonly hasCode: (path: string) => Effect.Effect<boolean, Failure>
}

export class CodeGraph extends Context.Tag("oxigraph-mcp/CodeGraph")<CodeGraph, Service>() {}

const EVERYTHING: Selection = { path: "" }

const reaches = ({ folders, sources }: Survey, path: string): boolean => folders.has(path) || sources.has(path)

export const make: Effect.Effect<Service, never, CodeParser | GraphStore | Sources | Settings | Scope.Scope> =
  Effect.gen(function* () {
    const [parser, store, sources, settings, loaders] = yield* Effect.all([
      CodeParser,
      GraphStore,
      Sources,
      Settings,
      Languages
    ])
    const search = { loaders, storeFolder: real(absolute(settings.storePath)), isAllowed: yield* permission }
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

    /** Refuses a load that would give nothing, unless it is clearing out what an earlier one gave. */
    const checkFruitful = (visit: Visit, outcome: Outcome, asked: Selection, path: string) => {
      const { counts, problems } = reportOn(outcome, asked)
      const isLoneFile = !snapshots.get(visit.id)?.survey.folders.has(asked.path)
      const [problem] = problems
      const found = Object.entries(counts).some(
        ([kind, count]) => count > 0 && !["file", "module", "project", "call"].includes(kind)
      )
      if (isLoneFile && problem !== undefined && !found) return new ParseError({ ...problem, file: path })
      if (counts.file > 0 || (visit.previous !== undefined && !isLoneFile && asked.language === undefined))
        return Effect.void
      const wanted = loaders.filter(({ id }) => id === (asked.language ?? id))
      const extensions = wanted.flatMap((loader) => Object.keys(loader.extensions)).join(" ")
      const skipped = bounded(
        problems.map(({ path, reason }) => `\nSkipped ${path}: ${reason}`),
        10
      ).join("")
      return new InvalidInput({
        reason: `No ${asked.language ?? "supported"} source file (${extensions}) was found at ${path}. Files that git ignores are left out.${skipped}`
      })
    }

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
            snapshot.disk.keepOnly((path) => snapshot.files.has(path) || consulted.includes(path))
            return outcome
          }),
        { supersedes }
      )

    /** The builds whose triples this process has already replaced. Doing it twice would be a fight with a live peer. */
    const superseded = new Set<string>()

    const refresh = (visit: Visit & { readonly previous: SourceRecord }) =>
      Effect.gen(function* () {
        const state = stateOf(visit.previous)
        const missing = state?.languages.find((language) => !loaders.some(({ id }) => id === language))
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
          return snapshot.disk.keepOnly(() => true)
        }
        yield* write(visit, snapshot, selections, [], () => Effect.void)
        superseded.add(build)
      })

    const forget = (id: string) => [snapshots, codebases].forEach((cache) => cache.delete(id))
    yield* sources.register({ kind: KIND, refresh, forget })

    const loadedRoots = Effect.map(store.sources, (records) =>
      records.filter((record) => record.kind === KIND && isOnThisMachine(record))
    )

    /** The loaded root whose own search comes to `path`, if any. An ignored folder is a root of its own. */
    const rootAround = (path: string) =>
      Effect.gen(function* () {
        const around = (yield* loadedRoots).filter(
          (record) => isWithin(record.path, path) && search.isAllowed(record.path)
        )
        for (const record of around.sort((a, b) => b.path.length - a.path.length)) {
          if (record.path === path) return path
          const inner = relativeTo(record.path, path)
          const survey = yield* discover(record.path, { ...search, wants: (each) => isBelow(each, inner) })
          if (reaches(survey, inner)) return record.path
        }
        return path
      })

    const locate = (path: string) => Effect.provideService(existing(path), Settings, settings)

    const load: Service["load"] = (given, options) =>
      Effect.gen(function* () {
        const language = options?.language?.trim() ? named(loaders, options.language)?.id : undefined
        if (options?.language?.trim() && language === undefined) {
          const known = loaders.map(({ id }) => id).join(", ")
          return yield* new InvalidInput({
            reason: `Unsupported language ${JSON.stringify(options.language)}. Use one of: ${known}.`
          })
        }
        const path = yield* locate(given)
        yield* parser.warmUp
        const root = yield* rootAround(path)
        const asked: Selection = { path: relativeTo(root, path), language }
        const inner = (yield* loadedRoots).filter((record) => record.path !== root && isWithin(root, record.path))
        return yield* sources.load({ kind: KIND, path: root }, (visit) =>
          Effect.gen(function* () {
            const own = [...(stateOf(visit.previous)?.selections ?? []), asked]
            let snapshot = yield* look(visit, own)
            const absorbed = inner.filter((record) => reaches(snapshot.survey, relativeTo(root, record.path)))
            const inherited = absorbed.flatMap((record) =>
              (stateOf(record)?.selections ?? [EVERYTHING]).map((selection) => ({
                ...selection,
                path: [relativeTo(root, record.path), selection.path].filter(Boolean).join("/")
              }))
            )
            const selections = merged([...own, ...inherited])
            if (selections.some((selection) => !own.includes(selection))) snapshot = yield* look(visit, selections)
            const supersedes = absorbed.map(({ id }) => id)
            const outcome = yield* write(visit, snapshot, selections, supersedes, (outcome) =>
              checkFruitful(visit, outcome, asked, path)
            )
            return { path, root: snapshot.survey.root, ...reportOn(outcome, asked) }
          })
        )
      })

    return CodeGraph.of({
      load,
      hasCode: (path) =>
        Effect.flatMap(locate(path), (found) => Effect.map(discover(found, search), ({ sources }) => sources.size > 0))
    })
  })

export const layer: Layer.Layer<CodeGraph, never, CodeParser | GraphStore | Sources | Settings> = Layer.scoped(
  CodeGraph,
  make
)
