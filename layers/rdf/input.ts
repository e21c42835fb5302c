import * as Effect from "effect/Effect"
import { existsSync } from "node:fs"
import { type Failure, InvalidInput } from "../../schemas/errors.js"
import type { Settings } from "../../schemas/Settings.js"
import { absolute } from "../files/paths.js"
import { fromBytes, fromFile, type Origin } from "./document.js"
import { formatOfPath } from "./format.js"

const LONGEST_PATH = 4096

/** No RDF document is one line that holds none of RDF's punctuation, and has a path's separators or extension. */
const isPlainlyPath = (line: string): boolean => {
  if (/^(\.{0,2}|~|[a-z]:)[\\/]/i.test(line)) return true
  if (/[<>"{}]|^[#[(]|^@(prefix|base)\b|\s\.$/.test(line)) return false
  return formatOfPath(line) !== undefined || (!/\s/.test(line) && /[\\/]|\.\w+$/.test(line))
}

/** What `load_rdf` reads: the file that `input` names, or else `input` itself. */
export const originOf = (input: string): Effect.Effect<Origin, Failure, Settings> =>
  Effect.suspend(() => {
    const line = input.trim()
    if (line !== "" && line.length <= LONGEST_PATH && !/[\n\r]/.test(line)) {
      if (/^(https?|file):\/\/\S*$/i.test(line)) {
        return new InvalidInput({ reason: `load_rdf takes no URL. Send LOAD <${line}> with sparql_update.` })
      }
      if (existsSync(absolute(input))) return fromFile(input)
      if (isPlainlyPath(line) || existsSync(absolute(line))) return fromFile(line)
    }
    // The byte-order mark makes it be read as UTF-8, whatever encoding an XML declaration in it names.
    return Effect.succeed(fromBytes("the inline content", Buffer.from(`\uFEFF${input}`)))
  })
