// Decides what a query is: nothing, a symbol, a path, or words.
import * as Effect from "effect/Effect"
import { literal } from "../../../schemas/terms.js"
import { GraphStore } from "../../store/GraphStore.js"
import { type BlindSpots, unreadIn } from "../blindSpots.js"
import { type VariableProfile, variableProfile } from "../environment.js"
import { routeIn } from "../http/routes.js"
import { noSuchRoute } from "../notFound.js"
import { selectRows } from "../queries.js"
import { hasCode, NoCodeLoaded, spelledBy } from "../symbols.js"
import { loadedFiles, type SourceFile } from "./files.js"
import { type Matches, matchesOf } from "./matches.js"
import { filesAt, type Outline, outlineOf, withExcerpt } from "./outline.js"
import { type Profiles, profilesOf } from "./profile.js"
import { type ProjectMap, projectMap } from "./projectMap.js"

export interface ExploreRequest {
  readonly query?: string | undefined
  /** The most entries in a list that takes work to make longer: matches, central definitions, uses, callees. */
  readonly limit: number
}

export type Exploration = (ProjectMap | Outline | Profiles | Matches) & {
  /** How many source files of each extension no loader read. */
  readonly unread: BlindSpots["unread"]
  /** The files that the query names too, where it was taken for a symbol. */
  readonly alsoAt: ReadonlyArray<SourceFile>
  /** The environment variable that the query names, if there is one. */
  readonly variable?: VariableProfile | undefined
  /** Where the query is a method and a path that no known route has: that, with the nearest routes. */
  readonly noSuchRoute?: string | undefined
}

/** The files of the Go or Java package that has this name. */
const importedAs = (importPath: string, files: ReadonlyArray<SourceFile>) =>
  Effect.map(
    selectRows<"module">(
      `SELECT ?module { ?module code:qualifiedName ${literal(importPath)} ; code:language ?language FILTER(?language IN ("go", "java")) }`
    ),
    (rows) => files.filter((file) => rows.some(({ module }) => module === file.module))
  )

const answerTo = (query: string, files: ReadonlyArray<SourceFile>, limit: number) =>
  Effect.gen(function* () {
    if (query === "") return { ...(yield* projectMap(files, limit)), alsoAt: [] }
    const onDisk = filesAt(query, files)
    const atPath = onDisk.length > 0 || !/[/.]/.test(query) ? onDisk : yield* importedAs(query, files)
    const isPath = atPath.length > 0 && /[\\/]|^\.$/.test(query)
    const spelled = isPath ? [] : yield* spelledBy(query)
    const modules = new Set(spelled.map(({ iri }) => iri))
    const named = files.filter(({ module }) => modules.delete(module))
    const covered = atPath.length > 0 ? atPath : named
    // Tests and fields are often named after a folder or file, and are seldom what is meant.
    const definitions = spelled.filter(
      ({ iri, isTest, kind }) => modules.has(iri) && !(covered.length > 0 && (isTest || kind === "Field"))
    )
    if (definitions.length > 0) return { ...(yield* profilesOf(query, definitions, files, limit)), alsoAt: covered }
    if (covered.length === 0) return { ...(yield* matchesOf(query, limit)), alsoAt: [] }
    const [outline, line] = [yield* outlineOf(covered, files), /:(\d+)$/.exec(query)?.[1]]
    return { ...(line && covered.length === 1 ? yield* withExcerpt(outline, Number(line)) : outline), alsoAt: [] }
  })

export const explore = ({ limit, query = "" }: ExploreRequest) =>
  Effect.gen(function* () {
    if (!(yield* hasCode)) return yield* new NoCodeLoaded()
    const asked = query.trim().replace(/^`([^`]+)`$/, "$1")
    const files = yield* loadedFiles
    const answer = yield* answerTo(asked, files, limit)
    const isMissingRoute = answer.kind === "matches" && routeIn(asked)?.method !== undefined
    return {
      ...answer,
      variable: asked === "" ? undefined : yield* variableProfile(asked, files, limit),
      noSuchRoute: isMissingRoute ? yield* noSuchRoute(asked) : undefined,
      unread: unreadIn(yield* (yield* GraphStore).sources)
    } satisfies Exploration
  })
