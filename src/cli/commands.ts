import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Record from "effect/Record"
import { Rdf } from "../../layers/rdf/Rdf.js"
import { answerFormats } from "../../layers/query/rows.js"
import * as Status from "../status.js"
import { exportRdf } from "../tools/exportRdf.js"
import { sparqlQuery } from "../tools/sparqlQuery.js"
import { sparqlUpdate } from "../tools/sparqlUpdate.js"
import { once } from "./application.js"
import { CLIENTS } from "./clients.js"
import { init } from "./init.js"
import { loadAll } from "./loadAll.js"
import { argument, flag, optional, project } from "./options.js"
import { withProgressBar } from "./progress.js"
import { questions } from "./questions.js"
import { print, sparqlFrom, warn, writeAll } from "./terminal.js"

const sparql = {
  text: argument("sparql", "The SPARQL. Without it, it is read from --file or stdin."),
  file: optional(Options.text("file"), "A file that holds the SPARQL.")
}

const load = Command.make(
  "load",
  {
    path: project,
    language: optional(Options.text("language"), "Load code in this language alone."),
    maxCommits: optional(Options.integer("max-commits"), "How many of the newest commits to load (500)."),
    symbols: flag("symbols", "Link commits to the functions that they changed."),
    noHistory: flag("no-history", "Leave out git history.")
  },
  (options) => once(loadAll(options))
).pipe(Command.withDescription("Load code, git history and Ansible, whichever are there."))

const query = Command.make(
  "query",
  {
    ...sparql,
    format: optional(Options.choice("format", answerFormats), "By default, a table on a terminal and JSON elsewhere."),
    graph: optional(Options.text("default-graph"), 'A named graph to query as the default graph, or "union".')
  },
  ({ file, format = process.stdout.isTTY ? "table" : "json", graph, text }) =>
    sparqlFrom(text, file).pipe(
      Effect.flatMap((query) => once(withProgressBar(sparqlQuery.call({ query, format, default_graph: graph })))),
      Effect.flatMap(print)
    )
).pipe(Command.withDescription("Run a SPARQL query."))

const update = Command.make("update", sparql, ({ file, text }) =>
  sparqlFrom(text, file).pipe(
    Effect.flatMap((update) => once(sparqlUpdate.call({ update }))),
    Effect.flatMap(print)
  )
).pipe(Command.withDescription("Run a SPARQL update."))

const exportCommand = Command.make(
  "export",
  {
    path: argument("path", "The file to write; by default stdout."),
    format: optional(Options.text("format"), "A short name or a MIME type; by default the extension decides."),
    graph: optional(Options.text("graph"), 'One graph\'s IRI, or "default".'),
    overwrite: flag("overwrite", "Replace the file if it exists.")
  },
  (request) =>
    once(
      Effect.gen(function* () {
        if (request.path !== undefined) return yield* print(yield* exportRdf.call(request))
        const { content, notes } = yield* (yield* Rdf).dump(request)
        yield* writeAll(content)
        yield* warn(notes)
      })
    )
).pipe(Command.withDescription("Write the store, or one graph, as RDF."))

const status = Command.make("status", { json: flag("json", "Print it as JSON.") }, ({ json }) =>
  once(json ? Effect.map(Status.status, (each) => JSON.stringify(each, null, 2)) : Status.statusText).pipe(
    Effect.flatMap((text) => print({ text }))
  )
).pipe(Command.withDescription("Show the store and what is loaded into it."))

const initCommand = Command.make(
  "init",
  {
    path: project,
    client: Options.choice("client", Record.keys(CLIENTS)).pipe(
      Options.withDescription("The client to register with."),
      Options.withDefault("claude" as const)
    ),
    dryRun: flag("dry-run", "Print the configuration, and change nothing."),
    noInstructions: flag("no-instructions", "Leave CLAUDE.md or AGENTS.md alone.")
  },
  ({ client, ...options }) => init({ ...options, client: CLIENTS[client] })
).pipe(Command.withDescription("Register the server with an MCP client for a project, then load the project."))

const serve = Command.make(
  "serve",
  {
    port: Options.integer("port").pipe(Options.withDescription("0 takes any free port."), Options.withDefault(7878)),
    host: Options.text("host").pipe(
      Options.withDescription("The address to listen on."),
      Options.withDefault("127.0.0.1")
    ),
    allowedHosts: Options.text("allow-host").pipe(
      Options.withDescription("Another name that clients reach it by."),
      Options.repeated,
      Options.withDefault([])
    ),
    readOnly: flag("read-only", "Refuse every write."),
    remoteLoad: flag("allow-remote-load", "Let LOAD fetch http and https URLs.")
  },
  (options) =>
    Effect.flatMap(
      Effect.promise(() => import("../http/serve.js")),
      ({ serve }) => serve(options)
    )
).pipe(Command.withDescription("Serve MCP, the SPARQL protocol and the explorer over HTTP."))

export const command = Command.make("oxigraph-mcp").pipe(
  Command.withDescription(
    "With no arguments, the MCP server on stdin and stdout. OXIGRAPH_STORE_PATH names the store."
  ),
  Command.withSubcommands([initCommand, ...questions, load, query, update, exportCommand, status, serve])
)
