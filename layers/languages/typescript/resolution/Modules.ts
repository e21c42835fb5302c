import { resolve } from "node:path"
import { resolve as resolveEntry } from "resolve.exports"
import { orMissing, relativeTo } from "../../../files/paths.js"
import { folderOf, isTable, joined, textOf, textsOf, upFrom } from "../../../code/discovery/manifest.js"
import { firstOf, type Value } from "../../../code/resolution/Value.js"
import type { Workspace } from "../../../code/resolution/Workspace.js"
import { isPackage, type Package, readJson } from "../manifests.js"
import { mappedPaths, optionsFor } from "./tsconfig.js"

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs", ".mts", ".cts", ".d.ts"]

/** What a specifier's extension may have been compiled from, then the file itself. */
const SOURCES: Readonly<Record<string, ReadonlyArray<string>>> = {
  ".js": [".ts", ".tsx", ".js", ".jsx", ".d.ts"],
  ".jsx": [".tsx", ".jsx"],
  ".mjs": [".mts", ".mjs", ".d.mts"],
  ".cjs": [".cts", ".cjs", ".d.cts"]
}

const BUILD_FOLDERS = /^(?:(?:dist|build|lib|out|esm|cjs|es|types|dts|src)\/)+/

const conditionsIn = (entry: unknown): ReadonlyArray<string> =>
  isTable(entry)
    ? Object.entries(entry).flatMap(([key, value]) => [...(/^[.#]/.test(key) ? [] : [key]), ...conditionsIn(value)])
    : []

/** Finds the loaded file behind a specifier, as the compiler and bundlers do. */
export class Modules {
  readonly #paths
  readonly #options
  readonly #found

  constructor(private readonly workspace: Workspace) {
    const { memo } = workspace
    this.#paths = memo.once(
      () => new Map(workspace.paths().map((path) => [path.replace(/\.\w+$/, (end) => end.toLowerCase()), path]))
    )
    this.#options = memo.keyed((folder: string) => optionsFor(workspace, folder))
    this.#found = memo.keyed((_key: string, folder: string, specifier: string) => this.#locate(folder, specifier))
  }

  find(importer: string, specifier: string): Value | undefined {
    const folder = folderOf(importer)
    const path = this.#found(`${folder}\0${specifier}`, folder, specifier.replace(/(?<=.)\?.*/, ""))
    const file = path === undefined ? undefined : this.workspace.file(path)
    if (file !== undefined || specifier.startsWith(".")) return file && { kind: "module", file }
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0]
    const projects = upFrom(folder).flatMap((above) => this.workspace.projectOf(joined(above, "_")) ?? [])
    const declared = firstOf([name, `@types/${name}`], (wanted) =>
      firstOf(projects, (project) => {
        const dependency = project.dependencies.find((each) => each.name === wanted)
        return dependency && { project, dependency }
      })
    )
    return { kind: "external", ...declared }
  }

  #file(given: string): string | undefined {
    const { root } = this.workspace
    const path = given.startsWith("..") ? relativeTo(root, resolve(root, given)) : given
    const paths = this.#paths()
    const [, stem = path, extension = ""] = /^(.*)(\.[cm]?jsx?)$/.exec(path) ?? []
    const candidates = [
      ...(SOURCES[extension] ?? []).map((source) => stem + source),
      path,
      ...EXTENSIONS.map((each) => path + each),
      ...EXTENSIONS.map((each) => joined(path, `index${each}`))
    ]
    return firstOf(candidates, (candidate) => paths?.get(candidate))
  }

  #locate(folder: string, specifier: string): string | undefined {
    const packages = this.workspace.projects().filter(isPackage)
    const at = (path: string) => {
      const project = packages.find((each) => each.folder === path)
      return (project && this.#entry(project, ".")) ?? this.#file(path)
    }
    if (/^\.\.?(\/|$)/.test(specifier))
      return (
        at(joined(folder, specifier) + (/(^|\/)\.{0,2}$/.test(specifier) ? "/" : "")) ?? at(joined(folder, specifier))
      )
    const mapped = firstOf(this.#options(folder), (options) => firstOf(mappedPaths(options, specifier), at))
    if (mapped !== undefined) return mapped
    const own = this.workspace.projectOf(joined(folder, "_")) ?? this.#outerPackage()
    if (specifier.startsWith("#")) return isPackage(own) ? this.#entry(own, specifier) : undefined
    const isNamed = ({ name }: Package) => name !== undefined && `${specifier}/`.startsWith(`${name}/`)
    const member = [...(isPackage(own) ? [own] : []), ...packages].find(isNamed)
    return member && this.#entry(member, `.${specifier.slice(member.name!.length)}`)
  }

  /** The package whose `src` was loaded without it. */
  #outerPackage(): Package | undefined {
    const json = readJson("", this.workspace.read("../package.json"))
    return json && { folder: "..", name: textOf(json.name), dependencies: [], json }
  }

  /** The source file behind one of a package's entry points, which mostly name what a build makes. */
  #entry({ folder, json }: Package, subpath: string): string | undefined {
    const map = subpath.startsWith("#") ? json.imports : json.exports
    const conditions = [...new Set(conditionsIn(map))]
    const sets = [
      conditions.filter((each) => /source|develop/.test(each)),
      ["import", "node"],
      ...conditions.map((each) => [each]),
      conditions
    ]
    const entries =
      map !== undefined
        ? sets.flatMap(
            (set) =>
              orMissing(() => resolveEntry({ ...json, name: "" }, subpath, { unsafe: true, conditions: set }) || []) ??
              []
          )
        : subpath === "."
          ? [...textsOf([json.source, json.module, json.main, json.types, json.typings]), "index"]
          : [subpath]
    const [{ outDir, rootDir = joined(folder, "src") } = {}] = this.#options(folder) ?? []
    const sourcesOf = (entry: string) => {
      const stem = joined(entry).replace(/(\.d)?\.[cm]?[jt]sx?$/, "")
      const built = joined(folder, stem)
      const bare = stem.replace(BUILD_FOLDERS, "")
      const isBuilt = bare !== stem && !stem.startsWith("src/")
      return [
        ...(outDir !== undefined && built.startsWith(`${outDir}/`)
          ? [joined(rootDir, built.slice(outDir.length))]
          : []),
        ...(isBuilt ? [joined(folder, "src", bare)] : []),
        joined(folder, entry).replace(/\.d\.ts$/, ".js"),
        joined(folder, "src", bare),
        joined(folder, bare)
      ]
    }
    return firstOf(new Set(entries.flatMap(sourcesOf)), (path) => this.#file(path))
  }
}
