import { existsSync } from "node:fs"
import { homedir } from "node:os"
import { basename, dirname, join } from "node:path"
import { counted } from "../../../schemas/wording.js"
import { isWithin, real } from "../../files/paths.js"
import type { ProjectFolder } from "../../files/ProjectFolder.js"
import { isLinkedWorktree } from "../../files/repository/location.js"
import { type TrackingReader, type FolderEntry, isHiddenOrBackup, isYamlName } from "../files/TrackingReader.js"
import { Malformed } from "../files/problem.js"
import { stemOf } from "../files/variableFiles.js"
import { VARIABLE_FOLDERS } from "../inventory/readInventory.js"
import { isPlaybook, mayBeList, mentionsPlays } from "./classify.js"

const MAX_FOLDERS = 20_000
export const FOLDER_LIMIT = counted(MAX_FOLDERS, "folder")

const ROLE_CONTENT = ["tasks", "handlers", "defaults", "vars", "meta", "templates", "files"]
/** Folders with no playbooks or tasks. */
const SKIPPED_FOLDERS = new Set([...VARIABLE_FOLDERS, "oxigraph_data"])
const GENERATED_FOLDERS = ["node_modules", "__pycache__", "site-packages", "ansible_collections"]
const DATA_FOLDERS = ["templates", "files", "vars", "defaults"]
/** What a virtual environment and a build cache have at their top. */
const GENERATED_MARKERS = ["pyvenv.cfg", "CACHEDIR.TAG"]

export interface RoleFolder {
  readonly path: string
  /** The folder that its name is relative to. */
  readonly base: string
}

/** Where things are, before any of them is read. */
export interface ProjectScan {
  readonly roles: ReadonlyArray<RoleFolder>
  /** YAML files that may be playbooks or lists of tasks. */
  readonly candidates: ReadonlyArray<string>
  /** The files under roles' `tasks` and `handlers`. */
  readonly roleFiles: ReadonlyArray<string>
  readonly configFolders: ReadonlyArray<string>
}

const hasMain = (reader: TrackingReader, folder: string, part: string): boolean =>
  reader.entries(join(folder, part)).some(({ name }) => stemOf(name) === "main")

const isListFile = (reader: TrackingReader, { path, name, kind }: FolderEntry): boolean => {
  const text = kind === "file" && isYamlName(name) ? reader.text(path) : ""
  return text instanceof Malformed || mayBeList(text)
}

/** Outside a `roles` folder, a `tasks/main.yml` may also belong to the playbooks beside it. */
const isRoleByItself = (reader: TrackingReader, folder: string): boolean => {
  const entries = reader.entries(folder)
  const has = (part: string) => entries.some(({ name }) => name === part) && hasMain(reader, folder, part)
  if (entries.some(({ name }) => name === "roles")) return false
  if (has("meta") || has("defaults")) return has("tasks") || has("handlers") || has("meta")
  return has("tasks") && !entries.some((entry) => isListFile(reader, entry) && isPlaybook(reader.parse(entry.path)))
}

const isGenerated = (reader: TrackingReader, folder: string): boolean =>
  GENERATED_FOLDERS.includes(basename(folder)) ||
  reader.entries(folder).some(({ name }) => GENERATED_MARKERS.includes(name))

export const isTaskEntry = ({ name, kind }: FolderEntry): boolean =>
  kind === "folder" || isYamlName(name) || name === "main" || name === "main.json"

/** What belongs in a folder of the project, or `undefined` if the folder is left out. */
const enter = (
  reader: TrackingReader,
  outer: ProjectFolder,
  { name, path }: FolderEntry
): ProjectFolder | undefined => {
  if (!outer.hasFolder(name) || (isLinkedWorktree(path) && !outer.isSubmodule(name))) return undefined
  const inner = outer.enter(name, (entry) => entry !== ".git" || existsSync(join(path, entry)))
  if (!isGenerated(reader, path)) return inner
  const kept = inner.asGenerated()
  if (kept !== "vendored") return kept
  reader.skip(path, "vendored code that git tracks, of which only what the project names is read")
  return undefined
}

