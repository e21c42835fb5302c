import { afterEach, expect, it, vi } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { print, writeAll } from "../../src/cli/terminal.js"

const TEXT = "é\t\u001b]0;title\u0007\u009b\rx\r\n"
const INERT = "é\t\\u001B]0;title\\u0007\\u009B\\u000Dx\r\n"
const { isTTY } = process.stdout

afterEach(() => {
  process.stdout.isTTY = isTTY
  vi.restoreAllMocks()
})

const written = async (stream, isTerminal, program) => {
  const chunks = []
  process.stdout.isTTY = isTerminal
  vi.spyOn(stream, "write").mockImplementation((data, done) => (chunks.push(Buffer.from(data)), done?.(), true))
  await Effect.runPromise(Effect.suspend(program))
  return Buffer.concat(chunks).toString()
}

const reply = () => print({ text: TEXT })
const exported = () => writeAll(Stream.make(Buffer.from(TEXT).subarray(0, 1), Buffer.from(TEXT).subarray(1)))

it.each([
  ["a reply on a terminal is inert", true, reply, INERT],
  ["an export on a terminal is inert", true, exported, INERT],
  ["a reply into a pipe is exact", false, reply, TEXT],
  ["an export into a pipe is exact", false, exported, TEXT]
])("%s", async (_, isTerminal, program, expected) =>
  expect(await written(process.stdout, isTerminal, program)).toBe(expected)
)

it("a note is inert", async () =>
  expect(await written(process.stderr, false, () => print({ text: "", notes: [TEXT] }))).toBe(`${INERT}\n`))
