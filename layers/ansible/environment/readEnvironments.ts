// Finds the environment variables that each play, task and template sets.
import * as Array from "effect/Array"
import { basename, dirname, resolve } from "node:path"
import type { TrackingReader } from "../files/TrackingReader.js"
import { hasJinja, isMapping, listOf, textsOf, type YamlValue } from "../files/value.js"
import type { AnsibleProject, Environment, Play, Playbook, Task, TaskList } from "../project/model.js"
import { argumentsOf, overLoop, type TaskFacts, textsOfArgument } from "../project/tasks.js"
import { envFilesOfModule, settingsOfModule } from "./modules.js"
import { type Setting, settingsIn } from "./Setting.js"
import { envFilesOfUnit, isEnvFile, settingsInText } from "./texts.js"

type Read = Omit<AnsibleProject, "environments">

/** The values that a name may have in one place. */
type Scope = (name: string) => ReadonlyArray<YamlValue>

const scopeOf = (entries: Iterable<readonly [string, YamlValue]>): Scope => {
  const values = new Map<string, Array<YamlValue>>()
  for (const [name, value] of entries) if (values.get(name)?.push(value) === undefined) values.set(name, [value])
  return (name) => values.get(name) ?? []
}

const entriesIn = (value: YamlValue | undefined) => listOf(value).flatMap((each) => (isMapping(each) ? [...each] : []))

const playVariables = (reader: TrackingReader, { file }: Playbook, { entry }: Play) => [
  ...entriesIn(entry.get("vars")),
  ...textsOf(entry.get("vars_files"))
    .map((name) => resolve(dirname(file), name))
    .flatMap((path) => {
      const parsed = !hasJinja(path) && reader.kind(path) === "file" ? reader.parse(path) : null
      return parsed instanceof Map ? [...parsed] : []
    })
]

/** Every variable that may reach any play: those of inventories and roles, what roles are given, and facts. */
const projectScope = ({ inventories, playbooks, roles }: Read, tasks: ReadonlyArray<Task>): Scope => {
  const owners = inventories.flatMap(({ inventory }) => [...inventory.groups.values(), ...inventory.hosts.values()])
  const variables = [
    ...[...owners, ...roles].flatMap(({ variables }) => [...variables.values()]),
    ...roles.flatMap(({ optionalVariables }) => optionalVariables)
  ]
  const roleEntries = playbooks.flatMap(({ plays }) => [...plays.values()].flatMap(roleEntriesOf))
  return scopeOf([
    ...variables.map(({ name, value }) => [name, value] as const),
    ...roleEntries.flatMap((entry) => [...entry, ...entriesIn(entry.get("vars"))]),
    ...tasks.flatMap(({ facts }) => (facts.module === "set_fact" ? [...argumentsOf(facts)] : []))
  ])
}

const roleEntriesOf = ({ entry }: Play) => listOf(entry.get("roles")).filter(isMapping)

/** A variable stands for the keys of each value that it has in the first of `scopes` to know it. */
const resolved = (settings: ReadonlyArray<Setting>, scopes: ReadonlyArray<Scope>): Environment => {
  const [names, followed, pending] = [new Set<string>(), new Set<string>(), [...settings]]
  let isPartial = false
  for (const setting of pending) {
    if (setting.kind === "name") names.add(setting.name)
    else if (setting.kind === "unknown") isPartial = true
    else if (followed.size < followed.add(setting.path.join(".")).size) {
      const [name = "", ...keys] = setting.path
      const values = keys.reduce(
        (outer, key) => outer.flatMap((value) => (isMapping(value) && value.has(key) ? [value.get(key)!] : [])),
        scopes.map((scope) => scope(name)).find(Array.isNonEmptyReadonlyArray) ?? ([] as ReadonlyArray<YamlValue>)
      )
      isPartial ||= values.length === 0
      for (const value of values) for (const each of settingsIn(value)) pending.push(each)
    }
  }
  return { names: [...names], isPartial }
}

