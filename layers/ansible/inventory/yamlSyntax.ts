import { Malformed, quotedName } from "../files/problem.js"
import { isMapping, YamlMapping, type YamlValue } from "../files/value.js"
import type { Assignment, Statement } from "./statements.js"

const MAX_STATEMENTS = 1_000_000

const assignmentsOf = (mapping: YamlMapping): Array<Assignment> =>
  Array.from(mapping, ([name, value]) => ({ name, value, line: mapping.lines.get(name) }))

/** `warn` hears of what Ansible passes over with a warning. */
export const yamlStatements = (document: YamlValue, warn: (warning: Malformed) => void): Array<Statement> => {
  if (document === null) return []
  if (!isMapping(document)) throw new Malformed("an inventory in YAML is a mapping of groups, such as all:", 1)
  const statements: Array<Statement> = []

  const readHosts = (group: string, hosts: YamlMapping) => {
    for (const [entry, variables] of hosts) {
      const line = hosts.lines.get(entry) ?? hosts.line
      const isEmpty = !variables || (Array.isArray(variables) && variables.length === 0)
      if (!isEmpty && !isMapping(variables)) {
        throw new Malformed(`the variables of the host ${quotedName(entry)} must be a mapping`, line)
      }
      statements.push({
        kind: "hosts",
        group,
        line,
        entry,
        assignments: isMapping(variables) ? assignmentsOf(variables) : []
      })
    }
  }

  const readGroups = (groups: YamlMapping, parent?: string) => {
    for (const [group, body] of groups) {
      const line = groups.lines.get(group) ?? groups.line
      if (statements.length > MAX_STATEMENTS) throw new Malformed("over the limit of 1,000,000 entries", line)
      if (body !== null && !isMapping(body)) {
        warn(
          new Malformed(`${quotedName(group)} is not a group: expected a mapping with hosts, children or vars`, line)
        )
        continue
      }
      statements.push({ kind: "group", group, line })
      if (body !== null) for (const [key, section] of body) readSection(group, key, section, body.lines.get(key))
      if (parent !== undefined) statements.push({ kind: "child", group: parent, child: group, line })
    }
  }

  const readSection = (group: string, key: string, written: YamlValue, line: number | undefined) => {
    if (!["hosts", "children", "vars"].includes(key)) {
      return warn(
        new Malformed(`${quotedName(key)} in the group ${quotedName(group)} is not hosts, children or vars`, line)
      )
    }
    if (written === null) return
    const section = typeof written === "string" ? new YamlMapping(line).set(written, null) : written
    if (!isMapping(section)) throw new Malformed(`${key} of the group ${quotedName(group)} must be a mapping`, line)
    if (key === "hosts") readHosts(group, section)
    else if (key === "children") readGroups(section, group)
    else statements.push({ kind: "variables", group, line, assignments: assignmentsOf(section) })
  }

  readGroups(document)
  return statements
}
