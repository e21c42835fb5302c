import * as Effect from "effect/Effect"
import { report } from "../../../schemas/Progress.js"
import { counted } from "../../../schemas/wording.js"
import { TimeSlice } from "../../files/nextTurn.js"
import { relativeTo } from "../../files/paths.js"
import { changedSince, type Snapshot, unreadIn } from "../discovery/Snapshot.js"
import { MAX_FLOW_CALLS } from "../flow/extent.js"
import { LanguageGraph, type Root } from "../graph/LanguageGraph.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { RouteGraph } from "../routes/RouteGraph.js"
import { addBoundaries } from "./boundaryParts.js"
import { fileKey, ParsedFiles, type StoredFacts } from "./ParsedFiles.js"
import { PartBuffer, type PartWriter } from "./PartBuffer.js"
import type { Preludes } from "./preludes.js"
import type { Outcome } from "./report.js"

/** One loaded root in memory: each file's facts, and each language's graph. */
export class LoadedRoot {
  readonly #graphs = new Map<LanguageLoader, LanguageGraph>()
  readonly #routes = new WeakMap<LanguageGraph, RouteGraph>()
  readonly #parsed: ParsedFiles
  readonly #preludesOf: Preludes

  constructor(
    readonly root: Root,
    parser: CodeParser.Service,
    storedFacts: StoredFacts,
    preludesOf: Preludes
  ) {
    this.#preludesOf = preludesOf
    this.#parsed = new ParsedFiles(root, parser, storedFacts, (file, { files }) =>
      this.#graphs.get(files.get(file.path)!.loader)!.ownTriples(file)
    )
  }

  /** Makes the store hold exactly the triples of `snapshot`. The engine takes them in while the work goes on. */
  write(snapshot: Snapshot, writer: PartWriter) {
    return Effect.gen(this, function* () {
      yield* this.#prepareGraphs(snapshot)
      for (const graph of this.#graphs.values()) {
        graph.setManifests(snapshot.listing.manifests)
        this.#parsed.preprocess(graph.loader, snapshot, graph.workspace.projects)
      }
      yield* this.#parsed.update(snapshot, writer)
      const outcome: Outcome = {
        files: [],
        projects: [],
        problems: [...snapshot.listing.skipped],
        consulted: [],
        encodingWarnings: [],
        warnings: [],
        routes: [],
        unread: unreadIn(snapshot)
      }
      const parts = new PartBuffer(writer)
      for (const graph of this.#graphs.values()) {
        graph.setFiles(this.#filesOf(graph.loader, snapshot, outcome))
        yield* resolveFiles(graph, parts, outcome, snapshot.files.size)
        yield* followValues(graph, parts, outcome)
        yield* addRoutes(this.#routesOf(graph), graph, parts, outcome)
        yield* addBoundaries(graph, parts)
        addProjects(graph, parts, outcome)
      }
      addEncodingWarnings(snapshot, outcome)
      yield* parts.finish
      return { ...outcome, http: parts.http }
    }).pipe(
      // Evaluation reads files again. What it made of another version must not be remembered for this one.
      Effect.ensuring(Effect.sync(() => this.#parsed.forget(changedSince(snapshot))))
    )
  }

  /** Keeps one graph for each language that has files. */
  #prepareGraphs({ cache, files }: Snapshot) {
    return Effect.gen(this, function* () {
      const loaders = new Set(Array.from(files.values(), ({ loader }) => loader))
      for (const loader of this.#graphs.keys()) if (!loaders.has(loader)) this.#graphs.delete(loader)
      for (const loader of loaders) {
        if (this.#graphs.has(loader)) continue
        const resolution = loader.resolution ? yield* Effect.promise(loader.resolution) : loader
        const preludes = yield* this.#preludesOf(resolution)
        this.#graphs.set(loader, new LanguageGraph(loader, this.root, preludes, cache, resolution))
      }
    })
  }

  #routesOf(graph: LanguageGraph): RouteGraph {
    if (!this.#routes.has(graph)) this.#routes.set(graph, new RouteGraph(graph))
    return this.#routes.get(graph)!
  }

  /** One language's parsed files. Those that were skipped become problems. */
  #filesOf(loader: LanguageLoader, { files }: Snapshot, outcome: Outcome): ReadonlyMap<string, SourceFile> {
    const parsed = new Map<string, SourceFile>()
    for (const [path, file] of files) {
      const result = file.loader === loader ? this.#parsed.get(path) : undefined
      if (result === undefined) continue
      if ("skipped" in result) outcome.problems.push({ path, reason: result.skipped })
      else parsed.set(path, result)
    }
    return parsed
  }
}

const resolveFiles = (graph: LanguageGraph, parts: PartBuffer, outcome: Outcome, total: number) =>
  Effect.gen(function* () {
    const slice = new TimeSlice()
    for (const path of graph.workspace.paths()) {
      const file = graph.workspace.file(path)!
      const { flow: _, parts: resolved, ...result } = graph.resolve(file)
      parts.keep(fileKey(path))
      for (const part of resolved) parts.add(part)
      outcome.files.push({ file, language: graph.loader.id, ...result })
      if (!parts.isFull && !slice.isOver) continue
      yield* parts.flush
      yield* report({ message: "Resolving calls", done: outcome.files.length, total })
      yield* slice.next
    }
  })

const followValues = (graph: LanguageGraph, parts: PartBuffer, outcome: Outcome) =>
  Effect.gen(function* () {
    if (graph.flowExtent !== "everywhere") {
      const [code, lacking] = [
        `The ${graph.loader.id} code`,
        graph.flowExtent === "nowhere" ? "it has" : "its tests have"
      ]
      outcome.warnings.push(
        `${code} holds over ${counted(MAX_FLOW_CALLS, "call")}, so ${lacking} no likely calls (code:mayCall). Proven calls and unresolved names are whole.`
      )
    }
    const slice = new TimeSlice()
    for (const part of graph.flowParts()) {
      if (part) parts.add(part)
      if (!parts.isFull && !slice.isOver) continue
      yield* parts.flush
      yield* slice.next
    }
  })

const addRoutes = (routes: RouteGraph, { loader }: LanguageGraph, parts: PartBuffer, outcome: Outcome) =>
  Effect.map(
    // A promise runs on after an interruption, and would remember the routes of these files for those of the next write.
    Effect.uninterruptible(Effect.promise(() => routes.find())),
    (files) => {
      for (const { part, ...file } of files) {
        parts.add(part)
        outcome.routes.push({ ...file, language: loader.id })
      }
    }
  )

const addProjects = (graph: LanguageGraph, parts: PartBuffer, outcome: Outcome): void => {
  const { loader, workspace } = graph
  if (workspace.paths().length === 0) return
  const { part, projects } = graph.projects()
  parts.add(part)
  outcome.projects.push(...projects.map((project) => ({ ...project, language: loader.id })))
  outcome.problems.push(...workspace.found().problems)
  outcome.consulted.push(...workspace.consulted)
}

const addEncodingWarnings = ({ cache, listing }: Snapshot, outcome: Outcome): void => {
  const ignoreFiles = [...listing.ruleFiles.keys()]
    .filter((file) => /(?:ignore|exclude)$/.test(file))
    .map((file) => relativeTo(listing.root, file))
  for (const path of new Set([...outcome.consulted, ...ignoreFiles])) {
    const reason = cache.encodingWarning(path)
    if (reason !== undefined) outcome.encodingWarnings.push({ path, reason })
  }
}
