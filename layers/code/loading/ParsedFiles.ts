import * as Effect from "effect/Effect"
import type { StoreError } from "../../../schemas/errors.js"
import type { Project } from "../../../schemas/facts.js"
import { report } from "../../../schemas/Progress.js"
import type { Part } from "../../../schemas/source.js"
import { digest } from "../../files/digest.js"
import { TimeSlice } from "../../files/nextTurn.js"
import type { Snapshot } from "../discovery/Snapshot.js"
import type { Root } from "../graph/LanguageGraph.js"
import type { LanguageLoader } from "../LanguageLoader.js"
import type * as CodeParser from "../parsing/CodeParser.js"
import { packFacts, unpackFacts } from "../parsing/packedFacts.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { FileContexts } from "./FileContexts.js"
import type { PartWriter } from "./PartBuffer.js"

export type ParseResult = SourceFile | { readonly skipped: string }

/** The facts that the store keeps with each file's part, by the part's key: its digest, then the packed facts. */
export type StoredFacts = Effect.Effect<ReadonlyMap<string, string>, StoreError>

interface ChangedFile extends CodeParser.Unparsed {
  /** Of its content and its context. */
  readonly hash: string
}

/** A worker's memory grows with what it parses and never shrinks. Stopping it leaves that room for resolving. */
const MAX_BYTES_TO_KEEP_WORKER = 256 * 1024

/** The key of the part that holds what a file says by itself. */
export const fileKey = (path: string): string => `file:${path}`

const sourceFile = (path: string, packed: string): SourceFile => ({
  path,
  facts: unpackFacts(packed),
  isPrelude: false
})

/** The facts of each file of one root: from memory if its content and context are the same, else from the store, else parsed. */
export class ParsedFiles {
  readonly #files = new Map<string, { readonly hash: string; readonly digest: string; readonly result: ParseResult }>()
  readonly #contexts = new Map<LanguageLoader, FileContexts>()

  constructor(
    private readonly root: Root,
    private readonly parser: CodeParser.Service,
    private readonly storedFacts: StoredFacts,
    private readonly triplesOf: (file: SourceFile, snapshot: Snapshot) => string
  ) {}

  get(path: string): ParseResult | undefined {
    return this.#files.get(path)?.result
  }

  forget(paths: ReadonlyArray<string>): void {
    for (const path of paths) this.#files.delete(path)
  }

  /** Finds what a language's files need from each other, which must come before `update`. */
  preprocess(loader: LanguageLoader, snapshot: Snapshot, projects: () => ReadonlyArray<Project>): void {
    if (loader.preprocessor === undefined) return
    if (!this.#contexts.has(loader)) this.#contexts.set(loader, new FileContexts(loader, loader.preprocessor))
    this.#contexts.get(loader)!.update(snapshot, projects())
  }

  /** Gets the facts of every file of `snapshot`, and writes the parts of those that the store lacks. */
  update(snapshot: Snapshot, writer: PartWriter) {
    const stored = Effect.cached(this.storedFacts)
    return Effect.gen(this, function* () {
      for (const path of this.#files.keys()) if (!snapshot.files.has(path)) this.#files.delete(path)
      const changed = yield* this.#reuse(snapshot, writer, yield* stored)
      yield* this.#parse(changed, snapshot, writer)
    })
  }

  /** Takes the facts that memory or the store still has, and gives the files that must be parsed. */
  #reuse(snapshot: Snapshot, writer: PartWriter, storedFacts: StoredFacts) {
    return Effect.gen(this, function* () {
      const changed: Array<ChangedFile> = []
      const slice = new TimeSlice()
      for (const [path, { content, loader }] of snapshot.files) {
        if (slice.isOver) yield* slice.next
        const contexts = this.#contexts.get(loader)
        const withContext = (hash: string) => hash + (contexts?.digestOf(path) ?? "")
        const [known, stored] = [this.#files.get(path), writer.held.get(fileKey(path))]
        if (known?.hash === withContext(content.hash)) {
          if (known.digest !== stored) yield* writer.put(this.#partsOf(path, snapshot))
          continue
        }
        this.#files.delete(path)
        const wanted = this.#digestOf(withContext(content.hash))
        const attachment = stored === wanted ? (yield* storedFacts).get(fileKey(path)) : undefined
        // Another process may have replaced the part since its digest was read.
        if (attachment?.startsWith(wanted)) {
          this.#keep(path, withContext(content.hash), sourceFile(path, attachment.slice(wanted.length)))
          continue
        }
        const { bytes, hash, skipped = "" } = content.bytes ? content : snapshot.cache.read(path, { needsBytes: true })
        if (bytes === undefined) this.#keep(path, withContext(hash), { skipped })
        else changed.push({ path, bytes, hash: withContext(hash), context: contexts?.contextOf(path) })
      }
      return changed
    })
  }

  /** Each batch goes to the engine while the next is being parsed. */
  #parse(files: ReadonlyArray<ChangedFile>, snapshot: Snapshot, writer: PartWriter) {
    const stopsWorkers = files.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_BYTES_TO_KEEP_WORKER
    let done = 0
    return this.parser.each(
      files,
      (results) => {
        const parts = results.flatMap(([{ hash, path }, result]) => {
          this.#keep(path, hash, "skipped" in result ? result : sourceFile(path, result.facts))
          return "skipped" in result ? [] : this.#partsOf(path, snapshot, result.facts)
        })
        done += results.length
        return Effect.zipRight(writer.put(parts), report({ message: "Parsing", done, total: files.length }))
      },
      { isPacked: true, stopsWorkers }
    )
  }

  #digestOf(hash: string): string {
    return digest(this.parser.version, hash, this.root.slug, this.root.path)
  }

  #keep(path: string, hash: string, result: ParseResult): void {
    this.#files.set(path, { hash, digest: this.#digestOf(hash), result })
  }

  /** None for a file that was skipped. */
  #partsOf(path: string, snapshot: Snapshot, packed?: string): Array<Part> {
    const { digest, result } = this.#files.get(path)!
    if ("skipped" in result) return []
    const attachment = digest + (packed ?? packFacts(result.facts))
    return [{ key: fileKey(path), digest, triples: this.triplesOf(result, snapshot), exclusive: true, attachment }]
  }
}
