import { basename, dirname, join } from "node:path"
import { isWithin, real, relativeTo } from "../../files/paths.js"
import type { TrackingReader } from "../files/TrackingReader.js"
import { type Malformed, problemIn } from "../files/problem.js"
import { isMapping, listOf, type YamlMapping, optionalText, textsOf, type YamlValue } from "../files/value.js"
import { filesByName, isDataEntry, variablesIn } from "../files/variableFiles.js"
import type { SearchPaths, Referrer } from "./SearchPaths.js"
import type { Play, Playbook, Role, Task, TaskList } from "./model.js"
import { entriesOf, playbookImport, TASK_SECTIONS } from "./classify.js"
import { isTaskEntry, type RoleFolder } from "./scan.js"
import { includedFile, tagsOf, type TaskFacts, tasksOf } from "./tasks.js"

interface Context extends Referrer {
  readonly owner?: Role | undefined
  /** The collections in which short names of roles are looked for. */
  readonly collections: ReadonlyArray<string>
}

/**
 * Reads playbooks, roles and task files, each once, and looks up the names in them. Lookups wait in a queue until
 * `resolvePending`, so that neither a cycle nor a long chain of includes recurses.
 */
export class ProjectBuilder {
  readonly playbooks = new Map<string, Playbook>()
  readonly roles = new Map<string, Role>()
  readonly taskFiles = new Map<string, TaskList>()
  #pending: Array<() => void> = []

  constructor(
    private readonly reader: TrackingReader,
    private readonly searchPaths: SearchPaths
  ) {}

  resolvePending(): void {
    for (const lookup of this.#pending) lookup()
    this.#pending = []
  }

  playbook(file: string): Playbook {
    const known = this.playbooks.get(real(file))
    if (known !== undefined) return known
    const playbook: Playbook = { file, plays: new Map(), imports: [], unresolved: [] }
    this.playbooks.set(real(file), playbook)
    const referrer = { file, playbookFolder: dirname(file) }
    this.#pending.push(() => {
      for (const [position, entry] of entriesOf(this.reader.yaml(file)).entries()) {
        const imported = includedFile(playbookImport(entry) ?? entry.get("include"))
        const path = imported && this.searchPaths.playbook(imported, referrer)
        if (path) playbook.imports.push(this.playbook(path))
        else if (imported !== undefined) playbook.unresolved.push(imported)
        else if (entry.has("hosts")) playbook.plays.set(position, this.#play(entry, referrer))
        else this.reader.report({ file, line: entry.line, reason: "a play needs hosts" })
      }
    })
    return playbook
  }

  role({ path, base }: RoleFolder, name = relativeTo(base, path)): Role {
    const known = this.roles.get(real(path))
    if (known !== undefined) return known
    const templates = this.reader.filesBelow(join(path, "templates"), () => true)
    const role = { ...emptyRole(name, base), folder: path, templates }
    this.roles.set(real(path), role)
    this.#readVariables(role, path)

    const [metaFile] = filesByName(this.reader, join(path, "meta"))("main")
    const meta = metaFile === undefined ? null : this.reader.yaml(metaFile)
    const fromMeta = (key: string) => (isMapping(meta) ? meta.get(key) : undefined)
    const context: Context = {
      file: metaFile ?? path,
      playbookFolder:
        basename(base) === "roles" && isWithin(this.searchPaths.root, base) ? dirname(base) : this.searchPaths.root,
      role: { path, base },
      owner: role,
      collections: textsOf(fromMeta("collections"))
    }
    this.#pending.push(() => role.dependencies.push(...this.#rolesListed(fromMeta("dependencies"), context)))

    const filesIn = (part: string) => this.reader.filesBelow(join(path, part), isTaskEntry)
    const handlerFiles = filesIn("handlers")
    // What a handler includes at run time is tasks; only what it imports is more handlers.
    const runByHandlers = handlerFiles.flatMap((file) =>
      this.#factsIn(file)
        .filter(({ module }) => module === "include_tasks")
        .flatMap(({ includedFiles }) =>
          includedFiles.map((name) => this.searchPaths.file(name, "handlers", { ...context, file }))
        )
    )
    for (const file of filesIn("tasks")) role.lists.push(this.taskFile(file, false, context))
    for (const file of handlerFiles) role.lists.push(this.taskFile(file, !runByHandlers.includes(file), context))
    return role
  }

