// The configurations of bundlers, frameworks and test runners, whether written as code or as JSON.
import { posix } from "node:path"
import { folderOf, isTable, joined, tableAt, textOf } from "../../../../code/discovery/manifest.js"
import type { Workspace } from "../../../../code/resolution/Workspace.js"
import { readJson } from "../../manifests.js"
import { CONFIG_FOLDER, SETTINGS, type Settings, type Tool, toolOf, WORKING_FOLDER } from "../../tools.js"
import type { Packages } from "./Packages.js"
import { pathFrom } from "./tsconfig.js"

export interface ToolConfig {
  readonly tool: Tool
  /** The folder that it governs, in which the tool is run. */
  readonly folder: string
  readonly settings: Settings
  /** Nuxt's `srcDir`, as the configuration would spell it. */
  readonly sourceFolder: string
  /** A path that the configuration spells, from the loaded root. */
  readonly locate: (written: string) => string
}

/** The dependencies that bring a tool's conventions, even with no file for it. */
const FRAMEWORKS: Readonly<Record<string, Tool>> = {
  nuxt: "nuxt",
  "@sveltejs/kit": "svelte",
  "@vue/cli-service": "vue"
}

/** Folders whose configurations are run from the package around them. */
const CONFIG_FOLDERS = /(^|\/)(\.?configs?|build|scripts|tools|webpack|\.storybook)(\/|$)/

const settingsIn = (json: unknown, found: Record<string, Array<unknown>> = {}): Settings => {
  for (const [key, value] of isTable(json) || Array.isArray(json) ? Object.entries(json) : []) {
    if (SETTINGS.has(key)) (found[key] ??= []).push(value)
    else settingsIn(value, found)
  }
  return found
}

export class ToolConfigs {
  readonly #paths
  readonly #at

  constructor(
    private readonly workspace: Workspace,
    private readonly packages: Packages
  ) {
    this.#paths = workspace.memo.once(() => {
      const byFolder = new Map<string, Array<string>>()
      const paths = [...workspace.paths(), ...workspace.manifests()].filter(toolOf)
      // What the code is built with counts for more than what it is tested with.
      const isForTests = (path: string) => Number(/^(jest|vitest)$/.test(toolOf(path)!))
      for (const path of paths.sort((a, b) => isForTests(a) - isForTests(b))) {
        const home = packages.around(folderOf(path))?.folder ?? ""
        const folder = CONFIG_FOLDERS.test(folderOf(path).slice(home.length)) ? home : folderOf(path)
        if (byFolder.get(folder)?.push(path) === undefined) byFolder.set(folder, [path])
      }
      return byFolder
    })
    this.#at = workspace.memo.keyed((folder: string) => this.#read(folder))
  }

  /** The folders that have a configuration file. */
  folders(): ReadonlyArray<string> {
    return [...(this.#paths()?.keys() ?? [])]
  }

  /** Those that govern exactly this folder. */
  at(folder: string): ReadonlyArray<ToolConfig> {
    return this.#at(folder) ?? []
  }

  #read(folder: string): ReadonlyArray<ToolConfig> {
    const { workspace } = this
    const files = (this.#paths()?.get(folder) ?? []).map((path) => {
      const file = workspace.file(path)
      const settings = file ? (file.facts.settings ?? {}) : settingsIn(readJson(path, workspace.read(path)))
      return this.#config(toolOf(path)!, folder, folderOf(path), settings)
    })
    const json = this.packages.at(folder)?.json ?? {}
    const dependencies = { ...tableAt(json.dependencies), ...tableAt(json.devDependencies) }
    const implied = Object.entries(FRAMEWORKS).flatMap(([name, tool]) =>
      name in dependencies && !files.some((each) => each.tool === tool) ? this.#config(tool, folder, folder, {}) : []
    )
    const embedded = (["babel", "jest"] as const).flatMap((tool) =>
      isTable(json[tool]) ? this.#config(tool, folder, folder, settingsIn(json[tool])) : []
    )
    return [...files, ...implied, ...embedded]
  }

  #config(tool: Tool, folder: string, own: string, settings: Settings): ToolConfig {
    const { workspace } = this
    const first = (name: string) => textOf(settings[name]?.[0])
    const from = (base: string, path: string) => pathFrom(workspace.root, base, `./${path}`)
    const locate = (written: string): string => {
      if (written.startsWith(CONFIG_FOLDER)) return from(own, written.slice(CONFIG_FOLDER.length))
      if (written.startsWith(WORKING_FOLDER)) return from(folder, written.slice(WORKING_FOLDER.length))
      if (written.startsWith("<rootDir>")) return from(baseOf("rootDir", own), written.slice("<rootDir>".length))
      // Vite takes `/src` from the project's root.
      return from(posix.isAbsolute(written) ? baseOf("root", folder) : folder, written)
    }
    const baseOf = (name: string, fallback: string) => {
      const written = first(name)
      if (written === undefined || /^(\/|<rootDir>)/.test(written)) return fallback
      return written.startsWith("<") ? locate(written) : from(own, written)
    }
    const isInApp = (path: string) =>
      path.startsWith(joined(folder, "app/")) &&
      /^\/(app\.vue|(components|composables|layouts|pages)\/)/.test(path.slice(joined(folder, "app").length))
    const sourceFolder = first("srcDir") ?? (tool === "nuxt" && workspace.paths().some(isInApp) ? "./app" : ".")
    return { tool, folder, settings, sourceFolder, locate }
  }
}
