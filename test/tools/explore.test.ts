import { describe, expect, it } from "@effect/vitest"
import * as FastCheck from "effect/FastCheck"
import { renameSync, rmSync } from "node:fs"
import { join } from "node:path"
import { withinBudget } from "../../src/tools/explore/budget.js"
import { writeFiles } from "../support/files.js"
import { commit, git } from "../support/git.js"
import { refusal, said, Tools } from "../support/tools.js"
import { linesOf, notesOf, withCode, withHistory } from "./ask.js"

const explore = (query, max_chars) => linesOf(Tools.explore, { query, max_chars })

/** The indented lines below the line that starts so. */
const below = (lines, title) => {
  const rest = lines.slice(lines.findIndex((line) => line.startsWith(title)) + 1)
  const end = rest.findIndex((line) => !line.startsWith("  "))
  return rest.slice(0, end < 0 ? undefined : end).map((line) => line.trim())
}

const shows = (name, fixture, query, title, lines) =>
  withCode(name, fixture, function* () {
    expect(below(yield* explore(query), title)).toEqual(lines)
  })

const shop = {
  "pyproject.toml": '[project]\nname = "shop"\ndependencies = ["requests"]\n',
  "core/money.py":
    'class Money:\n    """An amount. Never negative."""\n    def add(self, other):\n        return self\n',
  "core/tax.py":
    "from core.money import Money\ndef levy(price: Money):\n    return price.add(rate())\ndef rate(): return 2\n",
  "web/cart.py": "from core.money import Money\nfrom core.tax import levy\ndef checkout():\n    return levy(Money())\n",
  "web/app.py": "from web.cart import checkout\ndef main(): checkout()\n",
  "tests/test_cart.py": "from web.cart import checkout\ndef test_checkout(): checkout()\n"
}

