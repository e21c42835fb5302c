import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { cookbook } from "../../schemas/cookbook.js"
import { app } from "../support/app.js"
import { Tools } from "../support/tools.js"
import { withCode } from "./ask.js"
import { project } from "./project.js"

/** Each recipe's rows, with hashes and dates left out. */
const ANSWERS = {
  callers: ["main.run src/main.py 3", "util.Square.area src/util.py 9"],
  outline: ["3 def run(plugin)", "6 def measure(shape: Shape)"],
  writers: [],
  "most-called": ["util.parse 2", "main.run 1", "util.Shape.area 1"],
  longest: [
    "main.run 3",
    "util.parse 3",
    "main.measure 1",
    "tests.test_main.test_run 1",
    "util.Shape.area 1",
    "util.Square.area 1",
    "util._forgotten 1"
  ],
  "dead-code": ["util._forgotten src/util.py 5"],
  "unused-public": ["main.measure src/main.py 6"],
  untested: [
    "main.measure src/main.py",
    "util.Shape.area src/util.py",
    "util.Square.area src/util.py",
    "util.parse src/util.py"
  ],
  "import-cycles": ["src/main.py src/util.py", "src/util.py src/main.py"],
  importers: ["src/main.py"],
  subtypes: ["Square src/util.py"],
  "unused-dependencies": ["demo idle"],
  "file-history": ["Second Fix parsing", "Second Note", "First Start"],
  "last-change": ["Second Fix parsing"],
  hotspots: ["src/util.py 3", "src/main.py 2", "tests/test_main.py 1"],
  owners: ["Second 2", "First 1"],
  "co-change": ["src/main.py 2", "pyproject.toml 1", "tests/test_main.py 1"],
  "commit-reach": ["main.run", "tests.test_main.test_run", "util.Square.area", "util.parse"],
  "host-groups": [
    "db1 all",
    "db1 db",
    "db1 site",
    "web01 all",
    "web01 site",
    "web01 web",
    "web02 all",
    "web02 site",
    "web02 web"
  ],
  "host-variables": ["http_port 80 hosts.ini", "secret group_vars/web.yml", "tier web group_vars/web.yml"],
  "module-uses": ["roles/nginx/tasks/main.yml 1 Install nginx", "site.yml 6 Install postgres"],
  "role-dependencies": ["nginx common"],
  "template-reach": ["web01", "web02"],
  "untested-routes": [],
  "unset-variables": [],
  "variable-reach": [],
  "monitored-hosts": []
}

const answerTo = ({ query }) =>
  Effect.map(Tools.sparqlQuery.call({ query }), ({ text }) => {
    const { head, results } = JSON.parse(text)
    const shown = head.vars.filter((name) => name !== "hash" && name !== "date")
    return results.bindings.map((row) => shown.flatMap((name) => row[name]?.value.trim() ?? []).join(" "))
  })

it.scopedLive("every recipe gives its answer", () =>
  Effect.gen(function* () {
    yield* project
    expect(yield* Effect.all(Object.fromEntries(cookbook.map((recipe) => [recipe.id, answerTo(recipe)])))).toEqual(
      ANSWERS
    )
  }).pipe(Effect.provide(app({ follow: "never" })))
)

const answers = (name, id, fixture, expected) =>
  withCode(name, fixture, function* () {
    expect(yield* answerTo(cookbook.find((recipe) => recipe.id === id))).toEqual(expected)
  })

answers(
  "dead code leaves out what is passed as a value or imported, and keeps what only calls itself",
  "dead-code",
  {
    "a.py": "def _key(): pass\ndef _shared(): pass\ndef _loop(): _loop()\nsorted([], key=_key)\n",
    "b.py": "from a import _shared\n"
  },
  ["a._loop a.py 3"]
)

answers(
  "a cycle that needs a type-only import is none at run time",
  "import-cycles",
  {
    "a.ts": 'import type { B } from "./b"\nimport { shared } from "./shared"\nexport const a = 1\n',
    "b.ts": 'import { a } from "./a"\nimport { shared } from "./shared"\nexport type B = 1\n',
    "shared.ts": "export const shared = 1\n",
    "c.ts": 'import { type D, d } from "./d"\nexport const c = 1\n',
    "d.ts": 'import { c } from "./c"\nexport type D = 1\nexport const d = 1\n',
    "e.ts": 'import type { B } from "./b"\nimport { shared } from "./index"\n',
    "index.ts": 'export * from "./e"\nexport * from "./shared"\n'
  },
  ["c.ts d.ts", "d.ts c.ts", "e.ts index.ts", "index.ts e.ts"]
)

answers(
  "a cycle of any length is found, without the imports that only lead into it",
  "import-cycles",
  { "a.py": "import b\n", "b.py": "import c\n", "c.py": "import a\n", "main.py": "import a\n" },
  ["a.py b.py", "b.py c.py", "c.py a.py"]
)

