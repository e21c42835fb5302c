import { expect } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { rmSync } from "node:fs"
import { join } from "node:path"
import { folderWith, writeFiles } from "../support/files.js"
import { Tools } from "../support/tools.js"
import { afterEdit, linesOf, notesOf, withCode, withHistory } from "./ask.js"

const store = "package store\n\ntype DB[K any] struct{}\n\nfunc (d *DB[K]) Get() int { return 1 }\n\nfunc Open() {}\n"
const project = {
  "go.mod": "module ex.com/go-store/v2\n",
  "store.go": store,
  "cache/cache.go": "package cache\n\ntype Getter interface{ Get() int }\n\nfunc Open(g Getter) { g.Get() }\n",
  "cache/cache_test.go":
    'package cache\n\nimport "testing"\n\nfunc TestOpen(t *testing.T) {\n\tt.Run("empty", func(t *testing.T) { Open(nil) })\n}\n',
  "cmd/app/run.go": 'package main\n\nimport "ex.com/go-store/v2"\n\nfunc run() { store.Open() }\n'
}

withCode("a symbol may be written as Go writes it", project, function* () {
  const spellings = {
    "store.go:5": ["(*DB).Get", "store.(*DB[K]).Get", "(*store.DB).Get", "ex.com/go-store/v2.DB.Get"],
    "store.go:7": ["store.Open"],
    "cache/cache.go:5": ["cache.Open"],
    "cmd/app/run.go:5": ["main.run"]
  }
  for (const [place, symbols] of Object.entries(spellings))
    for (const symbol of symbols)
      expect((yield* linesOf(Tools.findReferences, { symbol }))[0], symbol).toContain(`declared at ${place}`)
})

withCode("explore outlines a package by its import path", project, function* () {
  expect((yield* linesOf(Tools.explore, { query: "ex.com/go-store/v2/cache" })).join("\n")).toMatch(
    /cache\/cache\.go.*func Open\(g Getter\).*cache\/cache_test\.go/s
  )
})

withCode(
  "find_references names the versions for other builds",
  { "a_linux.go": "package p\nfunc f() {}\n", "a_windows.go": "package p\nfunc f() {}\n" },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "a_linux.go:f" })).join()).toContain("a_windows.go:2")
  }
)

withCode(
  "a method that nothing names may still be called from outside",
  { "a.go": 'package p\ntype T int\nfunc (T) String() string { return "" }\n' },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "T.String" })).join()).toContain("standard interface")
  }
)

withCode(
  "a call through a standard interface may be a use of a method, and one on a standard struct is not",
  {
    "a.go": `package p
import ("io"; "sync")
type T struct{}
func (T) Close() error { return nil }
func (T) Lock() {}
type Store interface{ io.Closer }
func direct(t T) { t.Close(); t.Lock() }
func through(s Store, m *sync.Mutex) { s.Close(); m.Lock() }`
  },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "T.Close" })).join()).toContain("through a.go:8")
    expect((yield* notesOf(Tools.findReferences, { symbol: "T.Lock" })).join()).not.toContain("through")
  }
)

afterEdit(
  "a changed method leads through its interface to a subtest",
  project,
  { "store.go": store.replace("1", "2") },
  (lines) =>
    expect(lines.join("\n")).toMatch(/modified.*DB\.Get.*Open cache\/cache\.go:5.*Tests \(1\):\n {2}TestOpen\.empty/s)
)

afterEdit(
  "a new file or group of declarations concerns no importer",
  project,
  { "more.go": 'package store\n\nimport (\n\t"io"\n)\n\nvar (\n\tEOF = io.EOF\n)\n' },
  (lines) =>
    expect(lines.join("\n")).toMatch(/^Other changes to code \(1\):\n  added constant EOF more.go:8\nNo [^\n]*$/)
)

afterEdit(
  "a changed init concerns the package's importers",
  project,
  { "store.go": `${store}\nfunc init() {}\n` },
  (lines) => expect(lines.join("\n")).toContain("cmd/app/run.go")
)

afterEdit(
  "a deleted package leads to the places that still use it",
  project,
  (path) => rmSync(join(path, "store.go")),
  (lines) => expect(lines.join("\n")).toContain("cmd/app/run.go:5")
)

withHistory(
  "history tells which method a commit changed",
  project,
  [{ "store.go": store.replace("1", "2") }],
  function* () {
    const query =
      'SELECT ?name { ?c code:message ?m ; code:changesFunction/code:qualifiedName ?name FILTER(CONTAINS(?m, "Edit")) }'
    expect((yield* linesOf(Tools.sparqlQuery, { query, format: "csv" })).join().match(/ex\.com[^,\r]*/g)).toEqual([
      "ex.com/go-store/v2.DB.Get"
    ])
  }
)

withCode("a folder that is loaded by itself finds its module above it", { "other.go": "package p" }, function* () {
  const root = yield* folderWith({
    "go.mod": "module ex.com/m",
    "x/a.go": 'package x\nimport "ex.com/m/x/y"\nfunc f() { y.G() }',
    "x/y/y.go": "package y\nfunc G() {}"
  })
  const path = join(root, "x")
  yield* Effect.acquireRelease(Tools.loadCode.call({ path }), () => Effect.orDie(Tools.unload.call({ path })))
  expect((yield* linesOf(Tools.findReferences, { symbol: "ex.com/m/x/y.G" }))[1]).toContain("a.go:3 call f")
})

withCode("an edit to go.mod changes where imports lead", project, function* (path) {
  const count = Effect.map(linesOf(Tools.findReferences, { symbol: "store.go:Open" }), ([first]) => parseInt(first))
  expect(yield* count).toBe(1)
  writeFiles(path, { "go.mod": "module other.com/renamed\n" })
  expect(yield* count).toBe(0)
})

withCode(
  "a promoted method is the embedded type's, and not the interface's",
  { "a.go": "package p\ntype I interface{ M() }\ntype B int\nfunc (B) M() {}\ntype T struct{ B }\n" },
  function* () {
    expect((yield* linesOf(Tools.findReferences, { symbol: "T.M" }))[0]).toContain("B.M (declared at a.go:4)")
  }
)

withCode(
  "what a dependency's generic function may hand back is in doubt, and its other results are not",
  {
    "a.go":
      'package p\nimport "dep.io/x"\ntype T int\nfunc (T) M() {}\nfunc f(t T) {\n\tx.Must(t).M()\n\tx.New("a").With(t).M()\n}\n'
  },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "T.M" })).join().match(/a\.go:\d/g)).toEqual(["a.go:6"])
  }
)

withCode(
  "a call through any outside interface may be a use of a method, and one through a pointer or a package is not",
  {
    "a.go": `package p
import ("flag"; "net/http")
type T struct{}
func (T) Set(string) error { return nil }
type Value interface{ flag.Value }
func embedded(v Value) { v.Set("") }
func direct(v flag.Value) { v.Set("") }
func other(s *flag.FlagSet, h http.Header) { s.Set("", ""); h.Set("", ""); flag.Set("", "") }`
  },
  function* () {
    const notes = yield* notesOf(Tools.findReferences, { symbol: "T.Set" })
    expect(notes.flatMap((note) => /^ +(\w+) a.go/.exec(note)?.[1] ?? [])).toEqual(["embedded", "direct"])
  }
)
