// Git's configuration: the system's, the user's and the repository's, with the files that they include.

import { existsSync } from "node:fs"
import { homedir } from "node:os"
import { dirname, isAbsolute, join, resolve, sep } from "node:path"
import { absolute, real } from "../paths.js"
import { linesOf, type Location, textOf } from "./location.js"
import { matcherOf } from "./patterns.js"

/** A name has its section and key in lower case, as in `branch.Main.remote`. */
export interface Config {
  readonly get: (name: string) => string | undefined
  readonly all: (name: string) => ReadonlyArray<string>
  readonly flag: (name: string) => boolean | undefined
  /** The absolute path that a setting names, or else that of `usual` in the user's git folder, if it may be read. */
  readonly file: (name: string, usual?: string) => string | undefined
  /** From the repository's `config` file alone. */
  readonly own: (name: string) => string | undefined
  /** The files that it was read from, and those that would count if they were made. */
  readonly files: ReadonlyArray<string>
  /** Whether a file was left unread because it is outside the allowed roots. */
  readonly isPartial: boolean
}

type Setting = readonly [name: string, value: string]

const MAX_INCLUDE_DEPTH = 10
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", b: "\b", "\n": "" }

const SECTION = /\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?\]/
const VARIABLE = /([a-z][\w-]*)[ \t]*(?:=((?:[^\n"\\#;]|\\[^]|"(?:[^\n"\\]|\\[^])*")*))?/
const STATEMENT = new RegExp(`[#;].*|${SECTION.source}|${VARIABLE.source}`, "gi")

const unquote = (written: string): string =>
  written
    .trim()
    .replace(/\\([^])|"/g, (_, escaped?: string) => (escaped === undefined ? "" : (ESCAPES[escaped] ?? escaped)))

function* settingsIn(text: string): Generator<Setting, void> {
  let section = ""
  for (const [, name, subsection, key, value] of text.matchAll(STATEMENT)) {
    if (name !== undefined) {
      section = name.toLowerCase() + (subsection === undefined ? "" : `.${subsection.replace(/\\(.)/g, "$1")}`)
    } else if (key !== undefined)
      yield [`${section}.${key.toLowerCase()}`, value === undefined ? "true" : unquote(value)]
  }
}

const isTrue = (value: string): boolean => !/^(false|no|off|0|)$/i.test(value)

const userFolder = (): string => join(process.env["XDG_CONFIG_HOME"] || join(homedir(), ".config"), "git")

const userFiles = (): ReadonlyArray<string> => {
  const named = process.env["GIT_CONFIG_GLOBAL"]
  if (named === undefined) return [join(userFolder(), "config"), join(homedir(), ".gitconfig")]
  return named === "" || named === "/dev/null" ? [] : [resolve(named)]
}

const systemFile = (): string | undefined => {
  const { GIT_CONFIG_NOSYSTEM = "", GIT_CONFIG_SYSTEM, ProgramFiles } = process.env
  if (isTrue(GIT_CONFIG_NOSYSTEM)) return undefined
  return GIT_CONFIG_SYSTEM ?? (ProgramFiles ? join(ProgramFiles, "Git", "etc", "gitconfig") : "/etc/gitconfig")
}

const pathFrom = (folder: string, written: string): string =>
  written.startsWith("~/") ? absolute(written) : resolve(folder, written)

/** In a condition, a pattern that ends in a slash takes in all that is below. */
const matches = (pattern: string, text: string, ignoreCase = false): boolean =>
  matcherOf([`/${pattern.replace(/^\//, "").replace(/\/$/, "/**")}`], ignoreCase)(text.replace(/^\//, ""), false) ===
  true

/** Whether the condition of an `includeIf` in `file` holds. */
const holds = (condition: string, file: string, { gitDir }: Location): boolean => {
  const [, kind, pattern = ""] = /^(gitdir|gitdir\/i|onbranch):(.+)/.exec(condition) ?? []
  if (kind === undefined) return false
  if (kind === "onbranch") {
    const branch = /^ref: *refs\/heads\/(.+)/.exec(linesOf(join(gitDir, "HEAD"))[0] ?? "")?.[1]
    return branch !== undefined && matches(pattern, branch)
  }
  const start = pattern.startsWith("~/") ? homedir() : pattern.startsWith("./") ? dirname(file) : undefined
  const whole = start !== undefined ? real(start) + pattern.slice(1) : isAbsolute(pattern) ? pattern : `**/${pattern}`
  return matches(whole.replaceAll(sep, "/"), gitDir.replaceAll(sep, "/"), kind === "gitdir/i")
}

export const readConfig = (location: Location, isAllowed: (path: string) => boolean): Config => {
  const values = new Map<string, Array<string>>()
  const files = new Set<string>()
  let isPartial = false

  const take = (file: string, settings: Iterable<Setting>, depth: number): void => {
    for (const [name, value] of settings) {
      if (values.get(name)?.push(value) === undefined) values.set(name, [value])
      const condition = /^includeif\.(.*)\.path$/.exec(name)?.[1]
      if (name !== "include.path" && (condition === undefined || !holds(condition, file, location))) continue
      const included = pathFrom(dirname(file), value)
      if (depth < MAX_INCLUDE_DEPTH && !files.has(included)) read(included, depth + 1)
    }
  }
  const read = (file: string, depth = 0): void => {
    if (isAllowed(file)) {
      files.add(file)
      take(file, settingsIn(textOf(file)), depth)
    } else isPartial ||= existsSync(file)
  }

  const system = systemFile()
  if (system && existsSync(system)) read(system)
  for (const file of userFiles()) read(file)
  const ownFile = join(location.commonDir, "config")
  const own = [...settingsIn(textOf(ownFile))]
  files.add(ownFile)
  take(ownFile, own, 0)

  const get = (name: string) => values.get(name)?.at(-1)
  const flag = (name: string) => (values.has(name) ? isTrue(get(name)!) : undefined)
  if (flag("extensions.worktreeconfig")) read(join(location.gitDir, "config.worktree"))
  return {
    get,
    all: (name) => values.get(name) ?? [],
    flag,
    file: (name, usual) => {
      const written = get(name) ?? (usual && join(userFolder(), usual))
      const file = written ? pathFrom(location.root, written) : undefined
      return file !== undefined && isAllowed(file) ? file : undefined
    },
    own: (name) => own.findLast(([each]) => each === name)?.[1],
    files: [...files],
    isPartial
  }
}

/** The length of the repository's object ids. */
export const idBytesOf = (config: Config): number => (config.own("extensions.objectformat") === "sha256" ? 32 : 20)
