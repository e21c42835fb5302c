import { describe } from "@effect/vitest"
import { check } from "./check.js"

describe("definitions", () => {
  check(
    "classes, enums, protocols and overloads",
    `
    //- m.py
    """The module."""
    from typing import Protocol, overload
    LIMIT = 3
    class Colour(Enum):
        RED = 1
    class Reader(Protocol):
        def read(self) -> bytes: ...
    @dataclass(frozen=True)
    class File(Reader):
        """A file.

        More.
        """
        size: int
        def __init__(self, *parts, mode="r"):
            self._name = 1
        @overload
        def read(self): ...
        async def read(self):
            pass
        # trailing
  `,
    {
      "code:endLine": [
        "m.py > 21",
        "m.py:typing.Protocol > 2",
        "m.py:typing.overload > 2",
        "m.py:LIMIT > 3",
        "m.py:Colour > 5",
        "m.py:Colour:RED > 5",
        "m.py:File:size > 14",
        "m.py:File:_name > 16",
        "m.py:Reader > 7",
        "m.py:Reader:read > 7",
        "m.py:File > 20",
        "m.py:File:__init__ > 16",
        "m.py:File:read > 20"
      ],
      "code:docstring": ["m.py > The module.", "m.py:File > A file.\n\nMore."],
      "code:decorator": ["m.py:File > dataclass(frozen=True)"],
      "code:hasField": ["m.py:File > size", "m.py:File > _name"],
      "code:hasVariant": ["m.py:Colour > RED"],
      "code:implements": ["m.py:File > Reader"],
      "code:overrides": ["m.py:File:read > m.py:Reader:read"],
      "code:returnType": ["m.py:Reader:read > bytes"],
      "code:isAsync": ["m.py:File:read > true"]
    }
  )

  check(
    "every kind of manifest",
    `
    //- a/pyproject.toml
    [project]
    name = "a"
    dependencies = ["PyYAML>=6 ; python_version > '3'"]
    [dependency-groups]
    test = ["pytest"]
    [tool.poetry.dependencies]
    python = "^3.11"
    rich = { version = "^13" }
    //- a/m.py
    import yaml
    //- b/setup.py
    VERSION = "2.0"
    open("ran", "w")
    setup(name="b", version=VERSION, install_requires=["click==8"], extras_require={"x": ["lxml"]})
    //- c/setup.cfg
    [metadata]
    Name = c
    [options]
    Install-Requires =
        attrs>=1
    //- c/requirements-dev.txt
    -r other.txt
    black==24 # formatter
  `,
    {
      "code:version": [
        "a:python:PyYAML > >=6",
        "a:python:rich > ^13",
        "b:python > 2.0",
        "b:python:click > ==8",
        "c:python:attrs > >=1",
        "c:python:black > ==24"
      ],
      "code:dependencyKind": [
        "a:python:PyYAML > normal",
        "a:python:rich > normal",
        "a:python:pytest > dev",
        "b:python:click > normal",
        "b:python:lxml > optional",
        "c:python:attrs > normal",
        "c:python:black > dev"
      ],
      "code:hasImport/code:resolvesTo": ["a/m.py > a:python:PyYAML"]
    }
  )
})

describe("calls", () => {
  check(
    "a shared name alone makes no edge",
    `
    //- m.py
    from tests import helper
    def f(c): c.send()
    def g(helper): helper()
    //- tests.py
    def helper(): pass
    class Fake:
        def send(self): pass
  `,
    { "code:calls": [], "code:callsUnresolved": ["m.py:f > send", "m.py:g > helper"] }
  )

  check(
    "packages under src, aliases, re-exports and relative imports",
    `
    //- src/p/__init__.py
    from p.core import f
    //- src/p/core.py
    def f(): pass
    //- src/p/m.py
    from .core import *
    def g(): f()
    //- tests/test_p.py
    from p import f, m as k
    import p.core
    def test_one(): f()
    def test_two(): k.g()
    def three(): p.core.f()
  `,
    {
      "code:calls": [
        "src/p/m.py:g > src/p/core.py:f",
        "tests/test_p.py:test_one > src/p/core.py:f",
        "tests/test_p.py:test_two > src/p/m.py:g",
        "tests/test_p.py:three > src/p/core.py:f"
      ],
      "code:hasModule/code:qualifiedName": ["src/p/__init__.py > p.core", "src/p/__init__.py > p.m"],
      "code:isTest": ["tests/test_p.py > true", "tests/test_p.py:test_one > true", "tests/test_p.py:test_two > true"]
    }
  )

  check(
    "receivers",
    `
    //- m.py
    class A:
        def __init__(self): pass
        def m(self): pass
    class Left(A): pass
    class Right(A):
        def m(self): super().m()
    class Both(Left, Right):
        def __init__(self, held: "Optional[A]"):
            self.held = held
        def own(self): self.m()
        def field(self): self.held.m()
    async def load() -> dict[str, list[Right]]: ...
    async def chained():
        for each in (await load())["k"]: each.m()
    def reassigned():
        x = Left()
        x = unknown()
        x.m()
  `,
    {
      "code:calls": [
        "m.py:Right:m > m.py:A:m",
        "m.py:Both:own > m.py:Right:m",
        "m.py:Both:field > m.py:A:m",
        "m.py:chained > m.py:load",
        "m.py:chained > m.py:Right:m",
        "m.py:reassigned > m.py:A:__init__"
      ]
    }
  )
})
