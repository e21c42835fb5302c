import { dirname } from "node:path"
import { real } from "../../files/paths.js"
import type { TrackingReader } from "../files/TrackingReader.js"
import { textsOf, type YamlMapping } from "../files/value.js"
import { reachable } from "../inventory/Inventory.js"
import { entriesOf, playbookImport } from "./classify.js"
import type { Play, Playbook, Role, Task, TaskList } from "./model.js"
import type { ProjectBuilder } from "./ProjectBuilder.js"
import type { Referrer, SearchPaths } from "./SearchPaths.js"
import { includedFile } from "./tasks.js"

export const NO_HOSTS = "a play needs hosts"

/** How a list of tasks or a role came to run. */
interface Use extends Omit<Referrer, "file"> {
  /** The role that is running. */
  readonly user?: Role | undefined
  /** The collections in which short names of roles are looked for. */
  readonly collections: ReadonlyArray<string>
}

const addOnce = <A>(items: Array<A>, item: A): void => void (items.includes(item) || items.push(item))

/** Adds `member` to the set at `key`, and says whether it is new there. */
const addTo = <K, A>(sets: Map<K, Set<A>>, key: K, member: A): boolean => {
  const set = sets.get(key) ?? new Set()
  sets.set(key, set)
  return !set.has(member) && Boolean(set.add(member))
}

/**
 * Follows the names in playbooks to the roles and files that they mean. Where Ansible looks depends on the playbook
 * that is running, so a role or a file is looked through once for each folder of playbooks that uses it, and a name
 * is missing only if no use finds it. Work waits in a queue, so that neither a cycle nor a long chain recurses.
 */
export class NameLookup {
  readonly playbooks = new Map<string, Playbook>()
  readonly #uses = new Map<TaskList | Role, Set<string>>()
  readonly #foundFiles = new Map<Task, Set<string>>()
  readonly #foundRoles = new Map<Task | Role, Set<string>>()
  /** The roles that depend on a role or include it. */
  readonly #users = new Map<Role, Set<Role>>()
  readonly #templateUses: Array<readonly [Task, Use & Referrer]> = []
  #pending: Array<() => void> = []

  constructor(
    private readonly reader: TrackingReader,
    private readonly searchPaths: SearchPaths,
    private readonly builder: ProjectBuilder
  ) {}

