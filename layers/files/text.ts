import { isUtf8 } from "node:buffer"
import { createRequire } from "node:module"
import type * as Iconv from "iconv-lite"

// Its tables are large and few files need them.
const iconv = (): typeof Iconv => createRequire(import.meta.url)("iconv-lite")

const SAMPLE_BYTES = 1024

/** The Unicode encoding that a byte-order mark, or the zero bytes of wide ASCII, give away. */
export const unicodeEncodingOf = (bytes: Uint8Array): string | undefined => {
  const [a, b, c, d] = bytes
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8"
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le"
  if (a === 0xfe && b === 0xff) return "utf-16be"
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be"
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1
  let little = 0
  let big = 0
  for (let at = 0; at < pairs * 2; at += 2) {
    if (bytes[at] !== 0 && bytes[at + 1] === 0) little++
    else if (bytes[at] === 0 && bytes[at + 1] !== 0) big++
  }
  if (little > pairs / 2 && big <= pairs / 20) return "utf-16le"
  if (big > pairs / 2 && little <= pairs / 20) return "utf-16be"
  return undefined
}

/** A stray byte must not garble all the other accents in a file. Text in a code page is seldom valid UTF-8 by chance. */
const isMostlyUtf8 = (buffer: Buffer): boolean => {
  const beyondAscii = buffer.toString("utf8").match(/[\u0080-\u{10ffff}]/gu) ?? []
  return beyondAscii.filter((character) => character === "\uFFFD").length * 3 <= beyondAscii.length
}

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

/** A mark decides first, then the encoding that the file `declared` about itself, then UTF-8 if most bytes are that. */
export const encodingOf = (bytes: Uint8Array, declared?: string): string | undefined =>
  unicodeEncodingOf(bytes) ??
  (declared !== undefined && !/^utf-?(8|16|32)/i.test(declared) && iconv().encodingExists(declared)
    ? declared
    : undefined) ??
  (isUtf8(bytes) || isMostlyUtf8(bufferOf(bytes)) ? "utf-8" : undefined)

/** A file's text, as people really save it. Where nothing tells its encoding, that is taken to be Windows-1252. */
export const decode = (bytes: Uint8Array, declared?: string): string => {
  const [buffer, encoding] = [bufferOf(bytes), encodingOf(bytes, declared) ?? "windows-1252"]
  return (encoding === "utf-8" ? buffer.toString("utf8") : iconv().decode(buffer, encoding)).replace(/^\uFEFF+/, "")
}

/** `decode`, with every line ending as `\n`. */
export const decodeLines = (bytes: Uint8Array, declared?: string): string => {
  const text = decode(bytes, declared)
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text
}
