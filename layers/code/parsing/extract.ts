import { messageOf } from "../../../schemas/errors.js"
import type { FileFacts } from "../../../schemas/facts.js"
import { decodeFile } from "../../files/text.js"
import type { Extractor } from "../LanguageLoader.js"
import { FactsBuilder } from "./FactsBuilder.js"
import { hideDefaults } from "./hideDefaults.js"
import { requestHints } from "./hints.js"
import { SourceLines } from "./SourceLines.js"
import { withoutLocalUses } from "./variables.js"

export type Extracted<Facts = FileFacts> =
  { readonly facts: Facts; readonly text: string } | { readonly skipped: string }

/** One stray NUL in a string does not make a file binary, nor do many after ten lines of text, as in a fuzzer's test. */
const isBinary = (text: string): boolean =>
  text.includes("\0") &&
  // oxlint-disable-next-line no-control-regex
  /[\0-\x08][^]{0,200}[\0-\x08]/.test(text.slice(0, 8000)) &&
  text.slice(0, text.indexOf("\0")).split("\n", 11).length <= 10

/** A fault in the extractor becomes a problem of that file, and spares the rest. */
const factsOf = async (own: Extractor, path: string, text: string, context?: string): Promise<FileFacts> => {
  const source = new SourceLines(text)
  try {
    const extractor = (await own.delegate?.(path, text)) ?? own
    const grammar = extractor.grammar?.(path)
    const parse = grammar === undefined ? undefined : await (await import("./treeSitter.js")).parserFor(grammar)
    const facts = extractor.facts({
      path,
      text,
      context,
      parse: (piece = text, offset = 0, lines = source) => {
        if (parse === undefined) throw new Error("the extractor names no grammar")
        return parse(lines, piece, offset)
      }
    })
    const mayReadEnvironment = own.environment?.test(text) || undefined
    hideDefaults(facts, mayReadEnvironment && own.environment)
    return { ...facts, ...requestHints(facts, text), mayReadEnvironment, uses: withoutLocalUses(facts) }
  } catch (thrown) {
    return { ...new FactsBuilder(text).facts, problems: [{ line: 1, reason: `cannot be read: ${messageOf(thrown)}` }] }
  }
}

export const extract = async (
  extractor: Extractor,
  path: string,
  bytes: Uint8Array,
  context?: string
): Promise<Extracted> => {
  const { text, encoding, warning } = decodeFile(bytes, extractor.encoding?.(bytes))
  const skipped = isBinary(text) ? "binary" : extractor.skips?.(path, text)
  if (skipped !== undefined) return { skipped }
  const facts = await factsOf(extractor, path, text, context)
  if (warning === undefined) return { facts, text }
  return { facts: { ...facts, isEncodingGuessed: encoding.isGuessed, encodingWarning: warning }, text }
}