answers(
  "dead code has every kind of definition, in every language",
  "dead-code",
  {
    "a.py": "_LIMIT = 1\nclass _Gone: pass\nclass C:\n    _field = 1\n    def _method(self): pass\n",
    "Cargo.toml": '[package]\nname = "c"\n',
    "b.ts": "const LIMIT = 1\nclass Gone {}\nexport class C {\n  #field = 1\n  private method() {}\n}\n",
    "src/lib.rs":
      "const LIMIT: u8 = 1;\nstruct Gone;\npub struct C { field: u8 }\nimpl C { pub(crate) fn method(&self) {} }\n"
  },
  [
    "a._LIMIT a.py 1",
    "a._Gone a.py 2",
    "a.C._field a.py 4",
    "a.C._method a.py 5",
    "b.LIMIT b.ts 1",
    "b.Gone b.ts 2",
    "b.C.#field b.ts 4",
    "b.C.method b.ts 5",
    "c::LIMIT src/lib.rs 1",
    "c::Gone src/lib.rs 2",
    "c::C::field src/lib.rs 3",
    "c::C::method src/lib.rs 4"
  ]
)

answers(
  "dead code leaves out what an unresolved read may mean, and what cfg may choose",
  "dead-code",
  {
    "a.py": "class C:\n    _size = 1\n    _gone = 1\ndef f(c): return c._size\n",
    "b.ts": "export class C { private $size = 1 }\nexport const f = (c) => c.$size\n",
    "src/lib.rs": "cfg_a! { fn make() {} }\ncfg_not_a! { fn make() {} }\npub fn f() { make() }\n"
  },
  ["a.C._gone a.py 3"]
)

answers(
  "a public definition is unused though its own members name it",
  "unused-public",
  { "a.py": "class Gone:\n    def copy(self): return Gone()\nclass Kept: pass\n", "b.py": "from a import Kept\n" },
  ["a.Gone a.py 1"]
)

answers(
  "an implementation for a type that is not loaded is listed",
  "subtypes",
  {
    "src/lib.rs":
      "trait Shape {}\nstruct Grid<T>(T);\nimpl<T> Shape for Grid<T> {}\nimpl<S: Shape> Shape for Box<S> {}\n"
  },
  ["Box<S>", "Grid src/lib.rs"]
)

answers(
  "the writers of a field are not its readers",
  "writers",
  { "a.py": "class Square:\n    side = 1\ndef grow(s: Square): s.side = 2\ndef area(s: Square): return s.side\n" },
  ["a.grow a.py"]
)

answers(
  "a test reaches a route by a request, through a helper, or by calling its handler",
  "untested-routes",
  `
  //- app.py
  import flask, requests
  app = flask.Flask("a")
  @app.get("/requested")
  def requested(): pass
  @app.get("/called")
  def called(): pass
  @app.get("/untested")
  def untested(): pass
  def client(): requests.get("http://localhost/requested")
  def other(): requests.get("http://localhost/untested")
  //- test_app.py
  import app
  def test_a(): app.client()
  def test_b(): app.called()`,
  ["GET /untested app.py"]
)

const DEPLOYED = `
  //- app.py
  import os
  URL = os.environ["DATABASE_URL"]
  def connect(): return URL
  def debug(): return os.getenv("DEBUG"), os.getenv("IN_IDLE_ROLE")
  //- hosts
  [web]
  web01
  [db]
  db1
  //- site.yml
  - { hosts: web, roles: [app] }
  - { hosts: db, environment: { UNREAD: 1 } }
  //- roles/app/tasks/main.yml
  - template: { src: env.j2, dest: /srv/.env }
  //- roles/app/templates/env.j2
  DATABASE_URL={{ url }}
  //- roles/idle/tasks/main.yml
  - { command: x, environment: { IN_IDLE_ROLE: 1 } }`

const ALERTS = `PREFIX mon: <https://example.org/monitoring#>
  INSERT DATA { mon:a mon:instance "web01" ; mon:alert "DiskFull" . mon:b mon:instance "db1", "stranger" ; mon:alert "Slow" }`

for (const [id, expected] of Object.entries({
  "unset-variables": ["DEBUG app.py", "IN_IDLE_ROLE app.py"],
  "variable-reach": ["web01 app.URL", "web01 app.connect"],
  "monitored-hosts": ["db1 Slow", "web01 DiskFull DATABASE_URL"]
})) {
  withCode(`${id} joins code to its deployment`, DEPLOYED, function* (path) {
    yield* Tools.loadAnsible.call({ path })
    yield* Tools.sparqlUpdate.call({ update: ALERTS })
    expect(yield* answerTo(cookbook.find((recipe) => recipe.id === id))).toEqual(expected)
  })
}
