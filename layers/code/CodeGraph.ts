import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { type Failure, InvalidInput } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import type { SourceRecord } from "../../schemas/source.js"
import { absolute, existing, permission, real, relativeTo } from "../files/paths.js"
import { isOnThisMachine } from "../sources/identity.js"
import type { LoadContext } from "../sources/Provider.js"
import { Sources } from "../sources/Sources.js"
import { GraphStore } from "../store/GraphStore.js"
import { discover } from "./discovery/discover.js"
import { named } from "./discovery/extensions.js"
import { merged, type Selection } from "./discovery/selection.js"
import type { LanguageLoader } from "./LanguageLoader.js"
import { refuseEmptyLoad } from "./loading/emptyLoad.js"
import { rootAround, rootsInside } from "./loading/nestedRoots.js"
import { type Outcome, type Report, reportOn } from "./loading/report.js"
import { RootLoader } from "./loading/RootLoader.js"
import { KIND, stateOf } from "./loading/state.js"
import { CodeParser } from "./parsing/CodeParser.js"
import { requestLinks } from "./requests/links.js"

export type { Counts, FileProblem, Report } from "./loading/report.js"

/** Source code as triples. Nothing in a project is ever run. */
export interface Service {
  /** Loads a file or folder in place of what was loaded from it before, and follows it from then on. */
  readonly load: (path: string, options?: { readonly language?: string | undefined }) => Effect.Effect<Report, Failure>
  /** Whether `load` would find any source file. */
  readonly hasCode: (path: string) => Effect.Effect<boolean, Failure>
}

export class CodeGraph extends Context.Tag("oxigraph-mcp/CodeGraph")<CodeGraph, Service>() {}

/** The id of the loader that a user names; none means every language. */
const languageNamed = (
  loaders: ReadonlyArray<LanguageLoader>,
  name: string | undefined
): Effect.Effect<string | undefined, InvalidInput> => {
  if (!name?.trim()) return Effect.succeed(undefined)
  const loader = named(loaders, name)
  if (loader !== undefined) return Effect.succeed(loader.id)
  const known = loaders.map(({ id }) => id).join(", ")
  return new InvalidInput({ reason: `Unsupported language ${JSON.stringify(name)}. Use one of: ${known}.` })
}

export const make: Effect.Effect<Service, never, CodeParser | GraphStore | Sources | Settings | Scope.Scope> =
  Effect.gen(function* () {
    const [parser, store, sources, settings] = yield* Effect.all([CodeParser, GraphStore, Sources, Settings])
    const { loaders } = parser
    const options = { loaders, storeFolder: real(absolute(settings.storePath)), isAllowed: yield* permission }
    const roots = new RootLoader(parser, store, options)
    yield* sources.register({
      kind: KIND,
      derivation: requestLinks(store),
      refresh: (context) => roots.refresh(context),
      warmUp: (id) => roots.warmUp(id),
      forget: (id) => roots.forget(id)
    })

    const locate = (path: string) => Effect.provideService(existing(path), Settings, settings)

    const loadedRoots = Effect.map(store.sources, (records) =>
      records.filter((record) => record.kind === KIND && isOnThisMachine(record))
    )

    /** Adds what is `asked` to what the visited root already holds, and takes over the loaded roots inside it. */
    const addToRoot = (context: LoadContext, path: string, asked: Selection, loaded: ReadonlyArray<SourceRecord>) =>
      Effect.gen(function* () {
        const previous = stateOf(context.previous)
        const own = [...(previous?.selections ?? []), asked]
        const first = yield* roots.snapshot(context, own)
        const inside = rootsInside(context.path, first.listing, loaded)
        const selections = merged([...own, ...inside.selections])
        const isWidened = selections.some((selection) => !own.includes(selection))
        const snapshot = isWidened ? yield* roots.snapshot(context, selections) : first
        const isFolder = snapshot.listing.folders.has(asked.path)
        const check = (outcome: Outcome) =>
          refuseEmptyLoad(reportOn(outcome, asked), { path, asked, loaders, isFolder, previous })
        const outcome = yield* roots.write(context, { snapshot, selections, supersedes: inside.ids, check })
        return { path, root: snapshot.listing.root, ...reportOn(outcome, asked) }
      })

    const load: Service["load"] = (given, request) =>
      Effect.gen(function* () {
        const language = yield* languageNamed(loaders, request?.language)
        const path = yield* locate(given)
        yield* parser.warmUp
        const loaded = yield* loadedRoots
        const root = yield* rootAround(path, loaded, options)
        const asked = { path: relativeTo(root, path), language }
        return yield* sources.load({ kind: KIND, path: root }, (context) => addToRoot(context, path, asked, loaded))
      })

    return CodeGraph.of({
      load,
      hasCode: (path) =>
        Effect.flatMap(locate(path), (found) => Effect.map(discover(found, options), ({ sources }) => sources.size > 0))
    })
  })

export const layer: Layer.Layer<CodeGraph, never, CodeParser | GraphStore | Sources | Settings> = Layer.scoped(
  CodeGraph,
  make
)
