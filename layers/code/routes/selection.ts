// Which files can add routes, told from their facts alone, so that no other is parsed again.
import type { Call, Import } from "../../../schemas/facts.js"
import type { Resolver } from "../resolution/Resolver.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { byName, type Framework, VERBS } from "./Framework.js"

export interface Selection {
  readonly frameworks: ReadonlyArray<Framework>
  /** To be run. */
  readonly files: ReadonlyArray<SourceFile>
  readonly chosen: ReadonlyMap<Framework, ReadonlyArray<SourceFile>>
}

/** A folder of tests, unless it is a step of a package's name or of a route's path. */
const TESTS =
  /(?<!(^|\/)(src\/main|pages|routes|app\/api)(\/.*)?)(^|\/)(tests?|__tests__|testdata)\/(?!route\.)|(^|\/)conftest\.py$/
const IS_VERB = new RegExp(`^(${VERBS.replaceAll(" ", "|")}|all)$`, "i")

const lastStep = (name: string) => /[\w$]*$/.exec(name)![0]

/** `map.get(key)` is no route: that takes a handler, or is a decorator. */
const mayAddRoute = ({ arguments: given = [], name }: Call): boolean =>
  !IS_VERB.test(name) || (given.length > 1 && given.at(-1) !== null) || given[0]?.[0] === "function"

const methodNames = ({ types }: Framework): ReadonlyArray<string> =>
  [...byName(types).values()].flatMap(({ methods }) => [...byName(methods).keys()])

export class Selector {
  constructor(
    private readonly resolver: Resolver,
    private readonly frameworks: ReadonlyArray<Framework>
  ) {
    const { memo } = resolver.workspace
    this.#imported = memo.keyed((file: SourceFile) =>
      frameworks.filter((each) => this.#importsOf(file, each).length > 0)
    )
    this.#roleOf = memo.keyed((file: SourceFile) => this.#role(file))
    this.#dependencies = memo.keyed((file: SourceFile) =>
      file.facts.imports.flatMap((item) =>
        item.isTypeOnly ? [] : resolver.importedModules(file, item).map((module) => module.file)
      )
    )
  }

  readonly #imported
  readonly #roleOf
  readonly #dependencies

  /** Nothing, if the project uses no framework. */
  select(): Selection | undefined {
    const { workspace } = this.resolver
    const all = workspace.paths().flatMap((path) => {
      const file = workspace.file(path)!
      return file.facts.isTest || TESTS.test(path) ? [] : file
    })
    const importers = all.filter((file) => this.#imported(file)!.length > 0)
    const dependencies = workspace.projects().flatMap((project) => project.dependencies)
    const frameworks = this.frameworks.filter(
      (each) =>
        importers.some((file) => this.#imported(file)!.includes(each)) ||
        (each.chooses && dependencies.some(({ name }) => each.modules.test(name)))
    )
    if (frameworks.length === 0) return undefined
    const chosen = new Map(frameworks.map((each) => [each, all.filter((file) => each.chooses?.(file, workspace))]))

    const makers = new Set(importers.filter((file) => this.#roleOf(file)!.makes))
    const projects = new Set(importers.map(({ path }) => workspace.projectOf(path)))
    const files = all.filter((file) => {
      if (makers.has(file) || (makers.size > 0 && this.#dependencies(file)!.some((each) => makers.has(each))))
        return true
      return (
        projects.has(workspace.projectOf(file.path)) &&
        this.#roleOf(file)!.adds.some((each) => frameworks.includes(each))
      )
    })
    const isEmpty =
      makers.size === 0 &&
      frameworks.every(
        (each) => chosen.get(each)!.length === 0 && !importers.some((file) => this.#roleOf(file)!.adds.includes(each))
      )
    return isEmpty ? undefined : { frameworks, files, chosen }
  }

  #importsOf(file: SourceFile, { modules }: Framework): ReadonlyArray<Import> {
    return file.facts.imports.filter(
      (item) => modules.test(item.from) && this.resolver.importedModules(file, item).length === 0
    )
  }

  /** Whether it names something that makes routers, and the frameworks whose routers' methods it seems to call. */
  #role(file: SourceFile) {
    const { calls, definitions } = file.facts
    const words = new Set(calls.filter(mayAddRoute).map(({ name }) => name))
    for (const decorator of definitions.flatMap(({ decorators = [] }) => decorators))
      words.add(lastStep(decorator.split("(")[0]!))
    const makes = this.#imported(file)!.some((framework) => {
      const imports = this.#importsOf(file, framework)
      return [...byName(framework.calls).keys()].some((name) =>
        imports.some(({ from, item, name: local }) => {
          const isItself = lastStep(item ?? from) === lastStep(name) || from === name
          // `new` says nothing without the type before it.
          const [type = "", word = ""] = name.split(".").slice(-2)
          return (
            (isItself && words.has(local)) ||
            (words.has(word) && (word !== "new" || local === type || item === undefined))
          )
        })
      )
    })
    return { makes, adds: this.frameworks.filter((each) => methodNames(each).some((name) => words.has(name))) }
  }
}
