import { type RdfFormat, rdfFormats } from "../../../../schemas/formats.js"
import type { Loaded } from "../../GraphStore.js"
import { withNotes } from "../../notes.js"
import { soundRdfXml } from "../../xml.js"
import { type Block, pack } from "../log/Entry.js"
import type { Dataset } from "./Dataset.js"
import { joined, type Lines, split, termsOf } from "./lines.js"
import { notesOnDocument, SAMPLE_BYTES } from "./literals.js"
import { free, graphTerm, isTrap, makeRoom, newStore } from "./oxigraph.js"
import * as quads from "./quads.js"
import { checkLimits } from "./StoreLimit.js"
import type { Transaction } from "./Transaction.js"

export interface DocumentOptions {
  readonly format: RdfFormat
  readonly baseIri: string | undefined
  readonly graph: string | undefined
}

/** Parses into a store of its own, so that an error on the last line leaves nothing to undo. */
export const load = (transaction: Transaction, content: Iterable<Uint8Array>, options: DocumentOptions): Loaded => {
  const document = newStore()
  const sample = { pieces: [] as Array<Uint8Array>, isWhole: true }
  let bytes = 0
  // In these two formats a datatype is always written, and looking for its mark is quicker than asking the engine.
  let mayHaveDatatypes = options.format !== "ntriples" && options.format !== "nquads"
  // The engine would turn what the input throws into text.
  let stopped: unknown
  function* input() {
    try {
      for (const piece of content) {
        checkLimits(0)
        makeRoom()
        if (bytes < SAMPLE_BYTES) sample.pieces.push(piece)
        else sample.isWhole = false
        bytes += piece.length
        mayHaveDatatypes ||= Buffer.from(piece.buffer, piece.byteOffset, piece.length).includes("^")
        yield piece
      }
    } catch (error) {
      stopped = error
    }
  }
  try {
    document.load(input(), {
      format: rdfFormats[options.format].mediaType,
      base_iri: options.baseIri,
      to_graph_name: graphTerm(
        options.graph === undefined || options.graph === "default" ? "default" : `<${options.graph}>`
      )
    })
    if (stopped !== undefined) throw stopped
  } catch (error) {
    if (isTrap(error)) throw error
    free(document)
    throw stopped ?? error
  }
  const notes = mayHaveDatatypes ? notesOnDocument(document, sample, options) : []
  return withNotes(transaction.merge(document), notes)
}

const respelled = (lines: Lines, spell: (triple: string, graph: string | undefined) => string): Lines =>
  joined(
    split(lines).map((line) => {
      const terms = termsOf(line)
      return spell(terms.slice(0, 3).flat().join(" "), terms[3]?.[0])
    })
  )

/** A serialisation, compressed. One too large for a string is written a statement to a line, where the format allows. */
export const dump = ({ store, ledger }: Dataset, format: RdfFormat, graph: string | undefined): Array<Block> => {
  const { mediaType, holdsGraphs } = rdfFormats[format]
  if (graph === undefined && !holdsGraphs) throw new Error(`${format} cannot hold a whole dataset; name one graph`)
  const scope = graph === undefined ? "all" : graph === "default" ? graph : (`<${graph}>` as const)
  const options = { format: mediaType, from_graph_name: graph === undefined ? undefined : graphTerm(scope) }
  // The graph's name goes into a query below, so the engine checks it first.
  store.query("ASK {}", { default_graph: options.from_graph_name })
  makeRoom()
  if (format === "rdfxml") {
    function* triples() {
      for (const lines of quads.read(store, scope)) yield* split(lines)
    }
    return [pack(Buffer.from(soundRdfXml(() => store.dump(options), triples)))]
  }
  const isLarge = ledger.visible > quads.PAGE_QUADS && quads.count(store, scope) > quads.PAGE_QUADS
  if (!isLarge || format === "jsonld") return [pack(Buffer.from(store.dump(options)))]
  return Array.from(quads.read(store, scope), (lines) => {
    if (scope[0] === "<") return pack(respelled(lines, (triple) => `${triple} .`))
    if (scope === "default" || format === "nquads") return pack(lines)
    return pack(respelled(lines, (triple, name) => (name === undefined ? `${triple} .` : `${name} { ${triple} }`)))
  })
}