/** The playbooks that git tracks where a walk does not look: under hidden names, or in folders named like a role's data. */
const passedOverPlaybooks = (
  reader: TrackingReader,
  root: string,
  project: ProjectFolder,
  roles: ReadonlyArray<RoleFolder>
): ReadonlyArray<string> => {
  const roleContent = new Set(roles.flatMap(({ path }) => ROLE_CONTENT.map((part) => join(path, part))))
  return project.trackedBelow().flatMap((tracked) => {
    const names = tracked.split("/")
    const isPassedOver = names.some((name) => name.startsWith(".") || DATA_FOLDERS.includes(name))
    const isLeftOut = (name: string, at: number) =>
      GENERATED_FOLDERS.includes(name) || roleContent.has(join(root, ...names.slice(0, at + 1)))
    if (!isPassedOver || names.some(isLeftOut)) return []
    const path = join(root, tracked)
    const text = reader.text(path)
    return !(text instanceof Malformed) && mentionsPlays(text) && isPlaybook(reader.parse(path)) ? path : []
  })
}

/** Walks a project, and the `roleBases` that its configuration adds. Gives `undefined` if it is too large. */
export const scanProject = (
  reader: TrackingReader,
  root: string,
  roleBases: ReadonlyArray<string> = []
): ProjectScan | undefined => {
  if (root === dirname(root) || root === real(homedir())) return undefined
  const found = {
    roles: [] as Array<RoleFolder>,
    candidates: [] as Array<string>,
    roleFiles: [] as Array<string>,
    configFolders: [] as Array<string>
  }
  const visited = new Set<string>()
  // Symlinks wait until the rest is done, so that a thing is known by its own path.
  const linked: Array<readonly [string, string | undefined]> = []

  /** With no `project`, git has no say: Ansible uses installed roles, which are usually ignored. */
  const walk = (folder: string, outerBase: string | undefined, project?: ProjectFolder): void => {
    if (visited.has(real(folder)) || visited.size > MAX_FOLDERS) return
    visited.add(real(folder))
    const entries = reader.entries(folder).filter(({ name }) => !isHiddenOrBackup(name))
    if (entries.some(({ name }) => name === "ansible.cfg")) found.configFolders.push(folder)
    const isBase = basename(folder) === "roles" || roleBases.includes(folder)
    const base = isBase ? folder : outerBase
    const isRole =
      base === undefined || isBase
        ? !isBase && isRoleByItself(reader, folder)
        : entries.some(({ name, kind }) => kind === "folder" && ROLE_CONTENT.includes(name))
    if (isRole) found.roles.push({ path: folder, base: base ?? dirname(folder) })

    for (const entry of entries) {
      const { name, path, kind } = entry
      if (kind === "file") {
        if (isWithin(root, path) && (project?.hasFile(name) ?? true) && isListFile(reader, entry))
          found.candidates.push(path)
      } else if (isRole && (name === "tasks" || name === "handlers")) {
        for (const file of reader.filesBelow(path, isTaskEntry)) found.roleFiles.push(file)
      } else if (!SKIPPED_FOLDERS.has(name) && (isBase || !(isRole ? ROLE_CONTENT : DATA_FOLDERS).includes(name))) {
        // A role's own test scenarios are not roles nested in it.
        const innerBase = isRole && ["molecule", "tests"].includes(name) ? undefined : base
        const isLink = real(path) !== join(real(folder), name)
        if (isLink && isWithin(real(path), root)) continue
        if (isLink || project === undefined || isBase || name === "roles" || roleBases.includes(path)) {
          if (isGenerated(reader, path)) continue
          if (!isLink) walk(path, innerBase)
          else linked.push([path, innerBase])
        } else {
          const inner = enter(reader, project, entry)
          if (inner !== undefined) walk(path, innerBase, inner)
        }
      }
    }
  }

  const top = reader.project(root)
  walk(root, undefined, top)
  for (const base of roleBases) walk(base, undefined)
  for (const [path, base] of linked) walk(path, base)
  found.candidates = [...new Set([...found.candidates, ...passedOverPlaybooks(reader, root, top, found.roles)])]
  return visited.size > MAX_FOLDERS ? undefined : found
}
