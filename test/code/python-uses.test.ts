import { describe } from "@effect/vitest"
import { check } from "./check.js"

/** A fixture of one file, whose lines are numbered from the first given. */
const file = (...lines) => ({ "m.py": `${lines.join("\n")}\n` })

/** Expects exactly these sites, each written `line kind target`. */
const uses = (name, lines, sites) =>
  check(name, file(...lines), { sites: sites.map((site) => `m.py:${site.replace(/\S+$/, "m.py:$&")}`) })

describe("fields", () => {
  check(
    "a class's body, its methods and its slots declare one Field for each name",
    file(
      "class A:",
      "    __slots__ = ('slot', 'own')",
      "    plain = 1",
      "    typed: int",
      "    def __init__(self): self.own, self.plain = 1, 2",
      "    def reset(this): this.own = this.late = 0",
      "    @classmethod",
      "    def setup(cls): cls.shared = 1"
    ),
    {
      "code:startLine": [
        "m.py > 1",
        "m.py:A > 1",
        ...Object.entries({
          slot: 2,
          plain: 3,
          typed: 4,
          own: 5,
          __init__: 5,
          late: 6,
          reset: 6,
          shared: 8,
          setup: 8
        }).map(([name, line]) => `m.py:A:${name} > ${line}`)
      ],
      "code:writes": ["m.py:A:__init__ > m.py:A:plain", "m.py:A:reset > m.py:A:own"]
    }
  )

  check("an enum's members are Variants", file("class C(Enum):", "    RED = 1", "def f(): return C.RED"), {
    "code:references/a": ["m.py:f > Enum", "m.py:f > Variant"]
  })

  check("a subclass's attribute redeclares its base's", file("class A:", "    x = 1", "class B(A):", "    x = 2"), {
    "code:redeclares": ["m.py:B:x > m.py:A:x"]
  })

  uses(
    "assigning to a base's annotated field writes that field",
    ["class A:", "    x: int", "class B(A):", "    def m(self): self.x = 1"],
    ["3 type A", "4 write A:x"]
  )

  uses(
    "augmented assignment, unpacking and del write",
    ["class A:", "    x = 0", "def f(a: A):", "    a.x += 1", "    [b, *a.x] = b", "    del a.x"],
    ["3 type A", "4 read A:x", "4 write A:x", "5 write A:x", "6 write A:x"]
  )

  uses(
    "a property's getter, setter and deleter are told apart",
    [
      "class A:",
      "    @property",
      "    def p(self): pass",
      "    @p.setter",
      "    def p(self, v): pass",
      "    @p.deleter",
      "    def p(self): pass",
      "    def m(self):",
      "        self.p",
      "        self.p = 1",
      "        del self.p"
    ],
    ["4 read A:p", "6 read A:p", "9 read A:p", "10 write A:p(set)", "11 write A:p(delete)"]
  )

  for (const header of ["@dataclass\nclass A:", "@attr.s\nclass A:", "\nclass A(BaseModel):", "\nclass A(NamedTuple):"])
    uses(
      `a keyword sets a field of ${header.trim().replace("\n", " ")}`,
      [header, "    x: int", "A(", "    x=1)"],
      ["4 construct A", "5 write A:x"]
    )

  uses(
    "a keyword of a written __init__ is a parameter, and no field",
    ["class A:", "    x: int", "    def __init__(self, x): pass", "A(x=1)"],
    ["4 construct A", "4 call A:__init__"]
  )

  uses(
    "a TypedDict's keys are its fields",
    ["class D(TypedDict):", "    k: int", "d: D = {'k': 1}", "def f(): return d['k']"],
    ["3 type D", "3 write D:k", "4 read d", "4 read D:k"]
  )

  uses(
    "getattr and setattr with a literal name use the member",
    ["class A:", "    x = 0", "    def m(self):", "        getattr(self, 'x')", "        setattr(self, 'x', 1)"],
    ["4 read A:x", "5 write A:x"]
  )

  uses("a member of an unknown object is no use", ["class A:", "    x = 0", "def f(a): a.x = a.x"], [])
})

describe("types", () => {
  uses(
    "annotations, quoted ones too",
    ["def f(a: 'list[A] | None',", "      *b: dict[str, 'A']) -> Callable[[A], None]:", "    c: A", "class A: pass"],
    ["1 type A", "2 type A", "3 type A"]
  )

  uses("the strings of Literal are no types", ["class A: pass", "def f(a: Literal['A']): pass"], [])

  uses(
    "the metadata of Annotated is code",
    ["def g(): pass", "def f(a: Annotated[int, Depends(g)]): pass"],
    ["2 read g"]
  )

  uses(
    "type comments",
    [
      "class A:",
      "    def m(self): pass",
      "def f(a, *b):",
      "    # type: (A, *int) -> None",
      "    a.m()",
      "    c = b  # type: A",
      "    c.m()  # type: ignore[A]"
    ],
    ["4 type A", "5 call A:m", "6 type A", "7 call A:m"]
  )

  uses(
    "bases, metaclasses, isinstance and cast",
    ["class A: pass", "class B(A): pass", "class C(metaclass=A): pass", "isinstance(0, (int, A))", "cast('A', 0)"],
    ["2 type A", "3 type A", "4 type A", "5 type A"]
  )

  uses(
    "raising constructs, and catching names the type",
    ["class E(Exception): pass", "try: raise E('x')", "except (E, OSError): raise E", "except E as e: raise e"],
    ["2 construct E", "3 type E", "3 construct E", "4 type E"]
  )

  uses(
    "the classes, keywords and values of match patterns",
    [
      "class P:",
      "    x = 0",
      "def f(p):",
      "    match p:",
      "        case P(x=0) as q: q.x",
      "        case P.x: pass",
      "        case P(): p.x"
    ],
    ["5 type P", "5 read P:x", "6 read P", "6 read P:x", "7 type P", "7 read P:x"]
  )

  uses(
    "a type variable is used inside the class that it parametrises",
    ["T = TypeVar('T')", "class A(Generic[T]):", "    def m(self) -> T: pass"],
    ["2 type T", "3 type T"]
  )

  check(
    "imports under TYPE_CHECKING are type-only",
    file("import a", "if typing.TYPE_CHECKING:", "    import b", "else:", "    import c"),
    { "code:isTypeOnly": ["m.py:b > true"] }
  )
})

