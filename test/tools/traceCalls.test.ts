import { expect } from "@effect/vitest"
import { writeFiles } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"
import { linesOf, mayCall, notesOf, withCode } from "./ask.js"

const traces = (name, fixture, input, expected) =>
  withCode(name, typeof fixture === "string" ? { "a.py": fixture } : fixture, function* () {
    expect(yield* linesOf(Tools.traceCalls, input)).toEqual(expected)
  })

const callersOf = (symbol, more = {}) => ({ symbol, direction: "callers", ...more })

traces(
  "a class is called by those who construct it, with or without a constructor of its own",
  "class Full(Exception): pass\ndef f(): raise Full('x')\n",
  callersOf("Full"),
  ["Full a.py:1 has 1 direct caller:", "  f a.py:2 [construct at line 2]"]
)

traces(
  "a class's callees are its constructor's",
  "def g(): pass\nclass A:\n    def __init__(self): g()\n",
  { symbol: "A", direction: "callees" },
  ["A a.py:2 (constructor A.__init__ a.py:3) has 1 direct callee:", "  g a.py:1 [call at line 3 in A.__init__ a.py:3]"]
)

traces(
  "a doubt is told at any depth, the project's own code before examples and tests",
  {
    "z.py": "def leaf(): pass\nclass W:\n    def go(self): leaf()\ndef main(w): w.go()\n",
    "examples/e.py": "def show(w): w.go()\n",
    "a_test.py": "def test_go(w): w.go()\n"
  },
  callersOf("leaf", { depth: 5 }),
  [
    "leaf z.py:1 has 1 direct caller:",
    "  W.go z.py:3 [call at line 3]",
    "Further up, unresolved places may hide more callers of:",
    "  go: main z.py:4 (call), show examples/e.py:1 (call), … and 1 more"
  ]
)

traces(
  "a tree of callees tells of the unresolved calls below it that name a loaded function",
  "def f(w): g(w)\ndef g(w): w.go(len(w))\nclass W:\n    def go(self, n): pass\n",
  { symbol: "f", direction: "callees" },
  [
    "f a.py:1 has 1 direct callee:",
    "  g a.py:2 [call at line 1]",
    "Unresolved calls in the tree that may lead to a loaded function:",
    "  go: g a.py:2 (call)"
  ]
)

traces(
  "a name in a string is a doubt, and one in prose is not",
  'def g(): pass\ndef f(): patch("pkg.a.g")\ndef h(): print("g is gone")\n',
  callersOf("g"),
  [
    "g a.py:1 has 0 direct callers.",
    "Unresolved places that spell g may hide more callers:",
    "  f a.py:2 (in a string)"
  ]
)

withCode("strings are searched again after an edit", { "a.py": "def g(): pass\n" }, function* (path) {
  expect(yield* said(Tools.traceCalls, callersOf("g"))).not.toContain("in a string")
  writeFiles(path, { "a.py": "def g(): pass\nprint('g')\n" })
  expect(yield* said(Tools.traceCalls, callersOf("g"))).toContain("(module level) a.py:2 (in a string)")
})

withCode(
  "files that were skipped or partly parsed are searched for the name",
  { "a.js": "function go() {}\n", "b.min.js": `${"x=1;".repeat(3000)}go()`, "c.js": "let ) = ] go\n" },
  function* () {
    const reply = yield* said(Tools.traceCalls, callersOf("go"))
    expect(reply).toContain("b.min.js:1 (in a file not fully parsed)")
    expect(reply).toContain("c.js:1")
  }
)

withCode(
  "files in other languages are counted by the load, and named where nothing is found",
  { "a.py": "def g(): pass\n", "A.kt": "", "B.kt": "", "c.rb": "" },
  function* (path) {
    const told = "Not read, so uses there are unknown: 2 .kt files, 1 .rb file."
    expect(yield* said(Tools.loadCode, { path })).toContain(told)
    expect(yield* said(Tools.traceCalls, callersOf("g"))).toContain(told)
    expect(yield* said(Tools.findReferences, { symbol: "g" })).toContain(told)
  }
)

traces(
  "a decorator that may register a function is named",
  "import app\n@app.route('/')\ndef index(): pass\n",
  callersOf("index"),
  ["index a.py:3 has 0 direct callers.", "May be run without being named: index (decorated with app.route)"]
)

const diamond =
  "def a(): b(); c(); far()\ndef b(): d()\ndef c(): d()\ndef d(): pass\ndef far(): b()\ndef alone(x): x.b()\n"