describe("the map", () => {
  shows("lists packages with what they import and need, and tests last", shop, "", "Packages", [
    "core/ 2 files, 8 lines",
    "web/ 2 files, 6 lines; imports core/ 1",
    "./ (shop); needs requests",
    "tests/ 1 file, 2 lines; imports web/ 1"
  ])

  const tested = { ...shop, "core/test_tax.py": "from web.cart import checkout\n" }
  withCode("says that it counts no imports of tests", tested, function* () {
    const title = "Packages, and what each imports (from how many of its files, tests and examples aside):"
    expect(below(yield* explore(), title)[0]).toBe("core/ 3 files, 9 lines")
  })

  shows("starts at a main function", shop, "", "Likely entry", ["web/app.py:2 main function, leads to 3 files"])

  withCode("puts first the definition that the rest leans on", shop, function* () {
    expect(below(yield* explore(), "Central")[0]).toBe("core/money.py:1 Class Money (2) — An amount.")
  })

  const library = {
    "lib/names.py": "Url = list[str]\n",
    "lib/session.py": `from lib.names import Url\nclass Session:\n${"    def get(self, url: Url): pass\n".repeat(60)}`,
    "lib/api.py":
      "from lib.names import Url\ndef get(session: 'Session', url: Url): session.get(url)\nfrom lib.session import Session\n",
    "tests/test_api.py": "from lib.api import get\ndef test_get(): get(None, [])\n"
  }
  shows("ranks a class by its members' uses, above an alias, and counts tests as users", library, "", "Central", [
    "lib/session.py:2 Class Session (1)",
    "lib/names.py:1 TypeAlias Url (2)",
    "lib/api.py:2 Function get (1)"
  ])

  shows("tells a file that tests import from one that nothing does", library, "", "Likely entry", [
    "lib/api.py:1 imported only by tests or examples, leads to 2 files"
  ])

  const helped = {
    "lib/__init__.py": "from lib import a, b\n",
    "lib/a.py": "",
    "lib/b.py": "",
    "lib/help.py": "import lib\ndef main(): pass\n"
  }
  withCode("starts at a library's root before a side tool", helped, function* () {
    expect(below(yield* explore(), "Likely entry")[0]).toContain("lib/__init__.py")
  })

  const published = {
    "package.json": '{ "name": "p", "exports": { ".": { "import": "./dist/app.mjs" } } }',
    "src/app.ts": "export const app = 1\n",
    "src/use.ts": 'import "./app"\n'
  }
  withCode("starts at the source of what package.json names", published, function* () {
    expect(below(yield* explore(), "Likely entry")[0]).toBe("src/app.ts:1 named in package.json")
  })

  const main = "src/main/java/com/example/demo/App.java"
  const demo = { [main]: "package com.example.demo;\nclass App { public static void main(String[] all) {} }\n" }
  shows("takes no Java package for a folder of examples", demo, "", "Likely entry", [`${main}:2 main function`])

  const macros = { "src/entry.rs": "pub fn main(input: u8) {}\n" }
  withCode("takes no Rust function with parameters for a program's start", macros, function* () {
    expect((yield* explore()).join()).not.toContain("main function")
  })

  withHistory("counts the commits of each file", shop, [{ "core/tax.py": "def levy(p): pass\n" }], function* () {
    expect(below(yield* explore(), "Changed most").slice(0, 2)).toEqual(["core/tax.py 2", "core/money.py 1"])
  })

  const cycle = (name, fixture, loop) =>
    withCode(name, fixture, function* () {
      const lines = yield* explore()
      expect(lines.at(-1).trim()).toBe(loop ?? "No run-time import cycles found.")
    })
  const a = { "a.py": "import b\nclass A: pass\n" }
  const ts = { "a.ts": 'import { b } from "./b"\nexport const a = b\nexport interface Shape {}\n' }

  cycle("has a cycle of imports", { ...a, "b.py": "from a import A\n" }, "a.py → b.py → a.py")
  cycle("has no cycle through an import in a function", { ...a, "b.py": "def f():\n    from a import A\n" })
  cycle("has no cycle through TYPE_CHECKING", {
    ...a,
    "b.py": "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from a import A\n"
  })
  cycle("has no cycle through an interface", { ...ts, "b.ts": 'import { Shape } from "./a"\nexport const b = 1\n' })
  cycle("has no cycle through import()", { ...ts, "b.ts": 'export const b = [() => import("./a")]\n' })
  cycle("has no cycle of Rust modules", {
    "lib.rs": "mod a;\nmod b;\n",
    "a.rs": "use crate::b::B;\npub struct A;\n",
    "b.rs": "use crate::a::A;\npub struct B;\n"
  })
  cycle(
    "has a cycle through a file of re-exports",
    {
      "index.ts": 'export * from "./a"\nexport * from "./b"\n',
      "a.ts": 'import { b } from "."\nb()\n',
      "b.ts": "export function b() {}\n"
    },
    "a.ts → index.ts → a.ts"
  )
})

