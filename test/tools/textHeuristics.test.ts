// What is told from the text of a line, and not from the graph.
import { describe, expect } from "@effect/vitest"
import { rmSync } from "node:fs"
import { join } from "node:path"
import { folderWith, writeFiles } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"
import { linesOf, loaded, notesOf, withCode } from "./ask.js"

describe("an outline's statements", () => {
  const has = (name, path, source, statements) =>
    withCode(name, { [path]: source }, function* () {
      const lines = yield* linesOf(Tools.explore, { query: path })
      expect(lines.filter((line) => line.includes("(no definition)")).map((line) => line.trim())).toEqual(statements)
    })

  has("follow a string that closes at the margin", "a.py", 'X = """\nhello\n"""\nrun()\n', ["4 (no definition) run()"])
  has("hold their strings whole", "a.py", 'print("""\r\nhello\r\n""")\r\n', ['1-3 (no definition) print("""'])
  has("follow a comment's opener in a string", "a.js", "const s = `\n/* x\n`\nrun()\n", ["4 (no definition) run()"])
  has("may start with a semicolon", "a.js", ";[1].map(run)\n", ["1 (no definition) ;[1].map(run)"])
  has("may call what is a keyword elsewhere", "a.js", "use(plugin)\n", ["1 (no definition) use(plugin)"])
  has("are not a docstring's lines", "a.py", 'r"""Title\n\nProse.\n"""\nimport os\n', [])
})

describe("a name in text", () => {
  const user = { "a.py": "class User:\n    nick = 1\n    def save(self): pass\nUser.nick\nUser().save()\n" }
  const placesOf = function* (symbol) {
    return (yield* notesOf(Tools.findReferences, { symbol })).flatMap((note) => /\S+:\d+(?= \(in a)/.exec(note) ?? [])
  }
  const isAt = (name, files, places) =>
    withCode(name, { ...user, ...files }, function* () {
      expect(yield* placesOf("User.nick")).toEqual(places)
    })

  isAt("is found in a string inside another", { "b.py": `print(f"{lookup(x, 'nick')}")\n` }, ["b.py:1"])
  isAt("is found after an escaped quote", { "b.py": 'print("\\"", lookup(x, "nick"))\n' }, ["b.py:1"])
  isAt("has its own line in a template's expression", { "a.html": "{{ f(\n  user.nick\n) }}\n" }, ["a.html:2"])
  isAt("is found in a template's heading", { "templates/a.md": "# {{ user.nick }}\n" }, ["templates/a.md:1"])
  isAt("is found in a long expression", { "a.html": `{% ${"a or ".repeat(400)}user.nick %}` }, ["a.html:1"])
  isAt("is found after megabytes of openers", { "a.html": `${"{{{%<%${".repeat(400_000)}\n{{ nick }}` }, ["a.html:2"])

  withCode("follows a template that is added, edited and removed", user, function* (path) {
    const found = [yield* placesOf("User.nick")]
    for (const text of ["{{ nick }}", "\n{{ nick }}"]) {
      writeFiles(path, { "a.html": text })
      found.push(yield* placesOf("User.nick"))
    }
    rmSync(join(path, "a.html"))
    expect([...found, yield* placesOf("User.nick")]).toEqual([[], ["a.html:1"], ["a.html:2"], []])
  })

  withCode("is not sought in an unrelated folder's templates", user, function* () {
    yield* loaded(yield* folderWith({ "b.py": "", "b.html": "{{ save() }}" }, "other"))
    expect(yield* placesOf("User.save")).toEqual([])
  })

  withCode("may be in a template too large to search", { ...user, "a.html": " ".repeat(5 * 2 ** 20) }, function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "User.save" })).join()).toContain(
      "1 file could not be searched"
    )
  })
})

