// javac as the oracle, run by `java` or `BENCH_JAVA`. `BENCH_CLASSPATH` gives the code base's dependencies; by default, the system's jars.
import { execFileSync } from "node:child_process"
import { createHash } from "node:crypto"
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import type { Line, Location, Oracle } from "./Oracle.js"

const PROGRAM = join(import.meta.dirname, "java/Oracle.java")
const JAVA = process.env.BENCH_JAVA ?? "java"
const JARS = "/usr/share/java"

const classPath = (): string =>
  process.env.BENCH_CLASSPATH ??
  (existsSync(JARS) ? readdirSync(JARS) : [])
    .filter((name) => /^\D+\d?(-\D+)?\.jar$/.test(name))
    .map((name) => join(JARS, name))
    .join(":")

/** Every file on disk, so that one which we fail to load counts against us. */
const sourcesIn = (root: string): ReadonlyArray<string> =>
  readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".java") && !path.endsWith("module-info.java"))
    .sort()

/** All files are compiled together, outside any module. The rows are kept until a file, the program or the class path changes. */
const rowsOf = (root: string) => {
  const sources = sourcesIn(root)
  const stamps = [PROGRAM, ...sources.map((path) => join(root, path))].map((path) => [path, statSync(path).mtimeMs])
  const key = createHash("sha1").update(`${stamps} ${JAVA} ${classPath()}`).digest("hex")
  const cache = join(tmpdir(), `oxigraph-mcp-javac-${key}`)
  const options = { input: sources.join("\n"), maxBuffer: 2 ** 30 }
  if (!existsSync(cache)) writeFileSync(cache, execFileSync(JAVA, ["-Xss16m", PROGRAM, root, classPath()], options))
  const rows = readFileSync(cache, "utf8")
    .split("\n")
    .map((row) => row.split("\t"))
  return (kind: string) =>
    rows.flatMap(([own, path, line, first, second]) =>
      own === kind ? { path, line: Number(line), first, second } : []
    )
}

const read = (root: string) => {
  const rows = rowsOf(root)
  const definitions = new Map<string, Location>(
    rows("definition").map(({ first: name, line, path, second }) => [second, { path, line, name }])
  )
  return { rows, definitions }
}

const keyOf = ({ line, path }: Line): string => `${path}:${line}`

export const oracle: Oracle = {
  definitions: (root) => [...read(root).definitions.values()],

  // A line with a call that javac could not bind, for want of a dependency, is scored for neither side.
  calls: (root) => {
    const { definitions, rows } = read(root)
    const blind = new Set(rows("blind").flatMap((row) => (row.second === "call" ? keyOf(row) : [])))
    const seen = rows("call").filter((row) => !blind.has(keyOf(row)))
    console.log(`javac bound ${rows("call").length} calls; ${seen.length} are on lines where it bound all`)
    return {
      sees: (line) => !blind.has(keyOf(line)),
      edges: seen.map(({ first, line, second }) => [definitions.get(second)!, definitions.get(first)!, line])
    }
  },

  references: (root) => {
    const { definitions, rows } = read(root)
    const blind = new Set(rows("blind").map((row) => `${keyOf(row)} ${row.first}`))
    const sees = (line: Line, { name }: Location) =>
      !blind.has(`${keyOf(line)} ${name}`) && !line.path.endsWith("module-info.java")
    const uses = new Map([...definitions.keys()].map((number) => [number, [] as Array<Line>]))
    for (const row of rows("use")) if (sees(row, definitions.get(row.first)!)) uses.get(row.first)!.push(row)
    return { sees, uses: Array.from(uses, ([number, lines]) => [definitions.get(number)!, lines] as const) }
  },

  // An anonymous class has no name to be found by, so only its methods are judged.
  implementations: (root) => {
    const { definitions, rows } = read(root)
    const at = (number: string) => definitions.get(number)!
    return {
      pairs: rows("implements").map(({ first, second }) => [at(first), at(second)]),
      unjudged: rows("anonymous").map(({ first, line, path }) => ({ path, line, name: `new ${first}` }))
    }
  }
}