  taskFile(file: string, isHandlers: boolean, context: Omit<Context, "file">): TaskList {
    const known = this.taskFiles.get(real(file))
    if (known !== undefined) return known
    const list = this.#list(this.#factsIn(file), isHandlers, { ...context, file })
    this.taskFiles.set(real(file), list)
    return list
  }

  #factsIn(file: string): Array<TaskFacts> {
    const content = this.reader.yaml(file)
    return typeof content === "symbol" ? [] : tasksOf(content, 1, this.#warnAbout(file))
  }

  #warnAbout(file: string) {
    return (warning: Malformed) => this.reader.report(problemIn(file, warning))
  }

  #readVariables(role: Role, folder: string): void {
    for (const part of ["defaults", "vars"].map((name) => join(folder, name))) {
      const mainFiles = filesByName(this.reader, part)("main")
      for (const file of this.reader.filesBelow(part, isDataEntry)) {
        for (const variable of variablesIn(this.reader, file, role)) {
          if (mainFiles.includes(file)) role.variables.set(variable.name, variable)
          else role.optionalVariables.push(variable)
        }
      }
    }
  }

  #play(entry: YamlMapping, referrer: Referrer): Play {
    const context = { ...referrer, collections: textsOf(entry.get("collections")) }
    const factsOf = (section: string) =>
      tasksOf(entry.get(section), entry.lines.get(section), this.#warnAbout(referrer.file))
    return {
      name: optionalText(entry.get("name")),
      line: entry.line,
      patterns: textsOf(entry.get("hosts")),
      tags: tagsOf(entry),
      roles: this.#rolesListed(entry.get("roles"), context),
      tasks: this.#list(TASK_SECTIONS.flatMap(factsOf), false, context),
      handlers: this.#list(factsOf("handlers"), true, context),
      targets: new Set()
    }
  }

  #list(facts: ReadonlyArray<TaskFacts>, isHandlers: boolean, context: Context): TaskList {
    const { file, owner } = context
    const tasks = facts.map((facts): Task => {
      const task = {
        facts,
        includedLists: [],
        includedRoles: [],
        templates: [],
        notifies: new Set<Task>(),
        unresolved: []
      }
      this.#pending.push(() => this.#lookUp(task, isHandlers, context))
      return task
    })
    return {
      file,
      isHandlers,
      tasks,
      role: owner?.folder !== undefined && isWithin(owner.folder, file) ? owner : undefined
    }
  }

  #lookUp(task: Task, isHandler: boolean, context: Context): void {
    const { module, includedFiles, includedRoles, templates } = task.facts
    const found = (names: ReadonlyArray<string>, part: "tasks" | "handlers" | "templates") =>
      names.flatMap((name) => {
        const file = this.searchPaths.file(name, part, context)
        if (file === undefined) task.unresolved.push(name)
        return file ?? []
      })
    for (const file of found(includedFiles, isHandler ? "handlers" : "tasks")) {
      task.includedLists.push(this.taskFile(file, isHandler && module !== "include_tasks", context))
    }
    task.includedRoles.push(...includedRoles.map((name) => this.#roleNamed(name, context)))
    task.templates.push(...found(templates, "templates"))
  }

  /** A play's `roles` or a role's `dependencies`. */
  #rolesListed(list: YamlValue | undefined, context: Context): Array<Role> {
    return listOf(list).flatMap((entry) => {
      const name = optionalText(isMapping(entry) ? (entry.get("role") ?? entry.get("name") ?? entry.get("src")) : entry)
      if (name) return this.#roleNamed(name, context)
      this.reader.report({
        file: context.file,
        line: isMapping(entry) ? entry.line : undefined,
        reason: "a role needs a name"
      })
      return []
    })
  }

  #roleNamed(name: string, context: Context): Role {
    const found = this.searchPaths.role(name, context, context.collections)
    if (found !== undefined) return this.role(found, found.name)
    const key = `stub ${name}`
    const stub = this.roles.get(key) ?? emptyRole(name, this.searchPaths.root)
    this.roles.set(key, stub)
    return stub
  }
}

const emptyRole = (name: string, base: string): Role => ({
  name,
  base,
  folder: undefined,
  lists: [],
  dependencies: [],
  templates: [],
  variables: new Map(),
  optionalVariables: [],
  vaultedFiles: []
})
