// Decodes a document as `files/text.ts` does a file, but chunk by chunk: a document may be larger than a string can be.
import { isAscii, isUtf8 } from "node:buffer"
import {
  detectedEncodingOf,
  type Encoding,
  firstStrayLine,
  guessWarning,
  statedEncodingOf,
  strayBytesWarning,
  streamDecoder
} from "../files/text.js"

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
const SAMPLE_BYTES = 64 * 1024
const LONGEST_CHARACTER = 4
const XML_ENCODING = /^(\s*<\?xml[^>]*?\sencoding\s*=\s*["'])([\w.:-]+)/

const isContinuation = (byte: number | undefined): boolean => byte !== undefined && byte >> 6 === 0b10

/** Holds back each chunk's last character, so that no chunk ends in the middle of one if the text is UTF-8. */
async function* inWholeCharacters(chunks: Chunks): Chunks {
  let held: Buffer = Buffer.alloc(0)
  for await (const next of chunks) {
    const chunk = held.length === 0 ? next : Buffer.concat([held, next])
    let end = chunk.length
    while (chunk.length - end < LONGEST_CHARACTER && isContinuation(chunk[end - 1])) end--
    if ((chunk[end - 1] ?? 0) >= 0xc0) end--
    held = chunk.subarray(end)
    if (end > 0) yield chunk.subarray(0, end)
  }
  if (held.length > 0) yield held
}

/** Gives each chunk its encoding. Without a mark or a declaration, the text from its first byte beyond ASCII tells. */
async function* withEncoding(chunks: Chunks): AsyncIterable<readonly [Buffer, Encoding | undefined]> {
  let encoding: Encoding | undefined
  let isFirst = true
  let sample: Buffer = Buffer.alloc(0)
  for await (const chunk of chunks) {
    if (isFirst) encoding = statedEncodingOf(chunk, XML_ENCODING.exec(chunk.toString("latin1", 0, HEAD_BYTES))?.[2])
    isFirst = false
    if (encoding !== undefined || (sample.length === 0 && isAscii(chunk))) {
      yield [chunk, encoding]
      continue
    }
    sample = Buffer.concat([sample, chunk])
    if (sample.length - sample.findIndex((byte) => byte > 0x7f) < SAMPLE_BYTES) continue
    // A space is never part of a longer character in any code page.
    encoding = detectedEncodingOf(
      sample.subarray(0, sample.lastIndexOf(" ") > sample.length - HEAD_BYTES ? sample.lastIndexOf(" ") : undefined)
    )
    yield [sample, encoding]
  }
  if (encoding === undefined && sample.length > 0) yield [sample, detectedEncodingOf(sample)]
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

const lineFeedsIn = (bytes: Buffer): number => {
  let count = 0
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) count++
  return count
}

/** A document as UTF-8. `warn` hears once of a guessed encoding, or of bytes that were replaced. */
export async function* asUtf8(chunks: Chunks, warn: (warning: string) => void): Chunks {
  let decode: ReturnType<typeof streamDecoder> | undefined
  let linesBefore = 0
  let hasWarned = false
  const converted = (chunk: Buffer, encoding: Encoding | undefined): Buffer => {
    if (encoding === undefined || (encoding.name === "utf-8" && isUtf8(chunk))) return chunk
    const text = encoding.name === "utf-8" ? chunk.toString() : (decode ??= streamDecoder(encoding))(chunk)
    const line = hasWarned ? undefined : firstStrayLine(chunk, text, encoding)
    const warning = encoding.isGuessed
      ? guessWarning(encoding)
      : line && strayBytesWarning(encoding, linesBefore + line)
    if (warning && !hasWarned) warn(warning)
    hasWarned ||= Boolean(warning)
    return Buffer.from(text)
  }
  let isFirst = true
  for await (const [chunk, encoding] of withEncoding(inWholeCharacters(withHead(chunks, HEAD_BYTES)))) {
    const text = converted(chunk, encoding)
    linesBefore += lineFeedsIn(text)
    if (text.length > 0) yield isFirst ? cleanStart(text) : text
    isFirst = false
  }
  const rest = decode?.()
  if (rest) yield Buffer.from(rest)
}