describe("a read", () => {
  const changes = (name, line, expected) =>
    withCode(name, { "a.js": `class A {\n  all = []\n  m(x) {\n    ${line}\n  }\n}` }, function* () {
      const notes = yield* notesOf(Tools.findReferences, { symbol: "A.all", kind: "write" })
      expect(notes.includes("Reads that seem to change what it holds:")).toBe(expected)
    })

  changes("changes nothing by a method that only starts as a verb", "this.all.address()", false)
  changes("changes nothing by a longer name on its line", "x.small.push(this.all)", false)
  changes("changes it by a verb and more words", "this.all.putAll(x)", true)
  changes("changes it where the name comes a second time", "if (this.all) delete this.all[x]", true)
  changes("is judged on a line of a megabyte", `x("${"a".repeat(2 ** 20)}", this.all.pop())`, true)
})

const COMPLETE = {
  "an annotation": { "Client.java": "@interface Client { int value(); }" },
  "a marker interface": { "Client.java": "interface Client {}" },
  "a sealed interface": { "Client.java": "sealed interface Client permits A { void send(); }" },
  "a subclass of asyncio's Protocol": { "a.py": "import asyncio\nclass Client(asyncio.Protocol): pass\n" }
}

for (const [what, fixture] of Object.entries(COMPLETE)) {
  withCode(`${what} has no unlisted implementations`, fixture, function* () {
    expect(yield* said(Tools.findReferences, { symbol: "Client" })).not.toContain("Not listed")
  })
}

const stubbed = {
  "pkg/__init__.py": "from ._make import define\n",
  "pkg/__init__.pyi": "def define() -> int: ...\n",
  "pkg/_make.py": "def define(): pass\ndef parse(): pass\n",
  "pkg/_native.pyi": "def parse() -> int: ...\n",
  "use.py": "from pkg._native import parse\n"
}

withCode("another module's stub is no declaration of a namesake", stubbed, function* () {
  const [count] = yield* linesOf(Tools.findReferences, { symbol: "parse" })
  expect(count).toContain("0 references to Function parse (declared at pkg/_make.py:2)")
})

withCode("a definition and its stub are explored as one", stubbed, function* () {
  const lines = yield* linesOf(Tools.explore, { query: "define" })
  expect(lines.filter((line) => line.startsWith("Function"))).toEqual(["Function define pkg/_make.py:1"])
})

withCode(
  "a stub is not listed among other definitions of the name",
  { ...stubbed, "other.py": "def define(): pass\n" },
  function* () {
    expect(yield* said(Tools.explore, { query: "define" })).not.toContain("__init__.pyi")
  }
)

const spaced = { "a.js": "export default function () {}\n", "b.js": 'import * as all from "./a.js"\n' }

withCode("a namespace's alias is not its default export", spaced, function* () {
  expect(yield* refusal(Tools.findReferences, { symbol: "all" })).toContain("No definition is named")
})

const packaged = { "p/a.go": "package p\nfunc A() {}\n", "p/b.go": "package p\nfunc B() { A() }\n" }

withCode("a change to a file that is named by its path's end affects its definitions' users", packaged, function* () {
  expect(yield* linesOf(Tools.changeImpact, { path: "a.go" })).toContain("  B p/b.go:2")
})

const mixed = {
  "a.js": "export function close() {}\nsetTimeout(close)\n",
  "Pool.java": "interface Pool { void close(); static void stop(Pool pool) { pool.close(); } }"
}

withCode("a function that is passed as a value supplies no member in another language", mixed, function* () {
  expect(yield* said(Tools.traceCalls, { symbol: "a.js:close", direction: "callers" })).not.toContain("Pool")
})

const exports = [...Array.from({ length: 200_000 }, () => "./x"), "./src/app.ts"]

withCode(
  "a package.json may name very many entrances",
  { "package.json": JSON.stringify({ name: "p", exports }), "src/app.ts": "export const app = 1\n" },
  function* () {
    expect(yield* said(Tools.explore, {})).toContain("src/app.ts:1 named in package.json")
  }
)
