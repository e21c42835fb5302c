// Reads `go.mod` and `go.work`, which share one syntax. See https://go.dev/ref/mod.
import type { Dependency, Project } from "../../../schemas/facts.js"
import { folderOf, type Problems } from "../../code/discovery/manifest.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import type { Workspace } from "../../code/resolution/Workspace.js"

export interface ModuleFile {
  /** The module's path; none in a `go.work`. */
  name?: string | undefined
  go?: string | undefined
  readonly requires: Array<Dependency>
  /** `version` is the only one that is replaced. `target` is a folder, or another module's path. */
  readonly replaces: Array<{ readonly name: string; readonly version: string | undefined; readonly target: string }>
  readonly uses: Array<string>
}

const TOKEN = /\/\/.*|"(?:[^"\\]|\\.)*"|`[^`]*`|=>|[()]|(?:(?!\/\/|=>)[^\s()])+/g

const unquoted = (token: string): string => (/^["`]/.test(token) ? token.slice(1, -1).replaceAll("\\\\", "\\") : token)

/** Adds one directive, and tells whether it had the words that it needs. */
const add = (file: ModuleFile, verb: string, words: ReadonlyArray<string>, comment: string): boolean => {
  const [name, version] = words
  if (name === undefined) return false
  if (verb === "module") file.name = name
  if (verb === "go") file.go = name
  if (verb === "use") file.uses.push(name)
  if (verb === "require") {
    file.requires.push({ name, version, kind: /^\/\/\s*indirect\b/.test(comment) ? "indirect" : "normal" })
    return version !== undefined
  }
  if (verb !== "replace") return true
  const arrow = words.indexOf("=>")
  const target = arrow > 0 ? words[arrow + 1] : undefined
  if (target !== undefined) file.replaces.push({ name, version: arrow > 1 ? version : undefined, target })
  return target !== undefined
}

export const readModuleFile = (path: string, text: string, problems: Problems = []): ModuleFile => {
  const file: ModuleFile = { requires: [], replaces: [], uses: [] }
  let block: { readonly verb: string; readonly line: number } | undefined
  for (const [index, content] of text.split("\n").entries()) {
    const tokens: Array<string> = content.match(TOKEN) ?? []
    const comment = tokens.at(-1)?.startsWith("//") ? tokens.pop()! : ""
    const line = index + 1
    if (tokens.length === 0) continue
    if (tokens[0] === ")") block = undefined
    else if (tokens[1] === "(") block = tokens[2] === ")" ? undefined : { verb: tokens[0]!, line }
    else {
      const verb = block?.verb ?? tokens.shift()!
      if (!add(file, verb, tokens.map(unquoted), comment))
        problems.push({ path, line, reason: `"${verb}" is incomplete` })
    }
  }
  if (block !== undefined) problems.push({ path, line: block.line, reason: `the "${block.verb}" block is not closed` })
  return file
}

export const isManifest = (path: string): boolean => /(^|\/)go\.(mod|work)$/.test(path)

export const manifests = (workspace: Workspace): Manifests => {
  const problems: Problems = []
  const projects = workspace.manifests().flatMap((path): ReadonlyArray<Project> => {
    const { go, name, requires } = readModuleFile(path, workspace.read(path) ?? "", problems)
    return path.endsWith(".work") ? [] : [{ folder: folderOf(path), name, edition: go, dependencies: requires }]
  })
  return { projects, problems }
}
