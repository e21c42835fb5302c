import { parse, type ParseError, printParseErrorCode } from "jsonc-parser"
import { posix } from "node:path"
import type { DependencyKind, Project } from "../../../schemas/facts.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import { folderOf, type Problems, type Table, tableAt, textOf } from "../../code/discovery/manifest.js"
import type { Workspace } from "../../code/resolution/Workspace.js"
import { toolOf } from "./tools.js"

export const PNPM_WORKSPACE = "pnpm-workspace.yaml"

export const isPackageJson = (path: string): boolean => posix.basename(path).toLowerCase() === "package.json"

export const isCompilerConfig = (path: string): boolean => /(^|\/)[tj]sconfig[^/]*\.json$/.test(path)

/** A configuration that is written as code is a source file, and its settings are among its facts. */
export const isManifest = (path: string): boolean =>
  isPackageJson(path) ||
  isCompilerConfig(path) ||
  posix.basename(path) === PNPM_WORKSPACE ||
  (/(\.json|rc)$/.test(path) && toolOf(path) !== undefined)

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
    .flatMap((path): Array<Project> => {
      const json = readJson(path, workspace.read(path), problems) ?? {}
      const dependencies = SECTIONS.flatMap(([section, kind]) =>
        Object.entries(tableAt(json, section)).map(([name, version]) => ({ name, version: textOf(version), kind }))
      )
      // `{ "type": "module" }` only says how the files of a folder are run.
      const isMarker = folderOf(path) !== "" && json.name === undefined && dependencies.length === 0
      return isMarker
        ? []
        : [{ folder: folderOf(path), name: textOf(json.name), version: textOf(json.version), dependencies }]
    })
  for (const path of workspace.manifests().filter(isCompilerConfig)) {
    // The compiler takes a file with nothing in it for `{}`.
    if (workspace.read(path)?.trim()) readJson(path, workspace.read(path), problems)
  }
  return { projects, problems }
}
