// Runs scip-python on a package, and reads its index.
import { execFileSync } from "node:child_process"
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { basename, join } from "node:path"
import { digest } from "../../layers/files/digest.js"
import { installed } from "../support/installed.js"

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
export const symbols = (root: string, paths: ReadonlyArray<string>): Map<string, string> => {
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

/**
 * The symbols that an occurrence of `name` may stand for, without the mark of their kind. The index gives an attribute
 * of a class with `__slots__` the symbol of that class, and a name that `import *` passed on that of a neighbour.
 */
export const keysOf = (symbol: string | undefined, name: string): ReadonlyArray<string> => {
  const [, container = "", last] = /^(.*?)(\w+)(?:#|\.|\(\)\.|:)$/.exec(symbol ?? "") ?? []
  if (symbol === undefined || last === undefined) return symbol === undefined ? [] : [`${symbol} ${name}`]
  return last === name ? [container + name] : [symbol + name, container + name]
}
