import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Stream from "effect/Stream"
import { fileURLToPath } from "node:url"
import { AccessDenied, type Failure, InvalidInput, messageOf } from "../../schemas/errors.js"
import { type RdfFormat, rdfFormats } from "../../schemas/formats.js"
import { Settings } from "../../schemas/Settings.js"
import { counted } from "../../schemas/wording.js"
import { Sources } from "../sources/Sources.js"
import { budgetOf, CUT_NOTE_CHARS, fits, less, limitName, mostThatFit } from "../../schemas/budget.js"
import { GraphStore, type Loaded, type RdfDocument } from "../store/GraphStore.js"
import { select } from "../store/select.js"
import { stopsOf } from "./cut.js"
import { fromFile, toDocument } from "./document.js"
import { download } from "./download.js"
import { formatArgument, formatOfPath } from "./format.js"
import { graphName, iriArgument } from "./graphName.js"
import { originOf } from "./input.js"
import { destination, writeAtomically } from "./output.js"

export interface Noted {
  /** What was cut or left out, hints, and warnings about sources that may be stale. */
  readonly notes: ReadonlyArray<string>
}

export interface Selection {
  /** A short name or a media type. */
  readonly format?: string | undefined
  /** A named graph's IRI, or `"default"`. */
  readonly graph?: string | undefined
}

export interface LoadRequest extends Selection {
  /** A file's path, or the document itself. */
  readonly input: string
  readonly baseIri?: string | undefined
}

export interface SaveRequest extends Selection {
  readonly path: string
  readonly overwrite?: boolean | undefined
}

export interface Saved {
  readonly path: string
  readonly format: RdfFormat
  readonly statements: number
}

/** RDF documents into and out of the store. */
export interface Service {
  readonly load: (request: LoadRequest) => Effect.Effect<Loaded & { readonly format: RdfFormat } & Noted, Failure>
  /** Opens what a `LOAD` names: a `file:`, `http:` or `https:` URL. `onNote` hears what `load` would note. */
  readonly open: (iri: string, onNote?: (note: string) => void) => Effect.Effect<RdfDocument, Failure>
  /** The whole serialisation. With no graph it is the dataset, or the default graph if the format holds no graphs. */
  readonly dump: (
    selection: Selection
  ) => Effect.Effect<
    { readonly format: RdfFormat; readonly content: Stream.Stream<Uint8Array, Failure> } & Noted,
    Failure
  >
  /** `dump` for a reader: cut to the size limit, and still valid. */
  readonly show: (selection: Selection) => Effect.Effect<{ readonly text: string } & Noted, Failure>
  /** `dump` into a file, atomically. */
  readonly save: (request: SaveRequest) => Effect.Effect<Saved & Noted, Failure>
  readonly graphs: Effect.Effect<{ readonly graphs: ReadonlyArray<string> } & Noted, Failure>
}

export class Rdf extends Context.Tag("oxigraph-mcp/Rdf")<Rdf, Service>() {}

/** What one statement of a format is called. */
export const statementName = (format: RdfFormat): string => (rdfFormats[format].holdsGraphs ? "quad" : "triple")

