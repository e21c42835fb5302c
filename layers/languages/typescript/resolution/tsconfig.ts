import { folderOf, joined, listOf, tableAt, textOf, textsOf, upFrom } from "../../../code/discovery/manifest.js"
import { firstOf } from "../../../code/resolution/Value.js"
import type { Workspace } from "../../../code/resolution/Workspace.js"
import { readJson } from "../manifests.js"

/** The compiler options that say where modules are. Folders are from the loaded root. */
export interface Options {
  readonly baseUrl?: string
  readonly paths?: { readonly folder: string; readonly patterns: Readonly<Record<string, unknown>> }
  readonly outDir?: string
  readonly rootDir?: string
}

const MAX_EXTENDS = 16

/** A sub-folder may be loaded without the project around it. */
const MAX_LEVELS_ABOVE = 2

const withJson = (path: string): ReadonlyArray<string> =>
  path.endsWith(".json") ? [path] : [`${path}.json`, joined(path, "tsconfig.json")]

const extended = (workspace: Workspace, folder: string, name: string): string | undefined => {
  const members = workspace
    .projects()
    .flatMap((project) =>
      project.name !== undefined && `${name}/`.startsWith(`${project.name}/`)
        ? joined(project.folder, name.slice(project.name.length))
        : []
    )
  const places = name.startsWith(".")
    ? [joined(folder, name)]
    : [...members, ...upFrom(folder).map((above) => joined(above, "node_modules", name))]
  return places.flatMap(withJson).find((path) => workspace.read(path) !== undefined)
}

const optionsIn = (workspace: Workspace, path: string, start: string, depth = 0): Options => {
  const json = readJson(path, workspace.read(path))
  if (json === undefined || depth > MAX_EXTENDS) return {}
  const [folder, own] = [folderOf(path), tableAt(json, "compilerOptions")]
  const bases = textsOf(json.extends).flatMap((name) => extended(workspace, folder, name) ?? [])
  const folders = (["baseUrl", "outDir", "rootDir"] as const).flatMap((key) => {
    const value = textOf(own[key])
    return value === undefined
      ? []
      : [[key, value.startsWith("${configDir}") ? joined(start, value.slice(12)) : joined(folder, value)] as const]
  })
  return Object.assign(
    {},
    ...bases.map((base) => optionsIn(workspace, base, start, depth + MAX_EXTENDS / 8)),
    Object.fromEntries(folders),
    own.paths === undefined ? {} : { paths: { folder, patterns: tableAt(own.paths) } }
  )
}

/** The options of the nearest configuration, then those of the ones that it refers to. */
export const optionsFor = (workspace: Workspace, folder: string): ReadonlyArray<Options> => {
  const listed = new Set(workspace.manifests())
  const path = firstOf(upFrom(folder, MAX_LEVELS_ABOVE), (above) =>
    ["tsconfig.json", "jsconfig.json", "tsconfig.base.json"]
      .map((name) => joined(above, name))
      .find((each) =>
        each.startsWith("..") ? !listed.has("package.json") && workspace.read(each) !== undefined : listed.has(each)
      )
  )
  if (path === undefined) return []
  const references = listOf(readJson(path, workspace.read(path))?.references)
    .flatMap((reference) => textsOf(tableAt(reference).path))
    .map((name) => joined(folderOf(path), name))
    .filter((each) => each.endsWith(".json") && folderOf(each) === folderOf(path))
  return [path, ...references].map((each) => optionsIn(workspace, each, folderOf(each)))
}

/** Where `paths` and `baseUrl` say that a specifier may be, in order. */
export const mappedPaths = ({ baseUrl, paths }: Options, specifier: string): ReadonlyArray<string> => {
  const matches = Object.keys(paths?.patterns ?? {}).flatMap((pattern) => {
    const [before = "", after] = pattern.split("*")
    if (after === undefined) return pattern === specifier ? { pattern, star: "", rank: Infinity } : []
    const fits = specifier.length >= pattern.length - 1 && specifier.startsWith(before) && specifier.endsWith(after)
    return fits
      ? { pattern, star: specifier.slice(before.length, specifier.length - after.length), rank: before.length }
      : []
  })
  const [best] = matches.sort((a, b) => b.rank - a.rank)
  const targets =
    best && paths
      ? textsOf(paths.patterns[best.pattern]).map((target) =>
          joined(
            baseUrl ?? paths.folder,
            target.replace("*", () => best.star)
          )
        )
      : []
  return baseUrl === undefined ? targets : [...targets, joined(baseUrl, specifier)]
}
