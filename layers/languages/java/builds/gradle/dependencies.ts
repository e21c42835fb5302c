// The statements that declare dependencies.
import type { Dependency, DependencyKind } from "../../../../../schemas/facts.js"
import { type Catalog, type Coordinates, coordinates } from "./catalog.js"
import { cutBlocks, projectPath, stringsIn } from "./script.js"
import { expanded, type Variables } from "./variables.js"

const CONFIGURATION =
  /^(?:\w*(?:[iI]mplementation|[aA]pi|[cC]ompile(?:Only(?:Api)?)?|[rR]untime(?:Only)?|[aA]nnotationProcessor)|developmentOnly|classpath|kapt|optional)$/
/** A word, and its arguments up to the end of the last line that a comma or a bracket leads to. */
const STATEMENT = /(?<=(?:^|[{;])[ \t]{0,80})"?(\w+)"?(?=[ \t(])((?:[(,]\s*|\$\{[^}\n]*\}|[^\n{};])+)/gm
const PROJECT = /\bproject\s*\([^"'()]*["']([^"']+)["'][^()]*\)/g

const kindOf = (configuration: string): DependencyKind => {
  if (/^test|Test|^developmentOnly/.test(configuration)) return "dev"
  if (/^(annotationProcessor|kapt|classpath)$/.test(configuration)) return "build"
  return configuration === "optional" ? "optional" : configuration.startsWith("compileOnly") ? "peer" : "normal"
}

/** `project(":a:b-c")`, or `projects.a.bC`. */
const projectsIn = (text: string): ReadonlyArray<Coordinates> => [
  ...Array.from(text.matchAll(PROJECT), ([, path]) => ({ name: projectPath(path!) })),
  ...Array.from(text.matchAll(/(?<![\w.])projects((?:\.\w+)+)/g), ([, path]) => ({
    name: path!.replaceAll(".", ":").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
  }))
]

/** `group: "g", name: "a"`, once or in several lists. */
const namedArgumentsIn = (text: string): ReadonlyArray<Coordinates> =>
  text.split(/\]\s*,/).flatMap((list) => {
    const [group, name, version] = ["group", "name", "version"].map(
      (key) => new RegExp(`\\b${key}\\s*[:=]\\s*["']([^"']+)`).exec(list)?.[1]
    )
    return group && name ? { name: `${group}:${name}`, version } : []
  })

/** A constraint only limits the version of what something else brings in. */
export const dependenciesIn = (script: string, variables: Variables, catalog: Catalog): ReadonlyArray<Dependency> =>
  [...cutBlocks(script, /\bconstraints\s*\{/g).rest.matchAll(STATEMENT)].flatMap(
    ([, configuration = "", list = ""]) => {
      if (!CONFIGURATION.test(configuration)) return []
      const text = expanded(list.replace(/(["'])\s*\+\s*([\w.]+)/g, "${$2}$1"), variables)
      return [
        ...projectsIn(text),
        ...namedArgumentsIn(text),
        ...stringsIn(text.replace(PROJECT, ""))
          .filter((notation) => /^[\w.-]+:[\w.${}-]+(:|@|$)/.test(notation))
          .map(coordinates),
        ...[...text.matchAll(/\blibs\.([\w.]+)/g)].flatMap(
          ([, name]) => catalog.libraries.get(name!.replace(/\.get$/, "")) ?? []
        )
      ].map((each) => ({ ...each, kind: kindOf(configuration) }))
    }
  )
