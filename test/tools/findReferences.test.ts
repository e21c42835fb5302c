import { expect } from "@effect/vitest"
import { folderWith, writeFiles } from "../support/files.js"
import { commit, git } from "../support/git.js"
import { refusal, said, Tools } from "../support/tools.js"
import { linesOf, loaded, notesOf, withCode } from "./ask.js"

const finds = (name, fixture, input, lines, notes = []) =>
  withCode(name, typeof fixture === "string" ? { "a.py": fixture } : fixture, function* () {
    expect(yield* linesOf(Tools.findReferences, input)).toEqual(lines)
    expect(yield* notesOf(Tools.findReferences, input)).toEqual(notes)
  })

const box = {
  "a.py": "class Box:\n    size = 0\n",
  "b.py": "from a import Box\ndef f(b: Box):\n    b.size += 1\n    return Box()\n",
  "tests/t.py": "import a\nprint(a.Box.size)\n"
}

finds("each line has its kind, its definition and its text, and tests come last", box, { symbol: "Box" }, [
  "4 references to Class Box (declared at a.py:1) in 2 files:",
  "b.py:1 import (module level) | from a import Box",
  "b.py:2 type f | def f(b: Box):",
  "b.py:4 construct f | return Box()",
  "tests/t.py:2 read (module level) | print(a.Box.size)"
])

finds(
  "kind keeps one kind of use, and counts the rest",
  box,
  { symbol: "size", kind: "write" },
  [
    "1 reference to Field Box.size (declared at a.py:2) in 1 file; 1 more without kind and path; its declaration is not counted:",
    "b.py:3 write f | b.size += 1"
  ],
  ["Its declaration: a.py:2 | size = 0"]
)

finds(
  "path and limit narrow the list, and the count stays whole",
  box,
  { symbol: "Box", path: ".\\b.py", limit: 1 },
  [
    "3 references to Class Box (declared at a.py:1) in 1 file; 1 more without kind and path:",
    "b.py:1 import (module level) | from a import Box"
  ],
  ["Showing 1 of 3. Narrow it with kind or path, or raise limit."]
)

finds("a file is used by the imports of it and of its items", box, { symbol: "a.py", kind: "import" }, [
  "2 references to Module a (declared at a.py:1) in 2 files; 1 more without kind and path:",
  "b.py:1 import (module level) | from a import Box",
  "tests/t.py:1 import (module level) | import a"
])

finds(
  "both accessors of a property are one symbol",
  { "a.ts": "class A {\n  get x() { return 1 }\n  set x(v) {}\n}\nfunction f(a: A) {\n  a.x = 1\n  return a.x\n}\n" },
  { symbol: "A.x" },
  [
    "2 references to Function A.x (declared at a.ts:2, a.ts:3) in 1 file:",
    "a.ts:6 write f | a.x = 1",
    "a.ts:7 read f | return a.x"
  ]
)

const family = `class A:
    def m(self): pass
class B(A):
    def m(self): pass
class C(B):
    def m(self): pass
class D(A):
    def m(self): pass
def f(a: A): a.m()
def g(b: B): b.m()
def h(c: C): c.m()
`

finds(
  "uses through a base are marked, and the members that a rename must change too are named",
  family,
  { symbol: "B.m" },
  [
    "2 references to Function B.m (declared at a.py:4) in 1 file; 1 more to its overrides:",
    "a.py:9 call f (via A.m) | def f(a: A): a.m()",
    "a.py:10 call g | def g(b: B): b.m()"
  ],
  [
    "Overrides: A.m a.py:2",
    "Overridden by: C.m a.py:6 (1 unlisted reference)",
    "Its base is also overridden by: D.m a.py:8"
  ]
)

finds(
  "unresolved places are in the second block, and the count warns of them",
  "class A:\n    def go(self): pass\ndef f(x):\n    x.go()\n    patch('a.A.go')\n",
  { symbol: "go" },
  ["0 references to Function A.go (declared at a.py:2); 2 unresolved places may be more."],
  [
    "Unresolved places that spell go, and may or may not mean it:",
    "  f a.py:4 (call) | x.go()",
    "  f a.py:5 (in a string) | patch('a.A.go')"
  ]
)

