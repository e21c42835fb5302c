import * as Effect from "effect/Effect"
import type { LanguageLoader } from "../LanguageLoader.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import type { SourceFile } from "../resolution/Workspace.js"

/** Gives the parsed files that describe a language's standard library, by path. */
export type Preludes = (loader: LanguageLoader) => Effect.Effect<ReadonlyMap<string, SourceFile>>

/** Each language's are parsed once. An interrupted parse is not remembered. */
export const makePreludes = (parser: CodeParser.Service): Preludes => {
  const known = new Map<LanguageLoader, ReadonlyMap<string, SourceFile>>()
  const parse = (loader: LanguageLoader) =>
    Effect.gen(function* () {
      const texts = Object.entries(loader.prelude ?? {})
      const parsed = yield* parser.parse(texts.map(([path, text]) => ({ path, bytes: Buffer.from(text) })))
      const files = texts.flatMap(([path], index) =>
        parsed[index] ? { path, facts: parsed[index].facts, isPrelude: true } : []
      )
      return new Map(files.map((file) => [file.path, file]))
    })
  return (loader) =>
    Effect.gen(function* () {
      if (!known.has(loader)) known.set(loader, yield* parse(loader))
      return known.get(loader)!
    })
}
