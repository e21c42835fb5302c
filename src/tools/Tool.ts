import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Schema from "effect/Schema"
import { AccessDenied, type Failure } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { decodeArguments } from "./arguments.js"
import { clipped } from "./codeQuestions.js"

const MIN_NOTE = 20

export interface Reply {
  /** The first text block: the answer alone. */
  readonly text: string
  /** The second block: what was cut, hints, warnings. */
  readonly notes?: ReadonlyArray<string> | undefined
  /** The length that both blocks must stay within, whatever notes a caller adds. */
  readonly maxChars?: number
}

/** Adds notes to a reply, cut to the room that it has left. */
export const noting = (reply: Reply, added: ReadonlyArray<string>): Reply => {
  const notes = [...(reply.notes ?? [])]
  for (const note of added) {
    const room = (reply.maxChars ?? Infinity) - [reply.text, ...notes, ""].join("\n").length
    if (note.length <= room) notes.push(note)
    else if (room > MIN_NOTE) notes.push(clipped(note, room - 1))
  }
  return { ...reply, notes }
}

/** How many characters of notes the caller will add to the reply. A tool with a budget leaves room for them. */
export class AddedChars extends Context.Reference<AddedChars>()("oxigraph-mcp/AddedChars", { defaultValue: () => 0 }) {}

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
  /**
   * Marks a main question about code. The server and the commands load the project for it if no code is loaded, the
   * `agent` profile lists it, and clients are asked to keep it in view.
   */
  readonly loadsProject?: boolean
  /** Whether these arguments make it write. By default a tool writes unless it is annotated read-only. */
  readonly writes?: (input: Arguments) => boolean
  readonly run: (input: Arguments) => Effect.Effect<Reply, Failure, R>
}

/** A tool as MCP and the command line see it. */
export interface Callable<R> extends Pick<
  Declaration<never, never, R>,
  "name" | "title" | "description" | "annotations" | "loadsProject"
> {
  readonly input: Pick<Schema.Schema<unknown>, "ast">
  /** Checks arguments from outside, then runs the program. */
  readonly call: (input: unknown) => Effect.Effect<Reply, Failure, R | Settings>
}

export type Tool<Arguments, Encoded, R> = Declaration<Arguments, Encoded, R> & Callable<R>

export const make = <Arguments, Encoded, R>(tool: Declaration<Arguments, Encoded, R>): Tool<Arguments, Encoded, R> => ({
  ...tool,
  call: (raw) =>
    Effect.gen(function* () {
      const input = yield* decodeArguments(tool, raw)
      const writes = tool.writes?.(input) ?? !tool.annotations.readOnlyHint
      if (writes && (yield* Settings).readOnly) {
        return yield* new AccessDenied({
          reason: `${tool.name} writes, and this server is read-only. Start it without --read-only.`
        })
      }
      return yield* tool.run(input)
    })
})