finds(
  "a quoted annotation is a proven use, and not also a doubt",
  "class A: pass\ndef f(a: 'A'): pass\n",
  { symbol: "A" },
  ["1 reference to Class A (declared at a.py:1) in 1 file:", "a.py:2 type f | def f(a: 'A'): pass"]
)

finds(
  "a call through an alias is no place to rename",
  "def g(): pass\ndef f():\n    h = g\n    h()\n",
  { symbol: "g" },
  ["1 reference to Function g (declared at a.py:1) in 1 file:", "a.py:3 read f | h = g"],
  ["Also reached through an alias or Self: a.py:4"]
)

withCode(
  "a long line is cut around the name",
  { "a.py": `def go(): pass\nx = [${"1, ".repeat(90)}go()]\n` },
  function* () {
    expect((yield* linesOf(Tools.findReferences, { symbol: "go" }))[1]).toMatch(/\| …[1, ]{40}go\(\)\]$/)
  }
)

withCode(
  "the lines follow an edit, in a file saved as UTF-16 with CRLF",
  { "a.py": "def g(): pass\n" },
  function* (path) {
    writeFiles(path, { "a.py": Buffer.from("\uFEFFdef g(): pass\r\n\r\ng() # é\r\n", "utf16le") })
    expect((yield* linesOf(Tools.findReferences, { symbol: "g" }))[1]).toBe("a.py:3 call (module level) | g() # é")
  }
)

withCode(
  "before it finds nothing, it looks for the word in code that was not understood",
  {
    "src/lib.rs":
      "fn make() {}\nother::generate! { fn t(x in make()) {} }\n// make\nstruct A;\nimpl A { fn make() { A::make() } }\n"
  },
  function* () {
    const said = [
      ...(yield* linesOf(Tools.findReferences, { symbol: "lib.rs:1" })),
      ...(yield* notesOf(Tools.findReferences, { symbol: "lib.rs:1" }))
    ]
    expect(said.join("\n").match(/lib\.rs:\d/g)).toEqual(["lib.rs:1", "lib.rs:2"])
  }
)

withCode(
  "a definition that cfg may replace names its twin",
  {
    "src/lib.rs": "#[cfg(unix)]\nmod real;\n#[cfg(not(unix))]\nmod mock;\n",
    "src/real.rs": "pub fn open() {}\n",
    "src/mock.rs": "pub fn open() {}\n"
  },
  function* () {
    expect(yield* notesOf(Tools.findReferences, { symbol: "real.rs:open" })).toEqual([
      "open is also declared at src/mock.rs:1. If a condition chooses between them, they share their uses."
    ])
  }
)

finds(
  "a quoted annotation of a class is no doubt about its constructor",
  'class A:\n    def __init__(self): pass\ndef f(a: "A"): pass\n',
  { symbol: "A.__init__" },
  ["0 references to Function A.__init__ (declared at a.py:2)."]
)

withCode(
  "unresolved places in the symbol's own file come first, and another language's last",
  {
    "a.js": "export const f = (x) => x.size\n",
    "b.py": "def g(x): return x.size\n",
    "c.py": "class C:\n    size = 1\ndef h(x): return x.size\n"
  },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "C.size" })).slice(1)).toEqual([
      "  h c.py:3 (read) | def h(x): return x.size",
      "  g b.py:1 (read) | def g(x): return x.size",
      "  f a.js:1 (read) | export const f = (x) => x.size"
    ])
  }
)

const saver = { "store.py": "class A:\n    def save(self): pass\nA().save()\n" }

withCode(
  "a language that cannot call a method is no doubt about it",
  { ...saver, "a.js": "export const f = (x) => x.save()\n", "b.rb": "", "c.pyx": "" },
  function* () {
    expect(yield* notesOf(Tools.findReferences, { symbol: "A.save" })).toEqual([
      "Not read, so uses there are unknown: 1 .pyx file."
    ])
  }
)

withCode(
  "a language that has bindings to a method is a doubt about it",
  {
    "Cargo.toml": '[package]\nname = "a"\n[dependencies]\npyo3 = "0.22"\n',
    "src/lib.rs": "pub struct A;\nimpl A { pub fn save(&self) {} }\n",
    "use.py": "def f(x): x.save()\n"
  },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "A::save" })).join()).toContain("  f use.py:1 (call)")
  }
)

