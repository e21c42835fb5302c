import { expect } from "@effect/vitest"
import { renameSync, rmSync } from "node:fs"
import { join } from "node:path"
import { commit } from "../support/git.js"
import { writeFiles } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"
import { afterEdit, linesOf, mayCall, withCode, withHistory } from "./ask.js"

const impact = (name, fixture, edit, expected) =>
  afterEdit(name, fixture, edit, (lines) => expect(lines).toEqual(expected))

const config = "LIMIT = 1\nclass Config:\n    timeout = 2\n"
const project = {
  "config.py": config,
  "app.py": "from config import Config, LIMIT\ndef f(c: Config):\n    return c.timeout + LIMIT\n",
  "test_app.py": "from app import f\ndef test_f(): f(None)\n"
}

impact("a changed constant leads to its readers and their tests", project, { "config.py": config.replace("1", "5") }, [
  "Other changes to code (1):",
  "  modified constant LIMIT config.py:1",
  "Other users (1):",
  "  f app.py:2",
  "Tests (1):",
  "  test_f test_app.py:2"
])

impact(
  "a renamed field leads to the places that still spell its old name",
  project,
  { "config.py": config.replace("timeout", "wait") },
  [
    "Other changes to code (1):",
    "  renamed field timeout → Config.wait config.py:3",
    "Places that still spell a removed or former name (1):",
    "  timeout: f app.py:3 (read)",
    "Likely tests, not proven (1):",
    "  test_f test_app.py:2"
  ]
)

impact(
  "a removed definition leads to its imports and its uses",
  project,
  { "config.py": config.replace("LIMIT = 1\n", "") },
  [
    "Other changes to code (1):",
    "  removed constant LIMIT config.py:1",
    "Places that still spell a removed or former name (2):",
    "  LIMIT: (module level) app.py:1 (import)",
    "  LIMIT: f app.py:3 (read)",
    "Likely tests, not proven (2):",
    "  test_f test_app.py:2",
    "  (module level) test_app.py:1"
  ]
)

afterEdit(
  "a moved file leads to the imports that it broke",
  project,
  (path) => renameSync(join(path, "config.py"), join(path, "settings.py")),
  (lines) => expect(lines).toContain("  config: (module level) app.py:1 (import)")
)

impact("changed module-level code leads to the file's importers", project, { "config.py": `${config}print(1)\n` }, [
  "Other changes to code (1):",
  "  modified module-level code of config.py",
  "Other users (1):",
  "  (module level) app.py:1",
  "Tests (1):",
  "  (module level) test_app.py:1"
])

const shapes = (parameters) => `class A:\n    def m(${parameters}): pass\nclass B(A):\n    def m(self): pass\n`

impact("a changed method leads to those that override it", { "a.py": shapes("self") }, { "a.py": shapes("self, x") }, [
  "Changed functions (1):",
  "  modified A.m a.py:2",
  "Other users (1):",
  "  B.m a.py:4",
  "No test reaches these within 3 calls."
])

impact("a comment changes nothing", project, { "config.py": `# note\n${config}` }, [
  "No definition, import or module-level code changed."
])

afterEdit(
  "a change to a file that is not code is said to be unknown",
  { ...project, "a.toml": "" },
  { "a.toml": "x = 1" },
  (lines) => expect(lines).toContain("1 changed file not read as code: what depends on that is unknown.")
)

impact(
  "a test is named by its title",
  {
    "add.js": "export const add = (x) => x\n",
    "add.test.js": 'import { add } from "./add.js"\nit("adds one", () => add(1))\n'
  },
  { "add.js": "export const add = (x) => x + 1\n" },
  ["Changed functions (1):", "  modified add add.js:1", "Tests (1):", "  adds one add.test.js:2"]
)

const dispatch = (result) => `class N:\n    def g(self): return ${result}\ndef f(n): n.g()\n`

afterEdit(
  "likely users and tests are listed apart from proven ones",
  { "a.py": dispatch(1), "test_a.py": "from a import f\ndef test_f(): f(None)\n" },
  { "a.py": dispatch(2) },
  (lines) =>
    expect(lines.slice(2, 6)).toEqual([
      "Likely users, not proven (1):",
      "  f a.py:3",
      "Likely tests, not proven (1):",
      "  test_f test_a.py:2"
    ]),
  mayCall("f", "g")
)

