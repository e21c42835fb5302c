import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { GitHistory } from "../../layers/git/GitHistory.js"
import { app, lines } from "../support/app.js"
import { writeFiles } from "../support/files.js"
import { commit, repository } from "../support/git.js"
import { Tools } from "../support/tools.js"

const BODY = "    a = load(x)\n    b = check(a)\n    c = store(b)\n"

/** A name, a file's extension, its text before and after, and what changed. */
const cases = [
  ["a constant", "py", "A = 1\nB = 1\n", "A = 2\nB = 1\n", ["modified constant A"]],
  [
    "an exported constant",
    "ts",
    "export const a = 1\n",
    "export const a = 1\nexport const b = 2;\n",
    ["added constant b"]
  ],
  ["a type alias", "ts", "type A = string\n", "type A = number\n", ["modified typeAlias A"]],
  [
    "a method, not its class",
    "py",
    "class A:\n  def f(s): return 1\n",
    "class A:\n  def f(s): return 2\n",
    ["modified function A.f"]
  ],
  [
    "a class's bases, not its methods",
    "py",
    "class A:\n  def f(s): pass\n",
    "class A(B):\n  def f(s): pass\n",
    ["modified class A"]
  ],
  [
    "a documented method that is added, not its class",
    "ts",
    "class A {\n  f() {}\n}\n",
    "class A {\n  f() {}\n\n  /**\n   * New.\n   */\n  g() {}\n}\n",
    ["added function A.g"]
  ],
  ["a decorator", "py", "def f(): pass\n", "@cache\ndef f(): pass\n", ["modified function f"]],
  ["an attribute", "rs", "struct A;\n", "#[derive(Clone)]\nstruct A;\n", ["modified class A"]],
  ["nothing for a move", "py", "def f(): pass\ndef g(): pass\n", "# Note\ndef g(): pass\n\ndef f(): pass\n", []],
  [
    "a recursive function's new name",
    "py",
    "def f(n): return f(n)\n",
    "def g(n): return g(n)\n",
    ["renamed function g from f"]
  ],
  [
    "a rename with an edit",
    "py",
    `def f(x):\n${BODY}    return b\n`,
    `def g(x):\n${BODY}    return c\n`,
    ["renamed function g from f"]
  ],
  [
    "no rename between unlike functions",
    "py",
    "def f(): return 1\n",
    "def g(): return 2\n",
    ["added function g", "removed function f"]
  ],
  [
    "a class's new name, not its methods",
    "py",
    "class A:\n  def f(s): pass\n",
    "class B:\n  def f(s): pass\n",
    ["renamed class B from A"]
  ],
  [
    "a type's new name, not its impl's methods",
    "rs",
    "struct A;\nimpl A {\n  fn f() {}\n}\n",
    "struct B;\nimpl B {\n  fn f() {}\n}\n",
    ["renamed class B from A", "module code"]
  ],
  [
    "a removed class with its members",
    "py",
    "class A:\n  def f(s): pass\n",
    "",
    ["removed class A", "removed function A.f"]
  ],
  [
    "one of two namesakes",
    "rs",
    "#[cfg(a)]\nfn f() {}\n#[cfg(b)]\nfn f() {}\n",
    "#[cfg(b)]\nfn f() {}\n",
    ["removed function f"]
  ],
  [
    "a field's new name",
    "rs",
    "struct A {\n  a: u8,\n  b: u8,\n}\n",
    "struct A {\n  a: u8,\n  c: u8,\n}\n",
    ["renamed field A.c from b"]
  ],
  [
    "a new variant, not its enum",
    "rs",
    "enum E {\n  A\n}\n",
    "enum E {\n  A,\n  /// New.\n  B(u8),\n}\n",
    ["added variant E.B", "added field E.B.0"]
  ],
  ["a variant's value", "ts", "enum E { A = 1, B = 2 }\n", "enum E { A = 1, B = 3 }\n", ["modified variant E.B"]],
  [
    "a removed property",
    "ts",
    "interface A {\n  a: string;\n  b?: number;\n}\n",
    "interface A {\n  a: string;\n}\n",
    ["removed field A.b"]
  ],
  [
    "a data class's field",
    "py",
    "class A:\n  a: int\n  b: int\n",
    "class A:\n  a: str\n  b: int\n",
    ["modified field A.a"]
  ],
  [
    "an attribute's new name, and the method that sets it",
    "py",
    "class A:\n  def __init__(self):\n    self.a = 1\n",
    "class A:\n  def __init__(self):\n    self.b = 1\n",
    ["modified function A.__init__", "renamed field A.b from a"]
  ],
  [
    "a new test, not the code around it",
    "ts",
    'describe("a", () => {\n  it("one", () => {})\n})\n',
    'describe("a", () => {\n  it("one", () => {})\n  it("and two", () => f())\n})\n',
    ["added function and two"]
  ],
  ["a statement", "py", "import a\na.run(1)\n", "import a\na.run(2)\n", ["module code"]],
  ["a Python import", "py", "run()\n", "from a import (\n  b,\n  c,\n)\nrun()\n", ["imports"]],
  ["a TypeScript import", "ts", "run()\n", 'import {\n  b,\n  c\n} from "a"\nrun()\n', ["imports"]],
  ["a Rust import", "rs", "fn f() {}\n", "use a::{\n  b,\n  c,\n};\nfn f() {}\n", ["imports"]]
]

const told = ({ definitions, importsChanged, moduleCodeChanged }) => [
  ...definitions.map(
    ({ change, kind, name, oldName, owner }) =>
      `${change} ${kind} ${owner ? `${owner}.` : ""}${name}${oldName ? ` from ${oldName}` : ""}`
  ),
  ...(importsChanged ? ["imports"] : []),
  ...(moduleCodeChanged ? ["module code"] : [])
]

const side = (column) => Object.fromEntries(cases.map((each, index) => [`f${index}.${each[1]}`, each[column]]))

/** One repository and one comparison serve every case. */
const changedFiles = Effect.runSync(
  Effect.cached(
    Effect.gen(function* () {
      const root = yield* repository
      commit(root, "before", side(2))
      writeFiles(root, side(3))
      yield* Tools.loadCode.call({ path: root })
      return (yield* (yield* GitHistory).changesSince(root)).files
    }).pipe(Effect.scoped)
  )
)

layer(app({ follow: "never" }), { excludeTestServices: true })("changesSince", (it) => {
  for (const [index, [name, extension, , , expected]] of cases.entries()) {
    it.effect(`tells ${name}`, () =>
      Effect.map(changedFiles, (files) =>
        expect(told(files.find(({ path }) => path === `f${index}.${extension}`))).toEqual(expected)
      )
    )
  }

  it.effect("gives the loaded node of each definition that is still there", () =>
    Effect.gen(function* () {
      const definitions = (yield* changedFiles).flatMap((file) => file.definitions)
      const nodes = yield* lines("SELECT ?a ?b ?c { ?a code:name ?b ; code:startLine ?c }")
      for (const { change, iri, name, startLine } of definitions) {
        if (change === "removed") expect(iri).toBeUndefined()
        else expect(nodes).toContain(`${iri} ${name} ${startLine}`)
      }
    })
  )
})