withCode("another loaded folder is a doubt only if it imports from this one", saver, function* () {
  yield* loaded(yield* folderWith({ "apart.py": "def f(x): x.save()\n", "c.pyx": "" }))
  expect(yield* notesOf(Tools.findReferences, { symbol: "A.save" })).toEqual([])
  yield* loaded(yield* folderWith({ "user.py": "import store\ndef g(x): x.save()\n" }))
  expect((yield* notesOf(Tools.findReferences, { symbol: "A.save" })).slice(1)).toEqual([
    expect.stringMatching(/user.py:2 \(call\)/)
  ])
})

withCode("a skipped folder is not a file that could not be opened", saver, function* (path) {
  git(path, "init", "-q")
  commit(path, "Start", { "node_modules/x/index.js": "export const x = 1\n", "b.py": "class B:\n    size = 1\n" })
  expect(yield* said(Tools.loadCode, { path })).toContain("vendored")
  expect(yield* notesOf(Tools.findReferences, { symbol: "B.size" })).toEqual([])
})

withCode("a wrong choice is refused with the choices, once", { "a.py": "x = 1\n" }, function* () {
  expect(yield* refusal(Tools.findReferences, { symbol: "x", kind: "writes" })).toBe(
    'Invalid arguments for find_references. kind: Expected one of call, type, read, write, construct, import, actual "writes"'
  )
})

withCode("a number out of range is refused with the range", { "a.py": "x = 1\n" }, function* () {
  expect(yield* refusal(Tools.findReferences, { symbol: "x", limit: 0 })).toContain(
    "limit: Expected a whole number from 1 to 5000, actual 0"
  )
})

finds(
  "an attribute's only assignment is shown, though it is its declaration",
  "class A:\n    def load(self):\n        self.body = 1\n",
  { symbol: "A.body", kind: "write" },
  ["0 references to Field A.body (declared at a.py:3); its declaration is not counted."],
  ["Its declaration: a.py:3 | self.body = 1"]
)

finds(
  "a Go interface has its implementers, which no line names",
  { "a.go": "package p\ntype Hook interface { Fire() }\ntype T int\nfunc (T) Fire() {}\nvar hook Hook\n" },
  { symbol: "Hook" },
  ["1 reference to Trait Hook (declared at a.go:2) in 1 file:", "a.go:5 type hook | var hook Hook"],
  ["Extended or implemented by: T a.go:3"]
)

withCode(
  "a member with no definition gets the places that spell it, and not the file of its tests",
  { "a.js": "export const f = (req) => req.fresh\n", "test/req.fresh.js": "\n" },
  function* () {
    expect(yield* refusal(Tools.findReferences, { symbol: "req.fresh" })).toContain(
      "fresh is spelled in 1 unresolved place: a.js:1 (read)."
    )
  }
)

const CHANGES = ["this.all[key] = 1", "this.all.push(1)", "this.all.size += 1", "delete this.all[key]"]
const READS = ["return this.all[key] === 1", "return this.all.map((each) => each)", "const one = this.all[key]"]
const methods = [...CHANGES, ...READS].map((line, at) => `  m${at}(key) {\n    ${line}\n  }\n`).join("")

withCode(
  "the writes come with the reads that change what it holds",
  { "a.js": `class A {\n  all = []\n${methods}}` },
  function* () {
    const notes = yield* notesOf(Tools.findReferences, { symbol: "A.all", kind: "write" })
    expect(notes.filter((note) => note.startsWith("  ")).map((note) => note.split(" | ")[1])).toEqual(CHANGES)
  }
)

const UNLISTED = {
  "lambdas and method references": { "Client.java": "interface Client { void send(); default void close() {} }" },
  "objects and classes that fit it without `implements`": { "a.ts": "interface Client { send(): void }" },
  "classes that fit the protocol without naming it": {
    "a.py": "from typing import Protocol\nclass Client(Protocol):\n    def send(self): ...\n"
  }
}

for (const [unlisted, fixture] of Object.entries(UNLISTED)) {
  withCode(`an interface and its method say that they lack ${unlisted}`, fixture, function* () {
    for (const symbol of ["Client", "Client.send"])
      expect(yield* notesOf(Tools.findReferences, { symbol })).toContain(`Not listed as implementations: ${unlisted}.`)
  })
}

