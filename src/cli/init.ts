import * as Effect from "effect/Effect"
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { packageFile } from "../../layers/files/packageFile.js"
import { isWithin, real, tryFile } from "../../layers/files/paths.js"
import { decode } from "../../layers/files/text.js"
import { AccessDenied, messageOf, ParseError } from "../../schemas/errors.js"
import { name } from "../version.js"

/** Where each client keeps a project's servers: the file, and the key in it. */
export const CLIENTS = {
  claude: [".mcp.json", "mcpServers"],
  cursor: [".cursor/mcp.json", "mcpServers"],
  vscode: [".vscode/mcp.json", "servers"],
  codex: [".codex/config.toml", "mcp_servers"]
} as const

export type Client = keyof typeof CLIENTS

interface Entry {
  readonly command: string
  readonly args: ReadonlyArray<string>
  readonly env: Readonly<Record<string, string>>
}

/** What was there of this server's own entry stays, but for how it is started. */
const over = (existing: unknown, entry: Entry): Entry => {
  const old: Partial<Entry> = typeof existing === "object" && existing !== null ? existing : {}
  return { ...old, ...entry, env: { ...old.env, ...entry.env } }
}

const intoJson = async (text: string, key: string, entry: Entry): Promise<string> => {
  const { applyEdits, modify, parse, printParseErrorCode } = await import("jsonc-parser")
  const errors: Parameters<typeof parse>[1] = []
  const json = parse(text.trim() || "{}", errors, { allowTrailingComma: true })
  if (errors[0])
    throw new Error(
      `${printParseErrorCode(errors[0].error)} on line ${text.slice(0, errors[0].offset).split("\n").length}`
    )
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  "
  const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent.length }
  const start = text.trim() ? text : "{}\n"
  return applyEdits(
    start,
    modify(start, [key, name], { type: "stdio", ...over(json?.[key]?.[name], entry) }, { formattingOptions })
  )
}

/** Only this server's tables are written again, so that comments elsewhere stay. */
const intoToml = async (text: string, key: string, entry: Entry): Promise<string> => {
  const { parse, stringify } = await import("smol-toml")
  const existing = (parse(text)[key] as Record<string, unknown> | undefined)?.[name]
  const isOwn = new RegExp(`^\\s*\\[\\s*${key}\\.["']?${name}["']?\\s*[.\\]]`)
  const others = text
    .split(/^(?=[ \t]*\[[^\]\n]*\]+[ \t]*(?:#.*)?$)/m)
    .filter((table) => !isOwn.test(table))
    .join("")
    .trimEnd()
  const written = `${others}${others && "\n\n"}${stringify({ [key]: { [name]: over(existing, entry) } }).trim()}\n`
  parse(written)
  return written
}

/** A client's configuration with this server in it. */
export const registration = (project: string, client: Client, storePath: string) =>
  Effect.gen(function* () {
    const [file, key] = CLIENTS[client]
    const path = real(join(project, file))
    if (!isWithin(project, path))
      return yield* new AccessDenied({
        reason: `${file} leads out of the project, to ${path}. Register the server there by hand.`
      })
    const before = yield* tryFile(path, () => (existsSync(path) ? decode(readFileSync(path)) : ""))
    const entry: Entry = {
      command: "node",
      args: [packageFile("dist/bin.js")],
      env: { OXIGRAPH_STORE_PATH: storePath }
    }
    const text = yield* Effect.tryPromise({
      try: () => (client === "codex" ? intoToml : intoJson)(before, key, entry),
      catch: (thrown) => new ParseError({ file: path, reason: messageOf(thrown) })
    })
    const save = tryFile(path, () => {
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(`${path}.${process.pid}`, text, { mode: statSync(path, { throwIfNoEntry: false })?.mode })
      renameSync(`${path}.${process.pid}`, path)
    })
    return { path, text, save }
  })