describe("values", () => {
  uses(
    "callbacks, defaults, decorators and f-strings",
    ["def g(): pass", "sorted([], key=g)", "def f(a=g): pass", "@g", "def h(): f'{0:{g}}'"],
    ["2 read g", "3 read g", "4 call g", "5 read g"]
  )

  uses("a local hides a constant, even before it is assigned", ["X = 1", "def f():", "    while X: X = 2"], [])

  uses(
    "a global is written from a function, and by a second assignment",
    ["X = 1", "X = 2", "def f():", "    global X", "    X = 3"],
    ["2 write X", "4 write X", "5 write X"]
  )

  uses(
    "a global statement reads what its function never assigns",
    ["X = 1", "def f():", "    global X", "    return X"],
    ["3 read X", "4 read X"]
  )

  uses(
    "a class that is passed through several wrappers stays that class",
    ["class A:", "    x = 1", "A = f(g(A, 1), 2)", "def h(a: A): return a.x"],
    ["3 read A", "3 write A", "4 type A", "4 read A:x"]
  )

  check(
    "a subclass of tuple is made by its own __new__",
    file("class P(tuple):", "    def __new__(cls): pass", "def f(): P()"),
    { "code:calls": ["m.py:f > m.py:P:__new__"] }
  )

  uses(
    "a name that is assigned again is still its first definition's",
    ["def f(): pass", "f = wrap(1, f)", "def g(): return f"],
    ["2 read f", "2 write f", "3 read f"]
  )

  check("__all__ lists a name without using it", file("__all__ = ['f']", "def f(): pass"), { "code:references": [] })

  uses(
    "a call is on the line of its name",
    ["class A:", "    def m(self): return self", "(A()", "    .m()", "    .m())"],
    ["3 construct A", "4 call A:m", "5 call A:m"]
  )

  uses(
    "a call through a local alias is indirect",
    ["class A:", "    def m(self):", "        m = self.m", "        m()"],
    ["3 read A:m", "4 indirect call A:m"]
  )

  const SPECIAL = ["add", "eq", "len", "getitem", "setitem", "iter", "enter", "exit"]
  uses(
    "operators run special methods, or their fallbacks",
    [
      "class A:",
      ...SPECIAL.map((name) => `    def __${name}__(self, *rest): pass`),
      "def f(a: A):",
      "    a += 1",
      "    if a != 1: pass",
      "    a[0] = a[1]",
      "    for _ in a: pass",
      "    with a: len(a)",
      "    A[0]"
    ],
    [
      "10 type A",
      ...["11 add", "12 eq", "13 getitem", "13 setitem", "14 iter", "15 enter", "15 exit", "15 len"].map((site) =>
        site.replace(/ (\w+)/, " operator A:__$1__")
      ),
      "16 read A"
    ]
  )
})

describe("what is not known", () => {
  const unresolved = (name, lines, rows) =>
    check(name, file(...lines), { "^code:sitesIn/code:sites": [`m.py > \n${rows.join("\n")}`] })

  unresolved("a name that nothing defines, unless it is built in", ["print(gone())"], ["?gone 1c0"])

  unresolved(
    "a keyword for a field that a class lacks",
    ["class A: pass", "A(size=2)"],
    ["class/project/m.py:A 2n0", ".size 2w0"]
  )
})

describe("a receiver whose type is a guess leaves an unresolved place", () => {
  const unresolved = (name, lines, member, numbers) =>
    check(name, file(...lines), { [`?${member}`]: numbers.map((line) => `m.py:${line}`) })

  unresolved("what is annotated as any class", ["def f(c: type):", "    c.size", "    c.size()"], "size", [2, 3])

  unresolved(
    "an attribute of an outside object, and not that object or a module's item",
    [
      "import os, web.http",
      "from web import g",
      "def f(request: web.http.Request):",
      "    g.user.join",
      "    request.user.join()",
      "    request.join()",
      "    os.path.join()"
    ],
    "join",
    [4, 5]
  )

  const either = ["class A: pass", "def f(make):", "    x = [A()] if make else make()", "    x.size", "    x.append(1)"]
  unresolved("a member that a built-in container lacks", either, "size", [4])
  unresolved("but not one that it has", either, "append", [])

  unresolved(
    "a union of an outside type and a class that lacks the member",
    ["from web import B", "class A: pass", "def f(x: A | B): x.size"],
    "size",
    [3]
  )
})
