import { messageOf } from "../../../schemas/errors.js"
import type { Project } from "../../../schemas/facts.js"
import type { Part } from "../../../schemas/source.js"
import { Triples } from "../../../schemas/Triples.js"
import { digest } from "../../files/digest.js"
import { FileNodes } from "./FileNodes.js"
import { linkTriples, type Naming } from "./resolvedTriples.js"
import { writeProject } from "./projectTriples.js"
import { dependencyIri, projectIri } from "./identifiers.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { extensionOf } from "../../languages/Languages.js"
import { Resolver } from "../resolution/Resolver.js"
import { TrackedWorkspace } from "../resolution/TrackedWorkspace.js"
import type { SourceFile } from "../resolution/Workspace.js"

/** A part whose triples are dropped once the store has them, and made again if it ever lacks them. */
export interface Draft extends Omit<Part, "triples"> {
  readonly take: () => string
}

export interface Linked {
  readonly drafts: ReadonlyArray<Draft>
  readonly calls: number
  readonly failure?: string | undefined
}

/** Stands for the loaded folder where no manifest is above a file. */
const LOOSE_FILES: Project = { folder: "", dependencies: [] }

const draft = (key: string, made: Triples, again: () => Triples, exclusive: boolean): Draft => {
  let triples: string | undefined = made.toString()
  const take = () => {
    const taken = triples ?? again().toString()
    triples = undefined
    return taken
  }
  return { key, digest: digest(triples), exclusive, take }
}

/** Resolves one language's names across one root. After an edit it redoes only the files that looked at the change. */
export class Linker {
  readonly workspace: TrackedWorkspace
  readonly #resolver: Resolver
  readonly #nodes = new WeakMap<SourceFile, FileNodes>()
  readonly #naming: Naming
  readonly #linked
  /** Memoised results outlive the files that they were about, so at some point a new Linker is the smaller. */
  replaced = 0

  constructor(
    private readonly loader: LanguageLoader,
    private readonly place: { readonly root: string; readonly slug: string },
    preludes: ReadonlyMap<string, SourceFile>,
    textOf: (path: string) => string | undefined
  ) {
    const workspace = (this.workspace = new TrackedWorkspace(place.root, loader, preludes, textOf))
    this.#resolver = loader.resolver?.(workspace) ?? new Resolver(workspace)
    this.#naming = {
      node: ({ definition, file }) => (file.isPrelude ? undefined : this.nodesOf(file).of(definition)),
      dependency: ({ dependency, project }) =>
        project && dependency && dependencyIri(place.slug, loader.id, project, dependency.name),
      project: ({ path }) => projectIri(place.slug, loader.id, workspace.projectOf(path) ?? LOOSE_FILES)
    }
    this.#linked = workspace.memo.keyed((file: SourceFile) => this.#link(file))
  }

  nodesOf(file: SourceFile): FileNodes {
    const nodes = this.#nodes.get(file) ?? new FileNodes(this.place.slug, file)
    this.#nodes.set(file, nodes)
    return nodes
  }

  link(file: SourceFile): Linked {
    return this.#linked(file)!
  }

  /** The projects that hold files, or that a manifest names, with their triples. */
  projects(): { readonly projects: ReadonlyArray<Project>; readonly draft: Draft } {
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
        writeProject(triples, project, { ...this.place, loader: loader.id, language })
      }
      return triples
    }
    return { projects: [...languages.keys()], draft: draft(`projects:${loader.id}`, write(), write, true) }
  }

  #link(file: SourceFile): Linked {
    const write = () => {
      try {
        return { ...linkTriples(this.nodesOf(file), this.#resolver, this.#naming), failure: undefined }
      } catch (thrown) {
        // One file's failure stays with that file, and is told.
        const failure = `its names could not be resolved: ${messageOf(thrown)}`
        const own = new Triples().text(this.nodesOf(file).module, "code:parseError", failure)
        return { own, shared: new Triples(), calls: 0, failure }
      }
    }
    const { calls, failure, own, shared } = write()
    const drafts = [draft(`links:${file.path}`, own, () => write().own, true)]
    if (shared.count > 0) drafts.push(draft(`shared:${file.path}`, shared, () => write().shared, false))
    return { drafts, calls, failure }
  }
}
