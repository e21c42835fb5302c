import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type { Failure } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { permission } from "../files/paths.js"
import type { GitHistory } from "../git/GitHistory.js"
import { Sources } from "../sources/Sources.js"
import { GraphStore } from "../store/GraphStore.js"
import { callChains, type ChainRequest, type Chains } from "./callChains.js"
import { type CallTree, callTree, type TraceRequest } from "./callTree.js"
import { findVariable, type Variable } from "./environment.js"
import { type Exploration, explore, type ExploreRequest } from "./explore/explore.js"
import { loadedFiles } from "./explore/files.js"
import { type Outline, outlineAt } from "./explore/outline.js"
import { type Layout, layoutOf } from "./explore/projectMap.js"
import { emptyCache, SearchIndexCache } from "./explore/SearchIndex.js"
import { changeImpact, type Impact, type ImpactRequest, symbolImpact } from "./impact.js"
import { type CodeNode, describeNodes } from "./nodes.js"
import { findReferences, type ReferenceRequest, type References } from "./references.js"
import { type Hits, type Search, search } from "./search.js"
import { MayRead, sourceOf } from "./sourceText.js"
import type { Subject, SymbolFailure } from "./symbols.js"
import { type TermCounts, termCounts } from "./termCounts.js"
import { TextIndexCache } from "./textMentions.js"

export type { BlindSpots } from "./blindSpots.js"
export type { Chain, ChainRequest, Chains } from "./callChains.js"
export type { Branch, CallEntry, CallTree, TraceRequest } from "./callTree.js"
export type { EntryPoint } from "./entryPoints.js"
export type { Setter, Variable, VariableProfile } from "./environment.js"
export type * from "./explore/answers.js"
export type { HttpBlindSpots, LooseRequest } from "./http/blindSpots.js"
export type { AffectedRoute } from "./http/impact.js"
export type { FileHistory } from "./fileHistory.js"
export type { Hop } from "./hops.js"
export type { Affected, Change, Impact, ImpactRequest } from "./impact.js"
export type { Mention, Mentions } from "./mentions.js"
export type { CodeNode, SourcePath } from "./nodes.js"
export type { Reference, ReferenceKind, ReferenceRequest, References, Relative } from "./references.js"
export type { Hit, Hits, Search } from "./search.js"
export { AmbiguousSymbol, NoCodeLoaded, type Subject, type SymbolFailure } from "./symbols.js"
export type { TermCounts } from "./termCounts.js"
export type { Test, Tests } from "./tests.js"
export type { Direction, Link } from "./useGraph.js"
export type { TextLine } from "./writes.js"

/** An answer, with a warning for each loaded source that may not match the disk. */
export type Answer<A> = A & { readonly warnings: ReadonlyArray<string> }

/** Questions about loaded code. Each that gives an `Answer` first waits for the sources to catch up with the disk. */
export interface Service {
  /** A map of the project, an outline of a path, all about a symbol, or the definitions that fit some words. */
  readonly explore: (request: ExploreRequest) => Effect.Effect<Answer<Exploration>, Failure | SymbolFailure>
  /** The packages and files of the map, without the rest. */
  readonly layout: Effect.Effect<Answer<Layout>, Failure>
  /** What a folder or file holds; none if no loaded file is there. */
  readonly outline: (path: string) => Effect.Effect<Outline | undefined, Failure>
  /** Definitions by name or by words. */
  readonly search: (request: Search) => Effect.Effect<Answer<Hits>, Failure>
  /** Each line that uses a symbol. */
  readonly findReferences: (request: ReferenceRequest) => Effect.Effect<Answer<References>, Failure | SymbolFailure>
  /** Each line that reads an environment variable, and what sets it. None if the symbol names no variable. */
  readonly findVariable: (
    request: ReferenceRequest
  ) => Effect.Effect<Answer<{ readonly variable: Variable | undefined }>, Failure>
  /** Who calls a symbol, or what it calls. */
  readonly traceCalls: (request: TraceRequest) => Effect.Effect<Answer<CallTree>, Failure | SymbolFailure>
  /** The shortest chains of calls between two symbols. */
  readonly callChains: (request: ChainRequest) => Effect.Effect<Answer<Chains>, Failure | SymbolFailure>
  /** What a repository's changes may break. Only this and the next need git, so only their callers provide `GitHistory`. */
  readonly changeImpact: (request: ImpactRequest) => Effect.Effect<Answer<Impact>, Failure, GitHistory>
  /** What a change to a symbol would break. */
  readonly symbolImpact: (
    symbol: string,
    depth: number
  ) => Effect.Effect<Answer<Impact & { readonly subject: Subject }>, Failure | SymbolFailure, GitHistory>
  readonly nodeAt: (iri: string) => Effect.Effect<CodeNode | undefined, Failure>
  /** A node's lines as they are on disk; none if its file cannot be read from here. */
  readonly sourceOf: (node: CodeNode) => Effect.Effect<ReadonlyArray<string> | undefined, Failure>
  readonly termCounts: Effect.Effect<TermCounts, Failure>
}

export class Insight extends Context.Tag("oxigraph-mcp/Insight")<Insight, Service>() {}

const makeWith = (mayRead: (path: string) => boolean) =>
  Effect.gen(function* () {
    const sources = yield* Sources
    const provide = Effect.provide(
      Context.make(GraphStore, yield* GraphStore).pipe(
        Context.add(MayRead, mayRead),
        Context.add(TextIndexCache, {}),
        Context.add(SearchIndexCache, yield* emptyCache)
      )
    )
    const answer = <A, E, R>(question: Effect.Effect<A, E, R>) =>
      Effect.zipWith(sources.settle, provide(question), (warnings, found): Answer<A> => ({ ...found, warnings }))

    return Insight.of({
      explore: (request) => answer(explore(request)),
      layout: answer(Effect.flatMap(loadedFiles, layoutOf)),
      outline: (path) => Effect.zipRight(sources.settle, provide(outlineAt(path))),
      search: (request) => answer(search(request)),
      findReferences: (request) => answer(findReferences(request)),
      findVariable: (request) => answer(Effect.map(findVariable(request), (variable) => ({ variable }))),
      traceCalls: (request) => answer(callTree(request)),
      callChains: (request) => answer(callChains(request)),
      changeImpact: (request) => answer(changeImpact(request)),
      symbolImpact: (symbol, depth) => answer(symbolImpact(symbol, depth)),
      nodeAt: (iri) => Effect.zipWith(sources.settle, provide(describeNodes([iri])), (_, nodes) => nodes.get(iri)),
      sourceOf: (node) => provide(sourceOf(node)),
      termCounts: provide(termCounts)
    })
  })

export const make: Effect.Effect<Service, never, GraphStore | Sources | Settings> = Effect.flatMap(permission, makeWith)

export const layer: Layer.Layer<Insight, never, GraphStore | Sources | Settings> = Layer.effect(Insight, make)

/**
 * The service in the context, or else one made from what is there, so that the tools run on Layers composed without
 * this one. With no Settings either, the allowed roots are unknown, and it opens no file.
 */
export const orDefault: Effect.Effect<Service, never, GraphStore | Sources> = Effect.gen(function* () {
  const [provided, settings] = [yield* Effect.serviceOption(Insight), yield* Effect.serviceOption(Settings)]
  if (Option.isSome(provided)) return provided.value
  return yield* Option.isSome(settings) ? Effect.provideService(make, Settings, settings.value) : makeWith(() => false)
})
