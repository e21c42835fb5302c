// A parser thread: it takes batches of files, and answers each with their facts, in order.
import { pathToFileURL } from "node:url"
import { parentPort } from "node:worker_threads"
import { packageFile } from "../../files/packageFile.js"
import type { Extractor } from "../LanguageLoader.js"
import { extract, type Extracted } from "./extract.js"
import { encoded } from "./packedFacts.js"

export interface Batch {
  readonly files: ReadonlyArray<{
    /** The folder of a built-in language. */
    readonly extractor: string
    readonly path: string
    readonly bytes: Uint8Array
    readonly context: string | undefined
  }>
  readonly wantsText: boolean
  readonly isPacked: boolean
}

export type Answer = ReadonlyArray<Extracted<string>>

/** The build bundles each language's extractor beside this worker. */
const importExtractor = async (language: string): Promise<Extractor> =>
  (await import(pathToFileURL(packageFile(`dist/workers/extractors/${language}.js`)).href)).extractor

const extractors: Record<string, Extractor> = {}

const answer = async ({ files, isPacked, wantsText }: Batch): Promise<Answer> => {
  const results: Array<Extracted<string>> = []
  for (const { bytes, context, extractor, path } of files) {
    const result = await extract((extractors[extractor] ??= await importExtractor(extractor)), path, bytes, context)
    results.push(encoded(wantsText || "skipped" in result ? result : { ...result, text: "" }, isPacked))
  }
  return results
}

let previous: Promise<unknown> = Promise.resolve()
parentPort!.on("message", (batch: Batch) => {
  previous = previous.then(async () => parentPort!.postMessage(await answer(batch)))
})
