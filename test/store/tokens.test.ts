import { expect, it } from "@effect/vitest"
import * as FastCheck from "effect/FastCheck"
import { firstKeyword, offsetAt, positionAt, tokens } from "../../layers/sparql/tokens.js"

const read = (text) => [...tokens(text)].map(({ kind, text }) => `${kind} ${text}`).join(" · ")

it.each([
  ["?s a ex:b.c.", "variable ?s · word a · name ex:b.c · symbol ."],
  ["<a#b> # }\n'#' '''a'b\n'''@en-GB", "iri <a#b> · string '#' · string '''a'b\n''' · language @en-GB"],
  [String.raw`"a\"b"^^:t code:commit\/a\.`, String.raw`string "a\"b" · symbol ^^ · name :t · name code:commit\/a\.`],
  [
    "?a < 1.5e3 && $b<=2.",
    "variable ?a · symbol < · number 1.5e3 · symbol && · variable $b · symbol <= · number 2 · symbol ."
  ],
  ["_:b. :p? true.:é", "blank _:b · symbol . · name :p · symbol ? · word true · symbol . · name :é"],
  ["'open\nx", "string 'open · word x"]
])("reads %s", (text, expected) => expect(read(text)).toBe(expected))

it("finds the keyword after the prologue", () => {
  expect(firstKeyword("# select\nBASE <select> prefix ask: <a:> insert DATA {}")).toBe("INSERT")
  expect(firstKeyword("{ SELECT")).toBe("")
})

it("reads a token of many megabytes", () => {
  expect([...tokens(`"${"a\\n".repeat(4_000_000)}" :${"a\\/".repeat(1_000_000)}`)]).toHaveLength(2)
})

it("gives positions that lead back to each token, in any text", () =>
  FastCheck.assert(
    FastCheck.property(FastCheck.string({ unit: FastCheck.constantFrom(..."ab:._ \n'\"<>?\\1e#é") }), (text) => {
      for (const { start, end } of tokens(text)) {
        expect(end).toBeGreaterThan(start)
        expect(offsetAt(text, positionAt(text, start))).toBe(start)
      }
    })
  ))
