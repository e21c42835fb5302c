import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { chmodSync, existsSync } from "node:fs"
import { join } from "node:path"
import { app, lines } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { infrastructure } from "../support/infrastructure.js"
import { refusal, said, Tools } from "../support/tools.js"

const test = (name, body) => it.scopedLive(name, () => Effect.provide(Effect.gen(body), app({ follow: "check" })))
const loaded = Effect.tap(folderWith(infrastructure), (path) => Tools.loadAnsible.call({ path }))
const memberships = lines("SELECT ?a ?b { ?h host:hostName ?a ; ans:memberOf/ans:name ?b }")
const variablesOf = (host) =>
  lines(
    `SELECT ?a ?b { ?h host:hostName "${host}" ; ans:effectiveVariable ?v . ?v ans:variableName ?a OPTIONAL { ?v ans:variableValue ?b } }`
  )

test("reads hosts, groups and variables by precedence, and never stores a vault", function* () {
  yield* loaded
  expect(yield* memberships).toEqual(["db1 db", "web01 web", "web02 web"])
  expect(yield* variablesOf("web01")).toEqual(["http_port 80", "secret", "tier web"])
  expect(yield* variablesOf("db1")).toEqual(["ansible_host 10.0.0.5", "ansible_port 2222", "http_port 1", "tier site"])
  expect(yield* said(Tools.exportRdf)).not.toContain("6162636465")
})

test("links plays, roles, tasks and handlers", function* () {
  yield* loaded
  expect(yield* lines('SELECT ?file { ?t ans:module "apt" ; ans:sourceFile ?file }')).toEqual([
    "roles/nginx/tasks/main.yml",
    "site.yml"
  ])
  expect(yield* lines("SELECT ?m { ans:play\\/site.yml\\/1 ans:hasTask/ans:module ?m }")).toEqual(["apt", "debug"])
  expect(yield* lines("SELECT ?a ?b { ?r ans:name ?a ; ans:dependsOn/ans:name ?b }")).toEqual(["nginx common"])
  expect(yield* lines("SELECT ?a { ?r ans:isStub true ; ans:name ?a }")).toEqual(["absent"])
  expect(yield* lines("SELECT ?h { ?t ans:notifies ?h }")).toEqual([
    "https://ds-labs.org/ansible#handler/nginx/restart_nginx"
  ])
  expect(
    yield* lines("SELECT ?h { ?p ans:usesRole/ans:hasTask/ans:rendersTemplate [] ; ans:targets/host:hostName ?h }")
  ).toEqual(["web01", "web02"])
})

test("joins a user's own triples about a host, and follows edits", function* () {
  const root = yield* loaded
  yield* Tools.loadRdf.call({ input: '<https://ds-labs.org/ansible#host/db1> <urn:x:rack> "r7" .' })
  writeFiles(root, { "hosts.ini": "[cache]\ndb1\n" })
  expect(yield* lines("SELECT ?a ?b { ?h a host:Host ; <urn:x:rack> ?a ; ans:memberOf/ans:name ?b }")).toEqual([
    "r7 cache"
  ])
})

test("tells the syntaxes by content, and keeps two inventories' groups apart", function* () {
  const root = yield* folderWith({
    staging: "web:\r\n  hosts:\r\n    s[a:b]: { debug: yes }\r\n",
    production: Buffer.from("\uFEFF[web]\np1\n", "utf16le")
  })
  for (const name of ["staging", "production"]) yield* Tools.loadInventory.call({ path: join(root, name) })
  expect(yield* memberships).toEqual(["p1 web", "sa web", "sb web"])
  expect(yield* variablesOf("sa")).toEqual(["debug true"])
  expect(yield* lines('SELECT (COUNT(?h) AS ?n) { ?g ans:name "web" ; ans:hasHost ?h } GROUP BY ?g')).toEqual([
    "1",
    "2"
  ])
})

test("reports a broken file or a script, runs nothing, and loads the rest", function* () {
  const root = yield* folderWith(infrastructure)
  writeFiles(root, {
    "roles/common/tasks/main.yml": "- ping:\n  x: [\n",
    "inventory/cloud.sh": `#!/bin/sh\ntouch ${root}/ran\n`,
    "inventory/static": "one\n"
  })
  chmodSync(join(root, "inventory/cloud.sh"), 0o755)
  const text = yield* said(Tools.loadAnsible, { path: root })
  expect(text).toMatch(/roles\/common\/tasks\/main\.yml:\d/)
  expect([text.includes("cloud.sh"), existsSync(join(root, "ran"))]).toEqual([true, false])
  expect(yield* lines('SELECT ?t { ?t ans:module "apt" }')).toHaveLength(2)
})

test("refuses an inventory that is broken, endless or circular", function* () {
  const bomb = [
    "a0: &a0 [x, x]",
    ...Array.from({ length: 40 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`)
  ]
    .map((line) => `    ${line}\n`)
    .join("")
  const inventories = {
    broken: "[web\n",
    huge: "h[0:999999999]\n",
    circular: "[a:children]\nb\n[b:children]\na\n",
    "bomb.yml": `all:\n  vars:\n${bomb}`
  }
  const root = yield* folderWith(inventories)
  for (const name of Object.keys(inventories))
    expect(yield* refusal(Tools.loadInventory, { path: join(root, name) })).toContain(name)
  expect(yield* refusal(Tools.loadAnsible, { path: root, inventory_path: "nope" })).toContain("no such file")
  expect(yield* lines("SELECT * { ?s ?p ?o }")).toEqual([])
})
