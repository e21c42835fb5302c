import { messageOf } from "../../../schemas/errors.js"
import type { FileFacts } from "../../../schemas/facts.js"
import { decodeLines } from "../../files/text.js"
import type { Extractor } from "../LanguageLoader.js"
import { FactsBuilder } from "./FactsBuilder.js"
import { SourceLines } from "./SourceLines.js"

export const textOf = (extractor: Extractor, bytes: Uint8Array): string =>
  decodeLines(bytes, extractor.encoding?.(bytes))

/** One file's facts. A fault in the extractor becomes a problem of that file, and spares the rest. */
export const extract = async (extractor: Extractor, path: string, text: string): Promise<FileFacts> => {
  const grammar = extractor.grammar?.(path)
  const parse = grammar === undefined ? undefined : await (await import("./treeSitter.js")).parserFor(grammar)
  const source = new SourceLines(text)
  try {
    return extractor.facts({
      path,
      text,
      parse: (piece = text, offset = 0) => {
        if (parse === undefined) throw new Error("the extractor names no grammar")
        return parse(source, piece, offset)
      }
    })
  } catch (thrown) {
    return { ...new FactsBuilder(text).facts, problems: [{ line: 1, reason: `cannot be read: ${messageOf(thrown)}` }] }
  }
}