const chains = [
  "a a.py:1 reaches d a.py:4 in 2 steps, by 2 shortest chains:",
  "a a.py:1",
  "  → b a.py:2 [call at line 1]",
  "  → d a.py:4 [call at line 2]",
  "a a.py:1",
  "  → c a.py:3 [call at line 1]",
  "  → d a.py:4 [call at line 3]"
]

traces("to gives every shortest chain, and no longer one", diamond, { symbol: "a", to: "d" }, chains)

traces("to finds chains that run the other way", diamond, { symbol: "d", to: "a" }, chains)

traces(
  "where there is no chain, the unresolved calls that may complete one are named",
  diamond,
  { symbol: "alone", to: "d" },
  [
    "No chain of known calls joins alone a.py:6 and d a.py:4, in either direction.",
    "These unresolved calls may complete one:",
    "  b: alone a.py:6 (call)",
    "Outside code may complete one, since nothing here is proven to call: a a.py:1"
  ]
)

withCode("longer chains are told of, by where they leave the shortest", { "a.py": diamond }, function* () {
  expect(yield* notesOf(Tools.traceCalls, { symbol: "a", to: "d" })).toEqual([
    "There are longer chains too, through: a → far a.py:5"
  ])
  expect(yield* notesOf(Tools.traceCalls, { symbol: "far", to: "d" })).toEqual([])
})

const loop = "def a(): b()\ndef b(): c(); again()\ndef again(): b()\ndef c(): pass\ndef d(): pass\n"
withCode("recursion makes no longer chain", { "a.py": loop }, function* () {
  expect(yield* notesOf(Tools.traceCalls, { symbol: "a", to: "c" })).toEqual([])
})

withCode("a chain with a likely step is not said to be proven, nor all likely", { "a.py": loop }, function* () {
  yield* mayCall("c", "d")
  expect((yield* linesOf(Tools.traceCalls, { symbol: "a", to: "d" }))[0]).toBe(
    "a a.py:1 may reach d a.py:5 in 3 steps, by 1 shortest chain. None is known of proven steps alone; 1 step is a likely call (mayCall, not proven):"
  )
})

withCode("chains that are cut by limit or depth say so", { "a.py": diamond }, function* () {
  expect(yield* said(Tools.traceCalls, { symbol: "a", to: "d", limit: 1 })).toContain("more chains of this length")
  expect(yield* said(Tools.traceCalls, { symbol: "a", to: "d", depth: 1 })).toContain("within depth 1")
})

traces(
  "a chain passes through a base method to its override",
  "class A:\n    def m(self): pass\nclass B(A):\n    def m(self): pass\ndef f(a: A): a.m()\n",
  { symbol: "f", to: "B.m" },
  [
    "f a.py:5 reaches B.m a.py:4 in 1 step, by 1 shortest chain:",
    "f a.py:5",
    "  → B.m a.py:4 (via A.m) [call at line 5]"
  ]
)

withCode("without to, direction is needed", { "a.py": diamond }, function* () {
  expect(yield* refusal(Tools.traceCalls, { symbol: "a" })).toContain("direction: is missing")
})

traces("each entry has the lines of its calls", "def g(): pass\ndef f():\n    g()\n    g()\n", callersOf("g"), [
  "g a.py:1 has 1 direct caller:",
  "  f a.py:2 [call at lines 3, 4]"
])

const callback = "def g(x): pass\ndef f(xs):\n    sorted(xs, key=g)\ndef main(): f([])\n"

traces("those who pass a function as a value are named, with their callers", callback, callersOf("g"), [
  "g a.py:1 has no direct caller, but 1 other user.",
  "g is passed as a value (calls through that may be missing), or run as an accessor or operator, by:",
  "  f a.py:2 [read at line 3]",
  "    main a.py:4 [call at line 4]"
])

traces("a chain may pass through a use as a value, and says so", callback, { symbol: "main", to: "g" }, [
  "main a.py:4 reaches g a.py:1 in 2 steps, by 1 shortest chain. None is known of calls alone; 1 step is a use that is not a call:",
  "main a.py:4",
  "  → f a.py:2 [call at line 4]",
  "  → g a.py:1 [read at line 3]"
])

traces(
  "the readers of a property are named",
  "class C:\n    @property\n    def g(self): pass\ndef f(c: C): c.g\n",
  callersOf("g"),
  [
    "C.g a.py:3 has no direct caller, but 1 other user.",
    "C.g is passed as a value (calls through that may be missing), or run as an accessor or operator, by:",
    "  f a.py:4 [read at line 4]"
  ]
)

traces(
  "a likely call has its line even where it does not spell its callee",
  "def g(): pass\ndef f(callback):\n    callback()\nf(g)\n",
  { symbol: "f", direction: "callees" },
  expect.arrayContaining(["  g a.py:1 [may call at line 3]"])
)

