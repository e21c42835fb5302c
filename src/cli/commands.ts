import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Record from "effect/Record"
import { realpathSync } from "node:fs"
import { resolve } from "node:path"
import { absolute, tryFile } from "../../layers/files/paths.js"
import { Rdf } from "../../layers/rdf/Rdf.js"
import { answerFormats } from "../../layers/query/rows.js"
import * as Settings from "../../schemas/Settings.js"
import * as Application from "../runtime.js"
import * as Status from "../status.js"
import { exportRdf } from "../tools/exportRdf.js"
import { sparqlQuery } from "../tools/sparqlQuery.js"
import { sparqlUpdate } from "../tools/sparqlUpdate.js"
import { CLIENTS, registration } from "./init.js"
import { loadAll } from "./loadAll.js"
import { withProgressBar } from "./progress.js"
import { print, sparqlFrom, warn, writeAll } from "./terminal.js"

/** A command cuts nothing, and is gone too soon for watching to be of use. */
const onceWith = (overrides: Partial<Settings.Values>) =>
  Effect.provide(
    Layer.provideMerge(
      Application.layer,
      Settings.layerConfig(({ follow }) => ({
        maxResultChars: 0,
        follow: follow === "never" ? follow : "check",
        ...overrides
      }))
    )
  )

const once = onceWith({})

const optional = <A>(option: Options.Options<A>, description: string) =>
  option.pipe(Options.withDescription(description), Options.optional, Options.map(Option.getOrUndefined))

const flag = (name: string, description: string) => Options.withDescription(Options.boolean(name), description)

const argument = (name: string, description: string) =>
  Args.text({ name }).pipe(Args.withDescription(description), Args.optional, Args.map(Option.getOrUndefined))

const project = Args.map(
  argument("path", "A folder or a file; by default the working directory."),
  (path) => path ?? "."
)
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

const init = Command.make(
  "init",
  {
    path: project,
    client: Options.choice("client", Record.keys(CLIENTS)).pipe(
      Options.withDescription("The client to register with."),
      Options.withDefault("claude" as const)
    ),
    dryRun: flag("dry-run", "Print the configuration, and change nothing.")
  },
  ({ client, dryRun, path: given }) =>
    Effect.gen(function* () {
      const path = yield* tryFile(given, () => realpathSync(absolute(given)))
      const storePath = resolve(path, (yield* Settings.fromEnvironment).storePath.replace(/^~.*/, absolute))
      const { save, ...configuration } = yield* registration(path, client, storePath)
      if (dryRun)
        return yield* print({
          text: configuration.text,
          notes: [`Would write that to ${configuration.path}, then load ${path}.`]
        })
      yield* save
      yield* print({ text: `Registered in ${configuration.path}.` })
      yield* loadAll({ path }).pipe(
        Effect.catchTag("InvalidInput", ({ reason }) => warn([reason])),
        onceWith({ storePath })
      )
    })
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
      Options.repeated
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
  Command.withSubcommands([init, load, query, update, exportCommand, status, serve])
)