describe("an outline", () => {
  withCode("of a file has lines, signatures, and the files on either side", shop, function* () {
    expect(yield* explore("core\\money.py")).toEqual([
      "core/money.py (4 lines, 2 definitions)",
      "  1-4 class Money — An amount.",
      "    3-4 def add(self, other)",
      "Imported by 2 files:",
      "  core/tax.py",
      "  web/cart.py"
    ])
  })

  const onePackage = { "a.go": "package p\nfunc A() {}\n", "b.go": "package p\nfunc B() { A() }\n" }
  withCode("of a file has those that use it with no import", onePackage, function* () {
    expect(below(yield* explore("a.go"), "Used, with no direct import, by")).toEqual(["b.go"])
  })

  const imported = {
    "go.mod": "module m\n",
    "p/a.go": "package p\nfunc A() {}\n",
    "p/b.go": "package p\nfunc B() {}\n",
    "a.go": 'package m\nimport "m/p"\nfunc F() { p.A() }\n',
    "b.go": 'package m\nimport "m/p"\nfunc G() { p.B() }\n'
  }
  shows("of a Go file has only those importers of its package that use it", imported, "p/a.go", "Imported by", ["a.go"])

  const getters =
    "import {\n  define\n} from 'x'\ndefine('fresh', function () {\n  return 1\n})\n\nexport const a = {\n  b: 1\n}\n"
  withCode("of a file has the blocks that lie in no definition", { "a.js": getters }, function* () {
    expect((yield* explore("a.js")).filter((line) => line.includes("(no definition)"))).toEqual([
      "  4-6 (no definition) define('fresh', function () {"
    ])
  })

  const delegates = {
    "a.js": "/*\nA comment\n*/\nconst a = {}\ndelegate(a)\n  // Both.\n  .method('set')\nregister(a)\n"
  }
  withCode("of a file has its statements, however they are laid out", delegates, function* () {
    expect((yield* explore("a.js")).slice(2)).toEqual([
      "  5-7 (no definition) delegate(a)",
      "  8 (no definition) register(a)"
    ])
  })

  withCode("of a line in no definition starts with the statement around it", delegates, function* () {
    expect((yield* explore("a.js:7")).slice(1, 4)).toEqual(["5| delegate(a)", "6|   // Both.", "7|   .method('set')"])
  })

  const nested = { "lib.rs": "mod a {\n  struct A;\n  impl Drop for A {\n    fn drop(&mut self) {}\n  }\n}\n" }
  withCode("of a Rust file has each method's type and trait, in a module too", nested, function* () {
    expect((yield* explore("lib.rs")).at(-1).trim()).toBe("4 (a::A as Drop) fn drop(&mut self)")
  })

  const overloads = {
    "a.ts": "export function f<\n  A\n>(a: A): A\nexport function f(): void\nexport function f(a?) {}\n"
  }
  withCode("of a file takes no overload for a statement", overloads, function* () {
    expect((yield* explore("a.ts")).join()).not.toContain("no definition")
  })

  const barrel = { "a.ts": 'export { b as c } from "./b"\nexport const a = 1\n', "b.ts": "export const b = 1\n" }
  withCode("of a file has the names that it only passes on", barrel, function* () {
    expect(yield* explore("a.ts")).toContain("  also exports c")
  })

  const chained = { "a.js": "var req = {}\nreq.get =\nreq.header = function header() {}\n" }
  withCode("of a file has each name that a function is given", chained, function* () {
    expect(yield* explore("a.js")).toContain("  2-3 (req) get: req.header = function header()")
  })

  withHistory("of a file has its last commits", { "a.py": "x = 1\n" }, [{ "a.py": "x = 2\n" }], function* () {
    expect(below(yield* explore("a.py"), "Last changed by").map((line) => line.split(": ")[1])).toEqual([
      "Edit 1",
      "Start"
    ])
  })

  withCode("of a file that no loaded commit changed says so", { "a.py": "x = 1\n" }, function* (path) {
    git(path, "init", "-q")
    commit(path, "Start")
    commit(path, "Other", { "b.py": "y = 1\n" })
    yield* Tools.loadGitHistory.call({ path, max_commits: 1 })
    expect((yield* explore("a.py")).at(-1)).toBe("No loaded commit changed it. For older ones: git log -- a.py")
  })

  withCode("of a folder is the same however its path is written", shop, function* (root) {
    const lines = yield* explore("web")
    expect(lines.slice(0, 3)).toEqual([
      "web/ has 2 files, 6 lines:",
      "web/app.py (2 lines, 1 definition)",
      "  2 def main()"
    ])
    for (const path of ["./web/", join(root, "web")]) expect(yield* explore(path)).toEqual(lines)
  })

  const many = Object.fromEntries(Array.from({ length: 42 }, (_, at) => [`p${at % 2}/m${at}.py`, "x = 1\n"]))
  withCode("of many files goes by sub-folder", many, function* () {
    expect((yield* explore(".")).map((line) => line.split(":")[0])).toEqual([
      "./ has 42 files, 42 lines",
      "p0/ (21 files, 21 lines)",
      "p1/ (21 files, 21 lines)"
    ])
  })

  const long = Array.from({ length: 60 }, (_, at) => `def f${at}(): pass\n`).join("")
  withCode("that is cut keeps what is used, and counts the rest", { "a.py": `${long}f59()\n` }, function* () {
    const lines = yield* explore("a.py", 600)
    expect(lines.at(-2)).toBe("  60 def f59()")
    expect(lines.at(-1)).toMatch(new RegExp(`^  … ${63 - lines.length} more: .*raise max_chars`))
  })
})

