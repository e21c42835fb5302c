import { describe } from "@effect/vitest"
import { check } from "./check.js"

/** Tests that expect exactly these `code:mayCall` in one file of these lines. */
const mayCallIn = (path) => (name, lines, pairs) =>
  check(
    name,
    { [path]: `${lines.join("\n")}\n` },
    { "code:mayCall": pairs.map((pair) => pair.replace(/\w\S*/g, `${path}:$&`)) }
  )

describe("Python", () => {
  const mayCall = mayCallIn("m.py")
  const TWO = ["class N:", "    def g(self): pass", "class Other:", "    def g(self): pass"]

  mayCall("a shared name alone leads nowhere", [...TWO, "def f(n): n.g(); n.d.g()", "N().d = Other()"], [])

  mayCall("a proven call is not repeated", [...TWO, "def f(n):", "    n.g()", "    N().g()", "f(N())"], [])

  mayCall(
    "a failed isinstance rules its class out",
    [...TWO, "def f(n: 'N | dict'):", "    if isinstance(n, N): return", "    n.g()", "f(N())", "f(Other())"],
    ["f > Other:g"]
  )

  mayCall("what callers pass", [...TWO, "def f(n): n.g()", "f(N())"], ["f > N:g"])

  mayCall(
    "keywords, through *args and **kwargs",
    [
      ...TWO,
      "def f(a, b, n): b.g(); n()",
      "def on(*args, **kwargs): f(*args, **kwargs)",
      "def h(): pass",
      "on(Other(), N(), n=h)"
    ],
    ["f > N:g", "f > h"]
  )

  mayCall(
    "what is assigned to an attribute",
    [...TWO, "class S:", "    def __init__(self, d): self.d = d", "    def f(self): self.d.g()", "S(N())"],
    ["S:f > N:g"]
  )

  mayCall(
    "a function that returns its argument does not mix its callers'",
    [...TWO, "def same(x): return x", "def f(): same(N()).g()", "same(Other())"],
    ["f > N:g"]
  )

  mayCall(
    "overrides, and the mixins of subclasses",
    [
      "class A:",
      "    def f(self): self.g()",
      "    def g(self): pass",
      ...TWO,
      "class B(N, A): pass",
      "class C(A):",
      "    def g(self): pass"
    ],
    ["A:f > N:g", "A:f > C:g"]
  )

  mayCall(
    "super() in a mixin",
    [...TWO, "class Mixin:", "    def g(self): super().g()", "class Both(Mixin, N): pass"],
    ["Mixin:g > N:g"]
  )

  mayCall(
    "a class that an attribute holds",
    ["class N:", "    def __init__(self): pass", "class A:", "    made = N", "    def f(self): self.made()"],
    ["A:f > N:__init__"]
  )

  const names = [..."abcdeghijk"]
  mayCall(
    "a dispatch table",
    [
      ...names.map((name) => `def ${name}(): pass`),
      `TABLE = {${names.map((name) => `'${name}': ${name}`)}}`,
      "def f(key): TABLE.get(key)()"
    ],
    names.map((name) => `f > ${name}`)
  )

  mayCall(
    "a registry that a decorator fills",
    [
      "HOOKS = []",
      "def hook(function):",
      "    HOOKS.append(function)",
      "    return function",
      "@hook",
      "def g(): pass",
      "def f():",
      "    for each in HOOKS: each()"
    ],
    ["f > g"]
  )

  mayCall(
    "getattr with a known prefix",
    [
      "class V:",
      "    def f(self, n): getattr(self, 'visit_' + n)()",
      "    def h(self, n):",
      "        name = f'leave_{n}'",
      "        getattr(self, name, None)()",
      "    def unknown(self, n): getattr(self, n)()",
      "    def visit_a(self): pass",
      "class W(V):",
      "    def visit_b(self): pass",
      "    def leave_b(self): pass"
    ],
    ["V:f > V:visit_a", "V:f > W:visit_b", "V:h > W:leave_b"]
  )

  mayCall(
    "a decorator's wrapper",
    [
      "def logged(function):",
      "    @wraps(function)",
      "    def wrapper(*args): return function(*args)",
      "    return wrapper",
      "@logged",
      "def g(): pass",
      "def f(): g()"
    ],
    ["f > logged:wrapper", "logged:wrapper > g"]
  )

  mayCall(
    "properties and special methods",
    [
      "class N:",
      "    @property",
      "    def p(self): pass",
      "    @p.setter",
      "    def p(self, v): pass",
      "    def __getitem__(self, k): pass",
      "    def __len__(self): pass",
      "def f(n): n.p = n.p + n[0]",
      "f(N())"
    ],
    ["f > N:p", "f > N:p(set)", "f > N:__getitem__"]
  )

  mayCall(
    "a proxy hands on what it lacks",
    [
      ...TWO,
      "class Proxy:",
      "    def __init__(self, target): self.target = target",
      "    def __getattr__(self, name): return getattr(self.target, name)",
      "def f(): Proxy(N()).g()"
    ],
    ["f > Proxy:__getattr__", "f > N:g"]
  )

  mayCall(
    "a callback that is given to code from outside",
    ["def g(): pass", "def f(xs): Thread(target=g)", "def h(): callable(g)"],
    ["f > g"]
  )

  check(
    "a module that is imported by a name with a known part",
    {
      "m.py": "def f(name): import_module(f'plugins.{name}').run()\n",
      "plugins/a.py": "def run(): pass\n",
      "other.py": "def run(): pass\n"
    },
    { "code:mayCall": ["m.py:f > plugins/a.py:run"] }
  )

  check(
    "a likely call is not among the proven sites",
    { "m.py": "def g(): pass\ndef f(h):\n    h()\nf(g)\n" },
    { sites: ["m.py:4 call m.py:f", "m.py:4 read m.py:g"] }
  )
})

describe("JavaScript", () => {
  const mayCall = mayCallIn("m.js")
  const TWO = ["class N { g() {} }", "class Other { g() {} }"]

  mayCall("a shared name alone leads nowhere", [...TWO, "function f(n) { n.g() }"], [])

  mayCall("what callers pass", [...TWO, "function f({ n }) { n.g() }", "f({ n: new N() })"], ["f > N:g"])

  mayCall(
    "what is assigned to a property",
    [...TWO, "function S(d) { this.d = d }", "S.prototype.f = function () { this.d.g() }", "new S(new N())"],
    ["S:f > N:g"]
  )

  mayCall(
    "a dispatch table",
    [
      "function a() {}",
      "function b() {}",
      "const table = { a }",
      "table[key] = b",
      "function f(key) { table[key].call(null) }"
    ],
    ["f > a", "f > b"]
  )

  mayCall(
    "listeners",
    [
      "class E {",
      "  on(l) { this.all.push(l) }",
      "  f() { this.all.forEach((l) => l()) }",
      "}",
      "function g() {}",
      "new E().on(g)"
    ],
    ["E:f > g"]
  )

  mayCall(
    "a key with a known prefix",
    ["class V { f(n) { this[`visit${n}`]() } visitA() {} other() {} }", "class W extends V { visitB() {} }"],
    ["V:f > V:visitA", "V:f > W:visitB"]
  )

  mayCallIn("m.ts")("TypeScript is left to its types", [...TWO, "function f(n) { n.g() }", "f(new N())"], [])
})
