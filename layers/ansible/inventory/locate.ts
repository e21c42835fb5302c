// Finds a project's inventories when neither the user nor `ansible.cfg` names one.
import { type TrackingReader, type FolderEntry, extensionOf, isHiddenOrBackup } from "../files/TrackingReader.js"
import { firstLineOf, VARIABLE_FOLDERS } from "./readInventory.js"

const INVENTORY_FILE =
  /^(?:(?:hosts|inventory)(?:\.(?:ini|ya?ml|json))?|[\w-]+[._-](?:hosts|inventory)|(?:hosts|inventory)[._-][\w-]+\.(?:ini|ya?ml))$/i
const ENVIRONMENT =
  /^(?:prod(?:uction)?|pre-?prod|stag(?:e|ing)|dev(?:elopment)?|test(?:ing)?|qa|uat)(?:\.(?:ini|ya?ml|json))?$/i
const PLAIN_NAME = /^(?:hosts|inventory)(?:\.ini)?$/i

/** For names that other things have too: `hosts.yml` may be a playbook, and `test` a script. */
const looksLikeInventory = (reader: TrackingReader, { name, path }: FolderEntry): boolean => {
  const text = reader.text(path)
  if (PLAIN_NAME.test(name)) return true
  if (typeof text !== "string" || text.startsWith("#!")) return false
  if (firstLineOf(text.replace(/^---.*/m, "")).startsWith("-")) return false
  return /^\[[^\s\]]+\]\s*$|^[ \t]+(?:hosts|children):|"(?:hosts|children)"\s*:|^plugin:/m.test(text)
}

/** Whether a folder is laid out as the inventory of one environment. */
const isEnvironment = (reader: TrackingReader, { path, kind }: FolderEntry): boolean =>
  kind === "folder" &&
  reader.entries(path).some(({ name }) => VARIABLE_FOLDERS.includes(name) || INVENTORY_FILE.test(name))

/** `inventory/` is one inventory unless it is divided by environment, as `inventories/` always is. */
const inventoriesIn = (reader: TrackingReader, folder: FolderEntry): Array<string> => {
  const entries = reader
    .entries(folder.path)
    .filter(({ name }) => !isHiddenOrBackup(name) && !VARIABLE_FOLDERS.includes(name))
    .filter(
      ({ name, kind }) =>
        kind === "folder" ||
        ![".md", ".txt", ".rst", ".bak", ".orig", ".cfg", ".retry", ".example", ".sample"].includes(extensionOf(name))
    )
  const isDivided =
    folder.name === "inventories" ||
    entries.some((entry) => isEnvironment(reader, entry)) ||
    entries.filter(({ name }) => ENVIRONMENT.test(name)).length > 1
  return isDivided ? entries.map(({ path }) => path) : [folder.path]
}

/** The inventories that `folder` keeps in the usual places. Each path is one inventory. */
export const usualInventories = (reader: TrackingReader, folder: string): Array<string> =>
  reader.entries(folder).flatMap((entry) => {
    const { name, path, kind } = entry
    if (kind === "file") {
      return (INVENTORY_FILE.test(name) || ENVIRONMENT.test(name)) && looksLikeInventory(reader, entry) ? path : []
    }
    if (["inventory", "inventories", "hosts"].includes(name)) return inventoriesIn(reader, entry)
    const environments = ["environments", "envs", "env"].includes(name)
      ? reader.entries(path)
      : ENVIRONMENT.test(name) && name !== "test"
        ? [entry]
        : []
    return environments.filter((candidate) => isEnvironment(reader, candidate)).map((candidate) => candidate.path)
  })
