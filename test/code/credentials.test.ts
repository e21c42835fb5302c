import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { withoutCredentials } from "../../layers/code/graph/credentials.js"
import { app, lines } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { said, Tools } from "../support/tools.js"

it.each([
  ["git+https://u:TOKEN@example.org/o/r.git#v1", "git+https://example.org/o/r.git#v1"],
  ["https://TOKEN@example.org/r.tgz", "https://example.org/r.tgz"],
  ["HTTPS://TOKEN:x-oauth-basic@example.org:8443/r.tgz", "HTTPS://example.org:8443/r.tgz"],
  ["https://me@example.org:TO@KEN@example.org/r.tgz", "https://example.org/r.tgz"],
  ["https://u:TO/K#EN@example.org/@scope/r.tgz", "https://example.org/@scope/r.tgz"],
  ["git+ssh://git:TOKEN@example.org:o/r.git", "git+ssh://example.org:o/r.git"],
  ["u:TOKEN@example.org:o/r.git", "example.org:o/r.git"],
  ["github:u:TOKEN@o/r#main", "github:o/r#main"],
  ["https://example.org/r.tgz?private_token=TOKEN&ref=v1#sha", "https://example.org/r.tgz?ref=v1#sha"],
  ["https://example.org/r.tgz?X-Amz-Signature=TOKEN", "https://example.org/r.tgz"],
  ["r@https://u:TOKEN@example.org/r.tgz", "r@https://example.org/r.tgz"],
  ["patch:r@https%3A//u%3ATOKEN@example.org/r.tgz#fix.patch", "patch:r@https%3A//example.org/r.tgz#fix.patch"]
])("drops the credentials of %s", (written, stored) => expect(withoutCredentials(written)).toBe(stored))

it.each([
  "^1.2.3 || >=2",
  "npm:@scope/r@1.2.3",
  "npm:r@1.x",
  "workspace:r@*",
  "git@example.org:o/r.git",
  "git+ssh://git@example.org:o/r.git#semver:^1",
  "https://example.org:8443/@scope/r/-/r-1.tgz",
  "file:///home/me/@scope/r"
])("keeps %s as it is", (version) => expect(withoutCredentials(version)).toBe(version))

it.scopedLive("no kind of manifest puts a credential in the graph or the reply", () =>
  Effect.gen(function* () {
    const url = "https://u:TOKEN@example.org/r.git"
    const path = yield* folderWith({
      "js/package.json": JSON.stringify({ dependencies: { a: `git+${url}` }, peerDependencies: { b: url } }),
      "js/a.js": "",
      "rs/Cargo.toml": `[package]\nname = "p"\n[dependencies]\nc = { git = "${url}" }\nd = "${url}"\n`,
      "rs/src/lib.rs": "",
      "py/pyproject.toml": `[project]\ndependencies = ["e @ git+${url}", "f (${url})"]\n[tool.poetry.dependencies]\ng = "${url}"\nh = { git = "${url}" }\n`,
      "py/requirements.txt": `--index-url ${url}\n-e git+${url}#egg=i\n${url}\nj==1 -i ${url}\n`,
      "py/setup.py": `setup(install_requires=["k @ ${url}"])`,
      "py/setup.cfg": `[options]\ninstall_requires =\n  l @ ${url}\n`,
      "py/a.py": "",
      "broken/Cargo.toml": `[dependencies]\nm = ${url}\n`,
      "broken/package.json": `{ "dependencies": { "n": ${url} } }`,
      "broken/src/lib.rs": "",
      "broken/a.js": ""
    })
    expect((yield* said(Tools.loadCode, { path })) + (yield* said(Tools.exportRdf))).not.toContain("TOKEN")
    expect(yield* lines("SELECT ?n { ?d a code:Dependency ; code:name ?n }")).toEqual([..."abcdefghijkl"])
    expect(yield* lines('SELECT ?v { ?d code:name "a" ; code:version ?v }')).toEqual(["git+https://example.org/r.git"])
  }).pipe(Effect.provide(app({ follow: "never" })))
)
