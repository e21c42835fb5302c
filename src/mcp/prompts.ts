import type { Prompt } from "@modelcontextprotocol/sdk/types.js"

interface Declared extends Prompt {
  readonly text: (given: Readonly<Record<string, string | undefined>>) => string
}

const path = { name: "path", description: "The project's folder; by default the working directory." }
const quoted = (value: string | undefined) => JSON.stringify(value || ".")

export const prompts: ReadonlyArray<Declared> = [
  {
    name: "explore_project",
    title: "Explore a project",
    description: "Load a project and explain how it is put together.",
    arguments: [path],
    text: (given) => `Explain how the project at ${quoted(given.path)} is put together.
Call describe_schema, and load_code and load_git_history if it is not loaded yet. Then use sparql_query to find its projects and dependencies, its most imported modules, its most called functions and the files that change most. Follow the main entry points with trace_calls. Give path:line for each claim.`
  },
  {
    name: "review_change",
    title: "Review a change's impact",
    description: "Find what a change may break, and which tests to run.",
    arguments: [path, { name: "since", description: "The ref to compare with; by default the uncommitted changes." }],
    text: (
      given
    ) => `Review the impact of the changes in ${quoted(given.path)}${given.since ? ` since ${quoted(given.since)}` : " that are not committed"}.
Load the code and the history if describe_schema does not list them, then call change_impact. Read each changed definition with find_symbol (include_source) and its uses with find_references, and check the unresolved places and likely users that it lists. Report what may break, the tests to run, changes that no test reaches, files that usually change too but did not, and who should review.`
  },
  {
    name: "audit_inventory",
    title: "Audit an Ansible inventory",
    description: "Look for gaps and risks in hosts, variables and roles.",
    arguments: [path],
    text: (given) => `Audit the Ansible project at ${quoted(given.path)}.
Call load_ansible, and describe_schema with topic "ansible". With sparql_query, look for hosts that no play targets, empty groups, hosts that share an ans:ansibleHost, variables named like secrets that lack ans:isVaulted, stub roles, unused roles and templates, handlers that nothing notifies, and ans:unresolved names. Give the file for each finding, and do not repeat a secret's value.`
  }
]
