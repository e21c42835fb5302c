// A package is the files of one folder that name it. Which of them a file sees depends on tests and build constraints.
import { folderOf } from "../../../code/discovery/manifest.js"
import { Index } from "../../../code/resolution/Index.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { isSatisfiable } from "../constraints.js"
import { assumedName } from "../names.js"

/** The name under which a file is found if it has methods of a type, or an alias of it. */
export const methodsKey = (typeName: string): string => `${typeName}.`

/** For each alias of a name in the same package, that name and its own. */
export const aliasesIn = ({ facts }: SourceFile): ReadonlyArray<readonly [type: string, alias: string]> =>
  facts.definitions.flatMap(({ kind, name, parent, value }) =>
    kind === "typeAlias" && parent === undefined && value?.[0] === "type" && value[1]?.[0] === "name"
      ? [[value[1][1], name] as const]
      : []
  )

const namesOf = (file: SourceFile): ReadonlySet<string> => {
  const names = new Set<string>()
  for (const { name, value } of file.facts.scopes[0]!.bindings) if (value?.[0] !== "import") names.add(name)
  for (const { name } of file.facts.extensions) names.add(methodsKey(name))
  for (const [type] of aliasesIn(file)) names.add(methodsKey(type))
  return names
}

/** Whether two versions of a file have the same place in their package, whatever they declare. */
const hasSamePlace = ({ facts: a, path }: SourceFile, { facts: b, path: other }: SourceFile): boolean =>
  path === other && a.package === b.package && a.condition === b.condition

export class Packages {
  readonly #names = new WeakMap<SourceFile, ReadonlySet<string>>()
  readonly #satisfiable = new Map<string, boolean>()
  readonly #declaring: Index<string, SourceFile>
  readonly #members: Index<string, SourceFile>

  constructor(workspace: Workspace) {
    const hasName = (file: SourceFile, name: string) => {
      if (!this.#names.has(file)) this.#names.set(file, namesOf(file))
      return this.#names.get(file)!.has(name)
    }
    this.#declaring = new Index(workspace.memo, { hasName })
    this.#members = new Index(workspace.memo, { isSame: hasSamePlace })
  }

  reindex(files: ReadonlyArray<SourceFile>): void {
    const entries = files.map((file) => [folderOf(file.path), file] as const)
    this.#declaring.replace(entries)
    this.#members.replace(entries)
  }

  /** The files of `file`'s own package that declare a name, and can be built with it. */
  beside(file: SourceFile, name: string): ReadonlyArray<SourceFile> {
    if (file.isPrelude) return [file]
    return this.#declaring
      .get(folderOf(file.path), name)
      .filter((other) => other.facts.package === file.facts.package && this.shareBuild(file, other))
  }

  /** The files of the package in a folder that declare a name for `importer`. Its own tests see what other tests add. */
  exporting(
    folder: string,
    packageName: string | undefined,
    name: string,
    importer: SourceFile
  ): ReadonlyArray<SourceFile> {
    return this.#declaring
      .get(folder, name)
      .filter((other) => other.facts.package === packageName && this.sees(importer, other))
  }

  /**
   * The files that importing a folder brings in, the one that best stands for them first. An edit that leaves a file in
   * its package undoes no reader, so only their paths, packages and conditions are current.
   */
  importable(folder: string): ReadonlyArray<SourceFile> {
    const built = this.#members.get(folder).filter(({ facts }) => !facts.isTest && this.#isBuilt(facts.condition))
    // A stray file of another package, such as a program beside a library, is not part of it.
    const names = built.map(({ facts }) => facts.package).filter((name) => name !== undefined)
    const name = names.find((each) => each === assumedName(folder)) ?? names.find((each) => each !== "main") ?? names[0]
    const rank = ({ path }: SourceFile) => [`${name}.go`, "doc.go"].indexOf(path.slice(path.lastIndexOf("/") + 1)) >>> 0
    return built.filter(({ facts }) => facts.package === name).sort((a, b) => rank(a) - rank(b))
  }

  /** Whether code in `user` can refer to what `file` declares, given that it names the package. */
  sees(user: SourceFile, file: SourceFile): boolean {
    const isHidden = file.facts.isTest && !(user.facts.isTest && folderOf(user.path) === folderOf(file.path))
    return !isHidden && this.shareBuild(user, file)
  }

  /** A file that is in no build is run by itself, so it sees those that are in one, and none sees it. */
  shareBuild(user: SourceFile, file: SourceFile): boolean {
    const [own, other] = [user.facts.condition, file.facts.condition]
    if (other === undefined || user === file) return true
    return this.#isBuilt(own !== undefined && this.#isBuilt(own) ? `(${own}) && (${other})` : other)
  }

  #isBuilt(condition: string | undefined): boolean {
    if (condition === undefined) return true
    if (!this.#satisfiable.has(condition)) this.#satisfiable.set(condition, isSatisfiable(condition))
    return this.#satisfiable.get(condition)!
  }
}
