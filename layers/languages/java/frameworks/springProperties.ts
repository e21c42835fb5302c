// The properties that a Spring Boot project has under no profile.
import { posix } from "node:path"
import { parseAllDocuments } from "yaml"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"

/** Spring takes `contextPath`, `context-path` and `context_path` for one name. */
const relaxed = (name: string) => name.toLowerCase().replace(/[-_]/g, "")

const flattened = (value: unknown, name = ""): ReadonlyArray<readonly [string, string]> =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => flattened(inner, name === "" ? key : `${name}.${key}`))
    : [[name, String(value ?? "")]]

const inYaml = (text: string) =>
  parseAllDocuments(text, { logLevel: "silent" })
    .map((document) => (document.errors.length > 0 ? [] : flattened(document.toJS())))
    .filter((entries) => !entries.some(([name]) => /^spring\.(profiles|config\.activate\.on-profile)$/.test(name)))
    .flat()

const inProperties = (text: string) =>
  Array.from(
    text.matchAll(/^[ \t]*([\w.-]+)[ \t]*[=: \t][ \t]*(.*)$/gm),
    ([, name, value]) => [name!, value!.trim()] as const
  )

/** Gives the value of a property, as the project of `file` has it. */
export const propertiesOf = (file: SourceFile, workspace: Workspace): ((name: string) => string | undefined) => {
  const folder = /^(.*?)src\/main\//.exec(file.path)?.[1] ?? workspace.projectOf(file.path)?.folder ?? ""
  const read = (type: string) => workspace.read(posix.join(folder, `src/main/resources/application.${type}`)) ?? ""
  const entries = [...inYaml(read("yaml")), ...inYaml(read("yml")), ...inProperties(read("properties"))]
  const values = new Map(entries.map(([name, value]) => [relaxed(name), value]))
  return (name) => values.get(relaxed(name))
}
