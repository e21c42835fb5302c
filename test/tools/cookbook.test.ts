import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { cookbook } from "../../schemas/cookbook.js"
import { app } from "../support/app.js"
import { Tools } from "../support/tools.js"
import { project } from "./project.js"

/** Each recipe's rows, with hashes and dates left out. */
const ANSWERS = {
  callers: ["main.run src/main.py 3", "util.Square.area src/util.py 9"],
  outline: ["3 def run(plugin)", "6 def measure(shape: Shape)"],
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
  untested: [
    "main.measure src/main.py",
    "util.Shape.area src/util.py",
    "util.Square.area src/util.py",
    "util.parse src/util.py"
  ],
  "import-cycles": ["src/main.py src/util.py"],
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
  "template-reach": ["web01", "web02"]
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
