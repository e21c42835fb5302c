import { execFileSync } from "node:child_process"
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { basename, join } from "node:path"
import { fileURLToPath } from "node:url"
import { digest } from "../../layers/files/digest.js"
import { installed } from "../support/installed.js"
import type { Location, Oracle } from "./Oracle.js"

interface Found extends Location {
  readonly column: number
  readonly owner: number | null
  readonly bases: ReadonlyArray<readonly [number, number] | null> | null
}

const parsed = (
  root: string,
  paths: ReadonlyArray<string>
): { definitions: Array<Found>; calls: Array<[number, string, number, number, [number, number] | null, boolean]> } =>
  JSON.parse(
    execFileSync("python3", [fileURLToPath(new URL("python.py", import.meta.url))], {
      cwd: root,
      input: JSON.stringify(paths),
      encoding: "utf8",
      maxBuffer: 2 ** 30
    })
  )

function* varints(bytes: Buffer, cursor = { at: 0 }): Generator<number, undefined> {
  while (cursor.at < bytes.length) {
    let [value, scale] = [0, 1]
    for (; bytes[cursor.at]! & 0x80; scale *= 128) value += (bytes[cursor.at++]! & 0x7f) * scale
    yield value + bytes[cursor.at++]! * scale
  }
}

/** The length-delimited fields of a protobuf message that have this number. */
const fields = (message: Buffer, wanted: number): Array<Buffer> => {
  const [cursor, found] = [{ at: 0 }, [] as Array<Buffer>]
  const numbers = varints(message, cursor)
  for (const tag of numbers) {
    const length = numbers.next().value!
    if ((tag & 7) !== 2) continue
    if (tag >> 3 === wanted) found.push(message.subarray(cursor.at, cursor.at + length))
    cursor.at += length
  }
  return found
}

/** The symbol that scip-python gives each `path:line:column` of a package. Its index is kept between runs. */
const symbols = (root: string, paths: ReadonlyArray<string>): Map<string, string> => {
  const folder = join(
    tmpdir(),
    "oxigraph-mcp-bench",
    `scip-${digest(...paths.map((path) => readFileSync(join(root, path))))}`
  )
  const [name, index] = [basename(root), join(folder, "index.scip")]
  if (!existsSync(index)) {
    mkdirSync(folder, { recursive: true })
    for (const path of paths) cpSync(join(root, path), join(folder, name, path))
    writeFileSync(join(folder, "environment.json"), "[]")
    const options = ["--project-name", name, "--project-version", "1", "--environment", "environment.json", "--quiet"]
    execFileSync(installed("@sourcegraph/scip-python", "0.6.6", "scip-python"), ["index", ".", ...options], {
      cwd: folder,
      env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=8192" }
    })
  }
  const found = new Map<string, string>()
  for (const document of fields(readFileSync(index), 2)) {
    const path = String(fields(document, 1)[0]).slice(name.length + 1)
    for (const occurrence of fields(document, 2)) {
      const [line, column] = varints(fields(occurrence, 1)[0]!)
      const symbol = String(fields(occurrence, 2)[0])
      found.set(`${path}:${line! + 1}:${column}`, symbol.startsWith("local ") ? path + symbol : symbol)
    }
  }
  return found
}

export const oracle: Oracle = {
  definitions: (root, paths) => parsed(root, paths).definitions,
  calls: (root, paths) => {
    const { calls, definitions } = parsed(root, paths)
    const symbolAt = symbols(root, paths)
    const bySymbol = new Map(
      definitions.map((each) => [symbolAt.get(`${each.path}:${each.line}:${each.column}`), each])
    )
    bySymbol.delete(undefined)
    const at = (path: string, [line, column]: readonly [number, number]) =>
      bySymbol.get(symbolAt.get(`${path}:${line}:${column}`))
    // The last mention of each class is its place in Python's order, for all but contrived hierarchies.
    const lineage = (type: Found, depth = 0): Array<Found> => {
      const bases = depth > 20 ? [] : (type.bases ?? []).flatMap((base) => (base && at(type.path, base)) ?? [])
      return [type, ...bases.flatMap((base) => lineage(base, depth + 1))].filter(
        (each, index, all) => all.lastIndexOf(each) === index
      )
    }
    const methods = new Map(definitions.map((each) => [`${each.owner} ${each.name}`, each]))
    const constructorOf = (type: Found) =>
      ["__init__", "__new__"].flatMap((name) =>
        lineage(type).flatMap((each) => methods.get(`${definitions.indexOf(each)} ${name}`) ?? [])
      )[0]
    return {
      edges: calls.flatMap(([caller, path, line, column, alias, isOnClass]) => {
        // The index knows `cls` only as a parameter. Calling it constructs the class that the method is in.
        const named = isOnClass
          ? definitions[definitions[caller]!.owner ?? -1]
          : (at(path, [line, column]) ?? (alias && at(path, alias)) ?? undefined)
        const callee = named?.bases ? constructorOf(named) : named
        return callee === undefined ? [] : [[definitions[caller]!, callee, line] as const]
      })
    }
  }
}
