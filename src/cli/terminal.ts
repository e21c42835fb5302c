import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { readFileSync } from "node:fs"
import { buffer } from "node:stream/consumers"
import { absolute, tryFile } from "../../layers/files/paths.js"
import { decode, decodeFile } from "../../layers/files/text.js"
import { type FileError, InvalidInput } from "../../schemas/errors.js"
import { inert } from "../../schemas/wording.js"
import type { Reply } from "../tools/Tool.js"

/** Waits until stdout has taken the data, so that a slow pipe holds the program back. */
const send = (data: string | Uint8Array): Effect.Effect<void> =>
  Effect.async((resume) => void process.stdout.write(data, () => resume(Effect.void)))

/** A file or a pipe gets the data exactly. A terminal gets nothing that it would act on. */
const write = (text: string): Effect.Effect<void> => send(process.stdout.isTTY ? inert(text) : text)

export const writeAll = <E>(content: Stream.Stream<Uint8Array, E>): Effect.Effect<void, E> =>
  process.stdout.isTTY ? Stream.runForEach(Stream.decodeText(content), write) : Stream.runForEach(content, send)

export const warn = (notes: ReadonlyArray<string> = []): Effect.Effect<void> =>
  Effect.sync(() => notes.forEach((note) => process.stderr.write(`${inert(note)}\n`)))

/** The answer to stdout, and its notes to stderr. */
export const print = ({ notes, text }: Reply): Effect.Effect<void> =>
  Effect.zipRight(write(text === "" || text.endsWith("\n") ? text : `${text}\n`), warn(notes))

/** Line endings stay, since they may be inside a literal. */
const decoded = (name: string, bytes: Uint8Array): Effect.Effect<string> => {
  const { warning } = decodeFile(bytes)
  return Effect.as(warn(warning === undefined ? [] : [`${name}: ${warning}.`]), decode(bytes))
}

/** SPARQL from an argument, a file, or stdin. */
export const sparqlFrom = (
  argument: string | undefined,
  file: string | undefined
): Effect.Effect<string, FileError | InvalidInput> => {
  if (file !== undefined)
    return tryFile(file, () => readFileSync(absolute(file))).pipe(Effect.flatMap((bytes) => decoded(file, bytes)))
  if (argument !== undefined && argument !== "-") return Effect.succeed(argument)
  if (process.stdin.isTTY)
    return new InvalidInput({ reason: "Give the SPARQL as an argument, with --file, or on stdin." })
  return Effect.promise(() => buffer(process.stdin)).pipe(Effect.flatMap((bytes) => decoded("stdin", bytes)))
}
