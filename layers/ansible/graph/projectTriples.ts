import { basename, join } from "node:path"
import { type Iri, pathSegments, segment } from "../../../schemas/terms.js"
import { writeVariable } from "../../code/graph/environmentTriples.js"
import { real, relativeTo } from "../../files/paths.js"
import { hasJinja } from "../files/value.js"
import {
  type Play,
  type Playbook,
  type AnsibleProject,
  type Role,
  rolesIncludedBy,
  type Task,
  type TaskList,
  withIncluded
} from "../project/model.js"
import { type AnsibleGraph, hostIri } from "./AnsibleGraph.js"
import type { ClaimIri, IriAllocator } from "./IriAllocator.js"

/** A node, or by its real path a template. */
type Named = Playbook | Play | Role | Task | string

const steps = (graph: AnsibleGraph, file: string): string => pathSegments(graph.relative(file))

const templateName = (role: Role, file: string): string => relativeTo(join(role.folder ?? "", "templates"), file)

const listsOf = ({ playbooks, taskFiles }: AnsibleProject): Array<TaskList> => [
  ...playbooks.flatMap(({ plays }) => [...plays.values()].flatMap((play) => [play.tasks, play.handlers])),
  ...taskFiles
]

/** Every node is named before any is written, because links point both ways. */
const nameNodes = (graph: AnsibleGraph, allocator: IriAllocator, project: AnsibleProject): Map<Named, Iri> => {
  const iris = new Map<Named, Iri>()
  const ofProject = allocator.for(project.root)
  const nameTasks = ({ tasks, isHandlers }: TaskList, claim: ClaimIri, place: string, owner: string) => {
    for (const [position, task] of tasks.entries()) {
      const label = task.facts.name ?? task.facts.listen[0] ?? String(position)
      iris.set(
        task,
        claim(isHandlers ? `handler/${owner}/${segment(label.replace(/\s/g, "_"))}` : `task/${place}/${position}`)
      )
    }
  }

  for (const playbook of project.playbooks) {
    iris.set(playbook, ofProject(`playbook/${steps(graph, playbook.file)}`))
    for (const [position, play] of playbook.plays) {
      const place = `${steps(graph, playbook.file)}/${position}`
      iris.set(play, ofProject(`play/${place}`))
      for (const list of [play.tasks, play.handlers]) nameTasks(list, ofProject, place, place)
    }
  }
  // Of roles with one name, the one nearest the root gets the plain IRI, and a stub comes last.
  const distance = ({ folder }: Role) => (folder === undefined ? 1e6 : graph.relative(folder).split("/").length)
  for (const role of project.roles.toSorted((a, b) => distance(a) - distance(b))) {
    const claim = allocator.for(role.base)
    const name = pathSegments(role.name)
    iris.set(role, claim(`role/${name}`))
    for (const file of role.templates)
      iris.set(file, claim(`template/${name}/${pathSegments(templateName(role, file))}`))
    for (const list of role.lists) if (list.role === role) nameTasks(list, claim, steps(graph, list.file), name)
  }
  for (const list of project.taskFiles) {
    const [first] = list.tasks
    if (first !== undefined && !iris.has(first))
      nameTasks(list, ofProject, steps(graph, list.file), steps(graph, list.file))
  }
  return iris
}

const writeEnvironments = (graph: AnsibleGraph, { environments }: AnsibleProject, iriOf: (setter: Named) => Iri) => {
  if (environments.size === 0) return
  const triples = graph.open("environments")
  const variables = new Map<string, Iri>()
  for (const [setter, { isPartial, names }] of environments) {
    const node = iriOf(setter)
    triples.flag(node, "ans:setsUnknownEnvironment", isPartial)
    for (const name of names) {
      if (!variables.has(name)) variables.set(name, writeVariable(triples, name))
      triples.link(node, "ans:setsEnvironment", variables.get(name))
    }
  }
}

