// Tells playbooks and task files from a repository's other YAML, by their structure.
import { Malformed } from "../files/problem.js"
import { isMapping, type YamlMapping, type YamlValue } from "../files/value.js"
import { actionOf, isBlock, isKeyword, shortModuleName } from "./tasks.js"

export const TASK_SECTIONS = ["pre_tasks", "tasks", "post_tasks"]
const PLAY_CONTENT = [...TASK_SECTIONS, "roles", "handlers"]
const PLAY_SETTINGS =
  /^(?:hosts|gather_\w+|vars_\w+|serial|strategy|order|user|force_handlers|max_fail_percentage|fact_path)$/

/** The value of an entry's `import_playbook`, however that is spelled. */
export const playbookImport = (entry: YamlMapping): YamlValue | undefined =>
  [...entry].find(([key]) => shortModuleName(key) === "import_playbook")?.[1]

const isPlay = (entry: YamlMapping): boolean =>
  entry.has("hosts") &&
  (PLAY_CONTENT.some((key) => entry.has(key)) ||
    [...entry.keys()].every((key) => isKeyword(key) || PLAY_SETTINGS.test(key)))

/** What was meant as a play, but whose `hosts` is missing or misspelled. */
export const isPlayWithoutHosts = (entry: YamlMapping): boolean => {
  const isPlayKey = (key: string) => isKeyword(key) || PLAY_SETTINGS.test(key) || PLAY_CONTENT.includes(key)
  const unknownKeys = [...entry.keys()].filter((key) => !isPlayKey(key))
  return (
    !entry.has("hosts") &&
    PLAY_CONTENT.some((key) => Array.isArray(entry.get(key))) &&
    unknownKeys.every((key) => /^hos/i.test(key))
  )
}

export const entriesOf = (document: YamlValue | Malformed): ReadonlyArray<YamlMapping> =>
  Array.isArray(document) ? document.filter(isMapping) : []

export const isPlaybook = (document: YamlValue | Malformed): boolean =>
  entriesOf(document).some((entry) => isPlay(entry) || playbookImport(entry) !== undefined)

const TASK_ONLY_KEYWORD = /^(?:register|become|notify|loop|with_\w+|delegate_to|changed_when|failed_when|local_action)$/
const WELL_KNOWN_MODULE =
  /^(?:\w+\.\w+\.\w+|apt|yum|dnf|package|service|systemd|lineinfile|set_fact|get_url|(?:include|import)_(?:tasks|role|vars))$/

/** Whether a file that nothing includes, and that is in no `tasks` folder, is a list of tasks all the same. */
export const isTaskList = (document: YamlValue | Malformed): boolean => {
  const entries = entriesOf(document)
  return (
    entries.every((entry) => isBlock(entry) || !(actionOf(entry) instanceof Malformed)) &&
    entries.some(
      (entry) =>
        Array.isArray(entry.get("block")) ||
        [...entry.keys()].some((key) => TASK_ONLY_KEYWORD.test(key) || WELL_KNOWN_MODULE.test(key))
    )
  )
}

/** Playbooks and task files are lists, unless a stray line broke one. This spares parsing a repository's other YAML. */
export const mayBeList = (text: string): boolean =>
  /^[-[]/.test(/^(?!---|%)[ \t]*([^\s#].*)/m.exec(text)?.[1] ?? "") ||
  (/^(?:- | {2})hosts:/m.test(text) && /^- /m.test(text))

/** For a file that does not parse: whether it was meant as a playbook. */
export const mentionsPlays = (text: string): boolean => /^[ \t-]*(?:hosts|[\w.]*import_playbook):/m.test(text)
