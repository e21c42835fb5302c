// The one place that decides how a file's bytes become text.
import { isUtf8 } from "node:buffer"
import { createRequire } from "node:module"
import type * as Iconv from "iconv-lite"
import { guessCodePage } from "./codePage.js"

// Its tables are large and few files need them.
const iconv = (): typeof Iconv => createRequire(import.meta.url)("iconv-lite")

const SAMPLE_BYTES = 1024

/** The Unicode encoding that a byte-order mark, or the zero bytes of wide ASCII, give away. */
const unicodeEncodingOf = (bytes: Uint8Array): string | undefined => {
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

const REPLACEMENT = "\uFFFD"

/** A stray byte must not garble all the other accents in a file. Text in a code page is seldom valid UTF-8 by chance. */
const isMostlyUtf8 = (buffer: Buffer): boolean => {
  const text = buffer.toString("utf8")
  let balance = 0
  for (let at = 0; at < text.length; at++) {
    // Chance can make part of a word in a code page valid, and so several strays together weigh more than one alone.
    if (text[at] === REPLACEMENT) balance -= text.charCodeAt(at - 1) > 0x7f || text.charCodeAt(at + 1) > 0x7f ? 2 : 1
    else if (text.charCodeAt(at) > 0x7f) balance++
  }
  return balance >= 0
}

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

export interface Encoding {
  readonly name: string
  readonly isGuessed: boolean
}

/** Having been read as ASCII, a declaration of UTF-16 is false. One of UTF-8 or ASCII is often only a template's. */
const isUsableDeclaration = (name: string): boolean =>
  !/^(?:utf-?(?:8|16|32)|(?:us-)?ascii)/i.test(name) && iconv().encodingExists(name)

/** The encoding that a file's start settles: by a mark, or else as the file `declared` about itself. */
export const statedEncodingOf = (bytes: Uint8Array, declared?: string): Encoding | undefined => {
  const name = unicodeEncodingOf(bytes) ?? (declared && isUsableDeclaration(declared) ? declared : undefined)
  return name === undefined ? undefined : { name, isGuessed: false }
}

/** UTF-8 if most bytes are that, and otherwise the likeliest code page. */
export const detectedEncodingOf = (bytes: Uint8Array): Encoding =>
  isUtf8(bytes) || isMostlyUtf8(bufferOf(bytes))
    ? { name: "utf-8", isGuessed: false }
    : { name: guessCodePage(bufferOf(bytes)), isGuessed: true }

export const guessWarning = ({ name }: Encoding): string =>
  `not UTF-8, so read as ${name}, which is a guess; check its letters, or save it as UTF-8`

export const strayBytesWarning = ({ name }: Encoding, line: number): string =>
  `bytes that are not ${name.toUpperCase()} were replaced with U+FFFD, first on line ${line}`

/** Decodes a file piece by piece. Without an argument, it gives what is left of an unfinished character. */
export const streamDecoder = ({ name }: Encoding): ((bytes?: Buffer) => string) => {
  const decoder = iconv().getDecoder(name)
  return (bytes) => (bytes === undefined ? decoder.end() : decoder.write(bytes)) ?? ""
}

/** The line of the first byte that decoding had to replace. In Unicode, a file may also spell U+FFFD itself. */
export const firstStrayLine = (bytes: Uint8Array, text: string, { name }: Encoding): number | undefined => {
  if (!text.includes(REPLACEMENT) || /^utf-(?:16|32)/.test(name)) return undefined
  const index =
    name === "utf-8"
      ? bufferOf(bytes)
          .toString("latin1")
          .split(/\r\n?|\n/)
          .findIndex((line) => !isUtf8(Buffer.from(line, "latin1")))
      : text.split(/\r\n?|\n/).findIndex((line) => line.includes(REPLACEMENT))
  return index < 0 ? undefined : index + 1
}

const encodingOf = (bytes: Uint8Array, declared?: string): Encoding =>
  statedEncodingOf(bytes, declared) ?? detectedEncodingOf(bytes)

const decodeAs = (bytes: Uint8Array, { name }: Encoding): string =>
  (name === "utf-8" ? bufferOf(bytes).toString("utf8") : iconv().decode(bufferOf(bytes), name)).replace(/^\uFEFF+/, "")

const withNewlines = (text: string): string => (text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text)

export interface DecodedFile {
  readonly text: string
  readonly encoding: Encoding
  /** Why the text may not be what was written. Whoever reports it names the file. */
  readonly warning: string | undefined
}

/** Text with its line endings as they are. */
export const decodeVerbatim = (bytes: Uint8Array, declared?: string): DecodedFile => {
  const encoding = encodingOf(bytes, declared)
  const text = decodeAs(bytes, encoding)
  if (encoding.isGuessed) return { text, encoding, warning: guessWarning(encoding) }
  const line = firstStrayLine(bytes, text, encoding)
  return { text, encoding, warning: line === undefined ? undefined : strayBytesWarning(encoding, line) }
}

/** A file as people really save it, with every line ending as `\n`. */
export const decodeFile = (bytes: Uint8Array, declared?: string): DecodedFile => {
  const decoded = decodeVerbatim(bytes, declared)
  return { ...decoded, text: withNewlines(decoded.text) }
}

/** The text of `decodeVerbatim`, for what has no reply to carry a warning. */
export const decode = (bytes: Uint8Array, declared?: string): string => decodeAs(bytes, encodingOf(bytes, declared))

/** `decode`, with every line ending as `\n`. */
export const decodeLines = (bytes: Uint8Array, declared?: string): string => withNewlines(decode(bytes, declared))
