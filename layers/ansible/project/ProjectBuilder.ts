import { basename, join } from "node:path"
import { isWithin, real, relativeTo } from "../../files/paths.js"
import { type Malformed, problemIn } from "../files/problem.js"
import type { TrackingReader } from "../files/TrackingReader.js"
import { isMapping, listOf, optionalText, textsOf, type YamlMapping, type YamlValue } from "../files/value.js"
import { filesByName, isDataEntry, variablesIn } from "../files/variableFiles.js"
import { TASK_SECTIONS } from "./classify.js"
import type { Play, Role, TaskList } from "./model.js"
import { isTaskEntry, type RoleFolder } from "./scan.js"
import type { SearchPaths } from "./SearchPaths.js"
import { tagsOf, type TaskFacts, tasksOf } from "./tasks.js"

/** What a role's `meta/main.yml` says. */
export interface RoleMeta {
  readonly file: string
  readonly dependencies: ReadonlyArray<string>
  readonly collections: ReadonlyArray<string>
}

/** Reads plays, roles and task files, each once. `NameLookup` fills in what they refer to. */
export class ProjectBuilder {
  readonly roles = new Map<string, Role>()
  readonly metas = new Map<Role, RoleMeta>()
  readonly taskFiles = new Map<string, TaskList>()

  constructor(
    private readonly reader: TrackingReader,
    private readonly searchPaths: SearchPaths
  ) {}

  role({ path, base }: RoleFolder, name = relativeTo(base, path)): Role {
    const known = this.roles.get(real(path))
    if (known !== undefined) return known
    const templates = this.reader.filesBelow(join(path, "templates"), () => true)
    const role = { ...emptyRole(name, base), folder: path, templates }
    this.roles.set(real(path), role)
    const collection = this.searchPaths.collectionOf(path)
    if (collection !== undefined) role.aliases.add(basename(path)).add(`${collection}.${basename(path)}`)
    this.#readVariables(role, path)
    this.metas.set(role, this.#readMeta(path))
    this.#readTasks(role, { path, base })
    return role
  }

  stub(name: string): Role {
    const key = `stub ${name}`
    const stub = this.roles.get(key) ?? emptyRole(name, this.searchPaths.root)
    this.roles.set(key, stub)
    return stub
  }

  /** `user` is the role that first refers to the file. It owns the file if that is in its folder. */
  taskFile(file: string, isHandlers: boolean, user?: Role): TaskList {
    const known = this.taskFiles.get(real(file))
    if (known !== undefined) return known
    const owner = user?.folder !== undefined && isWithin(user.folder, file) ? user : undefined
    const list = taskList(file, this.#factsIn(file), isHandlers, owner)
    this.taskFiles.set(real(file), list)
    return list
  }

  play(file: string, entry: YamlMapping, roleNamed: (name: string) => Role): Play {
    const factsOf = (section: string) => tasksOf(entry.get(section), entry.lines.get(section), this.#warnAbout(file))
    return {
      entry,
      name: optionalText(entry.get("name")),
      line: entry.line,
      patterns: textsOf(entry.get("hosts")),
      tags: tagsOf(entry),
      roles: this.#roleNames(file, entry.get("roles")).map(roleNamed),
      tasks: taskList(file, TASK_SECTIONS.flatMap(factsOf), false),
      handlers: taskList(file, factsOf("handlers"), true),
      targets: new Set()
    }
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

  #readMeta(folder: string): RoleMeta {
    const [file] = filesByName(this.reader, join(folder, "meta"))("main")
    const meta = file === undefined ? null : this.reader.yaml(file)
    if (file === undefined || !isMapping(meta)) return { file: folder, dependencies: [], collections: [] }
    return {
      file,
      dependencies: this.#roleNames(file, meta.get("dependencies")),
      collections: textsOf(meta.get("collections"))
    }
  }

  #readTasks(role: Role, folder: RoleFolder): void {
    const filesIn = (part: string) => this.reader.filesBelow(join(folder.path, part), isTaskEntry)
    const handlerFiles = filesIn("handlers")
    const playbookFolder = this.searchPaths.usualPlaybookFolder(folder)
    // What a handler includes at run time is tasks; only what it imports is more handlers.
    const runByHandlers = handlerFiles.flatMap((file) =>
      this.#factsIn(file)
        .filter(({ module }) => module === "include_tasks")
        .flatMap(({ includedFiles }) => includedFiles)
        .map((name) => this.searchPaths.taskFile(name, "handlers", { file, playbookFolder, role: folder }, true))
    )
    for (const file of filesIn("tasks")) role.lists.push(this.taskFile(file, false, role))
    for (const file of handlerFiles) role.lists.push(this.taskFile(file, !runByHandlers.includes(file), role))
  }

  /** Of a play's `roles` or a role's `dependencies`. */
  #roleNames(file: string, list: YamlValue | undefined): Array<string> {
    return listOf(list).flatMap((entry) => {
      const name = optionalText(isMapping(entry) ? (entry.get("role") ?? entry.get("name") ?? entry.get("src")) : entry)
      if (name) return name
      this.reader.report({ file, line: isMapping(entry) ? entry.line : undefined, reason: "a role needs a name" })
      return []
    })
  }
}

const taskList = (file: string, facts: ReadonlyArray<TaskFacts>, isHandlers: boolean, role?: Role): TaskList => ({
  file,
  isHandlers,
  role,
  tasks: facts.map((facts) => ({
    facts,
    includedLists: [],
    includedRoles: [],
    templates: [],
    notifies: new Set(),
    unresolved: []
  }))
})

const emptyRole = (name: string, base: string): Role => ({
  name,
  base,
  folder: undefined,
  aliases: new Set([name]),
  lists: [],
  dependencies: [],
  templates: [],
  variables: new Map(),
  optionalVariables: [],
  vaultedFiles: []
})
