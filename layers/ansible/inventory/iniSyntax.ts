import { Malformed, quotedName } from "../files/problem.js"
import { isEncrypted, vaulted } from "../files/value.js"
import { parseAddress } from "./addresses.js"
import { pythonLiteral } from "./pythonLiteral.js"
import type { Assignment, Statement } from "./statements.js"

const SECTION = /^\[([^:\]\s]+)(?::(\w+))?\]\s*(?:#.*)?$/
const GROUP_NAME = /^([^:\]\s]+)\s*(?:#.*)?$/
const SHELL_PIECE = /([ \t]+)|#.*|"((?:[^"\\]|\\.)*)"|'([^']*)'|\\(.)|([^ \t#"'\\]+)|(.)/gs

/** Splits a line as a POSIX shell does, except that `#` starts a comment even inside a word. */
const shellWords = (text: string, line: number): Array<string> => {
  const words: Array<string> = []
  let word: string | undefined
  for (const [, space, doubleQuoted, singleQuoted, escaped, bare, stray] of text.matchAll(SHELL_PIECE)) {
    if (stray !== undefined) throw new Malformed(stray === "\\" ? "nothing follows \\" : `${stray} is not closed`, line)
    const piece = doubleQuoted?.replace(/\\(["\\])/g, "$1") ?? singleQuoted ?? escaped ?? bare
    if (piece !== undefined) word = (word ?? "") + piece
    if (space !== undefined && word !== undefined) {
      words.push(word)
      word = undefined
    }
  }
  return word === undefined ? words : [...words, word]
}

/** A word with a value after it is a key. A word alone may be the rest of a password, so it is never shown. */
const keyIn = (text: string): string | undefined => /^([A-Za-z_]\w{0,59})[\s:=]+\S/.exec(text)?.[1]

const notAnAssignment = (text: string, line: number): Malformed => {
  const key = keyIn(text)
  return new Malformed(`expected key=value${key === undefined ? "" : `, but no = follows "${key}"`}`, line)
}

/** Checks the words after a host's name. */
const checkAssignments = (words: ReadonlyArray<string>, line: number): void => {
  const at = words.findIndex((word) => !word.includes("="))
  if (at < 0) return
  const rest = words.slice(at).join(" ")
  if (at === 0 || rest.startsWith("ansible_")) throw notAnAssignment(rest, line)
  const key = quotedName(words[at - 1]!.split("=")[0]!)
  throw new Malformed(`expected key=value after the value of ${key}; a value with spaces needs quotes`, line)
}

const assignment = (text: string, line: number, tidy = (side: string) => side): Assignment => {
  const equals = text.indexOf("=")
  if (equals < 0) throw notAnAssignment(text, line)
  const value = pythonLiteral(tidy(text.slice(equals + 1)))
  const name = tidy(text.slice(0, equals))
  return { name, value: typeof value === "string" && isEncrypted(value) ? vaulted : value, line }
}

const hostLine = (text: string, group: string, line: number): Statement => {
  const [entry = "", ...words] = shellWords(text, line)
  if (entry === "---" || (entry.endsWith(":") && parseAddress(entry) === undefined)) {
    throw new Malformed(`${quotedName(entry.replace(/:$/, ""))} is YAML, in a file that began as INI`, line)
  }
  checkAssignments(words, line)
  return { kind: "hosts", group, line, entry, assignments: words.map((word) => assignment(word, line)) }
}

export const iniStatements = (content: string): Array<Statement> => {
  const statements: Array<Statement> = []
  let group = "ungrouped"
  let section = "hosts"
  let assignments: Array<Assignment> = []
  for (const [index, raw] of content.split("\n").entries()) {
    const text = raw.trim()
    const line = index + 1
    if (text === "" || text.startsWith("#") || text.startsWith(";")) continue
    const [, name, type = "hosts"] = SECTION.exec(text) ?? []
    if (name !== undefined) {
      if (!["hosts", "children", "vars"].includes(type)) {
        throw new Malformed(`the section ${quotedName(name)} is of no known type: use :children or :vars`, line)
      }
      group = name
      section = type
      assignments = []
      statements.push(
        type === "vars" ? { kind: "variables", group, line, assignments } : { kind: "group", group, line }
      )
    } else if (text.startsWith("[") && text.endsWith("]")) {
      throw new Malformed("this is not a section: a group's name has no spaces", line)
    } else if (section === "hosts") {
      statements.push(hostLine(text, group, line))
    } else if (section === "vars") {
      assignments.push(assignment(text, line, (side) => side.trim()))
    } else {
      const child = GROUP_NAME.exec(text)?.[1]
      if (child === undefined) {
        const key = keyIn(text)
        throw new Malformed(
          `expected a group's name alone${key === undefined ? "" : `, but more follows "${key}"`}`,
          line
        )
      }
      statements.push({ kind: "child", group, child, line })
    }
  }
  return statements
}
