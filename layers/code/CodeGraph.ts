import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { type Failure, InvalidInput } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { absolute, existing, isWithin, permission, real, relativeTo } from "../files/paths.js"
import { isOnThisMachine } from "../sources/identity.js"
import { Sources } from "../sources/Sources.js"
import { GraphStore } from "../store/GraphStore.js"
import { CodeParser } from "./parsing/CodeParser.js"
import { discover, type Survey } from "./discovery/discover.js"
import { checkFruitful } from "./loading/emptyLoad.js"
import { Languages, named } from "../languages/Languages.js"
import { makePasses } from "./loading/RootLoader.js"
import { type Report, reportOn } from "./loading/report.js"
import { EVERYTHING, isBelow, KIND, merged, type Selection, stateOf } from "./loading/state.js"

export type { Counts, FileProblem, Report } from "./loading/report.js"

/** Source code as triples. Nothing in a project is ever run. */
export interface Service {
  /** Loads a file or folder in place of what was loaded from it before, and follows it from then on. */
  readonly load: (path: string, options?: { readonly language?: string | undefined }) => Effect.Effect<Report, Failure>
  /** Whether `load` would find any source file. */
  readonly hasCode: (path: string) => Effect.Effect<boolean, Failure>
}

export class CodeGraph extends Context.Tag("oxigraph-mcp/CodeGraph")<CodeGraph, Service>() {}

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
    const { forget, look, refresh, write } = makePasses(parser, store, search)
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
              checkFruitful(reportOn(outcome, asked), {
                path,
                asked,
                loaders,
                isFolder: snapshot.survey.folders.has(asked.path),
                previous: stateOf(visit.previous)
              })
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
