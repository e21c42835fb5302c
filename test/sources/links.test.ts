import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { Sources } from "../../layers/sources/Sources.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { app, lines } from "../support/app.js"
import { onDisk } from "../support/durable.js"
import { folderWith, writeFiles } from "../support/files.js"
import { Tools } from "../support/tools.js"
import { deployment, frontEnd, LINKS, server } from "../support/web.js"

const loaded = (files, name) =>
  Effect.tap(folderWith(files, name), (path) =>
    Effect.acquireRelease(Tools.loadCode.call({ path }), () => Effect.ignore(Tools.unload.call({ path })))
  )

const LINKED = ["load /users/{id}"]

layer(app({ follow: "check" }), { excludeTestServices: true })((it) => {
  const test = (name, body) => it.scoped(name, () => Effect.gen(body))

  test("a request reaches a route that was loaded before it", function* () {
    yield* Effect.all([loaded(server(), "api"), loaded(frontEnd(), "web")])
    expect(yield* lines(LINKS)).toEqual(LINKED)
  })

  test("a request reaches a route that is loaded after it, and the links are no source of the user's", function* () {
    yield* Effect.all([loaded(frontEnd(), "web"), loaded(server(), "api")])
    expect(yield* lines(LINKS)).toEqual(LINKED)
    expect((yield* (yield* Sources).list).map(({ kind }) => kind)).toEqual(["code", "code"])
  })

  test("links follow an edit on either side", function* () {
    const [web, api] = [yield* loaded(frontEnd(), "web"), yield* loaded(server(), "api")]
    writeFiles(api, server("/people/:id"))
    expect(yield* lines("SELECT * { ?a code:requests|code:resolvesTo ?b }")).toEqual([])
    writeFiles(web, frontEnd("/people/"))
    expect(yield* lines(LINKS)).toEqual(["load /people/{id}"])
  })

  test("links follow an edit to a wrapper in another file", function* () {
    const wrapper = (prefix) => ({ "get.js": `export const call = (path) => fetch("${prefix}" + path)` })
    const web = yield* loaded(
      { ...wrapper("/v1"), "a.js": 'import { call } from "./get"\nconst load = () => call("/users/1")' },
      "web"
    )
    yield* loaded(server(), "api")
    expect(yield* lines(LINKS)).toEqual([])
    writeFiles(web, wrapper(""))
    expect(yield* lines(LINKS)).toEqual(LINKED)
  })

  test("a route that two other folders have is linked once one is unloaded", function* () {
    const [path] = yield* Effect.all([loaded(server(), "one"), loaded(server(), "two"), loaded(frontEnd(), "web")])
    expect(yield* lines(LINKS)).toEqual([])
    yield* Tools.unload.call({ path })
    expect(yield* lines(LINKS)).toEqual(LINKED)
  })

  test("unloading leaves nothing behind", function* () {
    const paths = [yield* loaded(server(), "api"), yield* loaded(frontEnd(), "web")]
    for (const path of paths) yield* Tools.unload.call({ path })
    const store = yield* GraphStore
    expect([(yield* store.status).quads, yield* store.sources]).toEqual([0, []])
  })

  test("loading again restores links that an update removed", function* () {
    const [path] = [yield* loaded(server(), "api"), yield* loaded(frontEnd(), "web")]
    yield* Tools.sparqlUpdate.call({ update: "DELETE WHERE { ?f code:requests ?route }" })
    yield* Tools.loadCode.call({ path })
    expect(yield* lines(LINKS)).toEqual(LINKED)
  })

  test("a variable stays while any source reads or sets it", function* () {
    const [api, ops] = [yield* loaded(server(), "api"), yield* folderWith(deployment, "ops")]
    const variables = lines("SELECT ?name { [] a code:EnvironmentVariable ; code:name ?name }")
    yield* Tools.loadAnsible.call({ path: ops })
    yield* Tools.unload.call({ path: api })
    expect(yield* variables).toEqual(["DATABASE_URL"])
    yield* Tools.unload.call({ path: ops })
    expect(yield* variables).toEqual([])
  })

  test("links follow an edit that was made between two runs", function* () {
    const [store, web, api] = [
      yield* folderWith(),
      yield* folderWith(frontEnd(), "web"),
      yield* folderWith(server("/no"), "api")
    ]
    yield* Effect.forEach([web, api], (path) => Tools.loadCode.call({ path })).pipe(onDisk(store))
    writeFiles(api, server())
    expect(yield* lines(LINKS).pipe(onDisk(store))).toEqual(LINKED)
  })
})