describe("a symbol", () => {
  withCode("has its source, uses, callees and tests", shop, function* () {
    expect(yield* explore("levy")).toEqual([
      "Function levy core/tax.py:2-3",
      "2| def levy(price: Money):",
      "3|     return price.add(rate())",
      "Used on 2 lines in 1 file:",
      "  web/cart.py:4 checkout | return levy(Money())",
      "  web/cart.py:2 (module level) | from core.tax import levy",
      "Calls:",
      "  core/money.py:3 Money.add",
      "  core/tax.py:4 rate",
      "Tests that reach it:",
      "  tests/test_cart.py:2 test_checkout (2 steps away)"
    ])
  })

  const steps = Array.from({ length: 6 }, (_, at) => `def f${at + 1}(): f${at}()\n`).join("")
  const deep = { "a.py": `def f0(): pass\n${steps}`, "test_a.py": "from a import f6\ndef test_f6(): f6()\n" }
  withCode("has the tests that are many calls away", deep, function* () {
    expect(below(yield* explore("f0"), "Tests that reach it")).toEqual(["test_a.py:2 test_f6 (7 steps away)"])
  })

  const cases = (count) =>
    `from a import f\n${Array.from({ length: count }, (_, at) => `def test_${at}(): f()\n`).join("")}`
  const tested = { "a.py": "def f(): pass\n", "test_a.py": cases(20), "test_b.py": cases(1) }
  withCode("with many tests has each of their files", tested, function* () {
    expect(below(yield* explore("f"), "Tests that reach it, 21 in 2 files")).toEqual([
      "test_a.py:2 test_0 and 19 more",
      "test_b.py:2 test_0"
    ])
  })

  const dispatched = {
    "a.py":
      "class A:\n    def m(self): pass\nclass B(A):\n    def m(self): pass\ndef g(a: A): a.m()\ndef f(a: A): g(a)\n",
    "test_a.py": "from a import A, B, f\ndef test_a(): f(A())\ndef test_b(): f(B())\n"
  }
  withCode("that is a method has the tests that name its type first", dispatched, function* () {
    expect(below(yield* explore("B.m"), "Tests that reach it")[0]).toBe("test_a.py:3 test_b (3 steps away)")
  })

  withCode("that is an override has apart the tests that call only its base", dispatched, function* () {
    expect((yield* explore("B.m")).filter((line) => line.startsWith("Tests"))).toEqual([
      "Tests that reach it if a call of a base's method runs the override on the way:"
    ])
  })

  const scripts = {
    "a.py": "def f(): pass\n",
    "tests/a_script.py": "import a\na.f()\n",
    "tests/test_a.py": "import a\ndef test_f(): a.f()\n"
  }
  shows("has test cases before the scripts among the tests", scripts, "f", "Tests that reach it", [
    "tests/test_a.py:2 test_f",
    "tests/a_script.py:1 (module level)"
  ])

  const untyped = {
    "a.py": "def f(): pass\ndef run(job): job()\ndef start(): run(f)\n",
    "test_a.py": "from a import run\ndef test_run(): run(None)\n"
  }
  withCode("has the tests that reach it by a likely call, apart", untyped, function* () {
    expect(below(yield* explore("f"), "Tests that may reach it")).toEqual(["test_a.py:2 test_run (2 steps away)"])
  })

  const dynamic = {
    "a.py": "def f(): pass\n",
    "api.py": "import a\ndef run(name): eval(name)\n",
    "test_api.py": "from api import run\ndef test_run(name): run(name)\n"
  }
  withCode("names the tests that only import it", dynamic, function* () {
    expect(yield* explore("f")).toContain(
      "Other tests import it at some remove, and may reach it by unresolved calls: test_api.py"
    )
  })

  const program = {
    "Cargo.toml": '[package]\nname = "tool"\n',
    "src/main.rs": "fn size() {}\nfn main() { size() }\n",
    "tests/env/mod.rs": "use std::process::Command;\npub fn run() {}\n",
    "tests/cli.rs": "mod env;\nuse env::run;\n#[test]\nfn sizes() { run() }\n",
    "tests/other.rs": "#[test]\nfn nothing() {}\n"
  }
  withCode("names the tests that run a program, through a helper too", program, function* () {
    expect(yield* explore("size")).toContain("Other tests may reach it by running a program or a browser: tests/cli.rs")
  })

  const wrapped = {
    "a.js": "export function f() {}\n",
    "test/browser.js": 'import "../a.js"\nimport { inBrowsers } from "x"\ninBrowsers("retries", () => {})\n'
  }
  withCode("names a file of tests whose cases a wrapper declares", wrapped, function* () {
    expect((yield* explore("f")).join("\n")).toContain("unresolved calls: test/browser.js")
  })

  const level = {
    "a.go":
      "package p\ntype L int\nfunc parse() {}\nfunc (L) UnmarshalText() { parse() }\nfunc (L) Other() { parse() }\n"
  }
  withCode("says where outside code may bring more tests", level, function* () {
    expect(yield* explore("parse")).toContain(
      "Tests are not found if they get here by outside code calling: L.UnmarshalText (named as a standard interface's method)"
    )
  })

  const byName = { "a.py": "def f(): pass\n", "api.py": "import a\ndef run(name): getattr(a, name)()\n" }
  withCode("with no proven use names its likely callers", byName, function* () {
    expect(yield* explore("f")).toContain("No proven use; there may be more, as noted.")
    expect((yield* Tools.explore.call({ query: "f" })).notes).toContain("Likely callers, not proven: run api.py:2")
  })

  const family = { "a.py": "class A: pass\nclass B(A): pass\nclass C(B): pass\n" }
  withCode("that is a class has its subclasses at any remove", family, function* () {
    expect(below(yield* explore("A"), "Extended or implemented by")).toEqual(["a.py:2 B", "a.py:3 C"])
  })

  const impls = {
    "lib.rs": "trait Read {}\nstruct File<T>(T);\nimpl<T> Read for File<T> {}\nimpl<T: Read> Read for Box<T> {}\n"
  }
  withCode("that is a trait has the implementations for types that have no node", impls, function* () {
    expect(below(yield* explore("Read"), "Extended or implemented by")).toEqual(["lib.rs:2 File", "Box<T>"])
  })

  const two = (f, g) => ({ "a.py": `def f(): return ${f}\ndef g(): return ${g}\n` })
  withHistory("has the commits that changed it, newest first", two(1, 1), [two(2, 1), two(2, 2)], function* () {
    const subjects = below(yield* explore("f"), "Last changed by").map((line) => line.split(": ")[1])
    expect(subjects).toEqual(["Edit 1", "Start"])
  })

  const changesOf = function* (symbol) {
    return below(yield* explore(symbol), "Last changed by").map((line) => line.replace(/.* Author:? /, ""))
  }
  /** As the first question loads it, with no links to functions. */
  const withPlainHistory = (name, fixture, edits, body) => withHistory(name, fixture, edits, body, false)

  withPlainHistory("has its own commits without `symbols`", two(1, 1), [two(2, 1), two(2, 2)], function* () {
    expect(yield* changesOf("f")).toEqual(["Edit 1", "(added it to this file): Start"])
  })

  const type = (m, x) => ({ "a.py": `class A:\n    def m(self): return ${m}\nX = ${x}\n` })
  withPlainHistory("is changed, as a type, with its members", type(1, 1), [type(2, 1), type(2, 2)], function* () {
    expect((yield* changesOf("A"))[0]).toBe("Edit 1")
  })

  withPlainHistory("is followed through renames of it and its file", two(1, 1), [two(2, 1)], function* (path) {
    renameSync(join(path, "a.py"), join(path, "b.py"))
    commit(path, "Move")
    commit(path, "Rename", { "b.py": "def h(): return 2\ndef g(): return 1\n" })
    expect(yield* changesOf("h")).toEqual(["Rename", "Edit 1", "(added it to this file): Start"])
  })

  withPlainHistory("says if it has edits that no commit has", two(1, 1), [], function* (path) {
    writeFiles(path, { "a.py": "def f(): return 2\ndef g(): return 1\ndef new(): pass\n" })
    expect(yield* explore("f")).toContain("It has edits that are not committed.")
    expect(yield* explore("g")).not.toContain("It has edits that are not committed.")
    expect(yield* explore("new")).toContain("No commit has it.")
  })

  withPlainHistory("has the older of two branches' equal changes", two(1, 1), [], function* (path) {
    git(path, "branch", "side")
    commit(path, "Mend", two(2, 1))
    git(path, "checkout", "-q", "side")
    commit(path, "Copy", two(2, 1))
    git(path, "checkout", "-q", "-")
    git(path, "merge", "-q", "--no-edit", "side")
    yield* Tools.loadGitHistory.call({ path })
    expect(yield* changesOf("f")).toEqual(["Mend", "(added it to this file): Start"])
  })

  const padding = "\n".repeat(30_000)
  const padded = (f, g) => ({ "a.py": two(f, g)["a.py"] + padding })
  withPlainHistory(
    "is sought further back while no change is found",
    padded(1, 1),
    [padded(2, 1), padded(2, 2), padded(2, 3)],
    function* () {
      expect(yield* changesOf("f")).toEqual(["Edit 1"])
    }
  )

  withPlainHistory("says how far back it was found unchanged", two(1, 1), [two(1, 2), two(1, 3)], function* (path) {
    yield* Tools.loadGitHistory.call({ path, max_commits: 2 })
    expect(yield* explore("f")).toContain(
      "Not changed by the last 2 commits to its file. For older ones: git log -L1,1:a.py"
    )
  })

  withCode("is offered history only in a repository", two(1, 1), function* (path) {
    for (const query of ["", "f"]) expect(yield* said(Tools.explore, { query })).not.toContain("load_git_history")
    git(path, "init", "-q")
    for (const query of ["", "f"]) expect(yield* said(Tools.explore, { query })).toContain("load_git_history")
  })

  const twins = { "a.py": "def run(): pass\n", "b.py": "def run(): pass\nrun()\n", "tests/c.py": "def run(): pass\n" }
  withCode("that is ambiguous is answered for each likely meaning, the most used first", twins, function* () {
    const lines = yield* explore("run")
    expect(lines.filter((line) => /definitions|Function/.test(line))).toEqual([
      "3 definitions have this name. The 2 likeliest follow.",
      "Function run b.py:1",
      "Function run a.py:1",
      "  tests/c.py:1 Function run (0 proven users)"
    ])
  })

  const hidden = { "a.py": "class A:\n    def save(self): pass\ndef f(x): x.save()\n", "b.rb": "save\n" }
  withCode("is not called unused while a place is unresolved or a language unread", hidden, function* () {
    const reply = yield* said(Tools.explore, { query: "A.save" })
    expect(reply).toContain("No proven use; 1 unresolved place may be more.")
    expect(reply).toContain("  f a.py:3 (call)")
    expect(reply).toContain("Not read, so uses there are unknown: 1 .rb file.")
  })

  withCode("outranks a file of its name, which is noted", { "parse.py": "def parse(): pass\n" }, function* () {
    expect((yield* explore("parse"))[0]).toBe("Function parse parse.py:1")
    expect(yield* notesOf(Tools.explore, { query: "parse" })).toContain("It also names a file: explore parse.py.")
  })
})

