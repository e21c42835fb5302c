import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { readFileSync, statSync } from "node:fs"
import { MAX_FILE_BYTES } from "../code/limits.js"
import { isWithin, orMissing, real } from "../files/paths.js"
import { decodeLines } from "../files/text.js"
import { declaredEncoding } from "../languages/python/parsing/encoding.js"
import { isOnThisMachine } from "../sources/identity.js"
import { GraphStore } from "../store/GraphStore.js"
import type { CodeNode } from "./nodes.js"

/** Whether an absolute path is inside the allowed roots. */
export class MayRead extends Context.Tag("oxigraph-mcp/Insight/MayRead")<MayRead, (path: string) => boolean>() {}

/**
 * Makes a function that gives a file's text, or none if it cannot be read from here. Anyone may state a
 * `code:filePath`, so only files under a loaded root are opened.
 */
export const sourceReader = Effect.gen(function* () {
  const mayRead = yield* MayRead
  const roots = (yield* (yield* GraphStore).sources).filter(
    (record) => record.kind === "code" && isOnThisMachine(record)
  )
  return (file: string): string | undefined => {
    const target = real(file)
    if (!roots.some(({ path }) => isWithin(path, target)) || !mayRead(target)) return undefined
    return orMissing(() => {
      const stats = statSync(target)
      if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return undefined
      const bytes = readFileSync(target)
      return decodeLines(bytes, /\.py.?$/i.test(file) ? declaredEncoding(bytes) : undefined)
    })
  }
})

export const sourceOf = ({ endLine, file, startLine }: Pick<CodeNode, "file" | "startLine" | "endLine">) =>
  Effect.map(sourceReader, (read) =>
    read(file)
      ?.split("\n")
      .slice(startLine - 1, endLine)
  )

/** Makes a function that gives a line's text. It is quickest if asked file by file, and in the order of their lines. */
export const lineReader = Effect.map(sourceReader, (read) => {
  let cursor: { readonly file: string; readonly text: string | undefined; line: number; start: number } | undefined
  return (file: string, line: number): string | undefined => {
    if (cursor?.file !== file) cursor = { file, text: read(file), line: 1, start: 0 }
    if (line < cursor.line) cursor = { ...cursor, line: 1, start: 0 }
    const { text } = cursor
    if (text === undefined) return undefined
    for (; cursor.line < line; cursor.line++) {
      const end = text.indexOf("\n", cursor.start)
      if (end < 0) return undefined
      cursor.start = end + 1
    }
    const end = text.indexOf("\n", cursor.start)
    return text.slice(cursor.start, end < 0 ? undefined : end).trim()
  }
})
