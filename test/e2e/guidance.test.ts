import { expect, it } from "@effect/vitest"
import * as Either from "effect/Either"
import iconv from "iconv-lite"
import { withGuidance } from "../../src/cli/guidance.js"

const guided = (before) => Either.getOrThrow(withGuidance({ path: "CLAUDE.md", before })).after

it.each([
  ["utf-8", "\n", false],
  ["utf-8", "\r\n", true],
  ["cp1251", "\r\n", false],
  ["utf-16le", "\r\n", true],
  ["utf-16be", "\n", true]
])("a file in %s with %j keeps its bytes and its line endings, and changes once", (encoding, newline, addBOM) => {
  const before = iconv.encode(`# Правила${newline}Без конца строки`, encoding, { addBOM })
  const after = guided(before)
  const text = iconv.decode(after, encoding)
  expect(after.subarray(0, before.length)).toEqual(before)
  expect(text).toContain(`строки${newline}${newline}<!-- oxigraph-mcp:begin -->${newline}`)
  expect(new Set(text.match(/\r?\n/g))).toEqual(new Set([newline]))
  expect(guided(after)).toEqual(after)
})

it("older lines are replaced where they stand", () => {
  const after = String(guided(Buffer.from("a\n<!-- oxigraph-mcp:begin -->\nstale\n<!-- oxigraph-mcp:end -->\nz")))
  expect(after).toMatch(/^a\n<!-- oxigraph-mcp:begin -->[^]*`explore`[^]*<!-- oxigraph-mcp:end -->\nz$/)
  expect(after).not.toContain("stale")
})

it.each(["begin", "end"])("a lone %s marker is refused, so that no text of the user's is lost", (marker) => {
  const before = Buffer.from(`a\n<!-- oxigraph-mcp:${marker} -->\nmine\n`)
  expect(Either.getOrThrow(Either.flip(withGuidance({ path: "CLAUDE.md", before }))).reason).toContain("needs both")
})