describe("words", () => {
  const code = {
    "net.ts":
      "export function retryRequest() {\n  backOff()\n}\n/** Sleeps between retries. */\nfunction backOff() {}\n",
    "auth/tokens.ts": 'export function check() {\n  throw new Error("signature expired")\n}\n',
    "net.test.ts": 'import { retryRequest } from "./net"\nit("retry request", () => retryRequest())\n'
  }
  const first = (name, query, line) =>
    withCode(name, code, function* () {
      expect((yield* explore(query))[1]).toContain(line)
    })

  first(
    "match the parts of a name in any form, before a test of it",
    "retrying the requests",
    "net.ts:1-3 Function retryRequest"
  )
  first("match a docstring", "who sleeps", "Function backOff")
  first("match the source text", "expired signatures", "Function check")
  first("match their usual abbreviations", "authentication", "auth/tokens.ts")
  first("match a path", "auth check", "auth/tokens.ts")
  first("match a name that is misspelt", "requets", "Function retryRequest")
  first("are only text", 'check "} #\\ (*', "Function check")
  shows("come with the calls between their matches", code, "retry sleep", "Proven calls", [
    "retryRequest → backOff",
    "retry request → retryRequest"
  ])

  withCode("that are nowhere in the code are named", code, function* () {
    expect((yield* explore("retry zeppelin"))[0]).toContain("Not in the loaded code: zeppelin.")
    expect((yield* explore("zeppelin"))[0]).toMatch(/^Nothing matches/)
  })

  const filler = "    pass\n".repeat(200)
  withCode(
    "show the lines that have them in a long function",
    { "a.py": `def f():\n${filler}    drain(queue)\n${filler}` },
    function* () {
      expect(yield* explore("drain queue", 800)).toContain("202|     drain(queue)")
    }
  )

  withCode("find what an edit adds, and not what it takes away", code, function* (root) {
    yield* explore("expired signature")
    writeFiles(root, { "net.ts": "\nexport function renewSignature() {}\n" })
    rmSync(join(root, "auth/tokens.ts"))
    const lines = yield* explore("expired signature")
    expect(lines[0]).toMatch(/of 1 definition .* code: expired\.$/)
    expect(lines[1]).toBe("net.ts:2 Function renewSignature")
  })
})

