import { expect, it } from "@effect/vitest"
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js"
import * as Effect from "effect/Effect"
import { spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { existsSync, readFileSync, renameSync } from "node:fs"
import { join } from "node:path"
import { parse } from "smol-toml"
import { bin, connected } from "../support/client.js"
import { folderWith, writeFiles } from "../support/files.js"
import { commit, repository } from "../support/git.js"
import { infrastructure } from "../support/infrastructure.js"

const run = (cwd, args, input?) =>
  spawnSync(process.execPath, [bin, ...args], { cwd, input, encoding: "utf8", env: {} })
const test = (name, folder, body) =>
  it.scopedLive(name, () => Effect.flatMap(folder, (root) => Effect.promise(async () => body(root))))

test("loads whatever is there, then queries, updates and exports", repository, (root) => {
  writeFiles(root, infrastructure)
  commit(root, "one", { "a.py": "def f(): pass\n" })
  expect(run(root, ["load"]).stdout).toMatch(/1 function[^]*1 commit[^]*3 hosts/)
  expect(run(root, ["query", "--format", "csv"], "SELECT ?n { ?f a code:Function ; code:name ?n }").stdout).toBe(
    "n\r\nf\r\n"
  )
  expect(run(root, ["update", "INSERT DATA { GRAPH <urn:x:g> { <urn:x:a> <urn:x:p> <urn:x:b> } }"]).status).toBe(0)
  expect(run(root, ["export", "--graph", "urn:x:g"]).stdout).toBe("<urn:x:a> <urn:x:p> <urn:x:b> .\n")
  expect(JSON.parse(run(root, ["status", "--json"]).stdout).sources.map(({ kind }) => kind)).toEqual([
    "code",
    "git",
    "ansible"
  ])
  expect(run(root, ["query", "SELECT"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("syntax error")
  })
})

test("a command that succeeds writes nothing to stderr", folderWith(), (root) => {
  expect(run(root, ["--version"])).toMatchObject({ status: 0, stderr: "" })
})

test("help and complaints in a pipe are plain", folderWith(), (root) => {
  const [help, complaint] = [run(root, ["serve", "--help"]), run(root, ["nonsense"])]
  expect([help.status, complaint.status]).toEqual([0, 2])
  expect(help.stdout).toContain("[--allow-host text...]")
  expect(help.stdout + complaint.stderr).not.toContain("\x1b")
})

test("the questions load the project, and answer", repository, (root) => {
  commit(root, "one", { "a.py": "def f(): pass\ndef g(): f()\n" })
  expect(run(root, ["refs", "f", "--kind", "call"])).toMatchObject({
    stdout: expect.stringContaining("a.py:2 call g"),
    stderr: expect.stringContaining("Loaded 1 commit")
  })
  expect(run(root, ["find", "g"]).stdout).toContain("a.py:2 Function g")
  expect(run(root, ["trace", "f"]).stdout).toContain("1 direct caller")
  expect(run(root, ["explore", "a.py", "--max-chars", "500"]).stdout).toContain("def g()")
  writeFiles(root, { "a.py": "def f(): return 1\ndef g(): f()\n" })
  expect(run(root, ["impact"]).stdout).toContain("modified f")
})

test("a question outside a project fails, and says why", folderWith(), (root) => {
  expect(run(root, ["explore"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("no manifest")
  })
})

it.scopedLive("init writes a configuration with no path of this machine's, which works after a move", () =>
  Effect.gen(function* () {
    const root = yield* folderWith({ "a.py": "def f(): pass\n" })
    const files = () => [".mcp.json", "CLAUDE.md"].map((file) => readFileSync(join(root, file), "utf8"))
    run(root, ["init"])
    const first = files()
    run(root, ["init"])
    expect(files()).toEqual(first)
    expect(first[0]).not.toMatch(/"\//)
    renameSync(root, `${root}2`)
    const entry = JSON.parse(first[0]).mcpServers["oxigraph-mcp"]
    const { client, column } = yield* connected(new StdioClientTransport({ ...entry, cwd: `${root}2` }))
    expect((yield* Effect.promise(() => client.listTools())).tools).toHaveLength(7)
    expect(yield* column("SELECT ?n { ?f a code:Function ; code:name ?n }")).toEqual(["f"])
  })
)

const configured = folderWith({
  "a.py": "def f(): pass\n",
  ".mcp.json": '\uFEFF{\n  // mine\n  "mcpServers": { "other": { "command": "x" } }\n}\n',
  ".codex/config.toml": '# mine\nmodel = "m"\n',
  ".cursor/mcp.json": "{ broken"
})

test("init keeps the rest of a configuration", configured, (root) => {
  const read = (path) => readFileSync(join(root, path), "utf8")
  expect(run(root, ["init", "--client", "vscode", "--dry-run"]).stdout).toContain('"servers"')
  expect([".vscode", "oxigraph_data"].filter((name) => existsSync(join(root, name)))).toEqual([])
  expect(run(root, ["init", "--no-instructions"]).stdout).toContain("1 function")
  expect(JSON.parse(read(".mcp.json").replace("// mine", "")).mcpServers).toMatchObject({
    other: { command: "x" },
    "oxigraph-mcp": { env: { OXIGRAPH_TOOLS: "agent" } }
  })
  for (const _ of [1, 2]) run(root, ["init", "--client", "codex"])
  expect(["CLAUDE.md", "AGENTS.md"].filter((name) => existsSync(join(root, name)))).toEqual(["AGENTS.md"])
  expect(parse(read(".codex/config.toml"))).toMatchObject({
    model: "m",
    mcp_servers: { "oxigraph-mcp": { args: [bin] } }
  })
  expect([read(".mcp.json"), read(".codex/config.toml")]).toEqual([
    expect.stringContaining("// mine"),
    expect.stringContaining("# mine")
  ])
  expect([run(root, ["init", "--client", "cursor"]).status, read(".cursor/mcp.json")]).toEqual([1, "{ broken"])
})

test("serve prints a link that holds its token, and stops gracefully", folderWith(), async (cwd) => {
  const server = spawn(process.execPath, [bin, "serve", "--port", "0"], { cwd, env: {} })
  const [, address, token] = /(http:\/\/127\.0\.0\.1:\d+)\/#token=(\S+)/.exec(String(await once(server.stdout, "data")))
  const reply = await fetch(`${address}/sparql?query=ASK{}`, { headers: { authorization: `Bearer ${token}` } })
  server.kill("SIGTERM")
  expect([reply.status, await once(server, "exit")]).toEqual([200, [0, null]])
})
