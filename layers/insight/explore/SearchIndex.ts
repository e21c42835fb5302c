// A full-text index of the definitions. The first search builds it, and later ones redo the files that changed.
import * as Array from "effect/Array"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type MiniSearch from "minisearch"
import { KIND, stateOf } from "../../code/loading/state.js"
import { digest } from "../../files/digest.js"
import { TimeSlice } from "../../files/nextTurn.js"
import { GraphStore } from "../../store/GraphStore.js"
import { sourceReader } from "../sourceText.js"
import { batchesOf, loadedFiles, selectInFiles, type SourceFile } from "./files.js"
import { tokenizer } from "./terms.js"

/** A definition, or a file for the text that is in none of its definitions. */
export interface Document {
  /** Its IRI. */
  readonly id: string
  readonly file: SourceFile
  readonly name: string
  readonly owner: string
  readonly docstring: string
  /** Its lines, without those of the definitions inside it. Its signature, if the file cannot be read from here. */
  readonly text: string
}

export interface SearchIndex {
  readonly definitions: MiniSearch<Document>
  /** The files, by the words of their paths. */
  readonly paths: MiniSearch<SourceFile>
  readonly documents: Map<string, Document>
  readonly files: Map<string, IndexedFile>
  /** The fingerprints of the loads that it matches. None while it is being brought up to date. */
  version: string | undefined
}

interface IndexedFile {
  readonly file: SourceFile
  readonly digest: string
  readonly documents: ReadonlyArray<Document>
  readonly isRead: boolean
}

export class SearchIndexCache extends Context.Tag("oxigraph-mcp/Insight/SearchIndexCache")<
  SearchIndexCache,
  { readonly lock: Effect.Semaphore; index?: SearchIndex }
>() {}

export const emptyCache = Effect.map(Effect.makeSemaphore(1), (lock) => ({ lock }))

const emptyIndex = Effect.map(
  Effect.promise(() => import("minisearch")),
  ({ default: MiniSearch }): SearchIndex => {
    const tokenize = tokenizer()
    const options = {
      tokenize,
      processTerm: (term: string) => term,
      searchOptions: { tokenize: (term: string) => [term] }
    }
    return {
      definitions: new MiniSearch({ ...options, fields: ["name", "owner", "docstring", "text"] }),
      paths: new MiniSearch({ ...options, idField: "module", fields: ["relativePath"] }),
      documents: new Map(),
      files: new Map(),
      version: undefined
    }
  }
)

/** Minified code and tables of data have longer lines, and no words worth finding. */
const MAX_LINE = 400

const definitionsIn = (files: ReadonlyArray<SourceFile>) =>
  Effect.map(
    selectInFiles<"name" | "qualified" | "start" | "end", "docstring" | "signature">(
      files,
      `?node code:qualifiedName ?qualified ; code:name ?name ; code:startLine ?start ; code:endLine ?end
        OPTIONAL { ?node code:docstring ?docstring } OPTIONAL { ?node code:signature ?signature }`
    ),
    (rows) => Array.groupBy(rows, ({ module }) => module)
  )

type Definitions = Effect.Effect.Success<ReturnType<typeof definitionsIn>>[string]

const ABOVE_A_DEFINITION = /^\s*(\/\/|\/\*|\*|#|@)/

const documentsOf = (file: SourceFile, definitions: Definitions, source: string | undefined) => {
  const lines = source?.split("\n") ?? []
  const outerFirst = definitions.toSorted(
    (a, b) =>
      Number(b.node === file.module) - Number(a.node === file.module) ||
      Number(a.start) - Number(b.start) ||
      Number(b.end) - Number(a.end) ||
      (a.node < b.node ? -1 : 1)
  )
  const owners = new Int32Array(lines.length)
  outerFirst.forEach(({ end, start }, at) => {
    let first = Number(start) - 1
    while (ABOVE_A_DEFINITION.test(lines[first - 1] ?? "")) first--
    owners.fill(at, first, Number(end))
  })
  const texts = outerFirst.map(({ signature = "" }) => (source === undefined ? [signature] : []))
  lines.forEach((line, at) => texts[owners[at]!]!.push(line.slice(0, MAX_LINE)))
  const prefix = outerFirst[0]!.qualified
  return outerFirst.map(({ docstring = "", name, node, qualified }, at): Document => ({
    id: node,
    file,
    name,
    owner: qualified.slice(qualified.startsWith(prefix) ? prefix.length : 0, -name.length),
    docstring,
    text: texts[at]!.join("\n")
  }))
}

const forget = (index: SearchIndex, module: string): void => {
  const known = index.files.get(module)
  if (known === undefined) return
  index.files.delete(module)
  index.paths.remove(known.file)
  index.definitions.removeAll(known.documents)
  for (const { id } of known.documents) index.documents.delete(id)
}

const put = (index: SearchIndex, file: SourceFile, definitions: Definitions, source: string | undefined): void => {
  const made = documentsOf(file, definitions, source)
  const sum = digest(JSON.stringify([file, made.map(({ file: _, ...fields }) => fields)]))
  if (index.files.get(file.module)?.digest === sum) return
  forget(index, file.module)
  // An update may have given a node a second name or file.
  const documents = made.filter((each) => !index.documents.has(each.id) && index.documents.set(each.id, each))
  index.files.set(file.module, { file, digest: sum, documents, isRead: source !== undefined })
  index.paths.add(file)
  index.definitions.addAll(documents)
}

const catchUp = (index: SearchIndex) =>
  Effect.gen(function* () {
    const roots = (yield* (yield* GraphStore).sources).filter(({ kind }) => kind === KIND)
    const version = JSON.stringify(roots.map((root) => [root.id, root.path, root.loadedAt, stateOf(root)?.fingerprint]))
    if (index.version === version) return
    index.version = undefined
    const [files, read, slice] = [yield* loadedFiles, yield* sourceReader, new TimeSlice()]
    const gone = new Set(index.files.keys())
    for (const batch of batchesOf(files)) {
      const byFile = yield* definitionsIn(batch)
      for (const file of batch) {
        const definitions = byFile[file.module]
        if (definitions === undefined) continue
        gone.delete(file.module)
        put(index, file, definitions, read(file.file))
        if (slice.isOver) yield* slice.next
      }
    }
    for (const module of gone) forget(index, module)
    index.version = version
  })

/** Reads the index once it matches the graph. An interrupted build keeps the files that it has done. */
export const withSearchIndex = <A>(use: (index: SearchIndex) => A) =>
  Effect.flatMap(SearchIndexCache, (cache) =>
    Effect.gen(function* () {
      const index = (cache.index ??= yield* emptyIndex)
      yield* catchUp(index)
      return use(index)
    }).pipe(cache.lock.withPermits(1))
  )
