import { expect } from "@effect/vitest"
import { refusal, said, Tools } from "../support/tools.js"
import { afterEdit, linesOf, notesOf, withCode } from "./ask.js"

const API = `from fastapi import FastAPI
from db import find
app = FastAPI()
@app.get("/users/{id}")
def show(id): return find(id)
@app.delete("/users/{id}")
def remove(id): pass
`

const APP = {
  "api.py": API,
  "db.py": 'import os\ndef find(id):\n    return os.environ["DATABASE_URL"]\n',
  "test_api.py": `from fastapi.testclient import TestClient\ndef test_show(client: TestClient):\n    client.get("/users/1")\n`,
  "web.tsx": [
    "const load = (id) => fetch(`/users/${id}`)",
    "export const Profile = () => <button onClick={() => load(1)} />",
    'export const drop = (url) => fetch(url, { method: "DELETE" })',
    'export const lost = () => fetch("/gone")'
  ].join("\n")
}

const EXPRESS = {
  "server.js": `const app = require("express")()
const { find, save } = require("./db")
app.get("/a", () => {
  find()
})
app.post("/b", () => save())
`,
  "db.js": "exports.find = function () {}\nexports.save = function () {}\n",
  "web.js": 'export const a = () => fetch("/a")\nexport const b = () => fetch("/b", { method: "POST" })\n'
}

withCode("a route's references are its requests, however its parameters are spelled", APP, function* () {
  for (const symbol of ["GET /users/{id}", "get /users/:userId", "GET /users/42"]) {
    expect(yield* linesOf(Tools.findReferences, { symbol })).toEqual([
      "2 references to Route GET /users/{id} (declared at api.py:4) in 2 files:",
      "web.tsx:1 call load | const load = (id) => fetch(`/users/${id}`)",
      'test_api.py:3 call test_show | client.get("/users/1")'
    ])
  }
})

withCode("a route that nothing requests is not called unused", APP, function* () {
  const input = { symbol: "DELETE /users/{id}" }
  expect(yield* said(Tools.findReferences, input)).toContain("1 unresolved place may be more")
  expect(yield* notesOf(Tools.findReferences, input)).toContain(
    "Unresolved requests that may be more: drop web.tsx:3 (DELETE to a computed URL)"
  )
})

withCode(
  "a route that ends in the path is the nearest",
  { "api.py": API.replaceAll('"/users', '"/api/users') },
  function* () {
    expect(yield* refusal(Tools.findReferences, { symbol: "GET /users/{id}" })).toContain(
      "Nearest: GET /api/users/{id}, DELETE"
    )
  }
)

withCode("a front end alone says that no routes are loaded", { "web.tsx": APP["web.tsx"] }, function* () {
  expect(yield* refusal(Tools.findReferences, { symbol: "GET /users/{id}" })).toContain("No routes are loaded")
})

const HOOK = { ...APP, "web.tsx": 'export const Page = () => useQuery({\n  queryFn: () => fetch("/users/1") })' }

withCode("a chain goes through a function that a component hands to a hook", HOOK, function* () {
  expect(yield* said(Tools.traceCalls, { symbol: "Page", to: "show" })).toMatch(
    /queryFn web.tsx:2 \[may call at line 2\]\n.*show api.py:5/
  )
})

withCode("a handler's likely callers include the component around a hook's function", HOOK, function* () {
  expect(yield* said(Tools.traceCalls, { symbol: "show", direction: "callers" })).toContain(
    "Page web.tsx:1 [may call at line 2]"
  )
})

withCode("an unknown route gets the nearest", APP, function* () {
  expect(yield* refusal(Tools.findReferences, { symbol: "POST /users" })).toContain(
    "Nearest: DELETE /users/{id}, GET /users/{id}."
  )
})

withCode("a chain goes from a component to the handler and beyond", APP, function* () {
  expect((yield* linesOf(Tools.traceCalls, { symbol: "Profile", to: "find" })).slice(2)).toEqual([
    "  → load web.tsx:1 [call at line 2]",
    "  → show api.py:5 (via GET /users/{id}) [call at line 1]",
    "  → find db.py:2 [call at line 5]"
  ])
})

withCode("a tree of callees crosses a request, and tells of one that leads nowhere", APP, function* () {
  expect(yield* said(Tools.traceCalls, { symbol: "Profile", direction: "callees" })).toContain(
    "show api.py:5 (via GET /users/{id})"
  )
  expect(yield* said(Tools.traceCalls, { symbol: "lost", direction: "callees" })).toContain(
    "Requests that reach no known route: lost web.tsx:4 (GET /gone)"
  )
})

