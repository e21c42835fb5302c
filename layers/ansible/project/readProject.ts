import { basename, dirname, join } from "node:path"
import { isWithin, real, relativeTo } from "../../files/paths.js"
import type { Disk } from "../files/TrackingReader.js"
import { attempt, Malformed, problemIn } from "../files/problem.js"
import { hasJinja } from "../files/value.js"
import { Inventory } from "../inventory/Inventory.js"
import { usualInventories } from "../inventory/locate.js"
import { selectHosts } from "../inventory/patterns.js"
import { type LoadedInventory, readInventory } from "../inventory/readInventory.js"
import type { Layout } from "./SearchPaths.js"
import { Linker } from "./ProjectBuilder.js"
import type { Playbook, Project } from "./model.js"
import { connectHandlers } from "./notifications.js"
import { entriesOf, isPlaybook, isTaskList, mentionsPlays } from "./classify.js"
import type { Survey } from "./scan.js"
import { includedFile } from "./tasks.js"

/** Before `import_playbook`, a playbook could be nothing but `include`s of others. */
const includesPlaybook = (disk: Disk, file: string): boolean =>
  entriesOf(disk.parse(file)).some((entry) => {
    const included = join(dirname(file), includedFile(entry.get("include")) ?? "")
    return disk.kind(included) === "file" && isPlaybook(disk.parse(included))
  })

const link = (disk: Disk, layout: Layout, { roles, candidates }: Survey): Linker => {
  const linker = new Linker(disk, layout)
  // Files come before links to them, so that each is known by its own path.
  const files = candidates.toSorted((a, b) => Number(real(a) !== a) - Number(real(b) !== b))
  for (const role of roles) linker.role(role)
  for (const file of files) if (isPlaybook(disk.parse(file)) || includesPlaybook(disk, file)) linker.playbook(file)
  linker.drain()

  for (const file of files.filter((file) => !linker.playbooks.has(real(file)))) {
    const folders = layout.upwardsFrom(dirname(file))
    const part = folders.find((folder) => ["tasks", "handlers"].includes(basename(folder)))
    const parsed = disk.parse(file)
    const text = disk.text(file)
    if (part !== undefined || isTaskList(parsed)) {
      const playbookFolder = dirname(part ?? file)
      linker.taskFile(file, part !== undefined && basename(part) === "handlers", { playbookFolder, collections: [] })
    } else if (parsed instanceof Malformed && (typeof text !== "string" || mentionsPlays(text))) {
      disk.report(problemIn(file, parsed))
    }
  }
  linker.drain()
  return linker
}

/** The inventories that the playbooks in each folder run with. A repository may hold several projects. */
class Inventories {
  readonly all = new Map<string, LoadedInventory>()
  readonly #byFolder = new Map<string, ReadonlyArray<LoadedInventory>>()

  constructor(
    private readonly disk: Disk,
    private readonly layout: Layout,
    private readonly chosen: string | undefined
  ) {}

  /** What was chosen; else what `ansible.cfg` names; else those of the folder above; else the usual places. */
  of(folder: string): ReadonlyArray<LoadedInventory> {
    const known = this.#byFolder.get(folder)
    if (known !== undefined) return known
    const above = folder === this.layout.root ? [] : this.of(this.layout.upwardsFrom(dirname(folder))[0] ?? folder)
    const found = this.#find(folder, above)
    this.#byFolder.set(folder, found)
    return found
  }

  /** For a folder with no inventory: its `group_vars` still tell of groups. */
  groupsOnly(folder: string): void {
    if (this.disk.kind(join(folder, "group_vars")) === "folder") this.#read([], folder)
  }

  #find(folder: string, above: ReadonlyArray<LoadedInventory>): ReadonlyArray<LoadedInventory> {
    if (this.chosen !== undefined) return above.length > 0 ? above : [this.#read([this.chosen], folder)]
    const config = this.layout.configIn(folder)
    const configured = (config?.inventories ?? []).filter((path) => {
      if (this.disk.kind(path) !== undefined) return true
      this.disk.skip(config?.file ?? folder, `its inventory ${relativeTo(folder, path)} was not found`)
      return false
    })
    if (configured.length > 0) return [this.#read(configured, folder)]
    return above.length > 0 ? above : usualInventories(this.disk, folder).map((path) => this.#read([path], folder))
  }

  #read(sources: ReadonlyArray<string>, folder: string): LoadedInventory {
    const key = sources.map((source) => real(source)).join("\0") || folder
    const surroundings = { playbookFolder: folder, config: this.layout.configsAbove(folder)[0] }
    const inventory = this.all.get(key) ?? readInventory(this.disk, sources, surroundings)
    this.all.set(key, inventory)
    return inventory
  }
}

const findTargets = (disk: Disk, { file, plays }: Playbook, loaded: ReadonlyArray<LoadedInventory>): void => {
  const inventories = loaded.length === 0 ? [new Inventory()] : loaded.map(({ inventory }) => inventory)
  for (const { patterns, targets, line } of plays.values()) {
    if (patterns.some(hasJinja)) continue
    const hosts = attempt(() => inventories.flatMap((inventory) => selectHosts(inventory, patterns)))
    if (hosts instanceof Malformed) disk.report({ file, line, reason: hosts.message })
    else for (const host of hosts) targets.add(host)
  }
}

export const readProject = (disk: Disk, layout: Layout, found: Survey, inventoryPath: string | undefined): Project => {
  const { root } = layout
  const linker = link(disk, layout, found)
  const playbooks = [...linker.playbooks.values()]
  const inventories = new Inventories(disk, layout, inventoryPath)

  // A role's own test inventory is not the project's.
  const homeOf = (folder: string) =>
    layout.upwardsFrom(folder).find((above) => !found.roles.some(({ path }) => isWithin(path, above))) ?? root
  for (const folder of new Set(
    [root, ...found.configFolders, ...playbooks.map(({ file }) => dirname(file))].map(homeOf)
  )) {
    if (inventories.of(folder).length === 0) inventories.groupsOnly(folder)
  }
  for (const playbook of playbooks) findTargets(disk, playbook, inventories.of(homeOf(dirname(playbook.file))))

  const read = new Set([...inventories.all.values()].flatMap(({ variableFolders }) => variableFolders))
  for (const folder of new Set(playbooks.map(({ file }) => homeOf(dirname(file))))) {
    for (const { name, path } of read.has(real(folder)) ? [] : disk.entries(folder)) {
      if (/^(?:group|host)_vars$/.test(name)) disk.skip(path, "not beside an inventory or at the root of its project")
    }
  }

  const project = {
    root,
    inventories: [...inventories.all.values()],
    playbooks,
    roles: [...linker.roles.values()],
    taskFiles: [...linker.taskFiles.values()]
  }
  connectHandlers(project)
  return project
}