const settingsOfTask = (facts: TaskFacts): ReadonlyArray<Setting> => [
  ...facts.entries.flatMap((entry) => settingsIn(entry.get("environment"))),
  ...settingsOfModule(facts.module ?? "", argumentsOf(facts), (...names) => textsOfArgument(facts, ...names))
]

const withoutSpaces = (path: string): string => path.replace(/\s/g, "")

/** Where a task puts one of its templates. A loop may give each another place. */
const destinationsOf = ({ facts }: Task, template: string): ReadonlyArray<string> => {
  const [source, destination] = [argumentsOf(facts).get("src"), argumentsOf(facts).get("dest")]
  if (typeof source !== "string" || typeof destination !== "string") return []
  return overLoop(facts.entries.at(-1)!, `${source}\0${destination}`)
    .map((pair) => pair.split("\0") as [string, string])
    .flatMap(([from, to]) => (basename(from) === basename(template) ? to : []))
}

const settingsOfTemplates = (reader: TrackingReader, { roles }: Read, tasks: ReadonlyArray<Task>) => {
  const destinations = scopeOf(
    tasks.flatMap((task) =>
      task.templates.flatMap((file) => destinationsOf(task, file).map((to) => [file, to] as const))
    )
  )
  const texts = [...new Set([...roles, ...tasks].flatMap(({ templates }) => templates))].flatMap((file) => {
    const text = reader.text(file)
    return typeof text === "string" ? { file, text } : []
  })
  const envFiles = new Set(
    [
      ...texts.flatMap(({ text }) => envFilesOfUnit(text)),
      ...tasks.flatMap(({ facts }) => envFilesOfModule(argumentsOf(facts)))
    ].map(withoutSpaces)
  )
  return texts.map(({ file, text }) => {
    const places = textsOf([...destinations(file)])
    const hasEnvPath = [basename(file), ...places].some((path) => isEnvFile(path) || envFiles.has(withoutSpaces(path)))
    return [file, settingsInText(text, hasEnvPath)] as const
  })
}

export const readEnvironments = (reader: TrackingReader, project: Read): AnsibleProject["environments"] => {
  const plays = project.playbooks.flatMap((playbook) =>
    Array.fromIterable(playbook.plays.values()).map((play) => ({
      play,
      variables: playVariables(reader, playbook, play)
    }))
  )
  const lists = [...plays.flatMap(({ play }) => [play.tasks, play.handlers]), ...project.taskFiles]
  const tasks = lists.flatMap((list) => list.tasks)
  const ofProject = projectScope(project, tasks)
  // A role or a template may serve any play.
  const ofAnyPlay = scopeOf(plays.flatMap(({ variables }) => variables))
  const anywhere: Scope = (name) => [...ofAnyPlay(name), ...ofProject(name)]

  const environments = new Map<Play | Task | string, Environment>()
  const add = (setter: Play | Task | string, settings: ReadonlyArray<Setting>, scopes: () => ReadonlyArray<Scope>) => {
    if (settings.length > 0) environments.set(setter, resolved(settings, scopes()))
  }
  const addTasks = ({ tasks }: TaskList, outer: ReadonlyArray<Scope>) => {
    for (const task of tasks) {
      const own = () => task.facts.entries.map((entry) => scopeOf(entriesIn(entry.get("vars")))).reverse()
      add(task, settingsOfTask(task.facts), () => [...own(), ...outer])
    }
  }
  for (const { play, variables } of plays) {
    const scopes = [scopeOf(variables), ofProject]
    const settings = [play.entry, ...roleEntriesOf(play)].flatMap((entry) => settingsIn(entry.get("environment")))
    add(play, settings, () => scopes)
    for (const list of [play.tasks, play.handlers]) addTasks(list, scopes)
  }
  for (const list of project.taskFiles) addTasks(list, [anywhere])
  for (const [file, settings] of settingsOfTemplates(reader, project, tasks)) add(file, settings, () => [anywhere])
  return environments
}
