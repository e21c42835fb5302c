import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { readFileSync, statSync } from "node:fs"
import { MAX_FILE_BYTES } from "../code/limits.js"
import { declaredEncoding } from "../languages/python/parsing/encoding.js"
import { isWithin, orMissing, real } from "../files/paths.js"
import { decodeLines } from "../files/text.js"
import { isOnThisMachine } from "../sources/identity.js"
import { GraphStore } from "../store/GraphStore.js"
import type { CodeNode } from "./nodes.js"

/** Whether an absolute path is inside the allowed roots. */
export class MayRead extends Context.Tag("oxigraph-mcp/Insight/MayRead")<MayRead, (path: string) => boolean>() {}

/** A node's lines, read from disk. Anyone may state a `code:filePath`, so only files under a loaded root are opened. */
export const sourceOf = ({ endLine, file, startLine }: CodeNode) =>
  Effect.gen(function* () {
    const roots = (yield* (yield* GraphStore).sources).filter(
      (record) => record.kind === "code" && isOnThisMachine(record)
    )
    if (!(yield* MayRead)(file) || !roots.some(({ path }) => isWithin(path, real(file)))) return undefined
    return orMissing(() => {
      const stats = statSync(file)
      if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return undefined
      const bytes = readFileSync(file)
      return decodeLines(bytes, /\.py.?$/i.test(file) ? declaredEncoding(bytes) : undefined)
        .split("\n")
        .slice(startLine - 1, endLine)
    })
  })
