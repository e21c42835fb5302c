import * as Effect from "effect/Effect"
import * as ParseResult from "effect/ParseResult"
import * as Schema from "effect/Schema"
import { AccessDenied, type Failure, InvalidInput } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"

export interface Reply {
  /** The first text block: the answer alone. */
  readonly text: string
  /** The second block: what was cut, hints, warnings. */
  readonly notes?: ReadonlyArray<string> | undefined
}

export interface Annotations {
  readonly readOnlyHint: boolean
  readonly destructiveHint: boolean
  readonly idempotentHint: boolean
  readonly openWorldHint: boolean
}

/** Looks at the graph and changes nothing. */
export const reads: Annotations = {
  readOnlyHint: true,
  destructiveHint: false,
  idempotentHint: true,
  openWorldHint: false
}

/** Mirrors files into the graph, and touches nothing that a user put there. */
export const mirrors: Annotations = { ...reads, readOnlyHint: false }

export interface Declaration<Arguments, Encoded, R> {
  readonly name: string
  readonly title: string
  readonly description: string
  readonly annotations: Annotations
  readonly input: Schema.Schema<Arguments, Encoded>
  /** Whether these arguments make it write. By default a tool writes unless it is annotated read-only. */
  readonly writes?: (input: Arguments) => boolean
  readonly run: (input: Arguments) => Effect.Effect<Reply, Failure, R>
}

/** A tool as MCP and the command line see it. */
export interface Callable<R> extends Pick<
  Declaration<never, never, R>,
  "name" | "title" | "description" | "annotations"
> {
  readonly input: Pick<Schema.Schema<unknown>, "ast">
  /** Checks arguments from outside, then runs the program. */
  readonly call: (input: unknown) => Effect.Effect<Reply, Failure, R | Settings>
}

export type Tool<Arguments, Encoded, R> = Declaration<Arguments, Encoded, R> & Callable<R>

const invalidArguments = (tool: string, error: ParseResult.ParseError): InvalidInput => {
  const issues = ParseResult.ArrayFormatter.formatErrorSync(error)
    .filter(({ message }) => !message.startsWith("Expected undefined"))
    .map(({ path, message }) => `${path.join(".") || "arguments"}: ${message.slice(0, 300)}`)
  return new InvalidInput({ reason: `Invalid arguments for ${tool}. ${issues.slice(0, 10).join("; ")}` })
}

/** Some clients send `null` for an argument that they mean to leave out. */
const withoutNulls = (input: unknown): unknown =>
  typeof input === "object" && input !== null
    ? Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null))
    : (input ?? {})

export const make = <Arguments, Encoded, R>(tool: Declaration<Arguments, Encoded, R>): Tool<Arguments, Encoded, R> => ({
  ...tool,
  call: (raw) =>
    Effect.gen(function* () {
      const input = yield* Schema.decodeUnknown(tool.input, { errors: "all", onExcessProperty: "error" })(
        withoutNulls(raw)
      ).pipe(Effect.mapError((error) => invalidArguments(tool.name, error)))
      const writes = tool.writes?.(input) ?? !tool.annotations.readOnlyHint
      if (writes && (yield* Settings).readOnly) {
        return yield* new AccessDenied({
          reason: `${tool.name} writes, and this server is read-only. Start it without --read-only.`
        })
      }
      return yield* tool.run(input)
    })
})
