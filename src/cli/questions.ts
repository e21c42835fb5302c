// The commands that ask about code. Each runs a tool, with that tool's arguments as its options.
import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import type { Application } from "../runtime.js"
import { makeCaller } from "../tools/autoload.js"
import { NO_CODE, SYMBOL_FORMS } from "../tools/codeQuestions.js"
import * as Tools from "../tools/index.js"
import type { Callable } from "../tools/Tool.js"
import { once } from "./application.js"
import { argument, flag, optional } from "./options.js"
import { withProgressBar } from "./progress.js"
import { print } from "./terminal.js"

const NOT_LOADED = 'No code is loaded. Run this in a project\'s folder, or run "oxigraph-mcp load <folder>" first.'

const ask = (tool: Callable<Application>) => (input: object) =>
  once(withProgressBar(makeCaller()(tool, input))).pipe(
    Effect.filterOrFail(
      ({ text }) => !text.startsWith(NO_CODE),
      ({ text }) => new InvalidInput({ reason: text.replace(NO_CODE, NOT_LOADED) })
    ),
    Effect.flatMap(print)
  )

const required = (name: string, description: string) => Args.withDescription(Args.text({ name }), description)

const symbol = required("symbol", SYMBOL_FORMS)
const path = optional(Options.text("path"), "Only in files whose path holds this text.")
const limit = optional(Options.integer("limit"), "The most entries to show.")
const depth = optional(Options.integer("depth"), "How many calls away to go.")

const explore = Command.make(
  "explore",
  {
    words: Args.withDefault(
      Args.repeated(required("query", "A path, a symbol, or words. With none, a map of the project.")),
      []
    ),
    max_chars: optional(Options.integer("max-chars"), "The reply's greatest length (8000).")
  },
  ({ max_chars, words }) => ask(Tools.explore)({ query: words.join(" ") || undefined, max_chars })
).pipe(Command.withDescription("Show a map, an outline, a symbol, or what fits some words."))

const find = Command.make(
  "find",
  {
    name: required("name", "A name, a qualified name, or a few words in quotes."),
    kind: optional(Options.text("kind"), "Only definitions of this kind, such as function or class."),
    path,
    include_source: flag("include-source", "Add the source text of the best hits."),
    limit
  },
  ask(Tools.findSymbol)
).pipe(Command.withDescription("Find where something is defined."))

const refs = Command.make(
  "refs",
  {
    symbol,
    kind: optional(Options.text("kind"), "Only uses of this kind: call, type, read, write, construct or import."),
    path,
    limit
  },
  ask(Tools.findReferences)
).pipe(Command.withDescription("List the lines that use a symbol."))

const trace = Command.make(
  "trace",
  {
    symbol,
    direction: optional(Options.choice("direction", ["callers", "callees"]), "By default, callers."),
    to: optional(Options.text("to"), "Another symbol: give the shortest chains of calls between the two."),
    depth,
    limit
  },
  ({ direction, ...input }) =>
    ask(Tools.traceCalls)({ ...input, direction: direction ?? (input.to === undefined ? "callers" : undefined) })
).pipe(Command.withDescription("Show who calls a function, or what it calls."))

const impact = Command.make(
  "impact",
  {
    path: Args.map(
      argument("path", "A folder, a file or a symbol; by default the working directory."),
      (given) => given ?? "."
    ),
    since: optional(Options.text("since"), "A revision to compare with; by default, the uncommitted changes count."),
    depth
  },
  ask(Tools.changeImpact)
).pipe(Command.withDescription("Show what a change may break, and the tests to run."))

export const questions = [explore, find, refs, trace, impact] as const
