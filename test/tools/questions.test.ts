import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { CodeGraph, CodeParser, EmbeddedStore, Settings, Sources } from "../../src/index.js"
import { app } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"
import { project, util } from "./project.js"

const test = (name, body) => it.scopedLive(name, () => Effect.provide(Effect.gen(body), app({ follow: "check" })))
const text = (tool, input) => Effect.map(tool.call(input), (reply) => reply.text)

test("an empty store says what to load", function* () {
  expect(yield* said(Tools.describeSchema)).toMatch(/load_code[^]*load_git_history[^]*load_ansible/)
  expect(yield* said(Tools.findSymbol, { name: "x" })).toContain("load_code")
  expect(yield* said(Tools.traceCalls, { symbol: "x", direction: "callers" })).toContain("load_code")
})

test("a query for changed functions says that history must be loaded with symbols", function* () {
  const query = "SELECT ?f { [] code:changesFunction ?f }"
  yield* Tools.sparqlUpdate.call({ update: "INSERT DATA { <urn:commit> a code:Commit }" })
  expect(yield* said(Tools.sparqlQuery, { query })).toContain("load_git_history with symbols: true")
})

test("describe_schema counts what is loaded", function* () {
  yield* project
  expect(yield* said(Tools.describeSchema)).toMatch(/code:Function \(7\)[^]*code:Commit \(4\)[^]*host:Host \(3\)/)
  expect(yield* said(Tools.describeSchema, { topic: "git" })).not.toContain("ans:Task")
})

test("find_symbol ranks, filters and quotes", function* () {
  yield* project
  const found = (input) =>
    Effect.map(text(Tools.findSymbol, input), (reply) => reply.split("\n").filter((line) => line[0] !== " "))
  expect(yield* found({ name: "run" })).toEqual([
    "src/main.py:3 Function run",
    "tests/test_main.py:2 Function test_run (part of the name)"
  ])
  expect(yield* found({ name: "Square.area" })).toEqual(["src/util.py:9 Function Square.area"])
  expect(yield* found({ name: "configuration file" })).toEqual(["src/util.py:2 Function parse (docstring)"])
  expect(yield* found({ name: "meausre" })).toEqual(["src/main.py:6 Function measure (similar name)"])
  expect(yield* found({ name: "s", kind: "class", path: "util", limit: 1 })).toEqual([
    "src/util.py:6 Class Shape (prefix)",
    expect.stringContaining("1 of 2")
  ])
  expect(yield* found({ name: '") } DROP ALL #\\' })).toEqual([expect.stringContaining("No definition matches")])
  expect(yield* text(Tools.findSymbol, { name: "run", include_source: true })).toContain('4|     parse("x")')
})

test("trace_calls gives a tree, and says what it may lack", function* () {
  yield* project
  const tree = yield* text(Tools.traceCalls, { symbol: "parse", direction: "callers" })
  expect(tree.split("\n")).toEqual([
    "parse src/util.py:2 has 2 direct callers:",
    "  run src/main.py:3 [call at line 4]",
    "    test_run tests/test_main.py:2 [call at line 2]",
    "  Square.area src/util.py:9 [call at line 9]",
    "    measure src/main.py:6 (via Shape.area) [call at line 6]",
    "Unresolved calls named parse may hide more callers:",
    "  run src/main.py:3 [call at line 5]"
  ])
  expect(yield* text(Tools.traceCalls, { symbol: "parse", direction: "callers", limit: 1 })).toContain(
    "Cut at the limit of 1"
  )
  expect(yield* text(Tools.traceCalls, { symbol: "test_run", direction: "callees", depth: 1 })).toContain(
    "more beyond depth 1"
  )
  const [, iri] = /ambiguous[^]*Square\.area \S+ (\S+)/.exec(
    yield* text(Tools.traceCalls, { symbol: "area", direction: "callees" })
  )
  expect(yield* text(Tools.traceCalls, { symbol: iri, direction: "callees" })).toContain("  parse src/util.py:2")
  expect(yield* refusal(Tools.traceCalls, { symbol: "prase", direction: "callers" })).toContain("Nearest: parse")
})

test("change_impact follows a change to its callers, tests and people", function* () {
  const path = yield* project
  expect(yield* text(Tools.changeImpact, { path })).toContain("No changes")
  expect(yield* text(Tools.changeImpact, { path, since: "HEAD~1" })).toContain("modified parse src/util.py:2")
  writeFiles(path, { "src/util.py": `# moved\n${util(3)}` })
  const reply = yield* text(Tools.changeImpact, { path })
  for (const part of [
    "Changed functions (1):\n  modified parse src/util.py:3",
    "measure src/main.py:6 (2 calls away)",
    "Tests (1):\n  test_run",
    "src/main.py (2 of 3 commits)",
    "Second (2 commits)"
  ]) {
    expect(reply).toContain(part)
  }
})

it.scopedLive("the tools run on Layers composed with neither Insight nor Settings", () =>
  Effect.gen(function* () {
    yield* Tools.loadCode.run({ path: yield* folderWith({ "a.py": "def g(): pass\ndef f(): g()\n" }) })
    expect((yield* Tools.findSymbol.run({ name: "g" })).text).toContain("a.py:1 Function g")
    expect((yield* Tools.traceCalls.run({ symbol: "g", direction: "callers" })).text).toContain("f a.py:2")
  }).pipe(
    Effect.provide(
      CodeGraph.layer.pipe(
        Layer.provideMerge(Layer.merge(Sources.layer, CodeParser.layer)),
        Layer.provideMerge(EmbeddedStore.layerMemory),
        Layer.provide(Settings.layer({ follow: "never" }))
      )
    )
  )
)
