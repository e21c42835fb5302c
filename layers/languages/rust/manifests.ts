import { posix } from "node:path"
import type { Dependency, DependencyKind, Project } from "../../../schemas/facts.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import {
  folderOf,
  joined,
  listOf,
  type Problems,
  readToml,
  type Table,
  tableAt,
  textOf,
  textsOf,
  upFrom
} from "../../code/discovery/manifest.js"
import { firstOf } from "../../code/resolution/Value.js"
import type { Workspace } from "../../code/resolution/Workspace.js"

export const isManifest = (path: string): boolean => posix.basename(path).toLowerCase() === "cargo.toml"

export interface CrateDependency extends Dependency {
  /** What source code calls it. */
  readonly alias: string
  readonly isRenamed: boolean
  readonly folder: string | undefined
}

export interface Package extends Project {
  readonly library: { readonly name: string; readonly path: string }
  /** The crate roots that the manifest names. */
  readonly targets: ReadonlyArray<string>
  /** The features that `default` and, by convention, `full` turn on. */
  readonly features: ReadonlyArray<string>
  readonly dependencies: ReadonlyArray<CrateDependency>
}

/** A member may be loaded without its workspace. */
const MAX_LEVELS_ABOVE = 3

const SECTIONS: ReadonlyArray<readonly [string, DependencyKind]> = [
  ["dependencies", "normal"],
  ["dev-dependencies", "dev"],
  ["dev_dependencies", "dev"],
  ["build-dependencies", "build"],
  ["build_dependencies", "build"]
]

const crateName = (name: string): string => name.replaceAll("-", "_")

const usualFeatures = (table: Table): ReadonlyArray<string> => {
  const features = new Set(["default", "full"].filter((name) => name in table))
  for (const name of features) for (const next of textsOf(table[name])) features.add(next.replace(/\/.*/, ""))
  return [...features]
}

const describe = (folder: string, toml: Table, workspace: Workspace): Package => {
  const own = tableAt(toml, "package")
  let cached: { readonly folder: string; readonly table: Table } | undefined
  const shared = () =>
    (cached ??= firstOf(
      own.workspace ? [joined(folder, String(own.workspace))] : upFrom(folder, MAX_LEVELS_ABOVE),
      (above) => {
        const table = readToml("", workspace.read(joined(above, "Cargo.toml")))?.workspace
        return table === undefined ? undefined : { folder: above, table: tableAt(table) }
      }
    ) ?? { folder, table: {} })
  const inherits = (value: unknown) => tableAt(value).workspace === true
  const field = (name: string) => textOf(inherits(own[name]) ? tableAt(shared().table, "package")[name] : own[name])

  const dependency = (key: string, given: unknown, kind: DependencyKind): CrateDependency => {
    const source = inherits(given) ? tableAt(shared().table, "dependencies")[key] : given
    const { package: name, path, version = source } = tableAt(source)
    return {
      name: textOf(name) ?? key,
      version: textOf(version),
      kind: kind === "normal" && tableAt(given).optional === true ? "optional" : kind,
      alias: crateName(key),
      isRenamed: name !== undefined,
      folder: typeof path === "string" ? joined(inherits(given) ? shared().folder : folder, path) : undefined
    }
  }

  const paths = ["bin", "test", "example", "bench"]
    .flatMap((kind) => listOf(toml[kind]))
    .map((target) => tableAt(target).path)
  return {
    folder,
    name: field("name"),
    version: field("version"),
    edition: field("edition"),
    library: {
      name: crateName(textOf(tableAt(toml, "lib").name) ?? field("name") ?? ""),
      path: joined(folder, textOf(tableAt(toml, "lib").path) ?? "src/lib.rs")
    },
    features: usualFeatures(tableAt(toml, "features")),
    targets: [...paths, own.build].flatMap((path) => (typeof path === "string" ? joined(folder, path) : [])),
    dependencies: [toml, ...Object.values(tableAt(toml, "target"))].flatMap((table) =>
      SECTIONS.flatMap(([section, kind]) =>
        Object.entries(tableAt(table, section)).map(([key, given]) => dependency(key, given, kind))
      )
    )
  }
}

export const manifests = (workspace: Workspace): Manifests => {
  const problems: Problems = []
  const projects = workspace.manifests().flatMap((path) => {
    const toml = readToml(path, workspace.read(path), problems) ?? {}
    // A workspace's own manifest is no package.
    return toml.package === undefined && toml.workspace !== undefined ? [] : describe(folderOf(path), toml, workspace)
  })
  return { projects, problems }
}

export const isPackage = (project: Project | undefined): project is Package =>
  project !== undefined && "library" in project

/** The root file of each loaded library that a package can name, its own included, by that name. */
export const librariesOf = (project: Package, packages: ReadonlyArray<Package>): ReadonlyMap<string, string> => {
  const libraries = new Map([[project.library.name, project.library.path]])
  for (const { alias, folder, isRenamed, name } of project.dependencies) {
    // A registry version of a loaded package is, in a workspace, nearly always patched to be that package.
    const target = packages.find((each) => each.folder === folder) ?? packages.find((each) => each.name === name)
    if (target !== undefined) libraries.set(isRenamed ? alias : target.library.name, target.library.path)
  }
  return libraries
}
