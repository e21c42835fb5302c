// Finds packages and their classes: in the loaded files, in the prelude, or else outside.
import type { Space } from "../../../../schemas/expression.js"
import type { Dependency, Project, Scope } from "../../../../schemas/facts.js"
import { Index } from "../../../code/resolution/Index.js"
import { type DefinitionValue, type ExternalValue, opaque, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { dependencyFor } from "../artifacts.js"
import { within } from "../names.js"
import { PACKAGES, preludePath } from "../prelude.js"

export const PACKAGE = "package"

const USUAL_ROOTS = /^(java|javax|jakarta|jdk|sun|com|org|net|io)$/

export const packageOf = ({ facts }: SourceFile): string => facts.package ?? ""

const sharedLength = (one: string, other: string): number => {
  let length = 0
  while (length < one.length && one[length] === other[length]) length++
  return length
}

const classes = new WeakMap<Scope, ReadonlyMap<string, readonly ["definition", number]>>()

/** The classes that a file or a block declares, by name. */
export const classesIn = (scope: Scope) => {
  const entries = () =>
    scope.bindings.flatMap(({ name, value }) => (value?.[0] === "definition" ? [[name, value] as const] : []))
  return classes.get(scope) ?? classes.set(scope, new Map(entries())).get(scope)!
}

export const topLevel = (file: SourceFile, name: string): DefinitionValue | undefined => {
  const definition = file.facts.definitions[classesIn(file.facts.scopes[0]!).get(name)?.[1] ?? -1]
  return definition && { kind: "definition", file, definition }
}

export class Modules {
  /** The loaded packages, and with a dot after it the first step of each. */
  readonly #packages: Index<string, true>
  /** The prelude's classes by their bare names. Of namesakes, the first. */
  readonly #standard = new Map<string, DefinitionValue>()
  /** The prelude's file for each package. */
  readonly #described = new Map<string, SourceFile>()

  constructor(private readonly workspace: Workspace) {
    this.#packages = new Index(workspace.memo)
    for (const file of PACKAGES.flatMap((name) => workspace.prelude(preludePath(name)) ?? [])) {
      this.#described.set(packageOf(file), file)
      for (const definition of file.facts.definitions) {
        if (definition.parent === undefined && !this.#standard.has(definition.name))
          this.#standard.set(definition.name, { kind: "definition", file, definition })
      }
    }
  }

  reindex(): void {
    const names = new Set(this.workspace.paths().map((path) => packageOf(this.workspace.file(path)!)))
    const roots = new Set(Array.from(names, (name) => `${name.split(".", 1)[0]}.`))
    this.#packages.replace([...names, ...roots].map((name) => [name, true]))
  }

  isLoaded(name: string): boolean {
    return this.#packages.get(name).length > 0
  }

  standard(name: string): DefinitionValue | undefined {
    return this.#standard.get(name)
  }

  /** The package that a bare name may begin. In an expression, an unknown one may be an inherited field instead. */
  root(name: string, space: Space): Value | undefined {
    return (space === "type" ? /^\p{Ll}/u : USUAL_ROOTS).test(name) || this.isLoaded(`${name}.`)
      ? opaque(PACKAGE, name)
      : undefined
  }

  /** A loaded or described class of a package. */
  classIn(name: string, member: string, user: SourceFile): DefinitionValue | undefined {
    const file = this.#nearest(this.workspace.declaring(within(name, member)), user) ?? this.#described.get(name)
    return file && topLevel(file, member)
  }

  /** A class or a package inside a package. One that a loaded package lacks may be generated, or gone: it is unknown. */
  member(name: string, member: string, user: SourceFile): Value | undefined {
    const found = name === "" ? undefined : this.classIn(name, member, user)
    if (found !== undefined) return found
    if (!/^\p{Lu}/u.test(member)) return opaque(PACKAGE, within(name, member))
    return this.isLoaded(name) ? undefined : { kind: "external", path: within(name, member) }
  }

  /** What an imported path is outside the loaded code, with the dependency that it is from. */
  external(path: string, user: SourceFile): ExternalValue {
    const project = this.workspace.projectOf(user.path)
    return { kind: "external", path, project, dependency: project && this.#origin(project, path) }
  }

  readonly #origins = new WeakMap<Project, Map<string, Dependency | undefined>>()

  #origin(project: Project, path: string): Dependency | undefined {
    const known = this.#origins.get(project) ?? this.#origins.set(project, new Map()).get(project)!
    if (!known.has(path)) known.set(path, dependencyFor(path, project.dependencies))
    return known.get(path)
  }

  /** Of files that declare one class: the user's own project's, then a dependency's, then the closest by its path. */
  #nearest(files: ReadonlyArray<SourceFile>, user: SourceFile): SourceFile | undefined {
    if (files.length < 2) return files[0]
    const own = this.workspace.projectOf(user.path)
    const rank = ({ path }: SourceFile) => {
      const project = this.workspace.projectOf(path)
      const isNeeded = own?.dependencies.some(({ name }) => name.endsWith(`:${project?.name}`))
      return project === own ? 2 : isNeeded ? 1 : 0
    }
    const closeness = ({ path }: SourceFile) => sharedLength(path, user.path)
    return files.toSorted((a, b) => rank(b) - rank(a) || closeness(b) - closeness(a))[0]
  }
}
