import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { Rdf } from "../../layers/rdf/Rdf.js"
import { answerFormats } from "../../layers/sparql/rows.js"
import * as Settings from "../../schemas/Settings.js"
import * as Application from "../runtime.js"
import { exportRdf } from "../tools/exportRdf.js"
import { sparqlQuery } from "../tools/sparqlQuery.js"
import { sparqlUpdate } from "../tools/sparqlUpdate.js"
import { loadAll } from "./loadAll.js"
import { withProgressBar } from "./progress.js"
import { print, sparqlFrom, warn, write } from "./terminal.js"

/** A command cuts nothing, and is gone too soon for watching to be of use. */
const once = Effect.provide(
  Layer.provideMerge(
    Application.layer,
    Settings.layerConfig(({ follow }) => ({ maxResultChars: 0, follow: follow === "never" ? follow : "check" }))
  )
)

const optional = <A>(option: Options.Options<A>, description: string) =>
  option.pipe(Options.withDescription(description), Options.optional, Options.map(Option.getOrUndefined))

const flag = (name: string, description: string) => Options.withDescription(Options.boolean(name), description)

const argument = (name: string, description: string) =>
  Args.text({ name }).pipe(Args.withDescription(description), Args.optional, Args.map(Option.getOrUndefined))

const project = Args.map(argument("path", "A folder or a file; by default the working directory."), (path) => path ?? ".")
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
        yield* Stream.runForEach(content, write)
        yield* warn(notes)
      })
    )
).pipe(Command.withDescription("Write the store, or one graph, as RDF."))

export const command = Command.make("oxigraph-mcp").pipe(
  Command.withDescription("With no arguments, the MCP server on stdin and stdout. OXIGRAPH_STORE_PATH names the store."),
  Command.withSubcommands([load, query, update, exportCommand])
)
