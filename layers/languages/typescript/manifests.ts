import { parse, type ParseError, printParseErrorCode } from "jsonc-parser"
import { posix } from "node:path"
import type { DependencyKind, Project } from "../../../schemas/facts.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import { folderOf, type Problems, type Table, tableAt, textOf } from "../../code/discovery/manifest.js"
import type { Workspace } from "../../code/resolution/Workspace.js"

const isPackageJson = (path: string): boolean => posix.basename(path).toLowerCase() === "package.json"

export const isManifest = (path: string): boolean => isPackageJson(path) || /(^|\/)[tj]sconfig[^/]*\.json$/.test(path)

export interface Package extends Project {
  readonly json: Table
}

export const isPackage = (project: Project | undefined): project is Package =>
  project !== undefined && "json" in project

/** JSON with comments and trailing commas. What comes before an error is kept. */
export const readJson = (path: string, text: string | undefined, problems: Problems = []): Table | undefined => {
  if (text === undefined) return undefined
  const errors: Array<ParseError> = []
  const json: unknown = /[[{]{500}/.test(text) ? undefined : parse(text, errors, { allowTrailingComma: true })
  const [first] = errors
  if (first !== undefined) {
    problems.push({
      path,
      line: text.slice(0, first.offset).split("\n").length,
      reason: `invalid JSON: ${printParseErrorCode(first.error)}`
    })
  }
  return tableAt(json)
}

const SECTIONS: ReadonlyArray<readonly [string, DependencyKind]> = [
  ["dependencies", "normal"],
  ["devDependencies", "dev"],
  ["peerDependencies", "peer"],
  ["optionalDependencies", "optional"]
]

export const manifests = (workspace: Workspace): Manifests => {
  const problems: Problems = []
  const projects = workspace
    .manifests()
    .filter(isPackageJson)
    .flatMap((path): Array<Package> => {
      const json = readJson(path, workspace.read(path), problems) ?? {}
      const dependencies = SECTIONS.flatMap(([section, kind]) =>
        Object.entries(tableAt(json, section)).map(([name, version]) => ({ name, version: textOf(version), kind }))
      )
      // `{ "type": "module" }` only says how the files of a folder are run.
      const isMarker = folderOf(path) !== "" && json.name === undefined && dependencies.length === 0
      return isMarker
        ? []
        : [{ folder: folderOf(path), name: textOf(json.name), version: textOf(json.version), dependencies, json }]
    })
  return { projects, problems }
}
