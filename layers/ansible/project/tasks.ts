import { leadingName, Malformed } from "../files/problem.js"
import { isMapping, leaves, listOf, YamlMapping, optionalText, textsOf, type YamlValue } from "../files/value.js"

/** What a task or a handler says, before any name in it is looked up. */
export interface TaskFacts {
  readonly name: string | undefined
  readonly line: number | undefined
  /** `undefined` where Ansible would reject the task. */
  readonly module: string | undefined
  readonly tags: ReadonlyArray<string>
  readonly when: ReadonlyArray<string>
  readonly notify: ReadonlyArray<string>
  readonly listen: ReadonlyArray<string>
  readonly includedFiles: ReadonlyArray<string>
  readonly includedRoles: ReadonlyArray<string>
  readonly templates: ReadonlyArray<string>
  /** As written: the blocks around it, outermost first, and then the task. */
  readonly entries: ReadonlyArray<YamlMapping>
  readonly action: ModuleCall | undefined
}

/** Ansible's task and handler keywords, and those of earlier releases that old projects still use. */
const KEYWORDS = new Set(
  `action any_errors_fatal args async async_val become become_exe become_flags become_method become_user changed_when
   check_mode collections connection debugger delay delegate_facts delegate_to diff environment failed_when ignore_errors
   ignore_unreachable listen local_action loop loop_control loop_with module_defaults name no_log notify poll port register
   remote_user retries run_once static tags throttle timeout until vars when
   always_run first_available_file su su_user sudo sudo_user`.split(/\s+/)
)
const BLOCK_SECTIONS = ["block", "rescue", "always"]
const FILE_INCLUDES = ["include", "include_tasks", "import_tasks"]
const ROLE_INCLUDES = ["include_role", "import_role"]
const TEMPLATE_MODULES = ["template", "win_template", "ansible.windows.win_template"]

export const isKeyword = (key: string): boolean => KEYWORDS.has(key) || key.startsWith("with_")

export const isBlock = (entry: YamlMapping): boolean => BLOCK_SECTIONS.some((section) => entry.has(section))

export const shortModuleName = (name: string): string => name.replace(/^ansible\.(?:builtin|legacy)\./, "")

const WORD = /(?:\{\{.{0,1000}?\}\}|\{%.{0,1000}?%\}|"[^"]*"|'[^']*'|\S)+/gs

/** The argument that a module takes without a name. */
const FREE_FORM = ""