withCode("an anonymous handler has only the calls on its own lines", EXPRESS, function* () {
  expect((yield* linesOf(Tools.traceCalls, { symbol: "a", direction: "callees" })).slice(1, 4)).toEqual([
    "  GET /a server.js:3 [call at line 1]",
    "    find db.js:1 [call at line 4]",
    expect.not.stringContaining("save")
  ])
  expect(yield* said(Tools.traceCalls, { symbol: "b", to: "find" })).toContain("No chain")
})

withCode("exploring a route shows its handler, clients and tests", APP, function* () {
  const text = yield* said(Tools.explore, { query: "GET /users/{id}" })
  expect(text).toContain("Route GET /users/{id} api.py:4\nHandled by show api.py:5\n5| def show(id): return find(id)")
  expect(text).toMatch(/web.tsx:1 load.*Calls:\n {2}db.py:2 find.*Tests that reach it:\n {2}test_api.py:2 test_show/s)
})

withCode("exploring a route shows an anonymous handler's lines", EXPRESS, function* () {
  expect(yield* said(Tools.explore, { query: "/a" })).toContain('3| app.get("/a", () => {\n4|   find()\n5| })\n')
})

afterEdit(
  "a change names its routes, their clients and their HTTP tests",
  APP,
  { "db.py": APP["db.py"].replace("return", "yield") },
  (lines) =>
    expect(lines.slice(2)).toEqual([
      "Callers (1):",
      "  show api.py:5",
      "Routes (1):",
      "  GET /users/{id} api.py:4 (1 client, 1 HTTP test)",
      "Clients of those routes (2):",
      "  load web.tsx:1 (GET /users/{id})",
      "  Profile web.tsx:2 (2 steps from a route)",
      "Requests that reach no loaded route, whether or not they did before (1):",
      "  lost web.tsx:4 (GET /gone)",
      "Environment variables that changed code reads (1):",
      "  DATABASE_URL",
      "HTTP tests (1):",
      "  test_show test_api.py:2"
    ])
)

afterEdit("a renamed route's clients are named", APP, { "api.py": API.replace("/users", "/people") }, (lines) =>
  expect(lines).toContain("  load web.tsx:1 (GET /users/{})")
)

afterEdit(
  "a change reaches only the anonymous handlers that use it",
  EXPRESS,
  { "db.js": EXPRESS["db.js"].replace("{}", "{ 1 }") },
  (lines) =>
    expect(lines.filter((line) => /GET|POST/.test(line))).toEqual([
      "  GET /a server.js:3 (1 client, 0 HTTP tests)",
      "  a web.js:1 (GET /a)"
    ])
)

const DEPLOYED = {
  ...APP,
  hosts: "[web]\nweb01\n",
  "site.yml": "- name: Deploy\n  hosts: web\n  environment: { DATABASE_URL: x, UNREAD: x }\n",
  "any.js": "export const get = (name) => process.env[name]\n"
}

withCode("a variable's references are its reads, and what sets it on which hosts", DEPLOYED, function* (path) {
  yield* Tools.loadAnsible.call({ path })
  expect(yield* linesOf(Tools.findReferences, { symbol: "DATABASE_URL" })).toEqual([
    "1 reference to environment variable DATABASE_URL in 1 file; 1 unresolved place may be more:",
    'db.py:3 read find | return os.environ["DATABASE_URL"]',
    "Set by 1 place in Ansible:",
    '  site.yml:1 Play "Deploy" on web01'
  ])
  expect(yield* notesOf(Tools.findReferences, { symbol: "UNREAD" })).toContain(
    "Reads of a variable whose name is computed: any.js:1"
  )
})

withCode("exploring a variable shows its readers, their users and tests", APP, function* () {
  expect(yield* said(Tools.explore, { query: "DATABASE_URL" })).toMatch(
    /^Environment variable DATABASE_URL: read on 1 line.*db.py:3 find.*No Ansible.*api.py:5 show.*test_show/s
  )
})

withCode(
  "a constant that is named after its variable is answered too",
  { "a.py": 'import os\nKEY = os.getenv("KEY")\nprint(KEY)\n' },
  function* () {
    expect(yield* said(Tools.findReferences, { symbol: "KEY" })).toMatch(
      /environment variable KEY.*a.py:2 read.*Constant KEY.*a.py:3 read/s
    )
    expect(yield* said(Tools.findReferences, { symbol: "$KEY" })).not.toContain("Constant")
  }
)
