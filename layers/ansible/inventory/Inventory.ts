import { counted } from "../../../schemas/wording.js"
import { leadingName, Malformed, quotedName } from "../files/problem.js"
import { Numeral, toText } from "../files/value.js"
import type { VariableOwner } from "../files/variableFiles.js"
import { expandHosts, MAX_HOSTS } from "./addresses.js"
import type { Assignment, Statement } from "./statements.js"

const MAX_ASSIGNMENTS = 2_000_000
const MAX_GROUP_DEPTH = 200
const PRIORITY = "ansible_group_priority"

interface Member extends VariableOwner {
  /** Where it is first named. */
  readonly file: string | undefined
  readonly line: number | undefined
  /** The groups that it is directly in. */
  readonly parents: Set<Group>
}

export type Host = Member

export interface Group extends Member {
  readonly hosts: Set<Host>
  readonly children: Set<Group>
  priority: number
  /** Its longest way down from `all`. */
  depth: number
}

const member = (name: string, file?: string, line?: number): Member => ({
  name,
  file,
  line,
  parents: new Set(),
  variables: new Map(),
  vaultedFiles: []
})

/** `start` and all that `next` leads to, breadth first. */
export const reachable = <A>(start: Iterable<A>, next: (item: A) => Iterable<A>): Set<A> => {
  const found = new Set(start)
  for (const item of found) for (const further of next(item)) found.add(further)
  return found
}

/** Hosts and groups, in the order in which Ansible meets them. */
export class Inventory {
  readonly hosts = new Map<string, Host>()
  readonly groups = new Map<string, Group>()
  readonly all = this.group("all")
  readonly #ungrouped = this.group("ungrouped")
  /** Hosts that were taken out of `ungrouped`. They lose its variables even if a group of theirs is still in it. */
  readonly #leftUngrouped = new Set<Host>()
  #assignments = 0

  constructor() {
    this.#addChild(this.all, this.#ungrouped)
  }

  group(name: string, file?: string, line?: number): Group {
    const known = this.groups.get(name)
    if (known !== undefined) return known
    const group: Group = { ...member(name, file, line), hosts: new Set(), children: new Set(), priority: 1, depth: 0 }
    this.groups.set(name, group)
    return group
  }

  /** Takes in all that a file says or, if that throws `Malformed`, none of it. */
  add(file: string, statements: ReadonlyArray<Statement>): void {
    this.#checkGroups(statements)
    const expansions = this.#expand(statements)
    const waiting = new Map<string, Array<Group>>()
    for (const statement of statements) {
      const group = this.group(statement.group, file, statement.line)
      if (statement.kind === "group") {
        for (const parent of waiting.get(group.name) ?? []) this.#addChild(parent, group)
        waiting.delete(group.name)
      } else if (statement.kind === "child") {
        const child = this.groups.get(statement.child)
        if (child !== undefined) this.#addChild(group, child)
        else if (!waiting.get(statement.child)?.push(group)) waiting.set(statement.child, [group])
      } else if (statement.kind === "variables") {
        this.#assign(group.name, statement.assignments, file)
      } else {
        const { names = [], port } = expansions.get(statement) ?? {}
        for (const name of names) {
          const host = this.#host(name, port, file, statement.line)
          group.hosts.add(host)
          host.parents.add(group)
          this.#assign(name, statement.assignments, file)
        }
      }
    }
  }

