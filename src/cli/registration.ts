// A client's configuration with this server in it, in a form that a team can commit.
import * as Effect from "effect/Effect"
import { homedir } from "node:os"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { packageFile } from "../../layers/files/packageFile.js"
import { isWithin, real, relativeTo } from "../../layers/files/paths.js"
import { decode } from "../../layers/files/text.js"
import { messageOf, ParseError } from "../../schemas/errors.js"
import { name } from "../version.js"
import type { Client } from "./clients.js"
import { type Edit, read } from "./projectFile.js"

interface Entry {
  readonly command: string
  readonly args: ReadonlyArray<string>
  readonly cwd?: string
  readonly env: Readonly<Record<string, string>>
}

/** What was there of this server's own entry stays, a chosen profile too, but for how it is started. */
const over = (existing: unknown, entry: Entry): Entry => {
  const old: Partial<Entry> = typeof existing === "object" && existing !== null ? existing : {}
  return { ...old, ...entry, env: { OXIGRAPH_TOOLS: "agent", ...old.env, ...entry.env } }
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
  return text.includes("\r\n") ? written.replace(/\r?\n/g, "\r\n") : written
}

const BIN = packageFile("dist/bin.js")
const INSTALLED = `node_modules/${name}/dist/bin.js`
const LAUNCHER = `.${name}/server.mjs`

/** The one file that knows where this machine has the server, and what keeps it out of git. */
const LAUNCHER_FILES = {
  [`.${name}/.gitignore`]: "*\n",
  [LAUNCHER]: `// Written by \`${name} init\`, for this machine alone.
import { fileURLToPath } from "node:url"
process.chdir(fileURLToPath(new URL("..", import.meta.url)))
await import(${JSON.stringify(pathToFileURL(BIN))})
`
}

/** The server expands `~` itself. */
const portable = (path: string, project: string, projectFolder: string): string =>
  isWithin(project, path)
    ? `${projectFolder}/${relativeTo(project, path)}`
    : isWithin(homedir(), path)
      ? `~/${relativeTo(homedir(), path)}`
      : path

const launchOf = (project: string, { file, projectFolder }: Client, storePath: string) => {
  if (projectFolder === undefined) {
    const entry = { command: "node", args: [BIN], cwd: project, env: { OXIGRAPH_STORE_PATH: storePath } }
    return { entry, files: {}, notes: [`${file} can only hold this machine's paths, so keep it out of git.`] }
  }
  const isInstalled = real(join(project, INSTALLED)) === real(BIN)
  const entry = {
    command: "node",
    args: [`${projectFolder}/${isInstalled ? INSTALLED : LAUNCHER}`],
    env: { OXIGRAPH_STORE_PATH: portable(storePath, project, projectFolder) }
  }
  const note = `${file} can be committed. It starts ${LAUNCHER}, which git ignores: run init once in each clone.`
  return isInstalled ? { entry, files: {}, notes: [] } : { entry, files: LAUNCHER_FILES, notes: [note] }
}

export const registration = (project: string, client: Client, storePath: string) =>
  Effect.gen(function* () {
    const { entry, files, notes } = launchOf(project, client, storePath)
    const { before, path } = yield* read(project, client.file)
    const text = yield* Effect.tryPromise({
      try: () => (client.file.endsWith(".toml") ? intoToml : intoJson)(decode(before), client.key, entry),
      catch: (thrown) => new ParseError({ file: path, reason: messageOf(thrown) })
    })
    const configuration: Edit = { path, before, after: Buffer.from(text) }
    const launcher = yield* Effect.forEach(Object.entries<string>(files), ([file, content]) =>
      Effect.map(read(project, file), (found): Edit => ({ ...found, after: Buffer.from(content) }))
    )
    return { configuration, launcher, notes }
  })
