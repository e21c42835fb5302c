import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { parse } from "smol-toml"
import { bin } from "../support/client.js"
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
  expect([run(root, ["nonsense"]).status, run(root, ["load", "--help"]).status]).toEqual([2, 0])
})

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
  expect(run(root, ["init"]).stdout).toContain("1 function")
  expect(JSON.parse(read(".mcp.json").replace("// mine", "")).mcpServers).toMatchObject({
    other: { command: "x" },
    "oxigraph-mcp": { args: [bin] }
  })
  for (const _ of [1, 2]) run(root, ["init", "--client", "codex"])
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
