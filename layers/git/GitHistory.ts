import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { type Failure, GitError } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { CodeParser } from "../code/parsing/CodeParser.js"
import { existing, permission } from "../files/paths.js"
import { repositoryAround } from "../files/repository/location.js"
import { open } from "../files/repository/Repository.js"
import { Sources } from "../sources/Sources.js"
import { GraphStore } from "../store/GraphStore.js"
import { type Changes, changesSince } from "./graph/changesSince.js"
import { load, refresh, type Report } from "./graph/load.js"
import { KIND } from "./graph/state.js"
import { type DefinitionLog, definitionLog, type DefinitionLogRequest } from "./history/definitionLog.js"
import { type Mailmap, readMailmap } from "./repository/mailmap.js"

export type { ChangedDefinition, ChangedFile, ChangedFunction, Changes } from "./graph/changesSince.js"
export type { Report } from "./graph/load.js"
export type { DefinitionLog, DefinitionLogRequest } from "./history/definitionLog.js"
export type { Mailmap, Person } from "./repository/mailmap.js"

export const DEFAULT_MAX_COMMITS = 500

export interface LoadRequest {
  /** A repository, or any path in its work tree. */
  readonly path: string
  /** A branch, tag or hash; `HEAD` unless given. */
  readonly branch?: string | undefined
  readonly maxCommits?: number | undefined
  /** Whether to link commits to the functions that they changed. */
  readonly symbols?: boolean | undefined
}

/** Reads git repositories. It never writes to one, and never runs git. Paths are as a user gives them. */
export interface Service {
  /** Loads a repository's history in place of what was loaded from it before, and follows it from then on. */
  readonly load: (request: LoadRequest) => Effect.Effect<Report, Failure>
  /** The work tree around a path, if there is one inside the allowed roots. */
  readonly repositoryOf: (path: string) => Effect.Effect<string | undefined>
  /**
   * The files at or below `path` that changed since `HEAD` parted from `ref` (`HEAD` unless given): committed, staged,
   * unstaged, or untracked and not ignored, in submodules too. `a...b` takes the commit `b` in place of the disk.
   * The definitions' IRIs come from the store, so let the sources settle first.
   */
  readonly changesSince: (path: string, ref?: string) => Effect.Effect<Changes, Failure>
  /** Which of a file's commits changed some of its definitions. None if the file alone does not show them. */
  readonly definitionLog: (request: DefinitionLogRequest) => Effect.Effect<DefinitionLog | undefined, Failure>
  /** Reads the `.mailmap` of the repository around `path`. The graph keeps names as they were committed. */
  readonly mailmap: (path: string) => Effect.Effect<Mailmap, Failure>
}

export class GitHistory extends Context.Tag("oxigraph-mcp/GitHistory")<GitHistory, Service>() {}

type Needs = CodeParser | GraphStore | Settings

const locate = (path: string) =>
  Effect.gen(function* () {
    const resolved = yield* existing(path)
    const location = repositoryAround(resolved)
    if (location !== undefined) return { resolved, location }
    return yield* new GitError({
      path: resolved,
      reason: "it is not a git repository, nor inside one. Give the path of a clone, or of a folder in it."
    })
  })

const revisionOr = (name: string | undefined): string => name?.trim() || "HEAD"

export const make: Effect.Effect<Service, never, Needs | Sources | Scope.Scope> = Effect.gen(function* () {
  const sources = yield* Sources
  const isPermitted = yield* permission
  // The whole context would replace the caller's Progress with the one that this layer was built with.
  const provide = Effect.provide(Context.pick(CodeParser, GraphStore, Settings)(yield* Effect.context<Needs>()))

  yield* sources.register({ kind: KIND, linksTo: ["code"], refresh: (context) => provide(refresh(context)) })

  return GitHistory.of({
    load: ({ branch, maxCommits = DEFAULT_MAX_COMMITS, path, symbols = false }) =>
      Effect.flatMap(locate(path), ({ location }) =>
        sources.load({ kind: KIND, path: location.root }, (context) =>
          load(context, { branch: revisionOr(branch), maxCommits, symbols })
        )
      ).pipe(provide),
    repositoryOf: (path) =>
      locate(path).pipe(
        Effect.map(({ location: { commonDir, gitDir, isBare, root } }) =>
          !isBare && [root, gitDir, commonDir].every(isPermitted) ? root : undefined
        ),
        Effect.orElseSucceed(() => undefined),
        provide
      ),
    definitionLog: (request) =>
      locate(request.file).pipe(
        Effect.flatMap(({ location }) => open(location)),
        Effect.flatMap((repository) => definitionLog(repository, request)),
        Effect.scoped,
        provide
      ),
    mailmap: (path) =>
      locate(path).pipe(
        Effect.flatMap(({ location }) => open(location)),
        Effect.flatMap(readMailmap),
        Effect.scoped,
        provide
      ),
    changesSince: (path, ref) =>
      Effect.flatMap(locate(path), ({ location, resolved }) => changesSince(location, resolved, revisionOr(ref))).pipe(
        provide
      )
  })
})

export const layer: Layer.Layer<GitHistory, never, Needs | Sources> = Layer.scoped(GitHistory, make)
