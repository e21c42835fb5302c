// Reads the literals of a Gradle build, in Groovy or Kotlin. The script is never run.
import type { Dependency, DependencyKind, Project } from "../../../../schemas/facts.js"
import {
  folderOf,
  joined,
  type Problems,
  readToml,
  tableAt,
  textOf,
  textsOf,
  upFrom
} from "../../../code/discovery/manifest.js"
import { firstOf } from "../../../code/resolution/Value.js"
import type { Workspace } from "../../../code/resolution/Workspace.js"

/** A module may be loaded without the rest of its build. */
const MAX_LEVELS_ABOVE = 2

const STRING_OR_COMMENT = /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[^]*?(?:\*\/|$)/g
const ASSIGNMENT = /(?<![\w$])(\w+)(?:["']\]|:[ \t]*String)?[ \t]*(?:=|by extra\()[ \t]*["']([^"'\n]*)["']/g
const SETTER = /\bset\(\s*["'](\w+)["'],\s*["']([^"'\n]*)["']/g
const CONFIGURATION =
  /^(?:\w*(?:[iI]mplementation|[aA]pi|[cC]ompile(?:Only(?:Api)?)?|[rR]untime(?:Only)?|[aA]nnotationProcessor)|developmentOnly|classpath|kapt|optional)$/
/** A word, and its arguments up to the end of the last line that a comma or a bracket leads to. */
const STATEMENT = /(?<=(?:^|[{;])[ \t]{0,80})"?(\w+)"?(?=[ \t(])((?:[(,]\s*|\$\{[^}\n]*\}|[^\n{};])+)/gm
const LEVEL =
  /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|sourceCompatibility[ =]+(?:JavaVersion\.(?:VERSION_|toVersion\())?|release(?:\.set\(|[ =]+))["']?(\d[\d._]*)/

type Coordinates = Omit<Dependency, "kind">

const withoutComments = (text = ""): string => text.replace(STRING_OR_COMMENT, (each) => (each[0] === "/" ? "" : each))

const kindOf = (configuration: string): DependencyKind => {
  if (/^test|Test|^developmentOnly/.test(configuration)) return "dev"
  if (/^(annotationProcessor|kapt|classpath)$/.test(configuration)) return "build"
  return configuration === "optional" ? "optional" : configuration.startsWith("compileOnly") ? "peer" : "normal"
}

const coordinates = (notation: string): Coordinates => {
  const [group, artifact, version] = notation.split("@")[0]!.split(":")
  return { name: `${group}:${artifact}`, version: version || undefined }
}

/** What each accessor of a version catalog, such as `libs.junit.api` or `libs.bundles.web`, stands for. */
const catalogOf = (toml: unknown): ReadonlyMap<string, ReadonlyArray<Coordinates>> => {
  const accessor = (alias: string) => alias.replace(/[-_]/g, ".")
  const versionIn = (given: unknown): string | undefined => {
    const { prefer, require, strictly } = tableAt(given)
    return textOf(given) ?? textOf(strictly ?? require ?? prefer)
  }
  const library = (given: unknown): Coordinates => {
    const { group, module = `${group}:${tableAt(given).name}`, version } = tableAt(given)
    if (typeof given === "string") return coordinates(given)
    const shared = tableAt(toml, "versions")[textOf(tableAt(version).ref) ?? ""]
    return { name: String(module), version: versionIn(shared ?? version) }
  }
  const entries = (section: string) => Object.entries(tableAt(toml, section))
  const libraries = new Map(entries("libraries").map(([alias, given]) => [accessor(alias), [library(given)]]))
  const bundles = entries("bundles").map(
    ([alias, items]) =>
      [`bundles.${accessor(alias)}`, textsOf(items).flatMap((item) => libraries.get(accessor(item)) ?? [])] as const
  )
  return new Map([...libraries, ...bundles])
}

export const gradleProject = (path: string, workspace: Workspace, problems: Problems): Project => {
  const folder = folderOf(path)
  const scriptIn = (where: string, name: string) =>
    workspace.read(joined(where, `${name}.gradle`)) ?? workspace.read(joined(where, `${name}.gradle.kts`))
  const above = upFrom(folder, MAX_LEVELS_ABOVE)
  const top = above.findIndex((each) => scriptIn(each, "settings") !== undefined)
  const folders = above.slice(0, Math.max(0, top) + 1)
  const scripts = folders.map((each) =>
    withoutComments(each === folder ? workspace.read(path) : scriptIn(each, "build"))
  )

  const variables = new Map(
    folders.toReversed().flatMap((each, at) => {
      const [properties, script] = [workspace.read(joined(each, "gradle.properties")) ?? "", scripts.at(-1 - at)!]
      const matches = [
        properties.matchAll(/^[ \t]*([\w.]+)[ \t]*[=:][ \t]*(.*)/gm),
        script.matchAll(ASSIGNMENT),
        script.matchAll(SETTER)
      ]
      // `version` is also a named argument of dependencies, so only a statement that begins with it sets the project's.
      const version = /^[ \t]*(?:project\.)?(version)[ \t]*=?[ \t]*["']([^"'\n]*)["'][ \t;]*$/m.exec(script)
      const found = matches.flatMap((all, source) => [...all].filter(([, name]) => source === 0 || name !== "version"))
      return [...found, ...(version ? [version] : [])].map(([, name, value]) => [name!, value!.trim()] as const)
    })
  )
  const expand = (text: string) =>
    text.replace(
      /\$\{(?:\w+\.)*(\w+)\}|\$(\w+)/g,
      (whole, braced?: string, bare?: string) => variables.get(braced ?? bare!) ?? whole
    )

  const catalogPath = joined(folders.at(-1)!, "gradle/libs.versions.toml")
  const isReported = problems.some((problem) => problem.path === catalogPath)
  const catalog = catalogOf(readToml(catalogPath, workspace.read(catalogPath), isReported ? [] : problems))

  const named = (text: string): ReadonlyArray<Coordinates> => {
    const argument = (key: string) => new RegExp(`\\b${key}\\s*[:=]\\s*["']([^"']+)`).exec(text)?.[1]
    const [group, name, version] = ["group", "name", "version"].map(argument)
    if (group && name) return [{ name: `${group}:${name}`, version: version && expand(version) }]
    const module =
      /\bproject\s*\([^"']*["']([^"']+)/.exec(text)?.[1] ??
      /\bprojects((?:\.\w+)+)/
        .exec(text)?.[1]
        ?.replace(/\./g, ":")
        .replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    if (module !== undefined) return [{ name: module.startsWith(":") ? module : `:${module}` }]
    const literals = Array.from(text.matchAll(/["']([^"'\s]+)["']/g), ([, notation]) => expand(notation!))
    return [
      ...literals.filter((notation) => /^[\w.-]+:[\w.${}-]+(:|@|$)/.test(notation)).map(coordinates),
      ...[...text.matchAll(/\blibs\.([\w.]+)/g)].flatMap(([, name]) => catalog.get(name!.replace(/\.get$/, "")) ?? [])
    ]
  }
  const dependenciesIn = (script: string) =>
    [...script.matchAll(STATEMENT)].flatMap(([, configuration = "", text = ""]) =>
      CONFIGURATION.test(configuration) ? named(text).map((each) => ({ ...each, kind: kindOf(configuration) })) : []
    )
  const settings = top === 0 ? withoutComments(scriptIn(folder, "settings")) : ""
  const version = variables.get("version")
  return {
    folder,
    name: /\brootProject\.name\s*=\s*["']([^"']+)/.exec(settings)?.[1],
    version: version && expand(version),
    edition: firstOf(scripts, (script) => LEVEL.exec(script)?.[1]?.replaceAll("_", ".")),
    dependencies: scripts.flatMap((script, at) => dependenciesIn(partFor(script, at === 0)))
  }
}

/** What a script says of its own project, or of those below it: these have only its `subprojects` and `allprojects`. */
const partFor = (script: string, isOwn: boolean): string => {
  let [own, inherited, from] = ["", "", 0]
  for (const { 0: opening, 1: which, index } of script.matchAll(/\b(sub|all)projects\s*\{/g)) {
    if (index < from) continue
    let end = index + opening.length
    for (let depth = 1; end < script.length && depth > 0; end++)
      depth += script[end] === "{" ? 1 : script[end] === "}" ? -1 : 0
    own += script.slice(from, which === "all" ? end : index)
    inherited += `${script.slice(index, end)}\n`
    from = end
  }
  return isOwn ? own + script.slice(from) : inherited
}
