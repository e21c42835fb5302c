import { isAscii, isUtf8 } from "node:buffer"
import { unicodeEncodingOf } from "../files/text.js"

export type Chunks = AsyncIterable<Buffer>

/** Joins the first chunks until they hold `bytes`, so that the first chunk is enough to tell what follows. */
export async function* withHead(chunks: Chunks, bytes: number): Chunks {
  let head: Buffer | undefined = Buffer.alloc(0)
  for await (const chunk of chunks) {
    if (head === undefined) yield chunk
    else if ((head = Buffer.concat([head, chunk])).length >= bytes) {
      yield head
      head = undefined
    }
  }
  if (head !== undefined && head.length > 0) yield head
}

const HEAD_BYTES = 1024
const LONGEST_CHARACTER = 4
const XML_ENCODING = /^(\s*<\?xml[^>]*?\sencoding\s*=\s*["'])([\w.:-]+)/

type Decode = (chunk: Buffer) => Buffer

const decoder = async (encoding: string): Promise<Decode | undefined> => {
  const { default: iconv } = await import("iconv-lite")
  if (!iconv.encodingExists(encoding)) return undefined
  const decoding = iconv.getDecoder(encoding)
  return (chunk) => Buffer.from(decoding.write(chunk))
}

const markedDecoder = async (head: Buffer): Promise<Decode | undefined> => {
  const marked = unicodeEncodingOf(head)
  if (marked !== undefined) return marked === "utf-8" ? (chunk) => chunk : decoder(marked)
  const declared = XML_ENCODING.exec(head.toString("latin1", 0, HEAD_BYTES))?.[2]
  return declared === undefined || /^(utf-?\d|(us-)?ascii)/i.test(declared) ? undefined : decoder(declared)
}

/** Drops byte-order marks, and changes the encoding in an XML declaration to UTF-8, which the text now is. */
const cleanStart = (head: Buffer): Buffer =>
  Buffer.from(
    head
      .toString("latin1")
      .replace(/^(\xEF\xBB\xBF)+/, "")
      .replace(XML_ENCODING, "$1UTF-8"),
    "latin1"
  )

const startsWithUtf8 = (bytes: Buffer): boolean => [2, 3, 4].some((length) => isUtf8(bytes.subarray(0, length)))

/**
 * A document as UTF-8. A mark decides its encoding, then an XML declaration, then its first character beyond ASCII:
 * if that is not UTF-8, the document is read as Windows-1252 and `onGuess` is told.
 */
export async function* asUtf8(chunks: Chunks, onGuess: () => void): Chunks {
  let decode: Decode | undefined
  let isFirst = true
  let undecided: Buffer = Buffer.alloc(0)
  const decide = async (bytes: Buffer): Promise<Decode> => {
    if (startsWithUtf8(bytes)) return (chunk) => chunk
    onGuess()
    return (await decoder("windows-1252"))!
  }
  for await (const next of withHead(chunks, HEAD_BYTES)) {
    let chunk = undecided.length === 0 ? next : Buffer.concat([undecided, next])
    undecided = Buffer.alloc(0)
    if (isFirst) decode = await markedDecoder(chunk)
    if (decode === undefined && !isAscii(chunk)) {
      const at = chunk.findIndex((byte) => byte > 0x7f)
      if (chunk.length - at >= LONGEST_CHARACTER) decode = await decide(chunk.subarray(at))
      else [chunk, undecided] = [chunk.subarray(0, at), chunk.subarray(at)]
    }
    const text = decode?.(chunk) ?? chunk
    if (text.length > 0) yield isFirst ? cleanStart(text) : text
    isFirst = false
  }
  if (undecided.length > 0) yield (await decide(undecided))(undecided)
}
