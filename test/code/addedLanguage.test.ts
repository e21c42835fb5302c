import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { FactsBuilder } from "../../layers/code/parsing/FactsBuilder.js"
import * as Languages from "../../layers/languages/Languages.js"
import { app } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { Tools } from "../support/tools.js"

/** `let a` defines a constant, and `show a` reads one. `let *` defines the name that the preprocessor gives. */
const facts = ({ context, text }) => {
  const builder = new FactsBuilder(text)
  for (const { 0: whole, 1: verb, 2: word, index: start } of text.matchAll(/^(let|show) (\S+)/gm)) {
    const [name, line] = [word === "*" ? context : word, text.slice(0, start).split("\n").length]
    const [at, end] = [start + verb.length + 1, start + whole.length]
    if (verb === "show") builder.use("read", ["name", name, 0, at], at)
    else {
      const index = builder.define({ kind: "constant", name, start, end, startLine: line, endLine: line })
      builder.bind(0, { name, value: ["definition", index] })
    }
  }
  return builder.facts
}

const toy = { id: "toy", extensions: { ".toy": "toy" }, extractor: { facts } }

const withLanguage = (loader) => Effect.provide(Layer.provide(app({ follow: "check" }), Languages.layer(loader)))

it.scopedLive("an added language's uses are its references", () =>
  Effect.gen(function* () {
    yield* Tools.loadCode.call({ path: yield* folderWith({ "a.toy": "let size\nlet other\nshow size\n" }) })
    const { text } = yield* Tools.findReferences.call({ symbol: "size" })
    expect(text.split("\n").slice(1)).toEqual([expect.stringMatching(/^a\.toy:3 read .*\| show size$/)])
  }).pipe(withLanguage(toy))
)

it.scopedLive("a language that records no uses still names the lines that spell a symbol", () =>
  Effect.gen(function* () {
    yield* Tools.loadCode.call({ path: yield* folderWith({ "a.toy": "let size\nshow size\n" }) })
    const { notes } = yield* Tools.findReferences.call({ symbol: "size" })
    expect(notes.join("\n")).toContain("a.toy:2")
  }).pipe(withLanguage({ ...toy, extractor: { facts: (source) => ({ ...facts(source), uses: undefined }) } }))
)

const preprocessor = {
  outline: (text) => /^name (\w+)/m.exec(text)?.[1] ?? null,
  contexts: (outlines) => () => outlines.get("names.toy")
}

it.scopedLive("a file is parsed again when another changes what its preprocessor gives it", () =>
  Effect.gen(function* () {
    const path = yield* folderWith({ "names.toy": "name first\n", "a.toy": "let *\n" })
    yield* Tools.loadCode.call({ path })
    writeFiles(path, { "names.toy": "name second\n" })
    const query = "SELECT ?name { [] a code:Constant ; code:name ?name }"
    const { text } = yield* Tools.sparqlQuery.call({ query, format: "csv" })
    expect(text.trim().split(/\s+/)).toEqual(["name", "second"])
  }).pipe(withLanguage({ ...toy, preprocessor }))
)
