import { messageOf } from "../../../schemas/errors.js"
import type { Project } from "../../../schemas/facts.js"
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import { FileNodes, type Naming } from "./FileNodes.js"
import { fileTriples } from "./fileTriples.js"
import { FlowPart } from "./flowTriples.js"
import { callerIn } from "./enclosing.js"
import { type Extent, extentFor, isInExtent } from "../flow/extent.js"
import { ValueFlow } from "../flow/ValueFlow.js"
import { type LazyPart, lazyPart } from "./LazyPart.js"
import { resolvedTriples } from "./resolvedTriples.js"
import { writeProject } from "./projectTriples.js"
import { dependencyIri, projectIri } from "./identifiers.js"
import type { LanguageLoader, Resolution } from "../LanguageLoader.js"
import { extensionOf } from "../discovery/extensions.js"
import { Programs } from "../evaluation/Programs.js"
import type { FileCache } from "../discovery/FileCache.js"
import { Input } from "../resolution/Memo.js"
import { Resolver } from "../resolution/Resolver.js"
import { TrackedWorkspace } from "../resolution/TrackedWorkspace.js"
import type { SourceFile } from "../resolution/Workspace.js"

export interface ResolvedFile {
  readonly parts: ReadonlyArray<LazyPart>
  readonly calls: number
  readonly references: number
  /** The functions that it calls, so that their callers can be found without reading facts. */
  readonly callees?: ReadonlyArray<Iri>
  readonly failure?: string | undefined
  /** None where values are not followed. */
  readonly flow?: FlowPart | undefined
}

/** A loaded folder: its absolute path, and its name in IRIs. */
export interface Root {
  readonly path: string
  readonly slug: string
}

/** Stands for the loaded folder where no manifest is above a file. */
const LOOSE_FILES: Project = { folder: "", dependencies: [] }

/** The triples that one language's files in one root give once resolved. An edit redoes only the files that depend on it. */
export class LanguageGraph {
  readonly workspace: TrackedWorkspace
  readonly resolver: Resolver
  readonly #nodes = new WeakMap<SourceFile, FileNodes>()
  readonly naming: Naming
  readonly #resolved
  readonly #valueFlow: ValueFlow | undefined
  readonly #extentInput = new Input()
  #extent: Extent = "everywhere"
  #programs: Programs | undefined

  constructor(
    readonly loader: LanguageLoader,
    readonly root: Root,
    preludes: ReadonlyMap<string, SourceFile>,
    private readonly cache: FileCache,
    resolution: Resolution = loader
  ) {
    const textOf = (path: string) => cache.text(path)
    const workspace = (this.workspace = new TrackedWorkspace(root.path, resolution, preludes, textOf))
    this.resolver = resolution.resolver?.(workspace) ?? new Resolver(workspace)
    this.naming = {
      node: ({ definition, file }) => (file.isPrelude ? undefined : this.#nodesOf(file).of(definition)),
      dependency: ({ dependency, project }) =>
        project && dependency && dependencyIri(root.slug, loader.id, project, dependency.name),
      project: ({ path }) => projectIri(root.slug, loader.id, workspace.projectOf(path) ?? LOOSE_FILES)
    }
    const { flow } = this.resolver
    this.#valueFlow = flow && new ValueFlow(this.resolver, flow, (declared) => this.naming.node(declared)!)
    this.#resolved = workspace.memo.keyed((file: SourceFile) =>
      workspace.memo.focusing(file, () => this.#resolve(file))
    )
  }

  #nodesOf(file: SourceFile): FileNodes {
    const nodes = this.#nodes.get(file) ?? new FileNodes(this.root.slug, file)
    this.#nodes.set(file, nodes)
    return nodes
  }

  /** Makes the graph follow the language's own among `manifests`. */
  setManifests(manifests: ReadonlyArray<string>): void {
    this.workspace.setManifests(manifests.filter((path) => this.loader.isManifest?.(path)))
  }