withCode(
  "likely callers are never in the tree of proven ones",
  { "a.py": "class N:\n    def g(self): pass\ndef sure(n: N): n.g()\ndef f(n): n.g()\ndef main(): f(N())\n" },
  function* () {
    expect(yield* linesOf(Tools.traceCalls, callersOf("g"))).toEqual([
      "N.g a.py:2 has 1 direct caller:",
      "  sure a.py:3 [call at line 3]",
      "Likely callers of N.g (mayCall, not proven):",
      "  f a.py:4 [may call at line 4]",
      "    main a.py:5 [call at line 5]"
    ])
    expect((yield* linesOf(Tools.traceCalls, { symbol: "main", to: "g" }))[0]).toContain("mayCall, not proven")
  }
)

traces(
  "a tree of callees that ends at an overridden method says so",
  { "a.ts": "class A { m() {} }\nclass B extends A { m() {} }\nfunction f(a: A) { a.m() }\n" },
  { symbol: "f", direction: "callees" },
  ["f a.ts:3 has 1 direct callee:", "  A.m a.ts:1 [call at line 3]", "An override may run in place of: A.m"]
)

traces(
  "a bare name is no doubt about a method, nor is a test's title",
  { "a.js": "class A { go() {} }\ngo()\ndescribe('go', () => {})\nnew A().go()\n" },
  callersOf("go"),
  ["A.go a.js:1 has 1 direct caller:", "  (module level) a.js:1 [call at line 4]"]
)

withCode(
  "a function expression that is returned does not get a bare zero",
  { "a.js": "export const make = () => {\n  return function handle() {}\n}\n" },
  function* () {
    expect(yield* said(Tools.traceCalls, callersOf("handle"))).toMatch(/may be returned|passed as a value/)
  }
)

withCode(
  "a method of an object literal is not a place that may hide its own caller",
  { "a.js": "import { use } from 'lib'\nfunction f() {}\nuse({ setup() { f() } })\n" },
  function* () {
    const { text } = yield* Tools.traceCalls.call({ symbol: "f", direction: "callers" })
    expect(text).toContain("setup a.js:3 [call at line 3]")
    expect(text).not.toContain("(write)")
  }
)

withCode(
  "a prototype's method is not said to be nested in its constructor",
  { "a.js": "function View() {}\nView.prototype.render = function () {}\n" },
  function* () {
    const lines = yield* linesOf(Tools.traceCalls, { symbol: "View.render", direction: "callers" })
    expect(lines.join()).not.toContain("nested")
  }
)

traces(
  "the callers of a base method come with those that name an override",
  "class A:\n    def m(self): pass\nclass B(A):\n    def m(self): pass\ndef f(a: A): a.m()\ndef g(b: B): b.m()\n",
  { symbol: "A.m", direction: "callers" },
  [
    "A.m a.py:2 has 1 direct caller:",
    "  f a.py:5 [call at line 5]",
    "Callers that name one of its overrides:",
    "  g a.py:6 → B.m"
  ]
)

withCode(
  "where there is no chain, what leads to the end and is passed as a value is named",
  { "a.go": "package p\nvar hook func()\nfunc end() {}\nfunc init() { hook = end }\nfunc start() { hook() }\n" },
  function* () {
    expect(yield* linesOf(Tools.traceCalls, { symbol: "start", to: "end" })).toContain(
      "A call through a value may complete one, since these are passed as values: end a.go:3"
    )
  }
)

const control = `interface Control { reset: () => void }
function reset() {}
export const make = () => ({ reset })
export const use = (control: Control) => control.reset()
`

withCode(
  "the callers of a type's member are likely callers of the function that supplies it",
  { "a.ts": control },
  function* () {
    expect(yield* linesOf(Tools.traceCalls, { symbol: "a.ts:2", direction: "callers" })).toContain(
      "  use a.ts:4 (via Control.reset) [may call at line 4]"
    )
  }
)

withCode(
  "where there is no chain, what leads to the end and has no caller is named",
  { "a.js": "function end() {}\nexport function _write() { end() }\nexport function start() {}\n" },
  function* () {
    expect(yield* linesOf(Tools.traceCalls, { symbol: "start", to: "end" })).toContain(
      "Outside code may complete one, since nothing here is proven to call: _write a.js:2"
    )
  }
)

traces(
  "a default export with no name is shown by its file's",
  { "isObject.js": "export function f() {}\nexport default () => f()\n" },
  { symbol: "f", direction: "callers", depth: 1 },
  ["f isObject.js:1 has 1 direct caller:", "  isObject isObject.js:2 [call at line 2]"]
)
