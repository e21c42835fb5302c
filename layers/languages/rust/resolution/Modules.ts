import type { Submodule } from "../../../../schemas/facts.js"
import { Index } from "../../../code/resolution/Index.js"
import { type Declared, isSame, type ModuleValue, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { isOff } from "../conditions.js"
import { isPackage, librariesOf, type Package } from "../manifests.js"
import { moduleTree, type Position } from "./moduleTree.js"

const STANDARD = new Set(["std", "core", "alloc"])

const isSamePosition = (one: Position, other: Position): boolean =>
  one.root === other.root &&
  one.declaration === other.declaration &&
  one.condition === other.condition &&
  one.steps.join() === other.steps.join() &&
  one.parents.length === other.parents.length &&
  one.parents.every((parent, at) => isSame(parent, other.parents[at]))

/** Crates and their modules. */
export class Modules {
  readonly #positions
  readonly #files
  readonly #exportedMacros
  readonly #macrosIn
  readonly #externs

  constructor(private readonly workspace: Workspace) {
    const { memo } = workspace
    this.#positions = new Index<SourceFile, Position>(memo, { isSame: isSamePosition })
    this.#files = new Index<Submodule, SourceFile>(memo)
    this.#exportedMacros = new Index<SourceFile, Declared>(memo, {
      hasName: ({ definition }, name) => definition.name === name
    })
    this.#macrosIn = memo.keyed((file: SourceFile) =>
      file.facts.definitions.flatMap((definition) =>
        definition.kind === "macro" && definition.visibility === "public" ? { file, definition } : []
      )
    )
    this.#externs = memo.keyed((project: Package) => this.#externsOf(project))
  }

  reindex(): void {
    const { children, positions } = moduleTree(this.workspace)
    this.#positions.replace(positions)
    this.#files.replace(children)
    this.#exportedMacros.replace(
      [...positions].flatMap(([file, { root }]) => this.#macrosIn(file)!.map((macro) => [root, macro] as const))
    )
  }

  positionOf(file: SourceFile): Position | undefined {
    return this.#positions.get(file)[0]
  }

  /** Whether the default build leaves out a file, or what has this condition in it. */
  isOff(file: SourceFile, condition: string | undefined): boolean {
    const project = this.workspace.projectOf(file.path)
    const features = isPackage(project) ? project.features : []
    return isOff(condition, features) || isOff(this.positionOf(file)?.condition, features)
  }

  fileOf(submodule: Submodule): SourceFile | undefined {
    return this.#files.get(submodule)[0]
  }

  /** The macros of a name that have `#[macro_export]` in the crate whose root is `root`. */
  exportedMacros(root: SourceFile, name: string): ReadonlyArray<Declared> {
    return this.#exportedMacros.get(root, name)
  }

  parentOf({ definition, file }: ModuleValue): ModuleValue | undefined {
    if (definition === undefined) return this.positionOf(file)?.parents[0]
    let outer = file.facts.definitions[definition.parent ?? -1]
    while (outer !== undefined && outer.kind !== "module") outer = file.facts.definitions[outer.parent ?? -1]
    return { kind: "module", file, definition: outer }
  }

  /** The crate that `name` means in a file: a loaded one, a dependency, or the standard library. */
  extern(file: SourceFile, name: string): Value | undefined {
    if (STANDARD.has(name)) return { kind: "external", path: "std" }
    const project = this.workspace.projectOf(file.path)
    return isPackage(project) ? this.#externs(project)?.get(name) : undefined
  }

  #externsOf(project: Package): ReadonlyMap<string, Value> {
    const externs = new Map<string, Value>()
    for (const dependency of project.dependencies)
      externs.set(dependency.alias, { kind: "external", path: dependency.alias, project, dependency })
    for (const [name, path] of librariesOf(project, this.workspace.projects().filter(isPackage))) {
      const file = this.workspace.file(path)
      if (file !== undefined) externs.set(name, { kind: "module", file })
    }
    return externs
  }
}