  /** Then the roles that no playbook uses, as if one beside their folder did. */
  followPlaybooks(files: ReadonlyArray<string>): void {
    for (const file of files) this.#playbook(file)
    this.#runPending()
    for (const role of [...this.builder.roles.values()].filter((role) => !this.#uses.has(role))) {
      if (role.folder !== undefined) this.#useRole(role, this.searchPaths.usualPlaybookFolder(role))
    }
    this.#runPending()
  }

  /** For a list of tasks that nothing includes. */
  followTaskFile(list: TaskList, playbookFolder: string): void {
    if (!this.#uses.has(list)) this.#useList(list, { playbookFolder, collections: [] })
  }

  /** Once every use is known: finds templates, and records what was not found. */
  finish(): void {
    this.#runPending()
    for (const [task, use] of this.#templateUses) this.#findTemplates(task, use)
    for (const used of this.#uses.keys()) {
      if ("tasks" in used) for (const task of used.tasks) this.#recordMissing(task)
      else used.dependencies.push(...this.#stubs(used, this.builder.metas.get(used)?.dependencies ?? []))
    }
  }

  #runPending(): void {
    for (const work of this.#pending) work()
    this.#pending = []
  }

  #playbook(file: string): Playbook {
    const known = this.playbooks.get(real(file))
    if (known !== undefined) return known
    const playbook: Playbook = { file, plays: new Map(), imports: [], unresolved: [] }
    this.playbooks.set(real(file), playbook)
    this.#pending.push(() => {
      for (const [position, entry] of entriesOf(this.reader.yaml(file)).entries()) {
        const imported = includedFile(playbookImport(entry) ?? entry.get("include"))
        const path = imported && this.searchPaths.playbook(imported, { file, playbookFolder: dirname(file) })
        if (path) playbook.imports.push(this.#playbook(path))
        else if (imported !== undefined) playbook.unresolved.push(imported)
        else if (entry.has("hosts")) playbook.plays.set(position, this.#play(file, entry))
        else this.reader.report({ file, line: entry.line, reason: NO_HOSTS })
      }
    })
    return playbook
  }

  #play(file: string, entry: YamlMapping): Play {
    const use = { file, playbookFolder: dirname(file), collections: textsOf(entry.get("collections")) }
    const play = this.builder.play(file, entry, (name) => this.#roleNamed(name, use) ?? this.builder.stub(name))
    if (!play.patterns.some((pattern) => pattern !== ""))
      this.reader.report({ file, line: play.line, reason: NO_HOSTS })
    this.#useList(play.tasks, use)
    this.#useList(play.handlers, use)
    return play
  }

  #roleNamed(name: string, use: Use & Referrer): Role | undefined {
    const found = this.searchPaths.role(name, use, use.collections)
    if (found === undefined) return undefined
    const role = this.builder.role(found, found.name)
    role.aliases.add(name)
    if (use.user !== undefined) addTo(this.#users, role, use.user)
    this.#useRole(role, use.playbookFolder)
    return role
  }

  #findRoles(referrer: Task | Role, names: ReadonlyArray<string>, use: Use & Referrer, into: Array<Role>): void {
    for (const name of names) {
      const role = this.#roleNamed(name, use)
      if (role === undefined) continue
      addOnce(into, role)
      addTo(this.#foundRoles, referrer, name)
    }
  }

  #useRole(role: Role, playbookFolder: string): void {
    const meta = this.builder.metas.get(role)
    if (role.folder === undefined || meta === undefined || !addTo(this.#uses, role, playbookFolder)) return
    const { file, dependencies, collections } = meta
    const use = { playbookFolder, role: { path: role.folder, base: role.base }, user: role, collections }
    this.#pending.push(() => this.#findRoles(role, dependencies, { ...use, file }, role.dependencies))
    for (const list of role.lists) this.#useList(list, use)
  }

  #useList(list: TaskList, use: Use): void {
    if (!addTo(this.#uses, list, [use.playbookFolder, use.role?.path, ...use.collections].join("\0"))) return
    const referrer = { ...use, file: list.file }
    this.#pending.push(() => {
      for (const task of list.tasks) {
        this.#findTaskFiles(task, list.isHandlers, referrer)
        this.#findRoles(task, task.facts.includedRoles, referrer, task.includedRoles)
        if (task.facts.templates.length > 0) this.#templateUses.push([task, referrer])
      }
    })
  }

  #findTaskFiles(task: Task, isHandler: boolean, use: Use & Referrer): void {
    const isDynamic = task.facts.module === "include_tasks"
    for (const name of task.facts.includedFiles) {
      const file = this.searchPaths.taskFile(name, isHandler ? "handlers" : "tasks", use, isDynamic)
      if (file === undefined) continue
      const list = this.builder.taskFile(file, isHandler && !isDynamic, use.user)
      addOnce(task.includedLists, list)
      addTo(this.#foundFiles, task, name)
      this.#useList(list, use)
    }
  }

  #findTemplates(task: Task, use: Use & Referrer): void {
    const roles = reachable(use.user === undefined ? [] : [use.user], (role) => this.#users.get(role) ?? [])
    const folders = [...roles].flatMap(({ folder }) => folder ?? [])
    for (const name of task.facts.templates) {
      const files = this.searchPaths.templates(name, use, folders.slice(1))
      for (const file of files) addOnce(task.templates, file)
      if (files.length > 0) addTo(this.#foundFiles, task, name)
    }
  }

  #recordMissing(task: Task): void {
    const { includedFiles, includedRoles, templates } = task.facts
    task.unresolved.push(...[...includedFiles, ...templates].filter((name) => !this.#foundFiles.get(task)?.has(name)))
    task.includedRoles.push(...this.#stubs(task, includedRoles))
  }

  #stubs(referrer: Task | Role, names: ReadonlyArray<string>): Array<Role> {
    return names.filter((name) => !this.#foundRoles.get(referrer)?.has(name)).map((name) => this.builder.stub(name))
  }
}
