import { expect, it } from "@effect/vitest"
import * as ConfigProvider from "effect/ConfigProvider"
import * as Effect from "effect/Effect"
import { Settings } from "../../src/index.js"
import { hiddenToolNotes, listedTools } from "../../src/mcp/profile.js"
import { decodeArguments } from "../../src/tools/arguments.js"
import { stdioServer } from "../support/client.js"
import { folderWith } from "../support/files.js"
import { Tools } from "../support/tools.js"

const QUESTIONS = ["explore", "find_symbol", "find_references", "trace_calls", "change_impact"]
const properties = listedTools("all").flatMap(({ inputSchema }) => Object.values(inputSchema.properties))

it.scopedLive("the agent profile lists seven tools in under 7,500 characters, and the rest can be called", () =>
  Effect.gen(function* () {
    const { call, client } = yield* stdioServer(yield* folderWith(), { OXIGRAPH_TOOLS: "agent" })
    const list = yield* Effect.promise(() => client.listTools())
    expect(list.tools.map(({ name }) => name).sort()).toEqual([...QUESTIONS, "sparql_query", "describe_schema"].sort())
    expect(JSON.stringify(list).length).toBeLessThan(7500)
    expect((yield* call("list_graphs")).text).toBe("[]")
    expect((yield* call("explore")).notes).toMatch(
      /Not listed here: load_code.*can still be called.*OXIGRAPH_TOOLS=all.* load <folder>/
    )
    expect((yield* call("describe_schema")).notes).toContain("explore loads the project")
  })
)

it.scopedLive("explore stays within a small max_chars, with all that the server adds", () =>
  Effect.gen(function* () {
    const project = yield* folderWith({ "pyproject.toml": "", "a.py": "def f(): pass\n", "b.py": "\0", "c.py": "\0" })
    const { call } = yield* stdioServer(project, { OXIGRAPH_TOOLS: "agent" })
    const { notes, text } = yield* call("explore", { max_chars: 200 })
    expect(`${text}\n${notes}`.length).toBeLessThanOrEqual(200)
    expect(notes).toContain("Loaded")
  })
)

it("the questions ask to be always loaded", () => {
  const loaded = listedTools("all").filter(({ _meta }) => _meta?.["anthropic/alwaysLoad"])
  expect(loaded.map(({ name }) => name).sort()).toEqual([...QUESTIONS].sort())
})

it("each tool of the agent profile compares itself with grep", () => {
  expect(listedTools("agent").filter(({ description }) => !description.includes("grep"))).toEqual([])
})

it("schemas keep to the keywords that every API takes", () => {
  const keywords = (schemas) => [...new Set(schemas.flatMap(Object.keys))].sort().join(" ")
  expect(keywords(listedTools("all").map(({ inputSchema }) => inputSchema))).toBe("properties required type")
  expect(keywords(properties)).toBe("default description enum maximum minimum type")
  expect(properties.filter(({ type }) => !["string", "integer", "boolean"].includes(type))).toEqual([])
})

it("every argument has a description of its own", () => {
  const isGenerated = ({ description }) => /^(an? (string|number|integer|boolean|positive)|$)/.test(description ?? "")
  expect(properties.filter(isGenerated)).toEqual([])
})

it.each([
  ["Call load_git_history to see who knows these files.", 1],
  ["Load something first: load_code, load_ansible or load_rdf.", 1],
  ["Send it with sparql_update.", 1],
  ["12| def load_code(path):", 0],
  ["Search with find_symbol.", 0]
])("%j gets %i note on hidden tools", (text, count) => {
  expect(hiddenToolNotes({ text }, { ...Settings.defaults, profile: "agent" })).toHaveLength(count)
})

it.effect("arguments sent as text are read for what they mean, but text stays text", () =>
  Effect.gen(function* () {
    expect(yield* decodeArguments(Tools.findSymbol, { name: "5", limit: "5", include_source: "True" })).toEqual({
      name: "5",
      limit: 5,
      include_source: true
    })
    expect(
      yield* decodeArguments(Tools.traceCalls, { symbol: "null", direction: "Callers", to: "", depth: "" })
    ).toEqual({ symbol: "null", direction: "callers" })
  })
)

it.effect.each(["five", "0", "1.5", "true"])("a limit of %j is refused", (limit) =>
  Effect.map(Effect.flip(decodeArguments(Tools.findSymbol, { name: "f", limit })), ({ reason }) =>
    expect(reason).toContain("limit:")
  )
)

const configured = (name, value) =>
  Effect.withConfigProvider(Settings.fromEnvironment, ConfigProvider.fromMap(new Map([[name, value]])))

it.effect.each([
  ["OXIGRAPH_STORE_PATH", "${workspaceFolder}/data"],
  ["OXIGRAPH_STORE_PATH", "%APPDATA%\\data"],
  ["OXIGRAPH_ALLOWED_ROOTS", "/srv:$HOME/code"],
  ["OXIGRAPH_HTTP_TOKEN", "${env:TOKEN}"]
])("an unexpanded variable is refused: %j", ([name, value]) =>
  Effect.map(Effect.flip(configured(name, value)), ({ reason }) =>
    expect(reason).toMatch(RegExp(`${name}.*unexpanded`))
  )
)

it.effect.each(["/srv/a$b/data", "C:\\$Recycle.Bin", "/50%/x%/y", "~/data"])("%s holds no variable", (path) =>
  Effect.map(configured("OXIGRAPH_STORE_PATH", path), ({ storePath }) => expect(storePath).toBe(path))
)
