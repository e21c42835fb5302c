import * as Effect from "effect/Effect"
import type { Resolution } from "../LanguageLoader.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import type { SourceFile } from "../resolution/Workspace.js"

/** Gives the parsed files that describe a language's standard library, by path. */
export type Preludes = (language: Resolution) => Effect.Effect<ReadonlyMap<string, SourceFile>>

/** Each language's are parsed once. An interrupted parse is not remembered. */
export const makePreludes = (parser: CodeParser.Service): Preludes => {
  const known = new Map<Resolution, ReadonlyMap<string, SourceFile>>()
  const parse = (language: Resolution) =>
    Effect.gen(function* () {
      const texts = Object.entries(language.prelude ?? {})
      const parsed = yield* parser.parse(texts.map(([path, text]) => ({ path, bytes: Buffer.from(text) })))
      const files = texts.flatMap(([path], index) =>
        parsed[index] ? { path, facts: parsed[index].facts, isPrelude: true } : []
      )
      return new Map(files.map((file) => [file.path, file]))
    })
  return (language) =>
    Effect.gen(function* () {
      if (!known.has(language)) known.set(language, yield* parse(language))
      return known.get(language)!
    })
}
