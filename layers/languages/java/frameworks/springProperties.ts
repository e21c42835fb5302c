// The properties that a Spring Boot project has under the profiles that it makes active itself.
import { posix } from "node:path"
import { parseAllDocuments } from "yaml"
import { HOLE } from "../../../code/routes/paths.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"

export type Property = (name: string) => string | undefined
type Properties = ReadonlyMap<string, string>

const MAX_DEPTH = 8

/** Spring takes `contextPath`, `context-path` and `context_path` for one name. */
const relaxed = (name: string) => name.toLowerCase().replace(/[-_]/g, "")

const toProperties = (entries: ReadonlyArray<readonly [string, string]>): Properties =>
  new Map(entries.map(([name, value]) => [relaxed(name), value]))

const flattened = (value: unknown, name = ""): ReadonlyArray<readonly [string, string]> =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => flattened(inner, name === "" ? key : `${name}.${key}`))
    : [[name, String(value ?? "")]]

const inYaml = (text: string): ReadonlyArray<Properties> =>
  parseAllDocuments(text, { logLevel: "silent" }).map((document) =>
    toProperties(document.errors.length > 0 ? [] : flattened(document.toJS()))
  )

const inProperties = (text: string): Properties =>
  toProperties(
    Array.from(text.matchAll(/^[ \t]*([\w.-]+)[ \t]*[=: \t][ \t]*(.*)$/gm), ([, name, value]) => [name!, value!.trim()])
  )

/** Fills each `${name}` and `${name:default}`. */
export const filled = (text: string, property: Property, depth = 0): string => {
  let isLost = depth > MAX_DEPTH
  return text.replace(/\$\{([^:{}]+)(?::((?:[^{}]|\{[^{}]*\})*))?\}/g, (_, name: string, fallback?: string) => {
    const value = isLost ? HOLE : filled(property(name) ?? fallback ?? HOLE, property, depth + 1)
    isLost ||= value.includes(HOLE)
    return value
  })
}

const profileOf = (document: Properties) =>
  document.get("spring.config.activate.onprofile") ?? document.get("spring.profiles")

const propertiesIn = (folder: string, workspace: Workspace): Properties => {
  const documents = (name: string) => {
    const read = (type: string) => workspace.read(posix.join(folder, `src/main/resources/${name}.${type}`)) ?? ""
    // Maven fills in `@name@`, which is not YAML.
    const yaml = (type: string) => inYaml(read(type).replace(/(?<=: )@[\w.-]+@/g, HOLE))
    return [...yaml("yaml"), ...yaml("yml"), inProperties(read("properties"))]
  }
  const merged = (all: ReadonlyArray<Properties>) => new Map(all.flatMap((each) => [...each]))
  const own = documents("application")
  const shared = merged(own.filter((each) => profileOf(each) === undefined))
  const active = filled(shared.get("spring.profiles.active") ?? "default", (name) => shared.get(relaxed(name)))
  const profiles: ReadonlyArray<string> = active.match(/[\w-]+/g) ?? []
  return merged([
    shared,
    ...own.filter((each) => profiles.includes(profileOf(each) ?? "")),
    ...profiles.flatMap((profile) => documents(`application-${profile}`))
  ])
}

export const moduleOf = ({ path }: SourceFile, workspace: Workspace): string =>
  /^(.*?)src\/main\//.exec(path)?.[1] ?? workspace.projectOf(path)?.folder ?? ""

/** The properties of some modules. One on which they differ is not known. */
export const propertiesOf = (folders: ReadonlyArray<string>, workspace: Workspace): Property => {
  const all = folders.map((folder) => propertiesIn(folder, workspace))
  return (name) => {
    const values = new Set(all.map((each) => each.get(relaxed(name))))
    return values.size > 1 ? HOLE : [...values][0]
  }
}
