import { cpSync, readdirSync } from "node:fs"
import { basename, join } from "node:path"
import { clone, debianCrate, debianPython, effectSources, present } from "../support/corpus.js"
import { start } from "../support/measure.js"
import { scratch } from "../support/scratch.js"

export const RUNS = Number(process.env.BENCH_PAIRS ?? 3)
export const FIRST_QUESTION = "ASK { ?a code:calls ?b }"

export interface Project {
  readonly name: string
  readonly source: string
  readonly isLarge: boolean
}

const ALL: ReadonlyArray<Project> = [
  { name: "Django", source: debianPython("django"), isLarge: true },
  { name: "tokio", source: clone("tokio"), isLarge: true },
  { name: "effect", source: effectSources, isLarge: true },
  { name: "SymPy", source: debianPython("sympy"), isLarge: true },
  { name: "client_golang", source: clone("client_golang"), isLarge: true },
  { name: "commons-lang", source: clone("commons-lang"), isLarge: true },
  { name: "Jinja", source: debianPython("jinja2"), isLarge: false },
  { name: "regex-syntax", source: debianCrate("regex-syntax"), isLarge: false },
  { name: "hono's middleware", source: clone("hono", "src/middleware"), isLarge: false }
]

/** `BENCH_PROJECTS=Django,Jinja` narrows them. */
export const PROJECTS = ALL.filter(({ name }) => process.env.BENCH_PROJECTS?.split(",").includes(name) ?? true)

export const copyOf = (source: string, into = join(scratch(), basename(source))): string => {
  const filter = (path: string) => ![".git", "__pycache__"].includes(basename(path))
  cpSync(present(source), into, { recursive: true, verbatimSymlinks: true, filter })
  return into
}

export const filesIn = (folder: string, extension: string): ReadonlyArray<string> =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(extension))
    .sort()
    .map((file) => join(folder, file))

/** Starts a server on an empty store, and waits for its first answer. The caller stops it. */
export const loaded = async (path: string, store = scratch()) => {
  const started = performance.now()
  const server = await start({ OXIGRAPH_STORE_PATH: store })
  await server.call("load_code", { path })
  await server.query(FIRST_QUESTION)
  return { server, store, millis: performance.now() - started, megabytes: server.peak() }
}

export const coldLoad = async (path: string) => {
  const { server, ...result } = await loaded(path)
  await server.stop()
  return result
}
