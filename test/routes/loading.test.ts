import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { rmSync } from "node:fs"
import { join } from "node:path"
import { Progress } from "../../schemas/Progress.js"
import { app, lines } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { Tools } from "../support/tools.js"
import { routes } from "./check.js"

const test = (name, body) => it.scopedLive(name, () => Effect.provide(Effect.gen(body), app({ follow: "check" })))

const EXPRESS = 'const app = require("express")()\n'

test("follows each kind of edit, and ends as a fresh load does", function* () {
  const path = yield* folderWith({ "paths.js": 'exports.A = "/a"', "app.js": "" })
  yield* Tools.loadCode.call({ path })
  const edits = [
    [{ "app.js": `${EXPRESS}app.get(require("./paths").A, require("./h").one)\nmodule.exports = app` }, ["GET /a"]],
    [{ "paths.js": 'exports.A = "/b"' }, ["GET /b"]],
    [{ "h.js": "exports.one = function one() {}" }, ["GET /b > one"]],
    [{ "more.js": 'require("./app").post("/c", function two() {})' }, ["GET /b > one", "POST /c > two"]],
    [{ "express.js": "" }, ["GET /b > one", "POST /c > two"]],
    ["paths.js", ["POST /c > two", "app.js:2 GET /…: part of its path is not known > one"]],
    ["more.js", ["app.js:2 GET /…: part of its path is not known > one"]]
  ]
  for (const [edit, expected] of edits) {
    if (typeof edit === "string") rmSync(join(path, edit))
    else writeFiles(path, edit)
    expect(yield* routes).toEqual(expected)
  }
  const edited = yield* lines("SELECT * { ?s ?p ?o }")
  yield* Tools.unload.call({ path })
  yield* Tools.loadCode.call({ path })
  expect(yield* lines("SELECT * { ?s ?p ?o }")).toEqual(edited)
})

test("follows an assignment to a prefix as it comes and goes in another file", function* () {
  const path = yield* folderWith({
    "paths.js": 'exports.A = "/a"',
    "app.js": `${EXPRESS}app.get(require("./paths").A, h)`
  })
  yield* Tools.loadCode.call({ path })
  writeFiles(path, { "boot.js": 'const paths = require("./paths")\npaths.A = "/b"' })
  expect(yield* routes).toEqual(["app.js:2 GET /…: part of its path is not known"])
  writeFiles(path, { "boot.js": "" })
  expect(yield* routes).toEqual(["GET /a"])
})

test("keeps nothing of a version of a file that came and went during a load", function* () {
  const version = (route) => ({ "app.js": `${EXPRESS}app.get("${route}", h)` })
  const path = yield* folderWith(version("/a"))
  const onProgress = ({ message }) => message === "Parsing" && writeFiles(path, version("/b"))
  yield* Effect.provideService(Tools.loadCode.call({ path }), Progress, onProgress)
  writeFiles(path, version("/a"))
  expect(yield* routes).toEqual(["GET /a"])
})

const CONSTANTS = {
  Python: [
    { "app.py": "import flask\nfrom paths import *\nflask.Flask('a').get(A)(print)" },
    (path) => ({ "paths.py": `A = "${path}"` })
  ],
  Go: [
    { "main.go": 'package main\nimport "net/http"\nfunc main() { http.Handle("GET "+A, nil) }' },
    (path) => ({ "paths.go": `package main\nconst A = "${path}"` })
  ],
  Rust: [
    {
      "Cargo.toml": '[package]\nname = "a"',
      "src/main.rs":
        "mod paths;\nuse axum::{Router, routing::get};\nfn main() { Router::new().route(paths::A, get(h)); }"
    },
    (path) => ({ "src/paths.rs": `pub const A: &str = "${path}";` })
  ],
  Java: [
    {
      "C.java":
        "import org.springframework.web.bind.annotation.*;\n@RestController class C { @GetMapping(P.A) void h() {} }"
    },
    (path) => ({ "P.java": `class P { static final String A = "${path}"; }` })
  ],
  "a Spring profile": [
    {
      "src/main/java/C.java":
        'import org.springframework.web.bind.annotation.*;\n@RestController class C { @GetMapping("${a}") void h() {} }',
      "src/main/resources/application.properties": "spring.profiles.active=dev"
    },
    (path) => ({ "src/main/resources/application-dev.yml": `a: ${path}` })
  ]
}

for (const [name, [files, constant]] of Object.entries(CONSTANTS)) {
  test(`follows a constant in ${name} as it comes, changes and goes`, function* () {
    const path = yield* folderWith(files)
    const paths = lines("SELECT ?path { [] code:routePath ?path }")
    yield* Tools.loadCode.call({ path })
    const before = yield* routes
    for (const value of ["/a", "/b"]) {
      writeFiles(path, constant(value))
      expect(yield* paths).toEqual([value])
    }
    rmSync(join(path, Object.keys(constant(""))[0]))
    expect(yield* routes).toEqual(before)
    expect(before.join()).toContain("part of its path is not known")
  })
}

test("follows an edit to Spring's properties", function* () {
  const source =
    'import org.springframework.web.bind.annotation.*; @RestController class A { @GetMapping("/a") void a() {} }'
  const path = yield* folderWith({ "src/main/java/A.java": source })
  yield* Tools.loadCode.call({ path })
  expect(yield* routes).toEqual(["GET /a > a"])
  writeFiles(path, { "src/main/resources/application.properties": "\uFEFFserver.servlet.contextPath=/shop/\r\n" })
  expect(yield* routes).toEqual(["GET /shop/a > a"])
})

test("counts routes in the reply, and lists those that are not known", function* () {
  const path = yield* folderWith({ "app.js": `${EXPRESS}app.get("/a", h)\napp.put(process.env.B, h)` })
  const { text } = yield* Tools.loadCode.call({ path })
  expect(text).toContain("1 route,")
  expect(text).toContain("code:UnknownRoute (1):\n  app.js:3: PUT /…: part of its path is not known")
})

test("reads a path in the file's own encoding", function* () {
  const source = (head) => `${head}\r\nimport flask\r\n@flask.Flask("é").get("/café")\r\ndef a(): ...\r\n`
  const path = yield* folderWith({
    "a.py": Buffer.from(source("# coding: latin-1"), "latin1"),
    "b.PY": Buffer.from(source("\uFEFF"), "utf16le")
  })
  yield* Tools.loadCode.call({ path })
  expect(yield* lines("SELECT ?l ?p { [] code:routePath ?p ; code:startLine ?l ; code:handledBy [] }")).toEqual([
    "3 /café",
    "3 /café"
  ])
})

test("stops, and says so, where calls multiply without end", function* () {
  const functions = Array.from({ length: 40 }, (_, n) => `function f${n}(a) { f${n + 1}(a); f${n + 1}(a) }`).join("\n")
  const path = yield* folderWith({ "app.js": `${EXPRESS}${functions}\nf0(app)\napp.get("/a", h)` })
  yield* Tools.loadCode.call({ path })
  expect(yield* routes).toContain("GET /a")
  expect((yield* routes).join()).toContain("evaluation passed its limit, and did not follow this call")
})