  /** Completes the implicit groups, once every file is in. */
  reconcile(): void {
    for (const group of this.groups.values())
      if (group !== this.all && group.parents.size === 0) this.#addChild(this.all, group)
    for (const host of this.hosts.values()) {
      host.parents.delete(this.all)
      const namesake = this.groups.get(host.name)
      if (host.parents.size === 0 && namesake !== undefined && namesake !== this.all && namesake !== this.#ungrouped) {
        // Ansible adds the host to `ungrouped` by name, and finds the group of that name first.
        this.#putInUngrouped(namesake)
      } else if (host.parents.size === 0) {
        host.parents.add(this.#ungrouped)
        this.#ungrouped.hosts.add(host)
      } else if (host.parents.size > 1) {
        host.parents.delete(this.#ungrouped)
        if (this.#ungrouped.hosts.delete(host)) this.#leftUngrouped.add(host)
      }
    }
    for (let depth = 0, level = new Set([this.all]); level.size > 0; depth++) {
      for (const group of level) group.depth = depth
      level = new Set([...level].flatMap((group) => [...group.children]))
    }
  }

  /** The groups whose variables a host inherits. */
  ancestorsOf(host: Host): Set<Group> {
    const ancestors = reachable([this.all, ...host.parents], (group) => group.parents)
    if (this.#leftUngrouped.has(host)) ancestors.delete(this.#ungrouped)
    return ancestors
  }

  #putInUngrouped(group: Group): void {
    if (!reachable([group], ({ parents }) => parents).has(this.#ungrouped)) {
      for (const { hosts } of reachable([group], ({ children }) => children)) {
        for (const host of hosts) this.#leftUngrouped.delete(host)
      }
    }
    this.#addChild(this.#ungrouped, group)
  }

  #host(name: string, port: string | undefined, file: string, line: number | undefined): Host {
    const known = this.hosts.get(name)
    if (known !== undefined) return known
    const host = member(name, file, line)
    // Only a host's first mention sets its port.
    if (port !== undefined && port !== "0") {
      host.variables.set("ansible_port", { name: "ansible_port", value: new Numeral(port), file, line })
    }
    this.hosts.set(name, host)
    return host
  }

  #addChild(parent: Group, child: Group): void {
    parent.children.add(child)
    child.parents.add(parent)
  }

  /** As in Ansible, a group takes the variables of a host that shares its name. */
  #assign(owner: string, assignments: ReadonlyArray<Assignment>, file: string): void {
    const group = this.groups.get(owner)
    for (const { name, value, line } of assignments) {
      if (group !== undefined && name === PRIORITY) group.priority = Math.trunc(Number(toText(value)))
      else (group ?? this.hosts.get(owner))?.variables.set(name, { name, value, file, line })
    }
  }

  #expand(statements: ReadonlyArray<Statement>): Map<Statement, ReturnType<typeof expandHosts>> {
    const expansions = new Map<Statement, ReturnType<typeof expandHosts>>()
    const added = new Set<string>()
    let assignments = this.#assignments
    for (const statement of statements) {
      if (statement.kind !== "hosts") continue
      const expansion = expandHosts(statement.entry, statement.line)
      expansions.set(statement, expansion)
      for (const name of expansion.names) if (!this.hosts.has(name)) added.add(name)
      assignments += expansion.names.length * (1 + statement.assignments.length)
      if (this.hosts.size + added.size > MAX_HOSTS) {
        throw new Malformed(`the inventory is over the limit of ${counted(MAX_HOSTS, "host")}`, statement.line)
      }
      if (assignments > MAX_ASSIGNMENTS) {
        const limit = counted(MAX_ASSIGNMENTS, "membership or host variable", "memberships and host variables")
        throw new Malformed(`the inventory is over the limit of ${limit}`, statement.line)
      }
    }
    this.#assignments = assignments
    return expansions
  }

  #checkGroups(statements: ReadonlyArray<Statement>): void {
    const declared = new Set(statements.flatMap(({ kind, group }) => (kind === "group" ? group : [])))
    const links = new Map<string, Map<string, number | undefined>>()
    for (const statement of statements) {
      const name = statement.kind === "child" ? statement.child : statement.group
      if (!declared.has(name) && !this.groups.has(name)) {
        throw new Malformed(
          `the group ${quotedName(name)} is not defined: add a [${leadingName(name)}] section`,
          statement.line
        )
      }
      if (statement.kind === "child") {
        links.set(statement.group, (links.get(statement.group) ?? new Map()).set(name, statement.line))
      } else if (statement.kind === "variables") {
        const wrong = statement.assignments.find(({ name, value }) => name === PRIORITY && isNaN(Number(toText(value))))
        if (wrong !== undefined) throw new Malformed(`${PRIORITY} must be a number`, wrong.line)
      }
    }
    this.#checkNesting(links)
  }

  /** Refuses new links from parent to child that close a cycle or nest too deep. */
  #checkNesting(links: ReadonlyMap<string, ReadonlyMap<string, number | undefined>>): void {
    const heights = new Map<string, number>()
    const heightOf = (name: string, path: ReadonlyArray<string>, line: number | undefined): number => {
      if (path.includes(name) || (name === "all" && path.length > 0)) {
        const cycle = path.includes(name) ? path.slice(path.indexOf(name)) : ["all", ...path]
        throw new Malformed(`groups form a cycle: ${[...cycle, name].join(" → ")}`, line)
      }
      let height = heights.get(name)
      if (path.length + (height ?? 0) > MAX_GROUP_DEPTH) {
        throw new Malformed(`groups nest past the limit of ${MAX_GROUP_DEPTH} levels`, line)
      }
      if (height !== undefined) return height
      height = 0
      const earlier = Array.from(this.groups.get(name)?.children ?? [], (child) => [child.name, line] as const)
      for (const [child, at] of [...earlier, ...(links.get(name) ?? [])]) {
        height = Math.max(height, 1 + heightOf(child, [...path, name], at))
      }
      heights.set(name, height)
      return height
    }
    for (const parent of links.keys()) heightOf(parent, [], undefined)
  }
}
