import type { Prompt } from "@modelcontextprotocol/server"

interface Declared extends Prompt {
  readonly text: (given: Readonly<Record<string, string | undefined>>) => string
}

const path = { name: "path", description: "The project's folder; by default the working directory." }
const quoted = (value: string | undefined) => JSON.stringify(value || ".")
/** The `agent` profile lists no tool that loads. */
const loadWith = (tool: string) => `call ${tool} (if it is not listed, run "oxigraph-mcp load <folder>")`

export const prompts: ReadonlyArray<Declared> = [
  {
    name: "explore_project",
    title: "Explore a project",
    description: "Load a project and explain how it is put together.",
    arguments: [path],
    text: (given) => `Explain how the project at ${quoted(given.path)} is put together.
Call explore with no query for a map, then with its main folders and central symbols. Follow the entry points with trace_calls. Give path:line for each claim. If the map is of another project: ${loadWith("load_code")}.`
  },
  {
    name: "review_change",
    title: "Review a change's impact",
    description: "Find what a change may break, and which tests to run.",
    arguments: [path, { name: "since", description: "The ref to compare with; by default the uncommitted changes." }],
    text: (
      given
    ) => `Review the impact of the changes in ${quoted(given.path)}${given.since ? ` since ${quoted(given.since)}` : " that are not committed"}.
Call change_impact. Read each changed definition with find_symbol (include_source) and its uses with find_references, and check the unresolved places and likely users that it lists. Report what may break, the tests to run, changes that no test reaches, files that usually change too but did not, and who should review.`
  },
  {
    name: "audit_inventory",
    title: "Audit an Ansible inventory",
    description: "Look for gaps and risks in hosts, variables and roles.",
    arguments: [path],
    text: (given) => `Audit the Ansible project at ${quoted(given.path)}.
First ${loadWith("load_ansible")}, then call describe_schema with topic "ansible". With sparql_query, look for hosts that no play targets, empty groups, hosts that share an ans:ansibleHost, variables named like secrets that lack ans:isVaulted, stub roles, unused roles and templates, handlers that nothing notifies, and ans:unresolved names. Give the file for each finding, and do not repeat a secret's value.`
  }
]
