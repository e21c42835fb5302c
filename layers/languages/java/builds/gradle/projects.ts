// Reads the projects of a Gradle build from its literals. No script is run.
import type { Project } from "../../../../../schemas/facts.js"
import { joined, type Problems, readToml, upFrom } from "../../../../code/discovery/manifest.js"
import { firstOf } from "../../../../code/resolution/Value.js"
import type { Workspace } from "../../../../code/resolution/Workspace.js"
import { catalogOf } from "./catalog.js"
import { dependenciesIn } from "./dependencies.js"
import { cutBlocks, plainScript, projectPath, stringsIn } from "./script.js"
import { expanded, variablesIn } from "./variables.js"

/** A module may be loaded without the rest of its build. */
const MAX_LEVELS_ABOVE = 2

const LEVEL =
  /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|sourceCompatibility[ =]+(?:JavaVersion\.(?:VERSION_|toVersion\())?|release(?:\.set\(|[ =]+))["']?(\d[\d._]*)/
const INCLUDE = /\binclude\b((?:[(,]\s*|[^\n(),;])+)/g
const MOVE = /\bproject\(["']([^"'\n]+)["']\)\.projectDir\s*=([^\n]*)/g
const FOR_OTHERS = /(?<![\w.])(?:subprojects|allprojects|project\s*\(\s*["'][^"'\n]+["']\s*\))\s*\{/g

/** The path, such as `:a:b`, of the project in each folder that the settings include. */
const includedBy = (settings: string, root: string): ReadonlyMap<string, string> => {
  const moved = new Map(
    Array.from(settings.matchAll(MOVE), ([, path, to]) => [
      projectPath(path!),
      stringsIn(to!)
        .at(-1)
        ?.replace(/^\$\{?\w+Dir\}?/, "")
    ])
  )
  const paths = [...settings.matchAll(INCLUDE)].flatMap(([, list]) => stringsIn(list!).map(projectPath))
  return new Map(paths.map((path) => [joined(root, moved.get(path) ?? path.replaceAll(":", "/")), path]))
}

/** What a script says of a project: its own, or the one at `path` below it. */
const partFor = (script: string, path: string | undefined, isOwn: boolean): string => {
  const { blocks, rest } = cutBlocks(script, FOR_OTHERS)
  const applies = (head: string) =>
    head.startsWith("project") ? projectPath(stringsIn(head)[0] ?? "") === path : head.startsWith("all") || !isOwn
  return [isOwn ? rest : "", ...blocks.flatMap(({ body, head }) => (applies(head) ? body : []))].join("\n")
}

const remembered = <Value>(compute: (folder: string) => Value): ((folder: string) => Value) => {
  const known = new Map<string, Value>()
  return (folder) => (known.has(folder) ? known : known.set(folder, compute(folder))).get(folder)!
}

export interface GradleReader {
  readonly project: (folder: string) => Project
  /** The folders that the settings in this one include. They need no script of their own. */
  readonly included: (folder: string) => ReadonlyArray<string>
}

export const gradleReader = (workspace: Workspace, problems: Problems): GradleReader => {
  const read = (folder: string, name: string) =>
    workspace.read(joined(folder, `${name}.gradle`)) ?? workspace.read(joined(folder, `${name}.gradle.kts`))
  const scriptIn = remembered((folder) => plainScript(read(folder, "build")))
  const settingsIn = remembered((folder) => {
    const text = read(folder, "settings")
    if (text === undefined) return undefined
    const script = plainScript(text)
    return { name: /\brootProject\.name\s*=\s*["']([^"']+)/.exec(script)?.[1], paths: includedBy(script, folder) }
  })
  const catalogIn = remembered((folder) => {
    const path = joined(folder, "gradle/libs.versions.toml")
    return catalogOf(readToml(path, workspace.read(path), problems))
  })
  const variablesOf = remembered((folder) =>
    variablesIn(workspace.read(joined(folder, "gradle.properties")) ?? "", scriptIn(folder))
  )

  const project = (folder: string): Project => {
    const above = upFrom(folder, MAX_LEVELS_ABOVE)
    const folders = above.slice(0, Math.max(0, above.findIndex(settingsIn)) + 1)
    const root = folders.at(-1)!
    const [catalog, path] = [catalogIn(root), settingsIn(root)?.paths.get(folder)]
    const variables = new Map([...catalog.versions, ...folders.toReversed().flatMap(variablesOf)])
    const parts = folders.map((each) => partFor(scriptIn(each), path, each === folder))
    const version = variables.get("version")
    return {
      folder,
      name: settingsIn(folder)?.name ?? path?.split(":").at(-1),
      version: version && expanded(version, variables),
      edition: firstOf([...parts, ...folders.map(scriptIn)], (text) => LEVEL.exec(text)?.[1]?.replaceAll("_", ".")),
      dependencies: parts.flatMap((part) => dependenciesIn(part, variables, catalog))
    }
  }
  return { project, included: (folder) => [...(settingsIn(folder)?.paths.keys() ?? [])] }
}
