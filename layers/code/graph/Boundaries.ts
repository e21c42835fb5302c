// One language's requests and environment variables in one root. It is loaded only where some file hints at either.
import type { Triples } from "../../../schemas/Triples.js"
import { type EnvironmentRules, readOf } from "../environment/EnvironmentRules.js"
import { findReads, type FoundRead } from "../environment/findReads.js"
import type { Programs } from "../evaluation/Programs.js"
import { Survey } from "../evaluation/Survey.js"
import { textOf } from "../evaluation/symbolic.js"
import type { Clients } from "../requests/Client.js"
import { findRequests, type FoundRequest, type Requests } from "../requests/findRequests.js"
import type { VariableOf } from "../requests/urls.js"
import type { Declared } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { type FileContext, readTriples, requestTriples } from "./boundaryTriples.js"
import type { LanguageGraph } from "./LanguageGraph.js"
import { type LazyPart, lazyPart } from "./LazyPart.js"

export interface BoundaryRules {
  readonly clients: Clients
  readonly environment: EnvironmentRules
}

type Files = ReadonlyArray<SourceFile>

export class Boundaries {
  readonly #requests: Survey<FoundRequest, Pick<Requests, "defaultBases">>
  readonly #reads

  constructor(
    private readonly programs: Programs,
    { clients, environment }: BoundaryRules,
    private readonly graph: LanguageGraph
  ) {
    const variableOf: VariableOf = (value) => {
      const read = readOf(environment, value)
      return read && { name: textOf(read.name) ?? "", fallback: read.fallback }
    }
    // A file that cannot be evaluated may send or read anything, and the graph says so.
    const unknown = { at: 0, through: [], isOpen: false }
    const anyRequest = {
      ...unknown,
      client: undefined,
      method: undefined,
      template: undefined,
      isInProcess: false,
      usesDefaults: false
    }
    this.#requests = new Survey(programs, anyRequest, (file, calls) =>
      findRequests(programs, clients, variableOf, file, calls)
    )
    this.#reads = new Survey<FoundRead>(programs, { ...unknown, name: undefined }, (file, calls) =>
      findReads(programs, environment, file, calls)
    )
  }

  /** Yields each file's parts, and often nothing. */
  *parts(files: Files, hinted: { readonly requests: Files; readonly reads: Files }): Generator<LazyPart | void> {
    yield* this.#requestParts(files, hinted.requests)
    yield* this.#environmentParts(files, hinted.reads)
  }

  *#requestParts(files: Files, hinted: Files): Generator<LazyPart | void> {
    const { findings, results } = yield* this.#requests.run(files, hinted, this.#callersOf(files))
    const { projectOf } = this.programs.resolver.workspace
    const defaults = [...results].flatMap(([{ path }, { defaultBases = [] }]) =>
      defaultBases.map((each) => ({ ...each, project: projectOf(path) }))
    )
    for (const [file, requests] of findings) {
      const own = defaults.filter(({ project }) => project === projectOf(file.path))
      const based = requests.map((request) => withDefaultBase(request, own))
      yield this.#part("requests", file, (context) => requestTriples(context, based), true)
    }
  }

  *#environmentParts(files: Files, hinted: Files): Generator<LazyPart | void> {
    for (const [file, reads] of (yield* this.#reads.run(files, hinted, this.#callersOf(files))).findings)
      yield this.#part("environment", file, (context) => readTriples(context, reads), false)
  }

  #callersOf(files: Files) {
    return (functions: ReadonlyArray<Declared>): ReadonlySet<SourceFile> => {
      const nodes = new Set(functions.map(this.graph.naming.node))
      return new Set(files.filter((file) => this.graph.resolve(file).callees?.some((node) => nodes.has(node))))
    }
  }

  #part(kind: string, file: SourceFile, write: (context: FileContext) => Triples, exclusive: boolean): LazyPart | void {
    const { lines } = this.programs.of(file)
    const triples = write({ file, naming: this.graph.naming, lineAt: (offset) => lines.lineAt(offset) })
    if (triples.count > 0) return lazyPart(`${kind}:${file.path}`, triples, () => triples, exclusive)
  }
}

/** Where files disagree on the base, it is unknown. */
const withDefaultBase = (request: FoundRequest, defaults: NonNullable<Requests["defaultBases"]>): FoundRequest => {
  const bases = new Set(defaults.flatMap(({ client, template }) => (client === request.client ? [template] : [])))
  if (!request.usesDefaults || bases.size === 0 || !request.template?.startsWith("/")) return request
  const [base = "{}"] = bases.size === 1 ? bases : []
  return { ...request, template: base && base.replace(/\/$/, "") + request.template }
}
