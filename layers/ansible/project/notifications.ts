import { reachable } from "../inventory/Inventory.js"
import { type AnsibleProject, type Role, rolesIncludedBy, type Task, type TaskList, withIncluded } from "./model.js"

/** A handler's name or topic, alone and after each name of its role. */
const spellings = (name: string, role: Role | undefined): Array<string> => [
  name,
  ...Array.from(role?.aliases ?? [], (alias) => `${alias} : ${name}`)
]

/** Links the tasks of `lists`, which run together, to the handlers among them. Later lists are loaded later. */
const connect = (lists: ReadonlyArray<TaskList>): void => {
  const byName = new Map<string, Task>()
  const byTopic = new Map<string, Map<string | Task, Task>>()
  // A task file that a handler imports holds handlers too.
  const handlerLists = reachable(
    lists.filter((list) => list.isHandlers),
    ({ tasks }) => tasks.flatMap((task) => (task.facts.module === "include_tasks" ? [] : task.includedLists))
  )
  for (const { tasks, role } of handlerLists) {
    // Of handlers with one name Ansible runs only one: the first in the list that was loaded last.
    for (const handler of tasks.toReversed()) {
      const { name, listen } = handler.facts
      for (const spelling of name === undefined ? [] : spellings(name, role)) byName.set(spelling, handler)
      for (const topic of listen.flatMap((topic) => spellings(topic, role))) {
        byTopic.set(topic, (byTopic.get(topic) ?? new Map()).set(name ?? handler, handler))
      }
    }
  }
  for (const task of lists.flatMap((list) => list.tasks)) {
    for (const name of task.facts.notify) {
      const listeners = [...(byTopic.get(name)?.values() ?? [])]
      for (const handler of [byName.get(name) ?? [], listeners].flat()) task.notifies.add(handler)
    }
  }
}

/** `roles` with all that they bring in, each after what it depends on. */
const inLoadOrder = (roles: ReadonlyArray<Role>): Set<Role> => {
  const ordered = new Set<Role>()
  const entered = new Set<Role>()
  const stack = roles.toReversed()
  for (let role = stack.pop(); role !== undefined; role = stack.pop()) {
    if (entered.has(role)) {
      ordered.add(role)
    } else {
      entered.add(role)
      const brought = [...role.dependencies, ...rolesIncludedBy(role.lists)].filter((other) => !entered.has(other))
      stack.push(role, ...brought.reverse())
    }
  }
  return ordered
}

/** Fills in `notifies`. A handler is in reach of every task in its play, whichever role either is in. */
export const connectHandlers = ({ playbooks, roles, taskFiles }: Omit<AnsibleProject, "environments">): void => {
  const connected = new Set<TaskList>()
  const run = (applied: ReadonlyArray<Role>, own: ReadonlyArray<TaskList>) => {
    const ofRoles = [...inLoadOrder([...applied, ...rolesIncludedBy(own)])].flatMap((role) => role.lists)
    const lists = withIncluded([...ofRoles, ...own])
    connect(lists)
    for (const list of lists) connected.add(list)
  }
  for (const { plays } of playbooks) for (const play of plays.values()) run(play.roles, [play.tasks, play.handlers])
  for (const role of roles.filter(({ lists }) => lists.some((list) => !connected.has(list)))) run([role], [])
  for (const list of taskFiles.filter((file) => !connected.has(file))) run([], [list])
}
