// javac as the oracle. `BENCH_CLASSPATH` gives the code base's dependencies; by default, the system's jars.
import { execFileSync } from "node:child_process"
import { createHash } from "node:crypto"
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import type { Line, Location, Oracle } from "./Oracle.js"

const PROGRAM = join(import.meta.dirname, "java/Oracle.java")
const JARS = "/usr/share/java"

const classPath = (): string =>
  process.env.BENCH_CLASSPATH ??
  (existsSync(JARS) ? readdirSync(JARS) : [])
    .filter((name) => /^\D+\d?(-\D+)?\.jar$/.test(name))
    .map((name) => join(JARS, name))
    .join(":")

/** All files are compiled together, outside any module. The rows are kept until a file, the program or the class path changes. */
const rowsOf = (root: string, paths: ReadonlyArray<string>) => {
  const sources = paths.filter((path) => !path.endsWith("module-info.java"))
  const stamps = [PROGRAM, ...sources.map((path) => join(root, path))].map((path) => [path, statSync(path).mtimeMs])
  const key = createHash("sha1").update(`${stamps} ${classPath()}`).digest("hex")
  const cache = join(tmpdir(), `oxigraph-mcp-javac-${key}`)
  const options = { input: sources.join("\n"), maxBuffer: 2 ** 30 }
  if (!existsSync(cache)) writeFileSync(cache, execFileSync("java", ["-Xss16m", PROGRAM, root, classPath()], options))
  const rows = readFileSync(cache, "utf8")
    .split("\n")
    .map((row) => row.split("\t"))
  return (kind: string) =>
    rows.flatMap(([own, path, line, first, second]) =>
      own === kind ? { path, line: Number(line), first, second } : []
    )
}

const read = (root: string, paths: ReadonlyArray<string>) => {
  const rows = rowsOf(root, paths)
  const definitions = new Map<string, Location>(
    rows("definition").map(({ first: name, line, path, second }) => [second, { path, line, name }])
  )
  return { rows, definitions }
}

const keyOf = ({ line, path }: Line): string => `${path}:${line}`

export const oracle: Oracle = {
  definitions: (root, paths) => [...read(root, paths).definitions.values()],

  // A line with a call that javac could not bind, for want of a dependency, is scored for neither side.
  calls: (root, paths) => {
    const { definitions, rows } = read(root, paths)
    const blind = new Set(rows("blind").flatMap((row) => (row.second === "call" ? keyOf(row) : [])))
    const seen = rows("call").filter((row) => !blind.has(keyOf(row)))
    console.log(`javac bound ${rows("call").length} calls; ${seen.length} are on lines where it bound all`)
    return {
      sees: (line) => !blind.has(keyOf(line)),
      edges: seen.map(({ first, line, second }) => [definitions.get(second)!, definitions.get(first)!, line])
    }
  },

  references: (root, paths) => {
    const { definitions, rows } = read(root, paths)
    const blind = new Set(rows("blind").map((row) => `${keyOf(row)} ${row.first}`))
    const sees = (line: Line, { name }: Location) =>
      !blind.has(`${keyOf(line)} ${name}`) && !line.path.endsWith("module-info.java")
    const uses = new Map([...definitions.keys()].map((number) => [number, [] as Array<Line>]))
    for (const row of rows("use")) if (sees(row, definitions.get(row.first)!)) uses.get(row.first)!.push(row)
    return { sees, uses: Array.from(uses, ([number, lines]) => [definitions.get(number)!, lines] as const) }
  }
}
