// A project as it is once read: playbooks, plays, roles and tasks that refer to each other.
import type { YamlMapping } from "../files/value.js"
import type { VariableOwner, Variable } from "../files/variableFiles.js"
import { reachable } from "../inventory/Inventory.js"
import type { LoadedInventory } from "../inventory/readInventory.js"
import type { TaskFacts } from "./tasks.js"

/** A task or a handler, with the names in it looked up. */
export interface Task {
  readonly facts: TaskFacts
  readonly includedLists: Array<TaskList>
  readonly includedRoles: Array<Role>
  /** Paths of files. */
  readonly templates: Array<string>
  readonly notifies: Set<Task>
  /** The files that it names, and that were not found or hold Jinja. */
  readonly unresolved: Array<string>
}

/** A file of tasks, or the tasks or the handlers of a play. */
export interface TaskList {
  readonly file: string
  readonly isHandlers: boolean
  readonly tasks: ReadonlyArray<Task>
  /** The role whose folder it is in. */
  readonly role: Role | undefined
}

export interface Role extends VariableOwner {
  /** `undefined` for a stub. */
  readonly folder: string | undefined
  /** The folder that its name is relative to. */
  readonly base: string
  /** What may stand before ` : ` to notify one of its handlers. */
  readonly aliases: Set<string>
  readonly lists: Array<TaskList>
  readonly dependencies: Array<Role>
  readonly templates: ReadonlyArray<string>
  /** From the files of `vars` and `defaults` that only an `include_vars` or a `vars_from` loads. */
  readonly optionalVariables: Array<Variable>
}

export interface Play {
  /** As written. */
  readonly entry: YamlMapping
  readonly name: string | undefined
  readonly line: number | undefined
  readonly patterns: ReadonlyArray<string>
  readonly tags: ReadonlyArray<string>
  readonly roles: ReadonlyArray<Role>
  readonly tasks: TaskList
  readonly handlers: TaskList
  /** The hosts that it selects, in every inventory that its playbook runs with. */
  readonly targets: Set<string>
}

export interface Playbook {
  readonly file: string
  /** By position in the file, where an import takes a position too. */
  readonly plays: Map<number, Play>
  readonly imports: Array<Playbook>
  readonly unresolved: Array<string>
}

/** The environment variables that something sets. */
export interface Environment {
  readonly names: ReadonlyArray<string>
  /** It sets others too, whose names are computed or in a variable that was not found. */
  readonly isPartial: boolean
}

export interface AnsibleProject {
  /** What paths are shown relative to. */
  readonly root: string
  readonly inventories: ReadonlyArray<LoadedInventory>
  readonly playbooks: ReadonlyArray<Playbook>
  readonly roles: ReadonlyArray<Role>
  readonly taskFiles: ReadonlyArray<TaskList>
  /** A template is known by its path. */
  readonly environments: ReadonlyMap<Play | Task | string, Environment>
}

/** `lists` and the files that they include, at any depth. */
export const withIncluded = (lists: ReadonlyArray<TaskList>): Array<TaskList> => [
  ...reachable(lists, ({ tasks }) => tasks.flatMap((task) => task.includedLists))
]

export const rolesIncludedBy = (lists: ReadonlyArray<TaskList>): Array<Role> =>
  withIncluded(lists).flatMap(({ tasks }) => tasks.flatMap((task) => task.includedRoles))
