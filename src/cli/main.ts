import * as CliConfig from "@effect/cli/CliConfig"
import * as Command from "@effect/cli/Command"
import * as ValidationError from "@effect/cli/ValidationError"
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as NodeTerminal from "@effect/platform-node/NodeTerminal"
import * as Path from "@effect/platform/Path"
import * as Cause from "effect/Cause"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import { stripVTControlCharacters } from "node:util"
import { inert } from "../../schemas/wording.js"
import { explainCause, logDefects } from "../failure.js"
import * as Logging from "../logging.js"
import { name, version } from "../version.js"
import { tuneForLoads } from "../tuning.js"
import { command } from "./commands.js"

const [FAILED, MISUSED, INTERRUPTED] = [1, 2, 130]

const platform = Layer.mergeAll(
  NodeFileSystem.layer,
  NodeTerminal.layer,
  Path.layer,
  CliConfig.layer({ showBuiltIns: false })
)

/** The parser styles its help and its complaints wherever they go. Only a terminal that wants styles should get them. */
const styledFor =
  (stream: NodeJS.WriteStream) =>
  (...texts: ReadonlyArray<unknown>) =>
    Effect.sync(() => {
      const text = `${texts.join(" ")}\n`
      const isStyled = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb"
      stream.write(isStyled ? text : stripVTControlCharacters(text))
    })

const withPlainPipes = <A, E, R>(program: Effect.Effect<A, E, R>) =>
  Console.consoleWith((console) =>
    Console.withConsole(program, { ...console, log: styledFor(process.stdout), error: styledFor(process.stderr) })
  )

/** Runs one subcommand, and ends the process. */
export const main = async (): Promise<void> => {
  tuneForLoads()
  const stop = new AbortController()
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stop.abort())
  // The reader has all that it wants, as with `| head`.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : FAILED))

  const program = Command.run(command, { name, version })(process.argv).pipe(
    withPlainPipes,
    Effect.as(0),
    Effect.catchIf(ValidationError.isValidationError, () => Effect.succeed(MISUSED)),
    logDefects,
    Effect.provide(Layer.merge(platform, Logging.layer))
  )
  const code = Exit.getOrElse(await Effect.runPromiseExit(program, { signal: stop.signal }), (cause) => {
    if (Cause.isInterruptedOnly(cause)) return process.argv[2] === "serve" ? 0 : INTERRUPTED
    process.stderr.write(`${inert(explainCause(cause))}\n`)
    return FAILED
  })
  process.stdout.write("", () => process.exit(code))
}
