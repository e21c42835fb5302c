import { describe } from "@effect/vitest"
import { check } from "./check.js"

/** Expects exactly these `code:calls` in a file of these lines. */
const calls = (name, lines, pairs) =>
  check(
    name,
    { "m.py": `${lines.join("\n")}\n` },
    { "code:calls": pairs.map((pair) => pair.replace(/\w\S*/g, "m.py:$&")) }
  )

describe("objects and classes", () => {
  calls(
    "calling an object runs its __call__",
    ["class A:", "    def __call__(self): pass", "a = A()", "def f(): a()"],
    ["f > A:__call__"]
  )

  calls(
    "type(self)() and self.__class__() run the constructor",
    ["class A:", "    def __init__(self): pass", "    def f(self): type(self)()", "    def g(self): self.__class__()"],
    ["A:f > A:__init__", "A:g > A:__init__"]
  )

  calls(
    "a loaded class may have the name of one of typing's forms",
    ["class Literal:", "    def g(self): pass", "class A(Literal):", "    def f(self): self.g()"],
    ["A:f > Literal:g"]
  )
})

describe("narrowing", () => {
  const Q = ["class Q:", "    def items(self): pass"]

  calls(
    "a failed isinstance rules its class out",
    [...Q, "def f(v: 'Q | dict'):", "    if isinstance(v, Q): return", "    v.items()"],
    []
  )

  calls(
    "a failed isinstance leaves the other classes",
    [...Q, "def f(v: 'Q | dict'): return 0 if isinstance(v, dict) else v.items()"],
    ["f > Q:items"]
  )

  calls(
    "isinstance keeps a subclass that was known",
    [...Q, "class R(Q):", "    def items(self): pass", "def f(v: R):", "    if isinstance(v, Q): v.items()"],
    ["f > R:items"]
  )

  calls(
    "an attribute is narrowed, in its branch alone",
    [...Q, "def f(o):", "    if isinstance(o.v, Q): o.v.items()", "def g(o): o.v.items()"],
    ["f > Q:items"]
  )

  calls("a test of type() narrows", [...Q, "def f(v):", "    if type(v) is Q: v.items()"], ["f > Q:items"])
})

describe("namespace packages", () => {
  const G = "def g(): pass\n"
  const imports = (name, files, caller, callee) => check(name, files, { "code:calls": [`${caller}:f > ${callee}:g`] })
  const SHARED = "__path__ = __import__('pkgutil').extend_path(__path__, __name__)\n"
  const split = (more) => ({
    "a/pyproject.toml": "",
    "a/src/ns/one/m.py": "import ns.two.m\ndef f(): ns.two.m.g()\n",
    "b/pyproject.toml": "",
    "b/src/ns/two/m.py": G,
    ...more
  })

  imports("one is split among projects", split(), "a/src/ns/one/m.py", "b/src/ns/two/m.py")

  imports(
    "one is shared through pkgutil",
    split({ "a/src/ns/__init__.py": SHARED, "b/src/ns/__init__.py": SHARED }),
    "a/src/ns/one/m.py",
    "b/src/ns/two/m.py"
  )

  check("a regular package is not shared", split({ "a/src/ns/__init__.py": "" }), { "code:calls": [] })

  imports(
    "a relative import reaches another project's part",
    split({ "a/src/ns/one/m.py": "from ..two.m import g\ndef f(): g()\n" }),
    "a/src/ns/one/m.py",
    "b/src/ns/two/m.py"
  )

  imports(
    "the loaded folder is one",
    { "a.py": "from project.sub import b\ndef f(): b.g()\n", "sub/b.py": G },
    "a.py",
    "sub/b.py"
  )

  for (const [path, text] of [
    ["pyproject.toml", '[tool.hatch.build.targets.wheel]\npackages = ["lib/ns"]'],
    ["setup.cfg", "[options]\n[options.packages.find]\nwhere = lib"],
    ["setup.py", "setup(package_dir={'ns.one': 'lib/ns/one'})"]
  ])
    imports(
      `${path} says where one is`,
      { [path]: text, "lib/ns/one/m.py": G, "tests/t.py": "from ns.one.m import g\ndef f(): g()\n" },
      "tests/t.py",
      "lib/ns/one/m.py"
    )
})
