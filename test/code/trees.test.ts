import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { readFileSync } from "node:fs"
import { Language, Parser } from "web-tree-sitter"
import { shippedGrammar } from "../../layers/code/parsing/grammar.js"
import { SourceLines } from "../../layers/code/parsing/SourceLines.js"
import { parserFor } from "../../layers/code/parsing/treeSitter.js"
import { prelude } from "../../layers/languages/rust/prelude.js"

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8")
const samples = {
  rust: prelude,
  python: read("bench/accuracy/python.py"),
  typescript: read("layers/languages/typescript/parsing/members.ts"),
  tsx: "const é = <a b={'😀'}>c</a> // d"
}

const fromMemory = (node) => [
  node.type,
  node.isNamed,
  node.field,
  node.start,
  node.end,
  node.isMissing,
  node.children.map(fromMemory)
]

const fromCursor = (cursor) => {
  const own = [
    cursor.nodeType,
    cursor.nodeIsNamed,
    cursor.currentFieldName ?? undefined,
    cursor.startIndex,
    cursor.endIndex,
    cursor.nodeIsMissing
  ]
  const children = []
  for (let more = cursor.gotoFirstChild(); more; more = cursor.gotoNextSibling()) children.push(fromCursor(cursor))
  if (children.length > 0) cursor.gotoParent()
  return [...own, children]
}

it.each(Object.entries(samples))(
  "a %s tree read from memory is the one that a cursor sees, errors and all",
  async (name, sample) => {
    const parse = await parserFor(shippedGrammar(name))
    const parser = new Parser().setLanguage(await Language.load(shippedGrammar(name)))
    const agree = (at, length) => {
      const text = sample.slice(0, at) + sample.slice(at + length)
      expect(JSON.stringify(fromMemory(parse(new SourceLines(text), text, 0)))).toBe(
        JSON.stringify(fromCursor(parser.parse(text).walk()))
      )
    }
    fc.assert(fc.property(fc.nat(sample.length), fc.nat(60), agree), { numRuns: 15, examples: [[0, 0]] })
  }
)
