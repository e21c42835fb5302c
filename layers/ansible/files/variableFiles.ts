import { basename } from "node:path"
import { type TrackingReader, type FolderEntry, extensionOf } from "./TrackingReader.js"
import { isMapping, type YamlValue, vaulted } from "./value.js"

export interface Variable {
  readonly name: string
  readonly value: YamlValue
  readonly file: string
  readonly line: number | undefined
}

/** A host, a group or a role. It keeps one variable of each name: the last one set. */
export interface VariableOwner {
  readonly name: string
  readonly variables: Map<string, Variable>
  readonly vaultedFiles: Array<string>
}

/** In the order in which Ansible tries them. */
const EXTENSIONS = ["", ".yml", ".yaml", ".json"]

export const isDataEntry = ({ name, kind }: FolderEntry): boolean =>
  kind === "folder" ? extensionOf(name) === "" : EXTENSIONS.includes(extensionOf(name))

/** `name` without a YAML or JSON extension. */
export const stemOf = (name: string): string => basename(name).replace(/\.(?:ya?ml|json)$/i, "")

/** Finds what `folder` holds for a name: the first of `name`, `name.yml` and so on, be it a file or a folder of them. */
export const filesByName = (reader: TrackingReader, folder: string): ((name: string) => ReadonlyArray<string>) => {
  const entries = new Map(
    reader.entries(folder).map((entry) => [entry.name.replace(/\.(?:ya?ml|json)$/i, (end) => end.toLowerCase()), entry])
  )
  return (name) => {
    if (entries.size === 0) return []
    const entry = EXTENSIONS.map((extension) => entries.get(name + extension)).find(Boolean)
    return entry === undefined ? [] : entry.kind === "file" ? [entry.path] : reader.filesBelow(entry.path, isDataEntry)
  }
}

/** The variables that `file` sets. If it is encrypted, `owner` is marked instead. */
export const variablesIn = (reader: TrackingReader, file: string, owner: VariableOwner): Array<Variable> => {
  const content = reader.yaml(file)
  if (isMapping(content)) {
    return Array.from(content, ([name, value]) => ({ name, value, file, line: content.lines.get(name) }))
  }
  if (content === vaulted) owner.vaultedFiles.push(file)
  else if (content !== null) reader.report({ file, line: 1, reason: "expected a mapping of variables (name: value)" })
  return []
}
