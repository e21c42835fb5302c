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

means(
  "a Rust path is followed through re-exports",
  {
    "Cargo.toml": '[package]\nname = "rt"\n',
    "src/lib.rs": "pub mod task;\nmod pool;\npub use task::spawn;\npub use pool::{Pool as Threads};\n",
    "src/task/mod.rs": "mod spawn;\npub use spawn::*;\npub use spawn::spawn;\n",
    "src/task/spawn.rs": "pub fn spawn() {}\npub fn run() {}\n",
    "src/pool.rs": "pub struct Pool;\nimpl Pool {\n  pub fn spawn() {}\n  pub fn run() {}\n}\n"
  },
  {
    "rt::spawn": "Function spawn src/task/spawn.rs:1",
    "rt::task::spawn": "Function spawn src/task/spawn.rs:1",
    "rt::task::run": "Function run src/task/spawn.rs:2",
    "rt::Threads::spawn": "Function Pool::spawn"
  }
)

means(
  "a Python package's path means what its __init__ imports",
  { ...twins, "pkg/__init__.py": "from .b import run\nfrom .a import A as Base\n" },
  { "pkg.run": "Function run pkg/b.py:2", "pkg.Base.run": "Function A.run", "pkg.a.run": "Function run pkg/a.py:1" }
)

means(
  "a barrel file's name means what it exports",
  {
    "package.json": '{"name": "@acme/kit"}',
    "src/index.ts": 'export * from "./ui"\nexport { open as start } from "./net"\n',
    "src/ui/index.ts": 'export { open } from "./dialog"\n',
    "src/ui/dialog.ts": "export function open() {}\n",
    "src/net.ts": "export function open() {}\n"
  },
  {
    "src/index.ts:open": "src/ui/dialog.ts:1",
    "src/index.ts:start": "src/net.ts:1",
    "@acme/kit.open": "src/ui/dialog.ts:1",
    "@acme/kit/ui.open": "src/ui/dialog.ts:1"
  }
)

const versions = {
  "Cargo.toml": '[package]\nname = "os"\n',
  "src/lib.rs":
    "#[cfg(unix)]\nfn sync() {}\n#[cfg(not(unix))]\nfn sync() {}\nmod a;\nmod b;\n#[cfg(unix)]\npub use a::open;\n#[cfg(windows)]\npub use b::open;\nfn main() { sync() }\n",
  "src/a.rs": "pub fn open() {}\nfn own() {}\n",
  "src/b.rs": "pub fn open() {}\nfn own() {}\n",
  "go.mod": "module os\n",
  "x_linux.go": "package os\nfunc Lock() {}\n",
  "x_windows.go": "package os\nfunc Lock() {}\n"
}

means("versions of one item are answered together, and mere namesakes are not", versions, {
  sync: "sync src/lib.rs:2, src/lib.rs:4",
  "os::open": "open src/a.rs:1, src/b.rs:1",
  Lock: "Lock x_linux.go:2, x_windows.go:2",
  own: "is ambiguous"
})

withCode("a trace of versions says that they are together", versions, function* () {
  expect(yield* notesOf(Tools.traceCalls, { symbol: "sync", direction: "callers" })).toEqual([
    "These 2 versions of one item are taken together; name one to ask about it alone: src/lib.rs:2, src/lib.rs:4"
  ])
})

withCode("an exploration of versions has the source of each, and their uses once", versions, function* () {
  expect((yield* linesOf(Tools.explore, { query: "sync" })).slice(0, 6)).toEqual([
    "Function sync src/lib.rs:2",
    "2| fn sync() {}",
    "Another version, taken together with it below: src/lib.rs:4",
    "4| fn sync() {}",
    "Used on 1 line in 1 file:",
    "  src/lib.rs:11 main | fn main() { sync() }"
  ])
})

const bundled = {
  "lib/a.js": "export function parse() {}\nparse()\n",
  "dist/a.js": "function parse() {}\n",
  "index.d.ts": "export function parse(): void\n"
}

withCode("a definition is meant before its bundled copy and its declaration, which are named", bundled, function* () {
  const { notes, text } = yield* Tools.findReferences.call({ symbol: "parse" })
  expect(text).toContain("(declared at lib/a.js:1)")
  expect(notes).toContain("Also of this name: Function parse index.d.ts:1, Function parse dist/a.js:1")
})

withCode("find_symbol puts a bundled copy last", bundled, function* () {
  const { text } = yield* Tools.findSymbol.call({ name: "parse" })
  expect(text.match(/^\S+/gm)).toEqual(["lib/a.js:1", "index.d.ts:1", "dist/a.js:1"])
})

withCode(
  "a qualified name that only a bundle has is looked for by its last part too",
  { "dist/web.js": "function get() {}\n", "lib/client.js": "export class Client { get() {} }\n" },
  function* () {
    expect((yield* Tools.findSymbol.call({ name: "web.get" })).text).toMatch(/^lib\/client.js:1 Function Client.get/)
  }
)

const nameless = {
  "merge.js": "export default () => {}\n",
  "a.js": "import merge from './merge.js'\nimport other from 'other'\nmerge()\n"
}

withCode("a default export with no name goes by its file's", nameless, function* () {
  const { text } = yield* Tools.findReferences.call({ symbol: "merge" })
  expect(text.split("\n")[0]).toBe("2 references to Function default (declared at merge.js:1) in 1 file:")
})

const wrapped = { "a.js": "export const f = (() => {\n  function f() {}\n  return f\n})()\nf()\n" }

withCode("a constant is meant before the function of its name inside it", wrapped, function* () {
  expect((yield* Tools.findReferences.call({ symbol: "f" })).text).toContain("Constant f (declared at a.js:1)")
})

means(
  "a Rust type's own method comes before a trait's",
  {
    "lib.rs":
      "struct A;\ntrait T { fn path(&self); }\nimpl T for A { fn path(&self) {} }\nimpl A { fn path(&self) {} }\n"
  },
  { "A::path": "lib.rs:4" }
)

means(
  "a name that only imports have is what they import",
  {
    "is-stream.js": "module.exports = () => true\n",
    "a.js": 'const isStream = require("./is-stream.js")\nisStream()\n',
    "b.py": "def long_name(): pass\n",
    "c.py": "from b import long_name as short\n"
  },
  { isStream: "is-stream.js:1", short: "long_name b.py:1" }
)