export const make = Effect.gen(function* () {
  const store = yield* GraphStore
  const sources = yield* Sources
  const settings = yield* Settings
  const configured = Effect.provideService(Settings, settings)
  const writable = settings.readOnly ? new AccessDenied({ reason: "This server is read-only." }) : Effect.void

  const locate = (iri: string) =>
    Effect.gen(function* () {
      const cannotLoad = (cause: string) => new InvalidInput({ reason: `Cannot LOAD <${iri}>: ${cause}.` })
      const parsing = <A>(parse: () => A) =>
        Effect.try({ try: parse, catch: (thrown) => cannotLoad(messageOf(thrown)) })
      const url = yield* parsing(() => new URL(iri))
      if (url.protocol === "file:") return yield* configured(fromFile(yield* parsing(() => fileURLToPath(url))))
      if (!/^https?:$/.test(url.protocol)) return yield* cannotLoad("only file:, http: and https: URLs can be loaded")
      if (settings.remoteLoad) return yield* download(url, settings.queryTimeoutMs)
      return yield* new AccessDenied({
        reason: `Cannot LOAD <${iri}>: remote LOAD is turned off on this server. Download the file and use load_rdf.`
      })
    })

  const dump = (selection: Selection, implied?: RdfFormat) =>
    Effect.gen(function* () {
      const chosen = yield* graphName("graph", selection.graph)
      const given = (yield* formatArgument(selection.format)) ?? implied
      const notes = [...(yield* sources.settle)]
      const named = (yield* store.graphs).filter((name) => name !== "default")
      if (chosen !== undefined && chosen !== "default" && !named.includes(chosen)) {
        return yield* new InvalidInput({ reason: `There is no graph <${chosen}>. list_graphs lists the graphs.` })
      }
      const format = given ?? (chosen === undefined && named.length > 0 ? "nquads" : "ntriples")
      const graph = chosen ?? (rdfFormats[format].holdsGraphs ? undefined : "default")
      if (graph !== chosen && named.length > 0) {
        notes.push(
          `This is the default graph alone: ${format} cannot hold the store's ${counted(named.length, "named graph")}. Use nquads or trig, or name a graph.`
        )
      }
      const count =
        graph === undefined
          ? Effect.map(store.status, ({ quads }) => quads)
          : select<"n">(
              store,
              `SELECT (COUNT(*) AS ?n) { ${graph === "default" ? "" : `GRAPH <${graph}>`} { ?s ?p ?o } }`
            ).pipe(Effect.map(([row]) => Number(row?.n)))
      return { format, content: store.dump(format, graph), count, notes }
    })

  return Rdf.of({
    load: (request) =>
      Effect.gen(function* () {
        yield* writable
        const format = yield* formatArgument(request.format)
        const graph = yield* graphName("graph", request.graph)
        const baseIri = yield* iriArgument("base_iri", request.baseIri)
        const origin = yield* configured(originOf(request.input))
        const notes = new Set<string>()
        const onNote = (note: string) => notes.add(note)
        const document = yield* toDocument({ ...origin, baseIri: baseIri ?? origin.baseIri }, { format, onNote })
        const loaded = yield* store.load(document, graph === "default" ? undefined : graph)
        if (loaded.parsed === 0 && document.format === "jsonld") {
          onNote(
            `${origin.name} gave no statements. JSON-LD drops each key that is no IRI, unless a @context maps it to one.`
          )
        }
        return { ...loaded, format: document.format, notes: [...notes, ...(loaded.notes ?? [])] }
      }),

    open: (iri, onNote) => Effect.flatMap(locate(iri), (origin) => toDocument(origin, { onNote })),

    dump: (selection) => dump(selection),

    show: (selection) =>
      Effect.gen(function* () {
        const { format, content, count, notes } = yield* dump(selection)
        const budget = less(yield* budgetOf(settings.maxResultChars), notes.join("\n").length)
        const room = Math.min(budget.chars, budget.bytes)
        const start = yield* Stream.runFoldWhile(
          Stream.decodeText(content),
          "",
          (text) => text.length <= room,
          (text, more) => text + more
        )
        if (fits(start, budget)) return { text: start, notes }
        const stops = [{ end: 0, closing: "" }, ...stopsOf(start.slice(0, room), format)]
        const upTo = (stop: number) => start.slice(0, stops[stop]!.end) + stops[stop]!.closing
        const text = upTo(mostThatFit(stops.length - 1, upTo, less(budget, CUT_NOTE_CHARS)))
        const total = counted(yield* count, statementName(format))
        const note = `Cut to fit ${limitName(budget)}: this is only the start of ${total}. Give a path to write them all.`
        return { text, notes: [note, ...notes] }
      }),

    save: ({ path: given, overwrite = false, ...selection }) =>
      Effect.gen(function* () {
        yield* writable
        const path = yield* configured(destination(given, overwrite))
        const { format, content, count, notes } = yield* dump(selection, formatOfPath(given))
        const statements = yield* count
        yield* writeAtomically(path, content, overwrite)
        return { path, format, statements, notes }
      }),

    graphs: Effect.all({ notes: sources.settle, graphs: store.graphs })
  })
})

export const layer: Layer.Layer<Rdf, never, GraphStore | Sources | Settings> = Layer.effect(Rdf, make)
