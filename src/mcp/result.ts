import type { CallToolResult } from "@modelcontextprotocol/server"
import { counted } from "../../schemas/wording.js"
import type { Reply } from "../tools/Tool.js"

/** Clients drop a message over 10 MiB, whatever the configured limit is. */
export const MAX_REPLY_BYTES = 9 * 2 ** 20

/** Notes say what was cut, so they get this much room even when the answer has used up the limit. */
const NOTE_CHARS = 600

/** The first `limit` characters at most, ending with a whole line where one fits. */
const head = (text: string, limit: number): string => {
  if (text.length <= limit) return text
  const lineEnd = text.lastIndexOf("\n", limit)
  return lineEnd > limit / 2 ? text.slice(0, lineEnd) : text.slice(0, limit).replace(/[\uD800-\uDBFF]$/, "")
}

/** A character takes at most 6 bytes in JSON, so short texts need no measuring. */
const sendable = (text: string): string => {
  const bytes = text.length * 6 > MAX_REPLY_BYTES ? Buffer.byteLength(JSON.stringify(text)) - 2 : 0
  return bytes <= MAX_REPLY_BYTES
    ? text
    : sendable(head(text, Math.floor((0.98 * text.length * MAX_REPLY_BYTES) / bytes)))
}

const cutNote = (shown: string, whole: string): string =>
  `Cut after ${shown.length} of ${counted(whole.length, "character")}. Ask for less, or raise OXIGRAPH_MAX_RESULT_CHARS.`

/** A reply as text blocks within the size limit. Tools whose answer has a format have already cut it at a row. */
export const toResult = ({ text, notes = [] }: Reply, maxResultChars: number): CallToolResult => {
  const limit = maxResultChars === 0 ? Infinity : maxResultChars
  const first = sendable(text.length <= limit ? text : head(text, Math.max(limit - NOTE_CHARS, limit >> 1)))
  const allNotes = [...(first.length < text.length ? [cutNote(first, text)] : []), ...notes].join("\n")
  const room = Math.min(Math.max(limit - first.length, NOTE_CHARS), 100_000)
  const second = allNotes.length <= room ? allNotes : `${head(allNotes, room - 20)}\n… notes cut`
  return { content: [first, ...(second === "" ? [] : [second])].map((text) => ({ type: "text", text })) }
}
