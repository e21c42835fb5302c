// The aliases that bundlers, frameworks and test runners are configured with.
import { isTable, joined, listOf, tableAt, textOf, textsOf, upFrom } from "../../../../code/discovery/manifest.js"
import type { Workspace } from "../../../../code/resolution/Workspace.js"
import { orMissing } from "../../../../files/paths.js"
import type { ToolConfig, ToolConfigs } from "./ToolConfigs.js"
import { splitSpecifier } from "./Packages.js"

export type Target = { readonly path: string } | { readonly specifier: string }

interface Alias {
  readonly config: ToolConfig
  /** What a specifier becomes, as the configuration would spell it; nothing if the alias does not apply. */
  readonly rewrite: (specifier: string) => ReadonlyArray<string>
  /** It may be meant for tests alone, or be a folder to search, so it does not replace a dependency. */
  readonly yieldsToPackages?: boolean
}

const MAX_SPECIFIER = 200
const MAX_REPEATS = 2
const MAX_CHOICES = 8

/** A project's pattern, unless matching it could take long: a repeated group, or many repeats or choices. */
const safePattern = (source: string): RegExp | undefined => {
  const bare = source.replace(/\\[^1-9k]|\[(?:\\.|[^\\\]])*\]/g, "x")
  const count = (pattern: RegExp) => bare.match(pattern)?.length ?? 0
  const isSafe = !/\)[*+{]|\\/.test(bare) && count(/[*+{]/g) <= MAX_REPEATS && count(/[(?]/g) <= MAX_CHOICES
  return isSafe && count(/\|/g) <= 4 * MAX_CHOICES ? orMissing(() => new RegExp(source)) : undefined
}

/** `key` is a whole specifier or its first steps. webpack's `key$` is the whole only, and SvelteKit's `key/*` never. */
const byPrefix = (key: string, targets: ReadonlyArray<string>): Alias["rewrite"] => {
  const [, name = "", mark] = /^(.+?)(\$|\/\*?)?$/.exec(key) ?? []
  return (specifier) =>
    (specifier === name ? mark === undefined || mark === "$" : mark !== "$" && specifier.startsWith(`${name}/`))
      ? targets.map((target) => target.replace(/\/\*?$/, "") + specifier.slice(name.length))
      : []
}

/** `isWhole`: the target replaces the whole specifier, and not only what matched. */
const byPattern = (source: string, targets: ReadonlyArray<string>, isWhole: boolean): Alias["rewrite"] => {
  const pattern = safePattern(source)
  return (specifier) => {
    const match = specifier.length > MAX_SPECIFIER ? undefined : pattern?.exec(specifier)
    if (!match) return []
    const [before, after] = isWhole
      ? ["", ""]
      : [specifier.slice(0, match.index), specifier.slice(match.index + match[0].length)]
    return targets.map((target) => before + target.replace(/[$\\](\d)/g, (_, group) => match[group] ?? "") + after)
  }
}

/** An `alias` option: a table, a list of `{ find, replacement }`, or webpack's list of `{ name, alias }`. */
const rewritesIn = (option: unknown, config: ToolConfig): ReadonlyArray<Alias["rewrite"]> =>
  listOf(option).flatMap((item) => {
    const { alias, find, name, replacement } = tableAt(item)
    const pattern = textOf(tableAt(find).pattern)
    if (pattern !== undefined) return byPattern(pattern, textsOf(replacement), false)
    const key = Array.isArray(option) ? textOf(find ?? name) : undefined
    if (key !== undefined) return byPrefix(key, textsOf(replacement ?? alias))
    return Object.entries(tableAt(item)).map(([each, target]) =>
      config.tool === "babel" && each.startsWith("^")
        ? byPattern(each, textsOf(target), true)
        : byPrefix(each, textsOf(target))
    )
  })

/** The aliases that a framework has without being told. */
const conventions = (config: ToolConfig): Readonly<Record<string, string>> => {
  const { settings, sourceFolder, tool } = config
  if (tool === "nuxt") return { "~": sourceFolder, "@": sourceFolder, "~~": ".", "@@": ".", "#shared": "./shared" }
  if (tool === "svelte") return { $lib: textOf(tableAt(settings.files?.[0]).lib) ?? "./src/lib" }
  return tool === "vue" ? { "@": "./src" } : {}
}

const aliasesIn = (config: ToolConfig): ReadonlyArray<Alias> => {
  const { settings, tool } = config
  const isForTests = tool === "jest" || tool === "vitest"
  const named = [...(settings.alias ?? []), ...(settings.entries ?? []), conventions(config)]
  // A mapper that is not anchored, or that has no group, mostly puts a stub in the place of a kind of asset.
  const mappers = (settings.moduleNameMapper ?? [])
    .filter(isTable)
    .flatMap(Object.entries)
    .filter(([pattern]) => /^\^(?!\.[*+])|\(\.[*+]\)/.test(pattern))
    .map(([pattern, targets]) => byPattern(pattern, textsOf(targets), true))
  const roots = [tool === "babel" ? settings.root : settings.modules, settings.modulePaths, settings.moduleDirectories]
    .flatMap((values) => (values ?? []).flatMap(textsOf))
    .filter((root) => tool !== "nuxt" && !root.includes("node_modules"))
  return [
    ...named
      .flatMap((option) => rewritesIn(option, config))
      .map((rewrite) => ({ rewrite, yieldsToPackages: isForTests })),
    ...mappers.map((rewrite) => ({ rewrite, yieldsToPackages: true })),
    ...roots.map((root) => ({
      rewrite: (specifier: string) => [`${root.replace(/^(?=\w)/, "./")}/${specifier}`],
      yieldsToPackages: true
    }))
  ].map((alias) => ({ ...alias, config }))
}

export class Aliases {
  readonly #at

  constructor(
    private readonly workspace: Workspace,
    configs: ToolConfigs
  ) {
    this.#at = workspace.memo.keyed((folder: string) => configs.at(folder).flatMap(aliasesIn))
  }

  /** What a bare specifier may mean in a file of `folder`, by the nearest configuration first. */
  of(folder: string, specifier: string): ReadonlyArray<Target> {
    const [name] = splitSpecifier(specifier)
    const folders = upFrom(folder)
    const isDependency = folders.some((above) =>
      this.workspace.projectOf(joined(above, "_"))?.dependencies.some((each) => each.name === name)
    )
    return folders
      .flatMap((above) => this.#at(above) ?? [])
      .filter(({ yieldsToPackages }) => !(yieldsToPackages && isDependency))
      .flatMap(({ config, rewrite }) =>
        rewrite(specifier).flatMap((target): ReadonlyArray<Target> => {
          const path = { path: config.locate(target) }
          return /^@?\w/.test(target) ? [{ specifier: target }, path] : [path]
        })
      )
  }
}
