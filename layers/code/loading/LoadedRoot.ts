import * as Effect from "effect/Effect"
import type { StoreError } from "../../../schemas/errors.js"
import type { FileFacts } from "../../../schemas/facts.js"
import { report } from "../../../schemas/Progress.js"
import type { Part } from "../../../schemas/source.js"
import { digest } from "../../files/digest.js"
import type { Writer } from "../../sources/Provider.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import { nextTurn } from "../discovery/discover.js"
import { fileTriples } from "../graph/fileTriples.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import { extensionOf } from "../../languages/Languages.js"
import { type Draft, Linker } from "../graph/LanguageGraph.js"
import type { FileOutcome, Outcome } from "./report.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Seen, Snapshot } from "../discovery/Snapshot.js"

export interface Means {
  readonly parser: CodeParser.Service
  readonly preludesOf: (loader: LanguageLoader) => Effect.Effect<ReadonlyMap<string, SourceFile>>
  readonly attachments: Effect.Effect<ReadonlyMap<string, string>, StoreError>
}

interface Parsed {
  readonly hash: string
  /** That of its part. */
  readonly digest: string
  readonly result: SourceFile | { readonly skipped: string }
}

const CHARACTERS_PER_PUT = 2 ** 19
const TURN_MILLIS = 50
const MIN_REPLACED_TO_RELINK = 200

const fileKey = (path: string) => `file:${path}`

/** One loaded root in memory: each file's facts, and what was resolved from them. */
export class Codebase {
  readonly #parsed = new Map<string, Parsed>()
  readonly #linkers = new Map<LanguageLoader, Linker>()

  constructor(
    readonly root: string,
    readonly slug: string
  ) {}

  /** Makes the store hold exactly the triples of `snapshot`. The engine takes them in while the work goes on. */
  write(snapshot: Snapshot, writer: Writer, means: Means) {
    return Effect.gen(this, function* () {
      yield* this.#prepareLinkers(snapshot, means)
      yield* this.#writeFiles(snapshot, writer, means)
      return yield* this.#writeLinks(snapshot, writer)
    })
  }

  #prepareLinkers({ disk, files }: Snapshot, { preludesOf }: Means) {
    return Effect.gen(this, function* () {
      const loaders = new Set(Array.from(files.values(), ({ loader }) => loader))
      for (const [loader, { replaced }] of this.#linkers) {
        if (!loaders.has(loader) || replaced > Math.max(MIN_REPLACED_TO_RELINK, files.size))
          this.#linkers.delete(loader)
      }
      for (const loader of loaders) {
        if (this.#linkers.has(loader)) continue
        this.#linkers.set(loader, new Linker(loader, this, yield* preludesOf(loader), (path) => disk.text(path)))
      }
    })
  }

  #writeFiles({ disk, files }: Snapshot, writer: Writer, { attachments, parser }: Means) {
    return Effect.gen(this, function* () {
      const keep = (path: string, hash: string, result: Parsed["result"]) => {
        const parsed = { hash, digest: digest(parser.version, hash, this.slug, this.root), result }
        this.#parsed.set(path, parsed)
        return parsed
      }
      const fileOf = (path: string, json: string): SourceFile => ({
        path,
        facts: JSON.parse(json) as FileFacts,
        isPrelude: false
      })
      const partOf = (path: string, { loader }: Seen, { digest, result }: Parsed, attachment?: string): Array<Part> => {
        if ("skipped" in result) return []
        const nodes = this.#linkers.get(loader)!.nodesOf(result)
        const triples = fileTriples(nodes, this.root, loader.extensions[extensionOf(path)] ?? loader.id).toString()
        return [
          {
            key: fileKey(path),
            digest,
            triples,
            exclusive: true,
            attachment: attachment ?? JSON.stringify(result.facts)
          }
        ]
      }

      for (const path of this.#parsed.keys()) if (!files.has(path)) this.#parsed.delete(path)
      const stored = yield* Effect.cached(attachments)
      const unparsed: Array<CodeParser.Unparsed & { readonly seen: Seen; readonly hash: string }> = []
      for (const [path, seen] of files) {
        const held = writer.held.get(fileKey(path))
        const known = this.#parsed.get(path)
        if (known?.hash === seen.reading.hash) {
          if (known.digest !== held) yield* writer.put(partOf(path, seen, known))
          continue
        }
        const isHeld = held !== undefined && held === keep(path, seen.reading.hash, { skipped: "" }).digest
        this.#parsed.delete(path)
        const json = isHeld ? (yield* stored).get(fileKey(path)) : undefined
        const {
          bytes,
          hash,
          refusal = ""
        } = json || seen.reading.bytes ? seen.reading : disk.look(path, { needsBytes: true })
        if (json !== undefined) keep(path, hash, fileOf(path, json))
        else if (bytes === undefined) keep(path, hash, { skipped: refusal })
        else unparsed.push({ path, bytes, hash, seen })
      }

      let done = 0
      yield* parser.each(unparsed, (results) => {
        const parts = results.flatMap(([{ hash, path, seen }, result]) =>
          "skipped" in result
            ? partOf(path, seen, keep(path, hash, result))
            : partOf(path, seen, keep(path, hash, fileOf(path, result.facts)), result.facts)
        )
        return Effect.zipRight(
          writer.put(parts),
          report({ message: "Parsing", done: (done += results.length), total: unparsed.length })
        )
      })
    })
  }

  #writeLinks({ files, survey }: Snapshot, writer: Writer) {
    return Effect.gen(this, function* () {
      const outcome: Outcome = { files: [], projects: [], problems: [...survey.skipped], consulted: [] }
      const kept = new Set<string>()
      let batch: Array<Part> = []
      let characters = 0
      const offer = ({ take, ...draft }: Draft) => {
        kept.add(draft.key)
        if (writer.held.get(draft.key) === draft.digest) return
        batch.push({ ...draft, triples: take() })
        characters += batch.at(-1)!.triples.length
      }
      const flush = Effect.suspend(() => {
        const parts = batch
        batch = []
        characters = 0
        return writer.put(parts)
      })

      let turnStarted = performance.now()
      for (const [loader, linker] of this.#linkers) {
        const sources = new Map<string, SourceFile>()
        for (const [path, { result }] of this.#parsed) {
          if (files.get(path)?.loader !== loader) continue
          if ("skipped" in result) outcome.problems.push({ path, reason: result.skipped })
          else sources.set(path, result)
        }
        const { workspace } = linker
        linker.replaced += workspace.update(
          sources,
          survey.manifests.filter((path) => loader.isManifest?.(path))
        )
        for (const path of workspace.paths()) {
          const file = sources.get(path)!
          const { calls, drafts, failure } = linker.link(file)
          kept.add(fileKey(path))
          drafts.forEach(offer)
          outcome.files.push({ file, language: loader.id, calls, failure } satisfies FileOutcome)
          if (characters < CHARACTERS_PER_PUT && performance.now() - turnStarted < TURN_MILLIS) continue
          yield* flush
          yield* report({ message: "Resolving calls", done: outcome.files.length, total: files.size })
          yield* nextTurn
          turnStarted = performance.now()
        }
        if (sources.size === 0) continue
        const { draft, projects } = linker.projects()
        offer(draft)
        outcome.projects.push(...projects.map((project) => ({ ...project, language: loader.id })))
        outcome.problems.push(...workspace.found().problems)
        outcome.consulted.push(...workspace.consulted)
      }
      yield* flush
      yield* writer.remove([...writer.held.keys()].filter((key) => !kept.has(key)))
      return outcome
    })
  }
}