withCode(
  "writes are the field's, where a method has its name",
  { "A.java": "class A { int size; void size(int n) { size = n; } }" },
  function* () {
    const [count] = yield* linesOf(Tools.findReferences, { symbol: "A.size", kind: "write" })
    expect(count).toContain("1 reference to Field A.size")
  }
)

const groovy = { "A.java": "class A { static void clear() {} }", "ATest.groovy": "A.clear()\n" }

withCode("a language that is not read is searched for the name, as it is on disk now", groovy, function* (path) {
  expect((yield* notesOf(Tools.findReferences, { symbol: "A.clear" })).at(-1)).toContain("ATest.groovy:1")
  writeFiles(path, { "ATest.groovy": "\n\nA.clear()\n" })
  expect((yield* notesOf(Tools.findReferences, { symbol: "A.clear" })).at(-1)).toContain("ATest.groovy:3")
})

const doubted = { "a.py": `class A:\n    size = 0\ndef f(x):\n${"    x.size\n".repeat(30)}` }

withCode("a higher limit shows more of the unresolved places", doubted, function* () {
  const last = function* (limit) {
    return (yield* notesOf(Tools.findReferences, { symbol: "A.size", limit })).at(-1).trim()
  }
  expect([yield* last(100), yield* last(150)]).toEqual([
    "… and 10 more: raise limit, or give path",
    "f a.py:33 (read) | x.size"
  ])
})

const lastNote = (name, fixture, symbol, note) =>
  withCode(name, fixture, function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol })).at(-1).trim()).toBe(note)
  })

const user = { "a.py": "class User:\n    nick_name = 1\nUser.nick_name\n" }

lastNote(
  "a template's expression may use a member, and its prose does not",
  { ...user, "templates/a.html": "<p>{{ user.nick_name }}</p>\n<p>nick_name</p>\n" },
  "User.nick_name",
  "templates/a.html:1 (in a template) | <p>{{ user.nick_name }}</p>"
)

lastNote(
  "an Angular binding may call a method",
  { "a.ts": "export class A { save() {} }\n", "a.component.html": '<b (click)="save()">save</b>\n' },
  "A.save",
  'a.component.html:1 (in a template) | <b (click)="save()">save</b>'
)

lastNote(
  "code in a string may use a member",
  { ...user, "b.py": 'code = "if user.nick_name: pass"\n' },
  "User.nick_name",
  'code b.py:1 (in a string) | code = "if user.nick_name: pass"'
)

withCode("a template that is added is searched too", user, function* (path) {
  yield* notesOf(Tools.findReferences, { symbol: "User.nick_name" })
  writeFiles(path, { "a.j2": "{% if user.nick_name %}" })
  expect((yield* notesOf(Tools.findReferences, { symbol: "User.nick_name" })).at(-1)).toContain("a.j2:1")
})

withCode(
  "a file is used by the import of a name that it lacks",
  { "a.py": "x = 1\n", "b.py": "import os\nfrom a import gone\n" },
  function* () {
    expect((yield* linesOf(Tools.findReferences, { symbol: "a.py" })).slice(1)).toEqual([
      "b.py:2 import (module level) | from a import gone"
    ])
  }
)

withCode(
  "a Python definition and its stub are one symbol",
  { "p/__init__.py": "from ._a import f\n", "p/__init__.pyi": "def f(): ...\n", "p/_a.py": "def f(): pass\n" },
  function* () {
    expect((yield* linesOf(Tools.findReferences, { symbol: "f" }))[0]).toContain("p/__init__.pyi:1, p/_a.py:1")
  }
)

lastNote(
  "an unresolved place that both reads and writes is shown as a write",
  { ...user, "b.py": "def f(x): x.nick_name = x.nick_name\n" },
  "User.nick_name",
  "f b.py:1 (write) | def f(x): x.nick_name = x.nick_name"
)

withCode(
  "a stub that is named by its line has the uses of the definition beside it",
  { "a.py": "def f(): pass\nf()\n", "a.pyi": "def f(): ...\n" },
  function* () {
    expect((yield* linesOf(Tools.findReferences, { symbol: "a.pyi:1" })).at(-1)).toBe(
      "a.py:2 call (module level) | f()"
    )
  }
)
