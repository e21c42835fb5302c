import { basename, dirname, join } from "node:path"
import { isWithin, real, relativeTo } from "../../files/paths.js"
import { readEnvironments } from "../environment/readEnvironments.js"
import type { TrackingReader } from "../files/TrackingReader.js"
import { attempt, type FileProblem, Malformed, problemIn } from "../files/problem.js"
import { hasJinja } from "../files/value.js"
import { Inventory } from "../inventory/Inventory.js"
import { usualInventories } from "../inventory/locate.js"
import { selectHosts } from "../inventory/patterns.js"
import { type LoadedInventory, readInventory } from "../inventory/readInventory.js"
import type { SearchPaths } from "./SearchPaths.js"
import { NameLookup, NO_HOSTS } from "./NameLookup.js"
import { ProjectBuilder } from "./ProjectBuilder.js"
import type { Playbook, AnsibleProject } from "./model.js"
import { connectHandlers } from "./notifications.js"
import { entriesOf, isPlaybook, isPlayWithoutHosts, isTaskList, mentionsPlays } from "./classify.js"
import type { ProjectScan } from "./scan.js"
import { includedFile } from "./tasks.js"

/** Before `import_playbook`, a playbook could be nothing but `include`s of others. */
const includesPlaybook = (reader: TrackingReader, file: string): boolean =>
  entriesOf(reader.parse(file)).some((entry) => {
    const included = join(dirname(file), includedFile(entry.get("include")) ?? "")
    return reader.kind(included) === "file" && isPlaybook(reader.parse(included))
  })

/** Why a file that was meant as a playbook is not one. */
const playbookProblems = (reader: TrackingReader, file: string): Array<FileProblem> => {
  const parsed = reader.parse(file)
  const text = reader.text(file)
  if (parsed instanceof Malformed)
    return typeof text !== "string" || mentionsPlays(text) ? [problemIn(file, parsed)] : []
  return entriesOf(parsed)
    .filter(isPlayWithoutHosts)
    .map(({ line }) => ({ file, line, reason: NO_HOSTS }))
}

const readPlaybooksAndRoles = (
  reader: TrackingReader,
  searchPaths: SearchPaths,
  { roles, candidates }: ProjectScan
) => {
  const builder = new ProjectBuilder(reader, searchPaths)
  const lookup = new NameLookup(reader, searchPaths, builder)
  // Files come before symlinks to them, so that each is known by its own path.
  const files = candidates.toSorted((a, b) => Number(real(a) !== a) - Number(real(b) !== b))
  for (const role of roles) builder.role(role)
  lookup.followPlaybooks(files.filter((file) => isPlaybook(reader.parse(file)) || includesPlaybook(reader, file)))

  for (const file of files.filter((file) => !lookup.playbooks.has(real(file)))) {
    const problems = playbookProblems(reader, file)
    for (const problem of problems) reader.report(problem)
    const part = searchPaths.upwardsFrom(dirname(file)).find((above) => /^(?:tasks|handlers)$/.test(basename(above)))
    if (problems.length === 0 && (part !== undefined || isTaskList(reader.parse(file)))) {
      lookup.followTaskFile(builder.taskFile(file, basename(part ?? "") === "handlers"), dirname(part ?? file))
    }
  }
  lookup.finish()
  return {
    playbooks: [...lookup.playbooks.values()],
    roles: [...builder.roles.values()],
    taskFiles: [...builder.taskFiles.values()]
  }
}

/** The inventories that the playbooks in each folder run with. A repository may hold several projects. */
class Inventories {
  readonly all = new Map<string, LoadedInventory>()
  readonly #byFolder = new Map<string, ReadonlyArray<LoadedInventory>>()

  constructor(
    private readonly reader: TrackingReader,
    private readonly searchPaths: SearchPaths,
    private readonly chosen: string | undefined
  ) {}

