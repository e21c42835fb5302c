// Which files can add routes, told from their facts alone, so that no other is parsed again.
import type { Call, Definition, Import } from "../../../schemas/facts.js"
import type { Resolver } from "../resolution/Resolver.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { byName, type Framework, VERBS } from "./Framework.js"

export interface Selection {
  readonly frameworks: ReadonlyArray<Framework>
  /** Every file but the tests. */
  readonly all: ReadonlyArray<SourceFile>
  /** To be run. */
  readonly files: ReadonlyArray<SourceFile>
  readonly chosen: ReadonlyMap<Framework, ReadonlyArray<SourceFile>>
}

/** A folder of tests, unless it is a step of a package's name or of a route's path. */
const TESTS =
  /(?<!(^|\/)(src\/main|pages|routes|app\/api)(\/.*)?)(^|\/)(tests?|__tests__|testdata)\/(?!route\.)|(^|\/)conftest\.py$/
const IS_VERB = new RegExp(`^(${VERBS.replaceAll(" ", "|")}|all)$`, "i")

export const isTestFile = ({ facts, path }: SourceFile): boolean => facts.isTest || TESTS.test(path)

export const isInTest = (file: SourceFile, definition: Definition | undefined): boolean =>
  definition !== undefined && (definition.isTest || isInTest(file, file.facts.definitions[definition.parent ?? -1]))

const lastStep = (name: string) => /[\w$]*$/.exec(name)![0]
const decoratorName = (text: string) => lastStep(text.split("(")[0]!)

/** `map.get(key)` is no route: that takes a handler, or is a decorator. */
const mayAddRoute = ({ arguments: given = [], name }: Call): boolean =>
  !IS_VERB.test(name) || (given.length > 1 && given.at(-1) !== null) || given[0]?.[0] === "function"

/** A call of a loaded function is no framework's, whatever its name. */
const mayBeOutside = (resolver: Resolver, file: SourceFile, call: Call): boolean =>
  resolver.targets(file, call).length === 0

const methodNames = ({ types }: Framework): ReadonlyArray<string> =>
  [...byName(types).values()].flatMap(({ methods }) => [...byName(methods).keys()])

/**
 * The functions in `files` that may lead to a route: by a call that looks like a framework's, or of another such function.
 * Most functions there are handlers and their helpers, which would be run for nothing.
 */
export const registrarsIn = (
  resolver: Resolver,
  files: ReadonlySet<SourceFile>,
  frameworks: ReadonlyArray<Framework>
): ReadonlySet<Definition> => {
  const own = new Set([
    "",
    ...frameworks.flatMap((each) => [...methodNames(each), ...[...byName(each.calls).keys()].map(lastStep)])
  ])
  const [names, found] = [new Set(own), new Set<Definition>()]
  const callers = new Map<string, Array<readonly [SourceFile, number | undefined]>>()
  const note = (name: string, file: SourceFile, caller: number | undefined) =>
    callers.get(name)?.push([file, caller]) ?? callers.set(name, [[file, caller]])
  for (const file of files) {
    const { calls, definitions, imports } = file.facts
    for (const call of calls) {
      const isElsewhere = () => resolver.targets(file, call).some((target) => !files.has(target.file))
      if (mayAddRoute(call) && !(own.has(call.name) && isElsewhere())) note(call.name, file, call.caller)
    }
    for (const { decorators = [], parent } of definitions)
      for (const each of decorators) note(decoratorName(each), file, parent)
    // An import may give anything another name.
    for (const item of imports) {
      const isFramework = frameworks.some(({ modules }) => modules.test(item.from) && item.name !== item.item)
      if (isFramework || resolver.importedModules(file, item).some((module) => files.has(module.file)))
        names.add(item.name)
    }
  }
  // The set grows while it is walked.
  for (const name of names) {
    for (const [{ facts }, caller] of callers.get(name) ?? []) {
      for (
        let each = facts.definitions[caller ?? -1];
        each && !found.has(each);
        each = facts.definitions[each.parent ?? -1]
      ) {
        found.add(each)
        names.add(each.name)
      }
    }
  }
  return found
}

interface Dependency {
  readonly module: SourceFile
  readonly item: string | undefined
}

export class Selector {
  constructor(
    private readonly resolver: Resolver,
    private readonly frameworks: ReadonlyArray<Framework>
  ) {
    const { memo } = resolver.workspace
    this.#methods = new Set(frameworks.flatMap(methodNames))
    this.#imported = memo.keyed((file: SourceFile) =>
      frameworks.filter((each) => this.#importsOf(file, each).length > 0)
    )
    this.#roleOf = memo.keyed((file: SourceFile) => this.#role(file))
    this.#dependencies = memo.keyed((file: SourceFile) =>
      file.facts.imports.flatMap((item) =>
        item.isTypeOnly
          ? []
          : resolver.importedModules(file, item).map((module): Dependency => ({ module: module.file, item: item.item }))
      )
    )
  }

  readonly #methods: ReadonlySet<string>
  readonly #imported
  readonly #roleOf
  readonly #dependencies

  /** Nothing, if the project uses no framework. */
  select(): Selection | undefined {
    const { workspace } = this.resolver
    const all = workspace
      .paths()
      .map((path) => workspace.file(path)!)
      .filter((file) => !isTestFile(file))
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
    const adds = (file: SourceFile) => this.#roleOf(file)!.adds.some((each) => frameworks.includes(each))
    if (makers.size === 0 && !importers.some(adds) && [...chosen.values()].flat().length === 0) return undefined

    const projects = new Set(importers.map(({ path }) => workspace.projectOf(path)))
    const adders = new Set(all.filter((file) => projects.has(workspace.projectOf(file.path)) && adds(file)))
    const isUsed = ({ item, module }: Dependency) =>
      makers.has(module) || (adders.has(module) && this.#roleOf(module)!.helpers.has(item ?? ""))
    const files = all.filter((file) => makers.has(file) || adders.has(file) || this.#dependencies(file)!.some(isUsed))
    return { frameworks, all, files, chosen }
  }

  #importsOf(file: SourceFile, { modules }: Framework): ReadonlyArray<Import> {
    return file.facts.imports.filter(
      (item) =>
        (modules.test(item.from) || modules.test(item.path)) && this.resolver.importedModules(file, item).length === 0
    )
  }

  /** Whether it names something that makes routers, whose routers' methods it seems to call, and from which functions. */
  #role(file: SourceFile) {
    const { calls, definitions } = file.facts
    const methods = this.#methods
    const isCandidate = (call: Call) =>
      mayAddRoute(call) && (!methods.has(call.name) || mayBeOutside(this.resolver, file, call))
    const candidates = calls.filter(isCandidate)
    const words = new Set(candidates.map(({ name }) => name))
    const outermost = (index: number): Definition =>
      definitions[index]!.parent === undefined ? definitions[index]! : outermost(definitions[index]!.parent)
    const helpers = new Set(
      candidates.flatMap(({ caller, name }) =>
        caller !== undefined && methods.has(name) ? outermost(caller).name : []
      )
    )
    for (const decorator of definitions.flatMap(({ decorators = [] }) => decorators))
      words.add(decoratorName(decorator))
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
    return { makes, helpers, adds: this.frameworks.filter((each) => methodNames(each).some((name) => words.has(name))) }
  }
}
