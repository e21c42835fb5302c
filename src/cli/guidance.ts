// The marked lines that `init` keeps in a client's instructions file. The rest of the file stays, byte for byte.
import * as Either from "effect/Either"
import { statedEncodingOf } from "../../layers/files/text.js"
import { InvalidInput } from "../../schemas/errors.js"
import type { Edit, ProjectFile } from "./projectFile.js"

const [BEGIN, END] = ["<!-- oxigraph-mcp:begin -->", "<!-- oxigraph-mcp:end -->"]

/** ASCII alone, so that it fits a file in any encoding. */
const LINES = [
  BEGIN,
  "",
  "## Code questions",
  "",
  "The `oxigraph-mcp` tools answer from a graph of this project that loads itself and follows edits. Prefer them to grep and to reading whole files:",
  "",
  "- `explore` first: with no query for a map, or with a path, a symbol or a few words.",
  "- `find_symbol` for a definition, `find_references` for its uses, `trace_calls` for callers and callees.",
  "- `change_impact` after editing, for what may break and the tests to run.",
  "",
  "Grep is still the tool for strings, comments and files that are not code.",
  "",
  END
]

/** Writes ASCII as a file does: a byte for each letter, or in UTF-16 and UTF-32 padded with zeros. */
const encoderFor = (bytes: Buffer): ((text: string) => Buffer) => {
  const [, bits = "8", order] = /^utf-(16|32)(le|be)$/.exec(statedEncodingOf(bytes)?.name ?? "") ?? []
  const zeros = "\0".repeat(Number(bits) / 8 - 1)
  return (text) => Buffer.from(text.replace(/[^]/g, order === "be" ? `${zeros}$&` : `$&${zeros}`), "latin1")
}

export const withGuidance = ({ before, path }: ProjectFile): Either.Either<Edit, InvalidInput> => {
  const encode = encoderFor(before)
  const newline = ["\r\n", "\n", "\r"].find((each) => before.includes(encode(each))) ?? "\n"
  const endsWith = (text: string) => before.subarray(-encode(text).length).equals(encode(text))
  const edit = (...pieces: ReadonlyArray<Buffer>) => Either.right({ path, before, after: Buffer.concat(pieces) })
  const block = encode(LINES.join(newline))
  const end = before.indexOf(encode(END))
  const begin = before.lastIndexOf(encode(BEGIN), end)
  if (begin < 0 && end < 0) {
    const breaks = before.length === 0 || endsWith(newline + newline) ? 0 : endsWith(newline) ? 1 : 2
    return edit(before, encode(newline.repeat(breaks)), block, encode(newline))
  }
  if (begin >= 0 && end >= 0) return edit(before.subarray(0, begin), block, before.subarray(end + encode(END).length))
  return Either.left(
    new InvalidInput({ reason: `${path} needs both ${BEGIN} and then ${END}, or neither. Nothing was changed.` })
  )
}