describe("a question", () => {
  const fixture = { "a.py": "def handle(): pass\ndef function(): pass\ndef retry_upload(): pass\n" }
  const found = function* (query) {
    return (yield* explore(query)).flatMap((line) => / Function (\w+)/.exec(line)?.[1] ?? []).sort()
  }

  withCode("is searched without the words that only ask", fixture, function* () {
    expect(yield* found("Which function handles uploads?")).toEqual(["retry_upload"])
    expect((yield* explore("what happens on upload"))[0]).not.toContain("Not in the loaded code")
  })

  withCode("keeps such a word where it is a noun, a name or all there is", fixture, function* () {
    for (const query of [
      "where is the handle uploaded",
      "who uploads by handle()",
      "handle uploads",
      "what is handled"
    ])
      expect(yield* found(query), query).toContain("handle")
  })
})

describe("the budget", () => {
  it("marks a line of source that follows lines left out", () => {
    const lines = ["1| f", "3| b", `2| ${"a".repeat(70)}`, `4| ${"c".repeat(70)}`]
    const { text } = withinBudget([{ name: "source", lines, positions: [0, 2, 1, 3], share: 1 }], 60)
    expect(text.split("\n").slice(0, 2)).toEqual(["1| f", "3… b"])
  })

  withCode("holds for every kind of query, with the notes", { ...shop, "a.rb": "" }, function* () {
    for (const query of ["", "core", "levy", "add money"]) {
      const { notes, text } = yield* Tools.explore.call({ query, max_chars: 200 })
      expect([text, ...notes].join("\n").length).toBeLessThanOrEqual(200)
      expect(text).toMatch(/max_chars|… \d+ more/)
      expect(notes.join()).toContain("1 .rb file")
    }
  })

  withCode("is refused if it can hold nothing", shop, function* () {
    expect(yield* refusal(Tools.explore, { max_chars: 10 })).toContain("max_chars")
  })

  it("is never exceeded, and what is cut is always said", () => {
    const text = (maxLength) => FastCheck.string({ minLength: 1, maxLength, size: "max" })
    const section = FastCheck.record({
      name: text(20),
      title: text(120),
      lines: FastCheck.array(text(80), { minLength: 1, maxLength: 30 }),
      share: FastCheck.integer({ min: 1, max: 100 }),
      isNote: FastCheck.boolean()
    })
    const holds = (sections, maxChars) => {
      const { notes, text } = withinBudget(sections, maxChars)
      const reply = [text, ...notes].join("\n")
      expect(reply.length).toBeLessThanOrEqual(maxChars)
      if (!reply.includes("max_chars"))
        for (const line of sections.flatMap(({ lines }) => lines)) expect(reply).toContain(line)
    }
    FastCheck.assert(FastCheck.property(FastCheck.array(section), FastCheck.integer({ min: 140, max: 5000 }), holds))
  })
})

const headers = {
  "headers.py": "def set_header(header): pass\ndef get_header(header): pass\n",
  "send.py": "def prepare(request):\n    request.header = request.xsrf.token\n",
  ...Object.fromEntries(Array.from({ length: 8 }, (_, at) => [`m${at}.py`, `def f${at}(a): return a.size\n`]))
}

withCode("words that are all in one definition rank it above those named for one of them", headers, function* () {
  expect((yield* explore("xsrf token header"))[1]).toBe("send.py:1-2 Function prepare")
})
