import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { readFileSync } from "node:fs"
import { FileCache } from "../../layers/code/discovery/FileCache.js"
import { Interpreter } from "../../layers/code/evaluation/Interpreter.js"
import { partsOf } from "../../layers/code/evaluation/symbolic.js"
import { LanguageGraph } from "../../layers/code/graph/LanguageGraph.js"
import { extract } from "../../layers/code/parsing/extract.js"
import { python } from "../../layers/languages/python/loader.js"
import { rust } from "../../layers/languages/rust/loader.js"
import { typescript } from "../../layers/languages/typescript/loader.js"
import { folderWith, splitFixture } from "../support/files.js"

const shown = (value) =>
  partsOf(value)
    .map((part) => (typeof part === "string" ? part : `<${part.name ?? part.kind}>`))
    .join("")

/** Runs a fixture's last file, and expects these calls of outside functions named `get`, each with its first argument. */
const check = (name, loader, fixture, expected) =>
  it.scoped(name, () =>
    Effect.flatMap(folderWith(fixture), (root) =>
      Effect.promise(async () => {
        const { extractor } = await import(`../../layers/languages/${loader.id}/parsing/extractor.ts`)
        const [paths, files] = [Object.keys(splitFixture(fixture)), new Map()]
        for (const path of paths) {
          const { facts } = await extract(extractor, path, readFileSync(`${root}/${path}`))
          files.set(path, { path, facts, isPrelude: false })
        }
        const graph = new LanguageGraph(loader, { path: root, slug: "p" }, new Map(), new FileCache(root, () => true))
        graph.setFiles(files)
        const calls = []
        const onCall = (call) => void (call.of.name.endsWith("get") && calls.push(call))
        new Interpreter(await graph.programs(), { onCall }).runFile(files.get(paths.at(-1)))
        expect(calls.map((call) => `${call.name} ${shown(call.arguments.given[0])}`)).toEqual(expected)
      })
    )
  )

check(
  "follows text through modules of both kinds, objects and functions",
  typescript,
  `
  //- base.js
  module.exports = { API: "/api" + "/v1" }
  //- paths.ts
  const { API } = require("./base")
  export enum Kind { Users = "users" }
  export default { one: (id: string) => \`\${API}/\${Kind.Users}/\${id}\` }
  //- index.ts
  export { default as paths } from "./paths"
  export * from "./paths"
  //- main.ts
  import axios from "axios"
  import { paths, Kind } from "./index"
  export const load = (user: string) => axios.get(paths.one(user))
  axios.get(["", Kind.Users].join("/"))`,
  ["axios.get() /users", "axios.get() /api/v1/users/<id>"]
)

check(
  "names an outside thing by the way to it, through re-exports and fields",
  typescript,
  `
  //- http.ts
  export { default as http } from "axios"
  //- main.ts
  import { http } from "./http"
  class Api {
    private client = http.create()
    constructor(private base = "/b") {}
    list() { const { client } = this; client.get(process.env.URL + "/x") }
  }
  function shadowed(http) { http.get("/no") }`,
  ["axios.create().get() <process.env.URL>/x"]
)

check(
  "keeps both values of a variable that a branch assigns",
  typescript,
  `
  //- main.ts
  import { get } from "node:http"
  let path = "/a"
  if (Math.random()) path = "/b"
  get(path)
  path = "/c"
  get(path)`,
  ["http.get() <either>", "http.get() /c"]
)

check(
  "reads a component's script",
  typescript,
  `
  //- Page.vue
  <template><p>{{ a < b }}</p></template>
  <script setup lang="ts">
  import axios from "axios"
  axios.get("/page")
  </script>`,
  ["axios.get() /page"]
)

check(
  "follows Python's formats, settings objects, packages and loops",
  python,
  `
  //- app/__init__.py
  from . import config
  //- app/config.py
  class Settings:
      PREFIX: str = "/api"
  settings = Settings()
  //- main.py
  import requests as r
  import app.config
  from app.config import *
  r.get(f"{app.config.settings.PREFIX}/{{x}}")
  for name in ("a", "b"):
      r.get("%s/%s" % (settings.PREFIX, name))
  def one(id):
      r.get("/u/{}".format(id) + r"\\d")`,
  ["requests.get() /api/{x}", "requests.get() /api/a", "requests.get() /api/b", "requests.get() /u/<id>\\d"]
)

check(
  "knows an instance by its outside base, and a parameter by its type",
  python,
  `
  //- main.py
  import httpx
  class Client(httpx.Client):
      def __init__(self):
          super().__init__()
  Client().get("/a")
  def test(client: httpx.AsyncClient):
      client.get("/b")`,
  ["httpx.Client().get() /a", "httpx.AsyncClient().get() /b"]
)

check(
  "takes a loaded module for itself, whatever its name",
  python,
  `
  //- requests.py
  def get(url): pass
  //- main.py
  import requests
  requests.get("/a")`,
  []
)

check(
  "follows Rust's constants, functions and format strings",
  rust,
  `
  //- src/paths.rs
  pub const API: &str = concat!("/api", "/v1");
  pub fn user(id: u32) -> String { format!("{API}/{}/{id}", "users") }
  //- src/main.rs
  mod paths;
  use reqwest::{blocking, Client};
  fn main() {
      let client = Client::new();
      client.get(&crate::paths::user(7));
      blocking::get(paths::API.to_string() + "/x");
  }`,
  ["reqwest.Client.new().get() /api/v1/users/7", "reqwest.blocking.get() /api/v1/x"]
)