afterEdit(
  "a removed function leads to its callers in its own file",
  { "a.py": "def gone(): pass\ndef f(): gone()\n", "test_a.py": "from a import f\ndef test_f(): f()\n" },
  { "a.py": "def f(): gone()\n" },
  (lines) => expect(lines.slice(-2)).toEqual(["Likely tests, not proven (1):", "  test_f test_a.py:2"])
)

afterEdit(
  "a removed function leads through a re-export under another name to the files that import that",
  {
    "a.ts": "export function add() {}\nexport const other = 1\n",
    "index.ts": 'export { add as plus } from "./a"\n',
    "a.test.ts": 'import { plus } from "./index"\nit("adds", () => plus())\n'
  },
  { "a.ts": "export const other = 1\n" },
  (lines) => expect(lines.slice(-2)).toEqual(["Likely tests, not proven (1):", "  (module level) a.test.ts:1"])
)

withHistory("a file that is gone is not among those usually changed too", project, [], function* (path) {
  rmSync(join(path, "test_app.py"))
  commit(path, "Drop the test")
  writeFiles(path, { "config.py": config.replace("1", "5") })
  expect(yield* said(Tools.changeImpact, { path })).toMatch(/Usually changed with them \(1\):\n  app.py /)
})

const chain = Array.from({ length: 6 }, (_, at) => `def f${at + 1}(): f${at}()\n`).join("")
const deep = { "a.py": `def f0(): pass\n${chain}`, "test_a.py": "from a import f6\ndef test_f6(): f6()\n" }

afterEdit("tests beyond the depth are given by file", deep, { "a.py": `def f0(): return 1\n${chain}` }, (lines) =>
  expect(lines).toContain("Tests beyond that depth (1), nearest first, in 1 file: test_a.py")
)

const unedited = (name, fixture, file, expected) =>
  withHistory(name, fixture, [], function* (root) {
    const path = join(root, file)
    const lines = (yield* Tools.changeImpact.call({ path })).text.replace(path, file).split("\n")
    expect(lines.slice(0, expected.length)).toEqual(expected)
  })

unedited("a file with no edits gives what a change to it would affect", project, "config.py", [
  "No changes in config.py since the last commit. A change to its definitions would affect:",
  "Other users (1):",
  "  f app.py:2",
  "Tests (1):",
  "  test_f test_app.py:2"
])

unedited(
  "a file with no edits and no definitions leads to its importers",
  { "setup.py": "print(1)\n", "app.py": "import setup\n" },
  "setup.py",
  [
    "No changes in setup.py since the last commit. A change to its statements would affect:",
    "Other users (1):",
    "  (module level) app.py:1"
  ]
)

const pair = { "a.py": "def f(): pass\ndef g(): pass\ndef uses_f(): f()\ndef uses_g(): g()\n" }

withCode("a symbol in place of a path is supposed to change, and the rest of its file is not", pair, function* () {
  expect((yield* linesOf(Tools.changeImpact, { path: "a.py:f" })).slice(0, 4)).toEqual([
    "A change to Function f a.py:1 would affect:",
    "Callers (1):",
    "  uses_f a.py:3",
    "No test reaches these within 3 calls."
  ])
})

withCode("a misspelt symbol in place of a path gets the nearest", pair, function* () {
  expect(yield* refusal(Tools.changeImpact, { path: "uses_ff" })).toContain("Nearest: uses_f")
})

withCode("what is neither a path nor a symbol is refused as a path", pair, function* () {
  expect(yield* refusal(Tools.changeImpact, { path: "nowhere/b.py" })).toContain("nowhere/b.py")
})

const INITIALISED = {
  "a constant": ["LIMIT = compute()", "LIMIT"],
  "a field": ["class Config: limit = compute()", "Config.limit"],
  "a decorated function": ["@compute\ndef limit(): pass", "limit()"]
}

for (const [what, [definition, use]] of Object.entries(INITIALISED)) {
  afterEdit(
    `a changed function leads to the tests of ${what} that it helps to make`,
    {
      "compute.py": "def compute(*_): return 1\n",
      "config.py": `from compute import compute\n${definition}\n`,
      "test_config.py": `from config import *\ndef test_limit(): ${use}\ndef test_other(): pass\n`
    },
    { "compute.py": "def compute(*_): return 2\n" },
    (lines) => expect(lines.join("\n")).toContain("Tests (1):\n  test_limit test_config.py:2")
  )
}
