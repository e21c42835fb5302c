import { expect } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { join } from "node:path"
import { refusal, Tools } from "../support/tools.js"
import { linesOf, notesOf, withCode } from "./ask.js"

/** What each symbol is taken to mean. */
const means = (name, fixture, expected) =>
  withCode(name, fixture, function* (path) {
    for (const [symbol, meaning] of Object.entries(typeof expected === "function" ? expected(path) : expected)) {
      const [first] = yield* linesOf(Tools.findReferences, { symbol })
      expect(first.replace(/.* to (.*) \(declared at (.*?)\).*/, "$1 $2"), symbol).toContain(meaning)
    }
  })

const twins = {
  "pkg/a.py": "def run():\n    pass\nclass A:\n    def run(self):\n        pass\n\n",
  "pkg/b.py": "from pkg.a import A\ndef run(): pass\nclass B(A): pass\n"
}

means("a path tells namesakes apart", twins, (root) => ({
  run: "is ambiguous",
  "pkg/a.py:run": "Function run pkg/a.py:1",
  "b.py:run": "Function run pkg/b.py:2",
  ".\\pkg\\a.py:A.run": "Function A.run pkg/a.py:4",
  "pkg/a.py::A::run": "Function A.run pkg/a.py:4",
  [`${join(root, "pkg/b.py")}:run`]: "Function run pkg/b.py:2"
}))

means("a line means the definition that starts there, or else the innermost around it", twins, {
  "pkg/a.py:3": "Class A",
  "pkg/a.py:5": "Function A.run",
  "pkg/a.py:4:9": "Function A.run",
  "pkg/b.py:1": "Module pkg.b"
})

means("a member is found through the class that inherits it", twins, { "B.run": "Function A.run" })

withCode("a line past the end of its file means nothing", twins, function* () {
  expect(yield* refusal(Tools.findReferences, { symbol: "pkg/a.py:99" })).toContain("No definition is named")
})

withCode("find_symbol takes the same forms", twins, function* () {
  expect((yield* linesOf(Tools.findSymbol, { name: "pkg\\b.py:2" }))[0]).toBe("pkg/b.py:2 Function run")
  expect((yield* linesOf(Tools.findSymbol, { name: "run", path: "pkg\\b" }))[0]).toBe("pkg/b.py:2 Function run")
})

means(
  "a definition outranks a file of its name",
  { "lib/box.js": "const box = {}\nbox.open = function () {}\n", "test/box.open.js": "\n" },
  { "box.open": "lib/box.js:2", "test/box.open.js": "Module" }
)

means(
  "JavaScript's own spellings are read",
  { "a.js": "function A() {}\nA.prototype.m = function () {}\nclass B { m() {} }\nexports.f = function () {}\n" },
  { "A.prototype.m": "a.js:2", "B#m": "a.js:3", "B.prototype.m()": "a.js:3", "module.exports.f": "a.js:4" }
)

means(
  "Rust's own spellings are read",
  {
    "src/lib.rs": `pub struct P<T>(T);
impl<T> Display for P<T> { fn fmt(&self) {} }
impl<T> Debug for P<T> { fn fmt(&self) {} }
impl<T> P<T> { fn get(&self) {} }
macro_rules! m { () => {} }
`
  },
  {
    "crate::P::<Vec<u8>>::get": "lib.rs:4",
    "<P<T> as fmt::Debug>::fmt": "lib.rs:3",
    "P::fmt": "is ambiguous",
    "m!": "Macro m"
  }
)

means(
  "a definition outranks a test that is named after it",
  { "src/lib.rs": "fn parse() {}\nmod tests {\n#[test]\nfn parse() {}\n}\n" },
  { parse: "src/lib.rs:1" }
)

means(
  "a property's accessors are one symbol, and a static one is another",
  { "a.ts": "class A {\n  get x() { return 1 }\n  set x(v) {}\n  static get x() { return 2 }\n}\n" },
  { "a.ts:3": "A.x a.ts:2, a.ts:3", "a.ts:4": "A.x a.ts:4" }
)

withCode(
  "trace_calls takes the function among namesakes, and names the others",
  { "a.py": "def limit(): pass\n", "b.py": "limit = 1\n" },
  function* () {
    const input = { symbol: "limit", direction: "callers" }
    expect(yield* Effect.all([linesOf(Tools.traceCalls, input), notesOf(Tools.traceCalls, input)])).toEqual([
      ["limit a.py:1 has 0 direct callers."],
      ["Also of this name: Constant limit b.py:1"]
    ])
  }
)
