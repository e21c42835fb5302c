import { prefixes } from "../../../../schemas/ontology/vocabulary.js"
import { datatypeOfBare } from "../../../sparql/literals.js"
import { type Block, pack, unpack } from "../log/Entry.js"
import type { Quad } from "./oxigraph.js"

/**
 * Quads in N-Quads, each on a line that ends with a line feed, spelled as the engine spells them. A quad has one such
 * spelling, so quads can be compared as bytes.
 */
export type Lines = Buffer

export const NO_LINES: Lines = Buffer.alloc(0)

const BATCH_CHARACTERS = 2 ** 20

/** Joins lines that have no line feed yet. */
export const joined = (lines: ReadonlyArray<string>): Lines =>
  lines.length === 0 ? NO_LINES : Buffer.from(`${lines.join("\n")}\n`)

export const split = (lines: Lines): Array<string> => lines.toString().split("\n").slice(0, -1)

/** Groups lines into pieces of about a megabyte. */
export function* batched(lines: Iterable<string>): Generator<Lines> {
  let batch: Array<string> = []
  let length = 0
  for (const line of lines) {
    batch.push(line)
    if ((length += line.length) < BATCH_CHARACTERS) continue
    yield joined(batch)
    batch = []
    length = 0
  }
  if (batch.length > 0) yield joined(batch)
}

/** Lines from the last to the first, in pieces of about a megabyte. */
export function* reversed(lines: Lines): Generator<Lines> {
  for (let end = lines.length; end > 0;) {
    const first = end <= BATCH_CHARACTERS ? 0 : lines.lastIndexOf(10, end - BATCH_CHARACTERS) + 1
    const piece = Buffer.allocUnsafe(end - first)
    for (let start = first, room = piece.length; start < end;) {
      const next = lines.indexOf(10, start) + 1
      lines.copy(piece, (room -= next - start), start, next)
      start = next
    }
    yield piece
    end = first
  }
}

/** Collects any number of lines, compressed, to be read back in pieces. */
export class Spool {
  readonly #blocks: Array<Block> = []
  #lines: Array<string> = []
  #length = 0

  add(line: string): void {
    this.#lines.push(line)
    if ((this.#length += line.length) < BATCH_CHARACTERS) return
    this.#blocks.push(pack(joined(this.#lines)))
    this.#lines = []
    this.#length = 0
  }

  *[Symbol.iterator](): Generator<Lines> {
    for (const block of this.#blocks) yield unpack(block)
    yield joined(this.#lines)
  }
}

/** The lines for whose bounds `keep` holds. It sees each line once, in order. */
export const filter = (lines: Lines, keep: (start: number, end: number) => boolean): Lines => {
  const runs: Array<Lines> = []
  let runStart = 0
  for (let start = 0, end = 0; start < lines.length; start = end) {
    end = lines.indexOf(10, start) + 1 || lines.length
    if (keep(start, end)) continue
    if (runStart < start) runs.push(lines.subarray(runStart, start))
    runStart = end
  }
  return runStart === 0 ? lines : Buffer.concat([...runs, lines.subarray(runStart)])
}

// oxlint-disable-next-line no-control-regex
const UNESCAPED = /[\0-\x08\x0b-\x1f\x7f\ufffe\uffff]/g
const escape = (character: string): string =>
  character === "\b"
    ? "\\b"
    : character === "\f"
      ? "\\f"
      : `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`

/** The tokens of a line or a term: the brackets of triple terms, and whole terms. */
const tokensOf = (text: string): Array<string> => {
  const found: Array<string> = []
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = start
    if (text[start] === '"') for (end++; end < text.length && text[end] !== '"'; end++) if (text[end] === "\\") end++
    end = text.indexOf(" ", end)
    if (end < 0) end = text.length
    found.push(text.slice(start, end))
  }
  return found
}

/** A cell of TSV results, which shortens numbers and escapes less, as a term of a line. */
export const termOfCell = (cell: string): string => {
  if (cell[0] === '"') return cell.replace(UNESCAPED, escape)
  if (cell[0] === "<") return cell[1] === "<" && cell.length > 3 ? tokensOf(cell).map(termOfCell).join(" ") : cell
  return cell === "" || cell[0] === "_" || cell[0] === ")" ? cell : `"${cell}"^^<${datatypeOfBare(cell)}>`
}

/** The subject, predicate, object and graph (if any) of a line, each as tokens: a triple term has several. */
export const termsOf = (line: string): Array<Array<string>> => {
  const terms: Array<Array<string>> = []
  let depth = 0
  for (const token of tokensOf(line).slice(0, -1)) {
    if (depth === 0) terms.push([])
    terms.at(-1)!.push(token)
    depth += token === "<<(" ? 1 : token === ")>>" ? -1 : 0
  }
  return terms
}

const DEFAULT_GRAPH = { termType: "DefaultGraph" }

export const quadOf = (line: string): Quad => {
  const tokens = tokensOf(line)
  let at = 0
  const triple = () => ({ termType: "Quad", subject: term(), predicate: term(), object: term() })
  const term = (): object => {
    const token = tokens[at++]!
    if (token === ".") return DEFAULT_GRAPH
    if (token === "<<(") {
      const inner = { ...triple(), graph: DEFAULT_GRAPH }
      at++
      return inner
    }
    if (token[0] === "<") return { termType: "NamedNode", value: token.slice(1, -1) }
    if (token[0] === "_") return { termType: "BlankNode", value: token.slice(2) }
    const close = token.lastIndexOf('"') + 1
    const suffix = token.slice(close)
    const [language, direction] = suffix[0] === "@" ? suffix.slice(1).split("--") : []
    const datatype =
      language !== undefined
        ? `${prefixes.rdf}${direction === undefined ? "langString" : "dirLangString"}`
        : suffix.slice(3, -1) || `${prefixes.xsd}string`
    const value: unknown = JSON.parse(token.slice(0, close))
    return { termType: "Literal", value, language, direction, datatype: { termType: "NamedNode", value: datatype } }
  }
  return { ...triple(), graph: term() } as Quad
}

/** It may also say yes for a literal that only looks like one. */
export const mayHaveBlankNode = (line: string): boolean => line.startsWith("_:") || line.includes(" _:")