export const writeProject = (graph: AnsibleGraph, allocator: IriAllocator, project: AnsibleProject): void => {
  const iris = nameNodes(graph, allocator, project)
  const iriOf = (named: Named): Iri => {
    const found = iris.get(named)
    if (found === undefined) throw new Error("A node was linked to before it was named")
    return found
  }

  const templateByTarget = new Map(
    project.roles.flatMap(({ templates }) => templates.map((file) => [real(file), iriOf(file)]))
  )
  /** A template outside every role gets its node when a task first renders it. */
  const templateAt = (file: string): Iri => {
    const known = iris.get(file) ?? templateByTarget.get(real(file))
    if (known !== undefined) return known
    const node = allocator.for(project.root)(`template/${steps(graph, file)}`)
    templateByTarget.set(real(file), node)
    graph.node(node, "ans:Template", { name: basename(file), file })
    return node
  }

  const writeTasks = ({ file, isHandlers, tasks }: TaskList) => {
    const triples = graph.open(`file ${file}`)
    for (const task of tasks) {
      const { name, line, module, tags, when, listen, notify } = task.facts
      const node = iriOf(task)
      const handled = new Set([...task.notifies].flatMap(({ facts }) => [facts.name, ...facts.listen]))
      const unhandled = notify.filter((topic) => !handled.has(topic) && !handled.has(topic.replace(/^.*? : /, "")))
      graph
        .node(node, isHandlers ? "ans:Handler" : "ans:Task", { name, file, line })
        .text(node, "ans:module", module)
        .texts(node, "ans:tag", tags)
        .texts(node, "ans:when", when)
        .texts(node, "ans:listen", listen)
        .texts(node, "ans:unresolved", [...task.unresolved, ...unhandled])
      for (const handler of task.notifies) triples.link(node, "ans:notifies", iriOf(handler))
      for (const included of new Set([...task.includedRoles, ...task.includedLists.flatMap((list) => list.tasks)])) {
        triples.link(node, "ans:includes", iriOf(included))
      }
      for (const template of new Set(task.templates.map(templateAt)))
        triples.link(node, "ans:rendersTemplate", template)
    }
  }

  /** A play or a role has its own tasks, and those of the files outside every role that they include. */
  const ownedTasks = (own: ReadonlyArray<TaskList>) =>
    withIncluded(own)
      .filter((list) => list.role === undefined || own.includes(list))
      .flatMap(({ tasks, isHandlers }) =>
        tasks.map((task) => [isHandlers ? "ans:hasHandler" : "ans:hasTask", iriOf(task)] as const)
      )

  const listedHosts = new Set(project.inventories.flatMap(({ inventory }) => [...inventory.hosts.keys()]))
  const writePlay = (playbook: Playbook, play: Play) => {
    const { name, line, patterns, tags } = play
    const triples = graph.open(`file ${playbook.file}`)
    const node = iriOf(play)
    graph
      .node(node, "ans:Play", { name, file: playbook.file, line })
      .link(iriOf(playbook), "ans:hasPlay", node)
      .text(node, "ans:targetHosts", patterns.join(","))
      .texts(node, "ans:tag", tags)
      .texts(node, "ans:unresolved", patterns.filter(hasJinja))
    for (const role of new Set([...play.roles, ...rolesIncludedBy([play.tasks])]))
      triples.link(node, "ans:usesRole", iriOf(role))
    for (const [property, task] of ownedTasks([play.tasks, play.handlers])) triples.link(node, property, task)
    for (const host of play.targets) {
      triples.link(node, "ans:targets", hostIri(host))
      // The implicit localhost has a name, but is not one of the inventory's hosts.
      if (!listedHosts.has(host)) triples.text(hostIri(host), "host:hostName", host)
      listedHosts.add(host)
    }
  }

  const writeRole = (role: Role) => {
    const node = iriOf(role)
    const claim = allocator.for(role.base)
    const triples = graph.open(`role ${node}`)
    const prefix = `var/role/${pathSegments(role.name)}`
    graph
      .node(node, "ans:Role", { name: role.name, file: role.folder })
      .flag(node, "ans:isStub", role.folder === undefined)
    for (const dependency of new Set(role.dependencies)) triples.link(node, "ans:dependsOn", iriOf(dependency))
    for (const [property, task] of ownedTasks([...new Set(role.lists)])) triples.link(node, property, task)
    for (const file of role.templates) {
      graph
        .node(iriOf(file), "ans:Template", { name: templateName(role, file), file })
        .link(node, "ans:hasTemplate", iriOf(file))
    }
    for (const variable of role.variables.values())
      graph.variable(node, claim(`${prefix}/${segment(variable.name)}`), variable)
    for (const variable of role.optionalVariables) {
      const file = pathSegments(relativeTo(role.folder ?? "", variable.file))
      graph.variable(node, claim(`${prefix}/${file}/${segment(variable.name)}`), variable)
    }
    graph.vaultedFiles(node, role)
  }

  for (const playbook of project.playbooks) {
    const { file, imports, unresolved, plays } = playbook
    const triples = graph.open(`file ${file}`)
    const node = iriOf(playbook)
    graph.node(node, "ans:Playbook", { name: basename(file), file }).texts(node, "ans:unresolved", unresolved)
    for (const imported of new Set(imports)) triples.link(node, "ans:includes", iriOf(imported))
    for (const play of plays.values()) writePlay(playbook, play)
  }
  project.roles.forEach(writeRole)
  listsOf(project).forEach(writeTasks)
  writeEnvironments(graph, project, (setter) => (typeof setter === "string" ? templateAt(setter) : iriOf(setter)))
}
