import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { MAX_FLOW_CALLS } from "../../layers/code/flow/extent.js"
import { readSites } from "../../layers/code/graph/sites.js"
import { python } from "../../layers/languages/python/loader.js"
import { extractor } from "../../layers/languages/python/parsing/extractor.js"
import { graphsOf } from "./edits.js"

const { expectSameAsFresh, newGraph, parsed } = await graphsOf(python, extractor)

/** The triples of the flow, once the graph holds these files. */
const flowOf = (graph, files) => {
  graph.workspace.setFiles(new Map(files))
  return [...graph.flowParts()].flatMap((part) => (part ? part.triples() : []))
}

const NAMES = ["a", "b", "c"]

/** Statements that pass values round in cycles, across files and through every kind of cell. */
const statements = (own, x, y) => [
  `class T(${x}.U):\n  def m(self): return self.v\n  def __len__(self): pass`,
  `class U:\n  def __init__(self, v): self.v = v\n  def m(self): self.v.m(); self.n()\n  def n(self): super().n()`,
  `class V(${x}.T, ${y}.U):\n  @property\n  def v(self): return ${y}.f(self)\n  def n(self): getattr(self, "m" + z)()`,
  `def f(p): p.m(); len(p); return ${x}.f(p.v)`,
  `def f(p): TABLE.append(p); return [p]`,
  `def f(p): p.v = ${x}.U(p); return p`,
  `def g():\n  for each in ${x}.TABLE: each().m(); ${y}.f(each)`,
  `@${x}.f\ndef h(): return ${y}.T()`,
  `${x}.f(${y}.T()).m(); ${x}.f(${y}.h)`,
  `${x}.U(${y}.V(${own}.U(0))).m()`,
  // More objects than a cell holds.
  `${Array.from({ length: 20 }, (_, n) => `class K${n}:\n  def m(self): pass\n${x}.f(K${n}())`).join("\n")}`
]

const name = fc.constantFrom(...NAMES)
const content = fc.array(fc.tuple(fc.nat(statements().length - 1), name, name), { minLength: 3, maxLength: 9 })
const source = (own, picks) =>
  ["import a, b, c", "TABLE = []", ...picks.map(([at, x, y]) => statements(own, x, y)[at]), ""].join("\n")

it("after each edit, the flow of values equals that of a fresh load", async () => {
  const edited = { name, content, source, extension: ".py", triplesOf: flowOf }
  const triples = await expectSameAsFresh(edited, { numRuns: 15, seed: 17 })
  expect(triples.split("#mayCall>").length - 1).toBeGreaterThan(300)
})

it("an edit redoes only the flow that it reaches", async () => {
  const user = (n, more = "") =>
    parsed(`m${n}.py`, `import base\nclass N:\n  def g(self): pass\ndef f(n): n.g()\nf(base.same(N()))\n${more}`)
  const files = new Map(
    await Promise.all([parsed("base.py", "def same(x): return x"), ...Array.from({ length: 50 }, (_, n) => user(n))])
  )
  const graph = newGraph()
  flowOf(graph, files)
  const whole = graph.flowSteps
  flowOf(graph, files.set(...(await user(0, "f(N())"))))
  expect(graph.flowSteps - whole).toBeLessThan(whole / 20)
})

it("a likely call's line follows an edit", async () => {
  const graph = newGraph()
  const linesAfter = async (start) => {
    const [triples] = flowOf(graph, [await parsed("m.py", `${start}def g(): pass\ndef f(h):\n    h()\nf(g)\n`)])
    const text = JSON.parse(/#sites> (".*")/.exec(triples)[1])
    return readSites("https://ds-labs.org/code#module/project/m.py", text, undefined, { isLikely: true })
  }
  expect(await linesAfter("")).toMatchObject([{ key: "function/project/m.py:g", line: 3, isLikely: true }])
  expect(await linesAfter("\n")).toMatchObject([{ line: 4 }])
})

it("a project in which values go everywhere is followed under tighter limits", async () => {
  const many = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n")
  const source = [
    "class Base:\n  def m(self): pass",
    many(1000, (n) => `class C${n}(Base):\n  def m(self, other): pass`),
    many(300, (n) => `def f${n}(x: Base): x.m(x)`),
    "def g(): pass\ndef near(h): h()\nnear(g)"
  ].join("\n")
  const [triples] = flowOf(newGraph(), [await parsed("m.py", source)])
  expect(triples.match(/[\w.:]+> <\S+#mayCall> \S+/g)).toEqual([expect.stringMatching(/^m.py:near>.*m.py:g>$/)])
})

it("the facts of a long formula grow in proportion to it", async () => {
  const sizeFor = async (count) => {
    const [, { facts }] = await parsed("m.py", `def f(a, b): return ${Array(count).fill("a * b").join(" + ")}\n`)
    return JSON.stringify(facts).length
  }
  expect(await sizeFor(400)).toBeLessThan(5 * (await sizeFor(100)))
})

it("past the limit of calls the flow leaves out tests, then everything, and comes back with room", async () => {
  const passes = "def g(): pass\ndef f(callback): callback()\nf(g)\n"
  const [code, test] = [await parsed("a.py", passes), await parsed("test_a.py", passes)]
  const many = async (path) => {
    const [, { facts }] = await parsed(path, "x()\n")
    return [path, { path, facts: { ...facts, calls: Array(MAX_FLOW_CALLS).fill(facts.calls[0]) } }]
  }
  const graph = newGraph()
  const followed = (...more) => {
    graph.setFiles(new Map([code, test, ...more]))
    return [...graph.flowParts()].flatMap((part) => part?.key ?? [])
  }
  expect([followed(await many("test_many.py")), followed(await many("many.py")), followed()]).toEqual([
    ["flow:a.py"],
    [],
    ["flow:a.py", "flow:test_a.py"]
  ])
})

it("resolves a file no second time when a package that its import only passes through is edited", async () => {
  const [top, ...rest] = await Promise.all([
    parsed("app/__init__.py", ""),
    parsed("app/db/__init__.py", "def connect(): pass"),
    parsed("main.py", "from app.db import connect\nconnect()")
  ])
  const [graph, main] = [newGraph(), rest[1][1]]
  graph.setFiles(new Map([top, ...rest]))
  const before = graph.resolve(main)
  graph.setFiles(new Map([await parsed("app/__init__.py", "VERSION = 2"), ...rest]))
  expect(before.calls).toBe(1)
  expect(graph.resolve(main)).toBe(before)
})
