import { messageOf } from "../../../schemas/errors.js"
import type { Project } from "../../../schemas/facts.js"
import type { Part } from "../../../schemas/source.js"
import { Triples } from "../../../schemas/Triples.js"
import { digest } from "../../files/digest.js"
import { FileNodes, type Naming } from "./FileNodes.js"
import { fileTriples } from "./fileTriples.js"
import { resolvedTriples } from "./resolvedTriples.js"
import { writeProject } from "./projectTriples.js"
import { dependencyIri, projectIri } from "./identifiers.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { extensionOf } from "../discovery/extensions.js"
import { Resolver } from "../resolution/Resolver.js"
import { TrackedWorkspace } from "../resolution/TrackedWorkspace.js"
import type { SourceFile } from "../resolution/Workspace.js"

/** A part whose triples are dropped once the store has them, and made again if it ever lacks them. */
export interface LazyPart extends Omit<Part, "triples"> {
  readonly triples: () => string
  readonly release: () => void
}

export interface ResolvedFile {
  readonly parts: ReadonlyArray<LazyPart>
  readonly calls: number
  readonly references: number
  readonly failure?: string | undefined
}

/** A loaded folder: its absolute path, and its name in IRIs. */
export interface Root {
  readonly path: string
  readonly slug: string
}

/** Stands for the loaded folder where no manifest is above a file. */
const LOOSE_FILES: Project = { folder: "", dependencies: [] }

const lazyPart = (key: string, made: Triples, again: () => Triples, exclusive: boolean): LazyPart => {
  let triples: string | undefined = made.toString()
  return {
    key,
    digest: digest(triples),
    exclusive,
    triples: () => triples ?? again().toString(),
    release: () => void (triples = undefined)
  }
}

/** The triples that one language's files in one root give once resolved. An edit redoes only the files that depend on it. */
export class LanguageGraph {
  readonly workspace: TrackedWorkspace
  readonly #resolver: Resolver
  readonly #nodes = new WeakMap<SourceFile, FileNodes>()
  readonly #naming: Naming
  readonly #resolved

  constructor(
    readonly loader: LanguageLoader,
    private readonly root: Root,
    preludes: ReadonlyMap<string, SourceFile>,
    textOf: (path: string) => string | undefined
  ) {
    const workspace = (this.workspace = new TrackedWorkspace(root.path, loader, preludes, textOf))
    this.#resolver = loader.resolver?.(workspace) ?? new Resolver(workspace)
    this.#naming = {
      node: ({ definition, file }) => (file.isPrelude ? undefined : this.#nodesOf(file).of(definition)),
      dependency: ({ dependency, project }) =>
        project && dependency && dependencyIri(root.slug, loader.id, project, dependency.name),
      project: ({ path }) => projectIri(root.slug, loader.id, workspace.projectOf(path) ?? LOOSE_FILES)
    }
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
    this.#resolver.reindex()
  }

  /** What a file says by itself, before any other is read. */
  ownTriples(file: SourceFile): string {
    const language = this.loader.extensions[extensionOf(file.path)] ?? this.loader.id
    return fileTriples(this.#nodesOf(file), this.root.path, language).toString()
  }

  /** Resolves a file's names, unless nothing that they depend on has changed. */
  resolve(file: SourceFile): ResolvedFile {
    return this.#resolved(file)!
  }

  /** The projects that hold files, or that a manifest names, with their triples. */
  projects(): { readonly projects: ReadonlyArray<Project>; readonly part: LazyPart } {
    const { loader, workspace } = this
    const languages = new Map(workspace.projects().map((project) => [project, new Set<string | undefined>()]))
    for (const path of workspace.paths()) {
      const project = workspace.projectOf(path) ?? LOOSE_FILES
      languages.set(project, (languages.get(project) ?? new Set<string>()).add(loader.extensions[extensionOf(path)]))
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
    const write = () => {
      try {
        return { ...resolvedTriples(this.#nodesOf(file), this.#resolver, this.#naming), failure: undefined }
      } catch (thrown) {
        // One file's failure stays with that file, and is told.
        const failure = `its names could not be resolved: ${messageOf(thrown)}`
        const own = new Triples().text(this.#nodesOf(file).module, "code:parseError", failure)
        return { own, shared: new Triples(), calls: 0, references: 0, failure }
      }
    }
    const { own, shared, ...result } = write()
    const parts = [lazyPart(`links:${file.path}`, own, () => write().own, true)]
    if (shared.count > 0) parts.push(lazyPart(`shared:${file.path}`, shared, () => write().shared, false))
    return { parts, ...result }
  }
}
