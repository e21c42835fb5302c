// Reads `ansible.cfg`.
import { join, resolve } from "node:path"
import { absolute } from "../../files/paths.js"
import type { TrackingReader } from "./TrackingReader.js"

/** What matters here of an `ansible.cfg`. Paths are absolute. */
export interface Config {
  readonly file: string
  readonly inventories: ReadonlyArray<string>
  readonly rolesPath: ReadonlyArray<string>
  readonly collectionsPath: ReadonlyArray<string>
  readonly ignoredExtensions: ReadonlyArray<string> | undefined
  readonly ignoredPatterns: ReadonlyArray<string>
}

/** Values by `section.key`, in the syntax of Python's configparser. */
const settingsOf = (text: string): Map<string, string> => {
  const settings = new Map<string, string>()
  let section = ""
  let last = { key: "", indent: Infinity }
  for (const raw of text.split("\n")) {
    const line = raw.replace(/\s;.*/, "").trim()
    if (line === "" || /^[#;]/.test(line)) continue
    const indent = raw.search(/\S/)
    const separator = line.search(/[=:]/)
    if (indent > last.indent) {
      settings.set(last.key, `${settings.get(last.key)}\n${line}`)
    } else if (line.startsWith("[")) {
      section = line.slice(1, line.indexOf("]"))
      last = { key: "", indent: Infinity }
    } else if (separator > 0) {
      last = { key: `${section}.${line.slice(0, separator).trim().toLowerCase()}`, indent }
      settings.set(last.key, line.slice(separator + 1).trim())
    }
  }
  return settings
}

export const readConfig = (reader: TrackingReader, folder: string): Config | undefined => {
  const file = join(folder, "ansible.cfg")
  if (reader.kind(file) !== "file") return undefined
  const text = reader.text(file)
  reader.reportEncoding(file)
  if (typeof text !== "string") reader.report({ file, reason: text.message })
  const settings = settingsOf(typeof text === "string" ? text : "")
  if (settings.get("defaults.hash_behaviour") === "merge") {
    reader.skip(file, "hash_behaviour = merge is not applied: the winning mapping is shown alone")
  }

  const list = (separator: string, ...keys: ReadonlyArray<string>) =>
    keys
      .map((key) => settings.get(key))
      .find((value) => value !== undefined)
      ?.split(separator)
      .map((item) => item.trim().replace(/^(["'])(.*)\1$/, "$2"))
      .filter(Boolean)
  // The server's environment is not that of whoever runs Ansible. Only the home folder is known, and the working
  // directory, since that is where Ansible looks for this file.
  const paths = (items: ReadonlyArray<string> = []) =>
    items
      .map((item) => item.replace(/^\$(?:HOME\b|\{HOME\})/, "~"))
      .map((item) => item.replace(/^(?:\{\{CWD\}\}|\$PWD\b|\$\{PWD\})/, "."))
      .filter((item) => !item.includes("$"))
      .map((item) => (item.startsWith("~") ? absolute(item) : resolve(folder, item)))

  return {
    file,
    inventories: paths(list(",", "defaults.inventory", "defaults.hostfile")),
    rolesPath: paths(list(":", "defaults.roles_path")),
    collectionsPath: paths(list(":", "defaults.collections_path", "defaults.collections_paths")),
    ignoredExtensions: list(",", "inventory.ignore_extensions", "defaults.inventory_ignore_extensions"),
    ignoredPatterns: list(",", "inventory.ignore_patterns", "defaults.inventory_ignore_patterns") ?? []
  }
}