  setFiles(files: ReadonlyMap<string, SourceFile>): void {
    this.workspace.setFiles(files)
    this.resolver.reindex()
    const extent = extentFor([...files.values()].filter((file) => this.resolver.flow?.covers(file)))
    if (extent !== this.#extent) this.workspace.memo.invalidate(this.#extentInput)
    this.#extent = extent
  }

  /** Where values are followed, in the files that the language follows them in at all. */
  get flowExtent(): Extent {
    return this.#extent
  }

  /** What a file says by itself, before any other is read. */
  ownTriples(file: SourceFile): string {
    return fileTriples(this.#nodesOf(file), this.root.path, this.#languageOf(file)).toString()
  }

  #languageOf({ facts, path }: SourceFile): string {
    return facts.language ?? this.loader.extensions[extensionOf(path)] ?? this.loader.id
  }

  /** Resolves a file's names, unless nothing that they depend on has changed. */
  resolve(file: SourceFile): ResolvedFile {
    return this.#resolved(file)!
  }

  /** Follows values through all files, once they are resolved. It yields the parts that this gives, and often nothing. */
  *flowParts(): Generator<LazyPart | void> {
    const valueFlow = this.#valueFlow
    if (valueFlow === undefined) return
    const { workspace } = this
    const files = workspace.paths().flatMap((path) => this.resolve(workspace.file(path)!).flow ?? [])
    yield* valueFlow.update(new Set(files.map(({ flow }) => flow)))
    for (const file of files) {
      if (valueFlow.hasChanged(file.flow)) file.renew()
      yield file.part
    }
  }

  /** The files as programs, ready to evaluate. That costs a grammar in this thread, so ask only when there is work. */
  async programs(): Promise<Programs | undefined> {
    const lowering = await this.loader.lowering?.()
    const bytesOf = (path: string) => this.cache.read(path, { needsBytes: true }).bytes
    this.#programs ??= lowering && new Programs(this.resolver, lowering, bytesOf)
    await this.#programs?.prepare()
    return this.#programs
  }

  /** How many steps following values has taken so far. */
  get flowSteps(): number {
    return this.#valueFlow?.runs ?? 0
  }

  /** The projects that hold files, or that a manifest names, with their triples. */
  projects(): { readonly projects: ReadonlyArray<Project>; readonly part: LazyPart } {
    const { loader, workspace } = this
    const languages = new Map(workspace.projects().map((project) => [project, new Set<string | undefined>()]))
    for (const path of workspace.paths()) {
      const project = workspace.projectOf(path) ?? LOOSE_FILES
      languages.set(project, (languages.get(project) ?? new Set<string>()).add(this.#languageOf(workspace.file(path)!)))
    }
    const write = () => {
      const triples = new Triples()
      for (const [project, used] of languages) {
        const language = Object.values(loader.extensions).find((each) => used.has(each)) ?? loader.id
        writeProject(triples, project, { root: this.root.path, slug: this.root.slug, loader: loader.id, language })
      }
      return triples
    }
    return { projects: [...languages.keys()], part: lazyPart(`projects:${loader.id}`, write(), write, true) }
  }

  #resolve(file: SourceFile): ResolvedFile {
    const nodes = this.#nodesOf(file)
    const write = (followsValues = false) => {
      try {
        const { isCalled, ...resolved } = resolvedTriples(nodes, this.resolver, this.naming)
        const flow = followsValues ? this.#valueFlow?.translate(file, callerIn(file.facts.definitions)) : undefined
        return { ...resolved, flow: flow && new FlowPart(nodes, flow, isCalled), failure: undefined }
      } catch (thrown) {
        // One file's failure stays with that file, and is told.
        const failure = `its names could not be resolved: ${messageOf(thrown)}`
        const own = new Triples().text(nodes.module, "code:parseError", failure)
        return { own, shared: new Triples(), calls: 0, references: 0, failure }
      }
    }
    this.workspace.memo.read(this.#extentInput)
    const { own, shared, ...result } = write(isInExtent(this.#extent, file))
    const parts = [lazyPart(`links:${file.path}`, own, () => write().own, true)]
    if (shared.count > 0) parts.push(lazyPart(`shared:${file.path}`, shared, () => write().shared, false))
    return { parts, ...result }
  }
}
