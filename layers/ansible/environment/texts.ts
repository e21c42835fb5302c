// The variables that a file sets once it is on a host. It is read line by line, since Jinja keeps it from parsing.
import { keysOfExpression, named, type Setting, UNKNOWN } from "./Setting.js"

const ENV_FILE_NAME =
  /(?:^|[./_-])(?:env|envrc|envvars|environment)(?:$|\.(?!(?:ya?ml|json|[jt]s|py|rb|php|xml)$)[^/]*$)/i
const ENV_FOLDER =
  /\/etc\/(?:default|sysconfig|conf\.d|profile\.d|environment\.d)\/[^/]+$|\/\.(?:bashrc|(?:bash_)?profile)$/

/** Whether a template's or a destination's path says that it holds `NAME=value` lines for an environment. */
export const isEnvFile = (path: string): boolean =>
  ENV_FILE_NAME.test(path.replace(/\.j(?:2|inja2?)$/i, "")) || ENV_FOLDER.test(path)

const COMPUTED = "\0"
const TAG = /\{#.{0,5000}?#\}|\{%.{0,1000}?%\}|\{\{.{0,1000}?\}\}/gs

/**
 * The text with each `{{ … }}` as one mark, and without other tags. The key of a loop over a mapping becomes that mark
 * and a number, under which `loops` has the mapping's keys.
 */
const withoutJinja = (text: string) => {
  const loops: Array<ReadonlyArray<Setting>> = []
  const loopOf = new Map<string, number>()
  const plain = text.replace(TAG, (tag) => {
    const [, key, mapping] = /^\{%[-+]?\s*for\s+\(?(\w+)(?:\s*,\s*\w+)?\)?\s+in\s(.*?)-?%\}$/s.exec(tag) ?? []
    if (key !== undefined) loopOf.set(key, loops.push(keysOfExpression(mapping!)) - 1)
    if (!tag.startsWith("{{")) return ""
    const loop = loopOf.get(/^\{\{-?\s*(\w+)(?:\.key|\.name)?\s*-?\}\}$/.exec(tag)?.[1] ?? "")
    return `${COMPUTED}${loop ?? ""}`
  })
  const settingsNamed = (name: string): ReadonlyArray<Setting> =>
    name.startsWith(COMPUTED) && name.length > 1 ? (loops[Number(name.slice(1))] ?? [UNKNOWN]) : [named(name)]
  return { lines: plain.split(/\r\n?|\n/), settingsNamed }
}

const joined = (lines: ReadonlyArray<string>): ReadonlyArray<string> =>
  lines.join("\n").replaceAll("\\\n", " ").split("\n")

/** A quoted value may run over several lines, as a key or a certificate does. */
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([\w.\0-]+)[ \t]*=[ \t]*(?:"(?:[^"\\]|\\.)*"|'[^']*')?/gms

const inEnvFile = (lines: ReadonlyArray<string>) =>
  Array.from(joined(lines).join("\n").matchAll(ASSIGNMENT), (match) => match[1]!)

const WORD = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^\s"'])+/g
const PAIR = /(?:"[^"]*"|'[^']*'|[^,"'])+/g

/** systemd's `Environment=` has words, and Supervisor's `environment=` a list with commas. */
const inUnit = (lines: ReadonlyArray<string>) =>
  joined(lines).flatMap((line) => {
    const [, initial, rest = ""] = /^\s*([Ee])nvironment\s*=(.*)/s.exec(line) ?? []
    return (rest.match(initial === "E" ? WORD : PAIR) ?? []).flatMap(
      (word) => /^\s*["']?([\w.\0-]+)=/.exec(word)?.[1] ?? (initial === "E" && word.includes(COMPUTED) ? COMPUTED : [])
    )
  })

const indentOf = (line: string): number => line.search(/\S/)

/** The entries directly under Compose's `environment:` and Kubernetes' `env:`. */
const inManifest = (lines: ReadonlyArray<string>) => {
  const names: Array<string> = []
  let block: { readonly indent: number; readonly isKubernetes: boolean; entries?: number } | undefined
  for (const line of lines.filter((line) => !/^\s*(?:#|$)/.test(line))) {
    const [indent, isItem] = [indentOf(line), line.trimStart().startsWith("- ")]
    if (block && (indent < block.indent || (indent === block.indent && !isItem))) block = undefined
    if (block === undefined) {
      const [, before, key, rest] = /^([\s-]*)(env|environment):\s*(?:&\S+\s*)?(#.*|\0.*)?$/.exec(line) ?? []
      if (rest?.startsWith(COMPUTED)) names.push(COMPUTED)
      else if (before !== undefined) block = { indent: before.length, isKubernetes: key === "env" }
      continue
    }
    block.entries ??= indent
    const entry = line.trim().replace(/^-\s+/, "")
    const column = line.trimEnd().length - entry.length
    const name = block.isKubernetes
      ? column <= block.entries + 2 && /^(?:\{\s*)?name:\s*["']?([^\s"',]+)/.exec(entry)?.[1]
      : indent === block.entries && /^["']?([^\s"'=:]+)/.exec(entry)?.[1]
    if (name) names.push(name)
  }
  return names
}

const UNIT_SECTION = /^[ \t]*\[(?:Service|Container|program:.*|supervisord)\]/m
const MANIFEST_KEY = /^[ \t]*(?:services|containers):/m

/** An env file is told by its path. A unit and a manifest are told by what they hold. */
export const settingsInText = (text: string, hasEnvPath: boolean): ReadonlyArray<Setting> => {
  const read = UNIT_SECTION.test(text) ? inUnit : MANIFEST_KEY.test(text) ? inManifest : hasEnvPath && inEnvFile
  if (!read) return []
  const { lines, settingsNamed } = withoutJinja(text)
  return read(lines).flatMap(settingsNamed)
}

/** A line or block that a task adds to a file, which may be a unit's though it has no section. */
export const settingsInFragment = (text: string, path: string): ReadonlyArray<Setting> =>
  settingsInText(/\.service(?:\.d\/[^/]+)?$/.test(path) ? `[Service]\n${text}` : text, isEnvFile(path))

/** The paths that a unit's `EnvironmentFile=` names, as written. */
export const envFilesOfUnit = (text: string): ReadonlyArray<string> =>
  Array.from(text.matchAll(/^[ \t]*EnvironmentFile=-?(.+)$/gm), (match) => match[1]!.trim())
