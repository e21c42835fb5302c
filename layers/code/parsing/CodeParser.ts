import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { readFileSync } from "node:fs"
import type { FileFacts } from "../../../schemas/facts.js"
import { digest } from "../../files/digest.js"
import { packageFile } from "../../files/packageFile.js"
import { byExtension } from "../discovery/extensions.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import type { Extracted } from "./extract.js"
import { encoded, unpackFacts } from "./packedFacts.js"
import type { Batch } from "./worker.js"
import { BATCHES_PER_WORKER, WorkerPool, WORKERS } from "./WorkerPool.js"

export interface Unparsed {
  readonly path: string
  readonly bytes: Uint8Array
  readonly context?: string | undefined
}

/** Turns files into facts, each file alone, off the main thread. */
export interface Service {
  /** The languages that it reads. */
  readonly loaders: ReadonlyArray<LanguageLoader>
  /** Changes whenever the same bytes might give other facts or triples. */
  readonly version: string
  /** Starts a worker ahead of need. */
  readonly warmUp: Effect.Effect<void>
  /** Hands over each batch of results, the facts as JSON, while later ones are still being parsed. */
  readonly each: <File extends Unparsed, E, R>(
    files: ReadonlyArray<File>,
    use: (results: ReadonlyArray<readonly [File, Extracted<string>]>) => Effect.Effect<void, E, R>,
    options?: {
      readonly wantsText?: boolean
      /** Gives the facts for `unpackFacts`, in place of JSON. */
      readonly isPacked?: boolean
      /** Frees the memory of every worker afterwards. By default one stays for the next call. */
      readonly stopsWorkers?: boolean
    }
  ) => Effect.Effect<void, E, R>
  /** In order, with `undefined` for a file that is not code. */
  readonly parse: (
    files: ReadonlyArray<Unparsed>
  ) => Effect.Effect<ReadonlyArray<{ readonly text: string; readonly facts: FileFacts } | undefined>>
}

export class CodeParser extends Context.Tag("oxigraph-mcp/CodeParser")<CodeParser, Service>() {}

type Form = Omit<Batch, "files">

const BATCH_BYTES = 128 * 1024

const inBatches = <File extends Unparsed>(files: ReadonlyArray<File>): Array<Array<File>> => {
  const batches: Array<Array<File>> = []
  let room = 0
  for (const file of files) {
    if (room <= 0) {
      batches.push([])
      room = BATCH_BYTES
    }
    batches.at(-1)!.push(file)
    room -= file.bytes.length + 256
  }
  return batches
}

/** A parser for these languages. `languages/CodeParser.ts` makes the one for those that are registered. */
export const makeFor = (loaders: ReadonlyArray<LanguageLoader>): Effect.Effect<Service, never, Scope.Scope> =>
  Effect.gen(function* () {
    const loaderOf = byExtension(loaders)
    const pool = yield* Effect.acquireRelease(
      Effect.sync(() => new WorkerPool()),
      (pool) => Effect.promise(() => pool.close())
    )

    const inThisThread = ({ bytes, context, path }: Unparsed, { isPacked }: Form): Effect.Effect<Extracted<string>> =>
      Effect.promise(async () => {
        const extractor = loaderOf(path)?.extractor
        if (typeof extractor !== "object") return { skipped: "no loader reads it" }
        return encoded(await (await import("./extract.js")).extract(extractor, path, bytes, context), isPacked)
      })

    const run = (files: ReadonlyArray<Unparsed>, form: Form): Effect.Effect<ReadonlyArray<Extracted<string>>> => {
      const forWorker = files.flatMap(({ bytes, context, path }) => {
        const extractor = loaderOf(path)?.extractor
        // The copy drops the larger buffer that the bytes may be a view of.
        return typeof extractor === "string" ? { extractor, path, context, bytes: new Uint8Array(bytes) } : []
      })
      const oneByOne = Effect.map(
        Effect.forEach(files, (file) => run([file], form)),
        (results) => results.flat()
      )
      if (forWorker.length < files.length)
        return files.length > 1 ? oneByOne : Effect.forEach(files, (file) => inThisThread(file, form))
      return Effect.catchAll(pool.run({ files: forWorker, ...form }), (reason) =>
        files.length > 1 ? oneByOne : Effect.succeed([{ skipped: `the parser stopped: ${reason}` }])
      )
    }

    const each: Service["each"] = (files, use, { isPacked = false, stopsWorkers = false, wantsText = false } = {}) =>
      Effect.forEach(
        inBatches(files),
        (batch) =>
          Effect.suspend(() => run(batch, { isPacked, wantsText })).pipe(
            Effect.flatMap((results) => use(batch.map((file, index) => [file, results[index]!])))
          ),
        { concurrency: WORKERS * BATCHES_PER_WORKER + 1, discard: true }
      ).pipe(Effect.ensuring(Effect.sync(() => pool.shrinkTo(stopsWorkers ? 0 : 1))))

    return CodeParser.of({
      loaders,
      version: digest(
        readFileSync(packageFile("dist/loaders-id")),
        ...loaders.map(
          ({ frameworks = [], id, version }) =>
            `${id} ${version} ${frameworks.map((each) => each.name + each.version).join()}`
        )
      ),
      warmUp: Effect.sync(() => pool.warmUp()),
      each,
      parse: (files) =>
        Effect.gen(function* () {
          const parsed = new Map<Unparsed, { readonly text: string; readonly facts: FileFacts }>()
          const keep = (results: ReadonlyArray<readonly [Unparsed, Extracted<string>]>) => {
            for (const [file, result] of results) {
              if ("facts" in result) parsed.set(file, { text: result.text, facts: unpackFacts(result.facts) })
            }
          }
          const code = files.filter(({ path }) => loaderOf(path) !== undefined)
          yield* each(code, (results) => Effect.sync(() => keep(results)), { isPacked: true, wantsText: true })
          return files.map((file) => parsed.get(file))
        })
    })
  })
