import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { createReadStream, statSync } from "node:fs"
import { pipeline, Readable } from "node:stream"
import { pathToFileURL } from "node:url"
import { createGunzip } from "node:zlib"
import { type Failure, InvalidInput, LimitExceeded, messageOf, ParseError } from "../../schemas/errors.js"
import type { RdfFormat } from "../../schemas/formats.js"
import type { Settings } from "../../schemas/Settings.js"
import { existing, fileError, tryFile } from "../files/paths.js"
import type { RdfDocument } from "../store/GraphStore.js"
import { asUtf8, type Chunks, withHead } from "./encoding.js"
import { formatOfContent, formatOfPath, showsRdf } from "./format.js"
import { FREE_EXPANSION_BYTES, MAX_DOCUMENT_BYTES, MAX_GZIP_RATIO, tooLarge } from "./limits.js"
import { jsonDepthCheck, withinDepthLimit, tripleTermDepthCheck } from "./nesting.js"
import { binaryFormatRefusal, extensionRefusal, textFormatRefusal } from "./otherFormats.js"
import { checkedXml } from "./xml.js"

/** Bytes from somewhere, and what their place says about them. */
export interface Origin {
  readonly name: string
  readonly size: number
  readonly isGzip: boolean
  readonly read: () => Chunks
  /** What its extension or media type suggests. */
  readonly format?: RdfFormat | undefined
  readonly baseIri?: string | undefined
}

const CHUNK_BYTES = 256 * 1024
const SNIFFED_BYTES = 64 * 1024

const hasGzipMark = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b

export const fromBytes = (name: string, bytes: Buffer): Origin => ({
  name,
  size: bytes.length,
  isGzip: hasGzipMark(bytes),
  read: async function* () {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES)
  }
})

const firstChunk = async (chunks: Chunks): Promise<Buffer> => {
  for await (const chunk of chunks) return chunk
  return Buffer.alloc(0)
}

export const fromFile = (given: string): Effect.Effect<Origin, Failure, Settings> =>
  Effect.gen(function* () {
    const path = yield* existing(given)
    const stats = yield* tryFile(path, () => statSync(path))
    if (!stats.isFile()) {
      const kind = stats.isDirectory() ? "a folder" : "not a regular file"
      return yield* new InvalidInput({ reason: `${path} is ${kind}. Name one RDF file.` })
    }
    if (stats.size > MAX_DOCUMENT_BYTES) return yield* tooLarge(path, MAX_DOCUMENT_BYTES)
    const start = yield* Effect.tryPromise({
      try: () => firstChunk(createReadStream(path, { end: 1 })),
      catch: (thrown) => fileError(path, thrown)
    })
    return {
      name: path,
      size: stats.size,
      isGzip: hasGzipMark(start),
      read: () => createReadStream(path, { highWaterMark: CHUNK_BYTES }),
      format: formatOfPath(given) ?? formatOfPath(path),
      baseIri: pathToFileURL(path).href
    }
  })

async function* unpacked({ name, size, isGzip, read }: Origin): Chunks {
  const most = Math.min(MAX_DOCUMENT_BYTES, FREE_EXPANSION_BYTES + size * MAX_GZIP_RATIO)
  // A failure of the pipeline reaches the loop through its last stream.
  const chunks: Chunks = isGzip
    ? pipeline(Readable.from(read()), createGunzip({ chunkSize: CHUNK_BYTES }), () => {})
    : read()
  let bytes = 0
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > most) {
      const subject = `The unpacked size of ${name}`
      throw most === MAX_DOCUMENT_BYTES
        ? tooLarge(subject, most)
        : new LimitExceeded({ subject, limit: `${MAX_GZIP_RATIO} times its packed size`, advice: "Unpack it first." })
    }
    yield chunk
  }
}

const guarded = (chunks: Chunks, name: string, format: RdfFormat, onReturnInString: () => void): Chunks =>
  format === "rdfxml"
    ? checkedXml(chunks, name)
    : withinDepthLimit(chunks, name, format === "jsonld" ? jsonDepthCheck() : tripleTermDepthCheck(onReturnInString))

const readFailure =
  (name: string) =>
  (thrown: unknown): Failure => {
    if (thrown instanceof LimitExceeded || thrown instanceof ParseError) return thrown
    const isZlib = thrown instanceof Error && "code" in thrown && String(thrown.code).startsWith("Z_")
    return isZlib
      ? new ParseError({ file: name, reason: `its gzip data is damaged (${messageOf(thrown)})` })
      : fileError(name, thrown)
  }

/** The text at the start of a document, unless that shows a format that we do not read. */
const headOf = async (origin: Origin): Promise<string> => {
  const refuse = (reason: string | undefined) => {
    if (reason !== undefined) throw new ParseError({ file: origin.name, reason })
  }
  refuse(binaryFormatRefusal(await firstChunk(withHead(unpacked(origin), SNIFFED_BYTES))))
  const text = asUtf8(unpacked(origin), () => {})
  const head = (await firstChunk(withHead(text, SNIFFED_BYTES))).toString()
  refuse(textFormatRefusal(head))
  return head
}

export interface ReadOptions {
  /** The format that the user asked for, which nothing overrules. */
  readonly format?: RdfFormat | undefined
  /** Hears, perhaps many times, of what may not be read as meant: a guessed encoding, a misleading extension. */
  readonly onNote?: ((note: string) => void) | undefined
}

/** What the store reads: unpacked, in UTF-8, and within the limits. */
export const toDocument = (
  origin: Origin,
  { format: asked, onNote }: ReadOptions
): Effect.Effect<RdfDocument, Failure> =>
  Effect.gen(function* () {
    const { name, baseIri, format: suggested } = origin
    // Counting first refuses a file that unpacks to too much before the engine has taken in any of it.
    if (origin.isGzip) yield* Stream.runDrain(Stream.fromAsyncIterable(unpacked(origin), readFailure(name)))
    const head = yield* Effect.tryPromise({ try: () => headOf(origin), catch: readFailure(name) })
    const reason = asked === undefined && !showsRdf(head) ? extensionRefusal(name) : undefined
    if (reason !== undefined) return yield* new ParseError({ file: name, reason })
    const format = asked ?? formatOfContent(head, suggested)
    if (asked === undefined && suggested !== undefined && format !== suggested) {
      onNote?.(`${name} is labelled as ${suggested} but holds ${format}, and was read as that.`)
    }
    const text = () => asUtf8(unpacked(origin), (warning) => onNote?.(`${name}: ${warning}.`))
    const returnsNote = `${name} has CR or CRLF line endings inside a string. They are kept in its value, as Turtle requires.`
    const onReturnInString = () => onNote?.(returnsNote)
    const content = Stream.suspend(() =>
      Stream.fromAsyncIterable(guarded(text(), name, format, onReturnInString), readFailure(name))
    )
    return { name, format, baseIri, content }
  })