/** `key=value` words. Spaces inside quotes and Jinja do not divide them. */
const parseArguments = (text: string): YamlMapping => {
  const parsed = new YamlMapping()
  for (const word of text.match(WORD) ?? []) {
    const [, key = FREE_FORM, value = word] = /^(\w+)=(.*)$/s.exec(word) ?? []
    if (key !== FREE_FORM || !parsed.has(key)) parsed.set(key, value.replace(/^(["'])(.*)\1$/s, "$2"))
  }
  return parsed
}

/** The file that an include or an import names. */
export const includedFile = (written: YamlValue | undefined): string | undefined => {
  if (isMapping(written)) return optionalText(written.get("file") ?? written.get(FREE_FORM))
  return typeof written === "string" ? includedFile(parseArguments(written)) : undefined
}

export interface ModuleCall {
  readonly module: string
  /** Its arguments in each of the forms that they came in, strongest first. */
  readonly written: ReadonlyArray<YamlValue | undefined>
}

export const actionOf = (task: YamlMapping): ModuleCall | Malformed => {
  const explicit = task.get("action") ?? task.get("local_action")
  if (explicit !== undefined && explicit !== null) {
    const text = optionalText(isMapping(explicit) ? explicit.get("module") : explicit) ?? ""
    const [module] = text.match(WORD) ?? []
    if (module === undefined) return new Malformed("the action names no module", task.line)
    const rest = text.trimStart().slice(module.length)
    return { module: shortModuleName(module), written: [rest, isMapping(explicit) ? explicit : null, task.get("args")] }
  }
  const candidates = [...task.keys()].filter((key) => !isKeyword(key))
  // The old `include` took variables as keys beside it.
  const [module, rival] = candidates.includes("include") ? ["include"] : candidates
  if (module === undefined) return new Malformed("the task names no module", task.line)
  if (rival !== undefined)
    return new Malformed(`the task names two modules: ${leadingName(module)} and ${leadingName(rival)}`, task.line)
  return { module: shortModuleName(module), written: [task.get(module), task.get("args")] }
}

const merged = new WeakMap<ModuleCall, YamlMapping>()

/** A module's arguments, whichever forms they came in. */
export const argumentsOf = ({ action }: Pick<TaskFacts, "action">): YamlMapping => {
  const all = (action && merged.get(action)) ?? new YamlMapping()
  if (action === undefined || merged.has(action)) return all
  for (const written of action.written.toReversed()) {
    const form = typeof written === "string" ? parseArguments(written) : written
    if (isMapping(form)) for (const [name, value] of form) if (value !== null) all.set(name, value)
  }
  merged.set(action, all)
  return all
}

/** The first of these arguments that a task has, once for each item of its loop. */
export const textsOfArgument = (task: Pick<TaskFacts, "action" | "entries">, ...names: ReadonlyArray<string>) =>
  overLoop(task.entries.at(-1)!, names.flatMap((name) => optionalText(argumentsOf(task).get(name)) ?? [])[0])

/** `text` once for each item of a loop that is written out in the task, with `{{ item }}` and `{{ item.key }}` put in. */
export const overLoop = (task: YamlMapping, text: string | undefined): Array<string> => {
  if (text === undefined) return []
  const loop = task.get("loop") ?? task.get("with_list") ?? task.get("with_items")
  if (!Array.isArray(loop) || !text.includes("{{")) return [text]
  const control = task.get("loop_control")
  const variable = (isMapping(control) && optionalText(control.get("loop_var"))) || "item"
  const texts = (task.has("with_items") ? loop.flat() : loop).map((item) =>
    text.replace(
      /\{\{\s*(\w+)(?:\.(\w+)|\[["'](\w+)["']\])?\s*\}\}/g,
      (whole, name, dotted?: string, indexed?: string) => {
        const key = dotted ?? indexed
        const value = key === undefined ? item : isMapping(item) ? item.get(key) : undefined
        return (name === variable && !isMapping(value) ? optionalText(value) : undefined) ?? whole
      }
    )
  )
  return [...new Set(texts)]
}

const TEMPLATE_LOOKUP =
  /\b(?:lookup|query|q)\(\s*["'](?:ansible\.builtin\.)?template["']\s*,\s*(["'])([^"']+)\1\s*[,)]/g

const lookedUpTemplates = (task: YamlMapping): Array<string> =>
  leaves(task).flatMap((leaf) =>
    typeof leaf === "string" && leaf.includes("template")
      ? [...leaf.matchAll(TEMPLATE_LOOKUP)].flatMap((match) => match[2] ?? [])
      : []
  )

export const tagsOf = (entry: YamlMapping): Array<string> => {
  const tags = entry.get("tags")
  const isCommaList = typeof tags === "string" && !tags.includes("{{")
  return isCommaList ? tags.split(",").flatMap((tag) => tag.trim() || []) : textsOf(tags)
}

type Inherited = Pick<TaskFacts, "tags" | "when" | "notify" | "entries">

const inherit = (outer: Inherited, entry: YamlMapping): Inherited => ({
  tags: [...outer.tags, ...tagsOf(entry)],
  when: [...outer.when, ...textsOf(entry.get("when"))],
  notify: entry.has("notify") ? textsOf(entry.get("notify")) : outer.notify,
  entries: [...outer.entries, entry]
})

const factsOf = (task: YamlMapping, inherited: Inherited, action: ModuleCall | undefined): TaskFacts => {
  const named = (modules: ReadonlyArray<string>, ...names: ReadonlyArray<string>) =>
    action !== undefined && modules.includes(action.module) ? textsOfArgument({ ...inherited, action }, ...names) : []
  return {
    ...inherited,
    action,
    name: optionalText(task.get("name")),
    line: task.line,
    module: action?.module,
    listen: textsOf(task.get("listen")),
    includedFiles: named(FILE_INCLUDES, "file", FREE_FORM),
    includedRoles: named(ROLE_INCLUDES, "name", "role"),
    templates: [...named(TEMPLATE_MODULES, "src"), ...lookedUpTemplates(task)]
  }
}

/** The tasks of a list in the order written. A block is no task: its tasks take on its tags, conditions and `notify`. */
export const tasksOf = (
  list: YamlValue | undefined,
  line: number | undefined,
  warn: (warning: Malformed) => void,
  outer: Inherited = { tags: [], when: [], notify: [], entries: [] }
): Array<TaskFacts> => {
  const entries = Array.isArray(list) ? list.filter(isMapping) : []
  if (listOf(list).filter((entry) => entry !== null).length > entries.length) {
    warn(new Malformed("expected a list of tasks, each of them a mapping", line))
  }
  return entries.flatMap((entry) => {
    const inherited = inherit(outer, entry)
    if (isBlock(entry)) {
      return BLOCK_SECTIONS.flatMap((section) => tasksOf(entry.get(section), entry.lines.get(section), warn, inherited))
    }
    const action = actionOf(entry)
    if (action instanceof Malformed) warn(action)
    return factsOf(entry, inherited, action instanceof Malformed ? undefined : action)
  })
}
