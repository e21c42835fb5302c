import { describe, expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import { randomUUID } from "node:crypto"
import { createServer } from "node:http"
import { join } from "node:path"
import { text } from "node:stream/consumers"
import { cookbook } from "../../schemas/cookbook.js"
import { Application, Settings } from "../../src/index.js"
import { app, lines } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { commit, git, repository } from "../support/git.js"
import { authorized, httpServer, TOKEN } from "../support/serve.js"
import { refusal, said, Tools } from "../support/tools.js"
import { deployment, frontEnd, LINKS, server } from "../support/web.js"
import { project, util } from "../tools/project.js"

const client = (url, graph, credentials = { secret: Redacted.make(TOKEN) }) =>
  Effect.provide(
    Layer.provideMerge(
      Application.layer,
      Settings.layer({ follow: "check", remote: { url: Redacted.make(url), graph, credentials } })
    )
  )

const serve = Effect.map(httpServer(), (address) => `${address}/sparql`)
const { VIRTUOSO_URL } = process.env
const functions = lines("SELECT ?name { ?f a code:Function ; code:name ?name }")

describe.each([["serve", serve], ...(VIRTUOSO_URL ? [["Virtuoso", Effect.succeed(VIRTUOSO_URL)]] : [])])(
  "on %s",
  (_, endpoint) => {
    const test = (name, body) =>
      it.scopedLive(name, () =>
        Effect.flatMap(endpoint, (url) => Effect.gen(() => body(client(url, `urn:x:${randomUUID()}`))))
      )

    test("requests meet routes that another client loads, and part from them", function* (remotely) {
      const [web, api] = [yield* folderWith(frontEnd(), "web"), yield* folderWith(server(), "api")]
      yield* remotely(Tools.loadCode.call({ path: web }))
      yield* remotely(Tools.loadCode.call({ path: api }))
      expect(yield* remotely(lines(LINKS))).toEqual(["load /users/{id}"])
      yield* remotely(Tools.unload.call({ path: api }))
      expect(yield* remotely(lines("SELECT * { ?f code:requests ?route }"))).toEqual([])
    })

    test("the tools cross requests and variables as they do on the embedded store", function* (remotely) {
      const path = yield* folderWith({ ...server(), ...frontEnd(), ...deployment })
      const recipes = cookbook.filter(({ id }) => /routes|variables?-reach|unset|monitored/.test(id))
      const answers = Effect.all([
        Effect.asVoid(Tools.loadCode.call({ path })),
        Effect.asVoid(Tools.loadAnsible.call({ path })),
        ...["GET /users/{id}", "POST /users", "DATABASE_URL"].map((query) => said(Tools.explore, { query })),
        said(Tools.traceCalls, { symbol: "show", direction: "callers" }),
        said(Tools.traceCalls, { symbol: "load", direction: "callees" }),
        ...recipes.map(({ query }) => said(Tools.sparqlQuery, { query, format: "table" }))
      ])
      expect(yield* remotely(answers)).toEqual(yield* Effect.provide(answers, app({ follow: "check" })))
    })

    test("the tools answer as they do on the embedded store", function* (remotely) {
      const answers = Effect.gen(function* () {
        const path = yield* project
        writeFiles(path, { "src/util.py": util(3) })
        const replies = yield* Effect.all([
          said(Tools.findSymbol, { name: "area", include_source: true }),
          said(Tools.findSymbol, { name: "configuration", kind: "function", path: "src" }),
          said(Tools.traceCalls, { symbol: "parse", direction: "callers" }),
          said(Tools.traceCalls, { symbol: "test_run", direction: "callees" }),
          said(Tools.traceCalls, { symbol: "src/main.py:measure", to: "util.py:2" }),
          said(Tools.traceCalls, { symbol: "Shape", direction: "callers" }),
          said(Tools.findReferences, { symbol: "parse" }),
          said(Tools.findReferences, { symbol: "Square.area" }),
          said(Tools.findReferences, { symbol: "src/util.py", kind: "import" }),
          ...["", "src", "src/util.py", "area", "read configuration"].map((query) =>
            Effect.map(said(Tools.explore, { query }), (reply) => reply.replace(/^  \w{7} \S+/gm, ""))
          ),
          said(Tools.changeImpact, { path }),
          Effect.map(said(Tools.describeSchema), (reply) => reply.match(/^ *\S+ \(\d+\)/gm).join()),
          said(Tools.sparqlQuery, {
            query: "SELECT ?n { code:function/project/src/util.py:parse code:name ?n }",
            format: "table"
          }),
          said(Tools.unload, { path }).pipe(Effect.zipRight(lines("SELECT * { ?s ?p ?o }")), Effect.map(String))
        ])
        return replies.map((reply) => reply.replaceAll(path, ""))
      })
      expect(yield* remotely(answers)).toEqual(yield* Effect.provide(answers, app({ follow: "check" })))
    })

    test("the tools doubt what they doubt on the embedded store", function* (remotely) {
      const path = yield* folderWith({
        "package.json": '{ "name": "p", "main": "src/form.ts" }',
        "src/types.ts": `export interface Base { id: number }
export interface Control extends Base { reset(): void; size?: number }
export interface Other { id: number; reset(): void }
export { reset as clear } from "./form"`,
        "src/form.ts": `import type { Control } from "./types"
export function reset() {}
export const control: Control = { id: 1, reset }
export const loose = { id: 1, size: 2 }
export function submit(given: Control) { given.reset() }
export class A { run() {} }
export class B extends A { run() {} }
export function main(b: B) { b.run() }`,
        "src/use.ts": 'import { submit as send } from "./form"\nsend(JSON.parse(""))',
        "test/run.ts": 'import "node:child_process"',
        "test/cli.test.ts": 'import "./run"\nit("runs", () => {})',
        "page.html": "{{ control.size }}"
      })
      const answers = Effect.all([
        Effect.asVoid(Tools.loadCode.call({ path })),
        ...["", "src/types.ts", "src/use.ts:2", "Control", "src/form.ts:reset"].map((query) =>
          said(Tools.explore, { query })
        ),
        ...["Control.size", "Control.reset", "send", "src/form.ts"].map((symbol) =>
          said(Tools.findReferences, { symbol })
        ),
        ...["A.run", "src/form.ts:reset"].map((symbol) => said(Tools.traceCalls, { symbol, direction: "callers" })),
        said(Tools.changeImpact, { path: "submit" }),
        refusal(Tools.findReferences, { symbol: "parse" })
      ])
      expect(yield* remotely(answers)).toEqual(yield* Effect.provide(answers, app({ follow: "check" })))
    })

    test("a clone replaces its repository, and a namesake does not", function* (remotely) {
      const [one, other, elsewhere] = [yield* repository, yield* repository, yield* folderWith()]
      commit(one, "one", { "a.py": "def old(): pass\n" })
      commit(other, "other", { "a.py": "def other(): pass\n" })
      git(elsewhere, "clone", "-q", one, "clone")
      writeFiles(elsewhere, { "clone/a.py": "def new(): pass\n" })
      for (const path of [one, other, join(elsewhere, "clone")]) yield* remotely(Tools.loadCode.call({ path }))
      expect(yield* remotely(functions)).toEqual(["new", "other"])
    })
  }
)

/** A server on loopback that answers as `respond` says. */
const fake = (respond) =>
  Effect.acquireRelease(
    Effect.async((resume) => {
      const server = createServer(async (request, response) =>
        respond(new URLSearchParams(await text(request)), response, request)
      )
      server.listen(0, "127.0.0.1", () => resume(Effect.succeed(server)))
    }),
    (server) => Effect.sync(() => server.close())
  ).pipe(Effect.map((server) => `http://127.0.0.1:${server.address().port}/sparql`))

const relay = (url, form, headers) =>
  fetch(url, { method: "POST", body: form, headers: { ...authorized, accept: headers.accept } })

it.scopedLive("an interrupted load is marked, and mended by the next", () =>
  Effect.gen(function* () {
    const [url, path] = [yield* serve, yield* folderWith({ "a.py": "def old(): pass\n" })]
    const flaky = yield* fake(async (form, response, { headers }) =>
      form.get("update")?.includes("digest>")
        ? response.writeHead(500).end("disk on fire")
        : response.end(await (await relay(url, form, headers)).text())
    )
    expect(yield* client(flaky, "urn:x:g")(refusal(Tools.loadCode, { path }))).toContain("disk on fire")
    const unfollowed = Settings.layer({ follow: "never", remote: { url: Redacted.make(flaky), graph: "urn:x:g" } })
    expect(
      yield* Effect.provide(said(Tools.describeSchema), Layer.provideMerge(Application.layer, unfollowed))
    ).toContain("did not finish")
    writeFiles(path, { "a.py": "def new(): pass\n" })
    expect(yield* client(url, "urn:x:g")(Effect.zipRight(Tools.loadCode.call({ path }), functions))).toEqual(["new"])
  })
)

it.scopedLive("a server that is down, busy, refusing or cutting gives an error that says so", () =>
  Effect.gen(function* () {
    const ask = refusal(Tools.sparqlQuery, { query: "SELECT ?n { VALUES ?n { 1 2 3 } }" })
    expect(yield* client(yield* Effect.scoped(fake(() => {})))(ask)).toContain("cannot be reached")

    const refusing = yield* fake((_, response, { headers }) =>
      response.writeHead(401).end(`${headers.authorization} hunter2`)
    )
    const refused = yield* client(refusing, undefined, { user: "me", secret: Redacted.make("hunter2") })(ask)
    expect(refused).toMatch(/refused the credentials.*Basic \*\*\* \*\*\*/)

    const url = yield* serve
    let requests = 0
    const cutting = yield* fake(async (form, response, { headers }) => {
      if (requests++ === 0) return response.writeHead(503).end()
      const json = await (await relay(url, form, headers)).json()
      if (json.results?.bindings.splice(2).length > 0) response.setHeader("x-sparql-maxrows", 2)
      response.end(JSON.stringify(json))
    })
    expect(yield* client(cutting)(ask)).toContain("cut its results at 2 rows")
  })
)

it.scopedLive("a graph result that a server cuts without a word is an error", () =>
  Effect.gen(function* () {
    const url = yield* serve
    const cutting = yield* fake(async (form, response, { headers }) => {
      const isGraph = headers.accept.includes("turtle")
      const body = await (await relay(url, form, isGraph ? { accept: "application/n-triples" } : headers)).text()
      response.end(isGraph ? body.split("\n").slice(0, 2).join("\n") : body)
    })
    yield* Effect.gen(function* () {
      yield* Tools.sparqlUpdate.call({ update: "INSERT DATA { <a:s> <a:p> 1, 2, 3 }" })
      for (const query of [
        "CONSTRUCT WHERE { ?s <a:p> ?o }",
        "CONSTRUCT { [] <a:q> ?s } { ?s <a:p> ?o }",
        "DESCRIBE <a:s>",
        "DESCRIBE * { ?s <a:p> 1 }"
      ]) {
        expect(yield* refusal(Tools.sparqlQuery, { query })).toContain("cut its results at 2 of 3 triples")
      }
    }).pipe(client(cutting))
  })
)
