import { parentPort } from "node:worker_threads"
import type { BuiltInExtractor } from "../LanguageLoader.js"
import { extract, type Extracted } from "./extract.js"

export interface Batch {
  readonly files: ReadonlyArray<{
    readonly extractor: BuiltInExtractor
    readonly path: string
    readonly bytes: Uint8Array
  }>
  readonly wantsText: boolean
}

/** Facts travel as JSON, which is quicker to pass than objects and is what the store keeps. */
export type Answer = ReadonlyArray<Extracted<string>>

const extractors = {
  rust: () => import("../../languages/rust/parsing/extractor.js"),
  python: () => import("../../languages/python/parsing/extractor.js"),
  typescript: () => import("../../languages/typescript/parsing/extractor.js")
}

const answer = async ({ files, wantsText }: Batch): Promise<Answer> => {
  const results: Array<Extracted<string>> = []
  for (const { bytes, extractor, path } of files) {
    const result = await extract((await extractors[extractor]()).extractor, path, bytes)
    results.push(
      "skipped" in result ? result : { facts: JSON.stringify(result.facts), text: wantsText ? result.text : "" }
    )
  }
  return results
}

let previous: Promise<unknown> = Promise.resolve()
parentPort!.on("message", (batch: Batch) => {
  previous = previous.then(async () => parentPort!.postMessage(await answer(batch)))
})
