// The components and values that Nuxt imports by itself, by the folders that they are in.
import type { Space } from "../../../../schemas/expression.js"
import { folderOf, joined, listOf, tableAt, textOf, textsOf, upFrom } from "../../../code/discovery/manifest.js"
import { isBelow } from "../../../code/discovery/selection.js"
import type { Resolver } from "../../../code/resolution/Resolver.js"
import { firstOf, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { globalTag, pascalCase, stemOf } from "../components/names.js"
import { matchesGlob } from "./modules/globs.js"
import type { ToolConfig, ToolConfigs } from "./modules/ToolConfigs.js"

const wordsOf = (text: string): ReadonlyArray<string> =>
  pascalCase(text)
    .split(/(?<=[^A-Z])(?=[A-Z])|(?<=.)(?=[A-Z][a-z])/)
    .filter(Boolean)

/** Nuxt's name for a component: its folders and then its file, without the folders that the file's name repeats. */
const nuxtName = (prefix: ReadonlyArray<string>, stem: string): string => {
  const own = stem.toLowerCase() === "index" && prefix.length > 0 ? [] : wordsOf(stem)
  const repeats = (at: number) => {
    const rest = prefix.slice(at).flatMap(wordsOf)
    return rest.length > 0 && rest.every((word, position) => word.toLowerCase() === own[position]?.toLowerCase())
  }
  const repeated = prefix.findIndex((_, at) => repeats(at))
  return [...(repeated === -1 ? prefix : prefix.slice(0, repeated)).flatMap(wordsOf), ...own].join("")
}

/** A path that Nuxt's configuration spells, from the loaded root. */
const nuxtPath = ({ locate, sourceFolder }: ToolConfig, written: string): string =>
  /^(?:~~|@@)/.test(written)
    ? locate(`.${written.slice(2)}`)
    : locate(written.startsWith("<") ? written : `${sourceFolder}/${written.replace(/^[~@]\//, "")}`)

const componentsOf = (config: ToolConfig, paths: ReadonlyArray<string>): ReadonlyMap<string, string> => {
  const given = (config.settings.components ?? []).flatMap((each) => listOf(tableAt(each).dirs ?? each))
  const listed = given.map((each) => (textOf(each) ? { path: each } : tableAt(each))).filter(({ path }) => textOf(path))
  const usual = ["components/global", "components/islands", "components"].map((path) => ({ path }))
  const folders = [...listed, ...usual]
    .map((each) => ({ options: tableAt(each), folder: nuxtPath(config, String(each.path)) }))
    .sort((a, b) => b.folder.length - a.folder.length)
  const found = new Map<string, string>()
  for (const path of paths) {
    const { folder, options } = folders.find((each) => isBelow(each.folder, path)) ?? {}
    if (folder === undefined || options === undefined || !/(?<!\.d)\.(?:vue|[jt]sx?)$/i.test(path)) continue
    const steps = folderOf(joined(path.slice(folder.length)))
      .split("/")
      .filter((step) => /^[^(]/.test(step))
    const stem = stemOf(path)
    const kept = options.pathPrefix !== false ? steps : stem === "index" ? steps.slice(-1) : []
    const name = globalTag(nuxtName([...textsOf(options.prefix), ...kept], stem))
    if (!found.has(name) || /\.vue$/i.test(path)) found.set(name, path)
  }
  return found
}

/** The files whose exports are imported by themselves, in the server's code or in the application's. */
const scannedBy = (config: ToolConfig, paths: ReadonlyArray<string>, isServer: boolean): ReadonlyArray<string> => {
  const given = (config.settings.imports ?? []).flatMap((each) => textsOf(tableAt(each).dirs))
  const own = isServer ? ["~~/server/utils", "~~/server/utils/**"] : ["composables", "utils", "stores", ...given]
  const globs = [...own, "~~/shared/utils", "~~/shared/types"]
    .map((each) => nuxtPath(config, each.replace(/\.\{[^}]*\}$/, ".*")))
    .flatMap((glob) => [glob, `${glob}/*`])
  return paths.filter((path) => /\.[cm]?[jt]s$/i.test(path) && globs.some((glob) => matchesGlob(glob, path)))
}

export class AutoImports {
  readonly #layers
  readonly #components
  readonly #scanned
  readonly #found

  constructor(
    private readonly resolver: Resolver,
    configs: ToolConfigs
  ) {
    const { memo, paths } = resolver.workspace
    const nuxtAt = (folder: string) => configs.at(folder).filter(({ tool }) => tool === "nuxt")
    const layersBelow = memo.keyed((folder: string) =>
      configs
        .folders()
        .filter((each) => folderOf(each) === joined(folder, "layers"))
        .flatMap(nuxtAt)
    )
    this.#layers = memo.keyed((folder: string) =>
      upFrom(folder)
        .flatMap(nuxtAt)
        .flatMap((config) => [config, ...(layersBelow(config.folder) ?? [])])
    )
    this.#components = memo.keyed((config: ToolConfig) => componentsOf(config, paths()))
    this.#scanned = memo.keyed((config: ToolConfig) => ({
      server: scannedBy(config, paths(), true),
      app: scannedBy(config, paths(), false)
    }))
    this.#found = memo.keyed((_key: string, find: () => Value | undefined) => find())
  }

  isInNuxt({ path }: SourceFile): boolean {
    return (this.#layers(folderOf(path)) ?? []).length > 0
  }

  /** The component that Nuxt's folders give a `globalTag`. */
  component({ path }: SourceFile, tag: string): Value | undefined {
    return firstOf(this.#layers(folderOf(path)), (config) => {
      const all = this.#components(config)
      return this.#export(all?.get(tag) ?? all?.get(tag.replace(/^<Lazy/, "<")), "default", "value")
    })
  }

  /** What Nuxt imports under a name. */
  value({ path }: SourceFile, name: string, space: Space): Value | undefined {
    return firstOf(this.#layers(folderOf(path)), ({ folder }) => {
      const side = isBelow(joined(folder, "server"), path) ? "server" : "app"
      return this.#found(`${folder}\0${side}\0${space}\0${name}`, () => {
        const config = this.#layers(folder)?.[0]
        return firstOf(config && this.#scanned(config)?.[side], (each) => {
          const isDefault = pascalCase(stemOf(each)).replace(/^./, (letter) => letter.toLowerCase()) === name
          return this.#export(each, name, space) ?? (isDefault ? this.#export(each, "default", space) : undefined)
        })
      })
    })
  }

  #export(path: string | undefined, name: string, space: Space): Value | undefined {
    const file = path === undefined ? undefined : this.resolver.workspace.file(path)
    return file && this.resolver.inScope(file, file.facts.members ?? 0, name, space)
  }
}