  /** What was chosen; else what `ansible.cfg` names; else those of the folder above; else the usual places. */
  of(folder: string): ReadonlyArray<LoadedInventory> {
    const known = this.#byFolder.get(folder)
    if (known !== undefined) return known
    const above =
      folder === this.searchPaths.root ? [] : this.of(this.searchPaths.upwardsFrom(dirname(folder))[0] ?? folder)
    const found = this.#find(folder, above)
    this.#byFolder.set(folder, found)
    return found
  }

  /** For a folder with no inventory: its `group_vars` still tell of groups. */
  groupsOnly(folder: string): void {
    if (this.reader.kind(join(folder, "group_vars")) === "folder") this.#read([], folder)
  }

  #find(folder: string, above: ReadonlyArray<LoadedInventory>): ReadonlyArray<LoadedInventory> {
    if (this.chosen !== undefined) return above.length > 0 ? above : [this.#read([this.chosen], folder)]
    const config = this.searchPaths.configIn(folder)
    const configured = (config?.inventories ?? []).filter((path) => {
      if (this.reader.kind(path) !== undefined) return true
      this.reader.skip(config?.file ?? folder, `its inventory ${relativeTo(folder, path)} was not found`)
      return false
    })
    if (configured.length > 0) return [this.#read(configured, folder)]
    return above.length > 0 ? above : usualInventories(this.reader, folder).map((path) => this.#read([path], folder))
  }

  #read(sources: ReadonlyArray<string>, folder: string): LoadedInventory {
    const key = sources.map((source) => real(source)).join("\0") || folder
    const context = { playbookFolder: folder, config: this.searchPaths.configsAbove(folder)[0] }
    const inventory = this.all.get(key) ?? readInventory(this.reader, sources, context)
    this.all.set(key, inventory)
    return inventory
  }
}

const findTargets = (
  reader: TrackingReader,
  { file, plays }: Playbook,
  loaded: ReadonlyArray<LoadedInventory>
): void => {
  const inventories = loaded.length === 0 ? [new Inventory()] : loaded.map(({ inventory }) => inventory)
  for (const { patterns, targets, line } of plays.values()) {
    if (patterns.some(hasJinja)) continue
    const hosts = attempt(() => inventories.flatMap((inventory) => selectHosts(inventory, patterns)))
    if (hosts instanceof Malformed) reader.report({ file, line, reason: hosts.message })
    else for (const host of hosts) targets.add(host)
  }
}

const reportUnusedVariableFolders = (
  reader: TrackingReader,
  folders: ReadonlyArray<string>,
  inventories: ReadonlyArray<LoadedInventory>
): void => {
  const used = new Set(inventories.flatMap(({ variableFolders }) => variableFolders))
  for (const folder of new Set(folders)) {
    for (const { name, path } of used.has(real(folder)) ? [] : reader.entries(folder)) {
      if (/^(?:group|host)_vars$/.test(name)) reader.skip(path, "not beside an inventory or at the root of its project")
    }
  }
}

export const readProject = (
  reader: TrackingReader,
  searchPaths: SearchPaths,
  scan: ProjectScan,
  inventoryPath: string | undefined
): AnsibleProject => {
  const { root } = searchPaths
  const { playbooks, roles, taskFiles } = readPlaybooksAndRoles(reader, searchPaths, scan)

  // A role's own test inventory is not the project's.
  const outsideRoles = (folder: string) =>
    searchPaths.upwardsFrom(folder).find((above) => !scan.roles.some(({ path }) => isWithin(path, above))) ?? root
  const folderOf = ({ file }: Playbook) => outsideRoles(dirname(file))

  const inventories = new Inventories(reader, searchPaths, inventoryPath)
  for (const folder of new Set([root, ...scan.configFolders.map(outsideRoles), ...playbooks.map(folderOf)])) {
    if (inventories.of(folder).length === 0) inventories.groupsOnly(folder)
  }
  for (const playbook of playbooks) findTargets(reader, playbook, inventories.of(folderOf(playbook)))

  const project = { root, inventories: [...inventories.all.values()], playbooks, roles, taskFiles }
  reportUnusedVariableFolders(reader, playbooks.map(folderOf), project.inventories)
  connectHandlers(project)
  return { ...project, environments: readEnvironments(reader, project) }
}
