// Which tools a profile lists, and how to reach one that it hides.
import type { Tool } from "@modelcontextprotocol/server"
import { packageFile } from "../../layers/files/packageFile.js"
import { absolute } from "../../layers/files/paths.js"
import type { Profile, Values } from "../../schemas/Settings.js"
import type { Application } from "../runtime.js"
import { describeSchema, sparqlQuery, tools } from "../tools/index.js"
import type { Callable, Reply } from "../tools/Tool.js"
import { inputSchemaOf } from "./inputSchema.js"

const isListed = (tool: Callable<Application>, profile: Profile): boolean =>
  profile === "all" || tool.loadsProject === true || tool === sparqlQuery || tool === describeSchema

export const listedTools = (profile: Profile): Array<Tool> =>
  tools
    .filter((tool) => isListed(tool, profile))
    .map(({ annotations, description, input, loadsProject, name, title }) => ({
      name,
      title,
      description,
      inputSchema: inputSchemaOf(input.ast),
      // Clients from before 2025-06-18 look for the title here.
      annotations: profile === "all" ? { title, ...annotations } : annotations,
      // Claude Code otherwise hides a tool until the model searches for it.
      ...(loadsProject ? { _meta: { "anthropic/alwaysLoad": true } } : {})
    }))

const COMMANDS: Readonly<Record<string, string>> = {
  load_code: "load <folder>",
  load_git_history: "load <folder>",
  load_ansible: "load <folder>",
  load_rdf: "update 'LOAD <file:///path>'",
  sparql_update: "update <sparql>",
  list_graphs: "query 'SELECT DISTINCT ?g { GRAPH ?g {} }'",
  export_rdf: "export <file>"
}

/** Advice names a tool in a sentence. In quoted code, a name is followed by a bracket or stands in quotes. */
const isAdvised = (name: string, { notes = [], text }: Reply): boolean =>
  [text, ...notes].some((block) => new RegExp(`(?:^|[a-z,:;.] )${name}(?:[,;.)]?$|[,;.)]? [A-Za-z])`, "m").test(block))

const howToReach = (hidden: ReadonlyArray<string>, { remote, storePath }: Values): string => {
  const store = remote === undefined ? `OXIGRAPH_STORE_PATH=${absolute(storePath)}` : "this server's OXIGRAPH_STORE_URL"
  const commands = [...new Set(hidden.flatMap((name) => COMMANDS[name] ?? []))]
  const shell = `, or with ${store} run: node ${JSON.stringify(packageFile("dist/bin.js"))} ${commands.join(", or ")}`
  return `Not listed here: ${hidden.join(", ")}. Unlisted tools can still be called by name. If your client refuses, start the server with OXIGRAPH_TOOLS=all${commands[0] ? shell : "."}`
}

/** How to reach the hidden tools that a reply advises. A question has tried to load the project already. */
export const hiddenToolNotes = (reply: Reply, settings: Values, isQuestion = false): ReadonlyArray<string> => {
  const { autoload, profile = "all", readOnly } = settings
  const hidden = tools.filter((tool) => !isListed(tool, profile) && isAdvised(tool.name, reply)).map(({ name }) => name)
  const isShortcut = hidden.includes("load_code") && autoload && !readOnly && !isQuestion
  return [
    ...(isShortcut ? ["If no code is loaded, explore loads the project and its history."] : []),
    ...(hidden.length > 0 ? [howToReach(hidden, settings)] : [])
  ]
}

/** The room that a reply with a budget should leave for such a note. */
export const hiddenToolChars = (settings: Values): number =>
  settings.profile === "agent" ? howToReach(["load_git_history"], settings).length + 1 : 0
