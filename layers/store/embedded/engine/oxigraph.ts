import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { type BlankNode, type DefaultGraph, initSync, type NamedNode, parse, Store } from "oxigraph/web.js"
import type { TypedLiteral } from "../../../sparql/literals.js"

// The build for the web is the same engine, and unlike the one for Node it hands over its memory and allocator.
const wasm = initSync({ module: readFileSync(createRequire(import.meta.url).resolve("oxigraph/web_bg.wasm")) })

export type { Store }

/** A quad as `Store.add` takes it. Plain objects cross into the engine several times faster than its own classes. */
export type Quad = Parameters<Store["add"]>[0]

export type QueryOptions = NonNullable<Parameters<Store["query"]>[1]>

export const engineBytes = (): number => wasm.memory.buffer.byteLength

const HEADROOM = 32 * 2 ** 20

/**
 * Left alone, the allocator grows the memory 64 KiB at a time and V8 collects garbage each time, which is half the
 * cost of a load. Taking and freeing a large block grows it in one step; pages cost nothing until they are touched.
 */
export const makeRoom = (bytes = HEADROOM): void => wasm.__wbindgen_free(wasm.__wbindgen_malloc(bytes, 1), bytes, 1)

export const newStore = (): Store => new Store()

/** Gives back the memory of a store, a quad or a term. */
export const free = (object: object): void => (object as { free(): void }).free()

/** Whether the engine stopped half-way, by a trap or a stack overflow, so that its memory cannot be trusted. */
export const isTrap = (thrown: unknown): boolean =>
  thrown instanceof RangeError || (thrown instanceof Error && thrown.name === "RuntimeError")

export const withScratch = <A>(use: (scratch: Store) => A): A => {
  const scratch = newStore()
  let result: A
  try {
    result = use(scratch)
  } catch (error) {
    if (!isTrap(error)) free(scratch)
    throw error
  }
  free(scratch)
  return result
}

export const namedTerm = (iri: string) => ({ termType: "NamedNode", value: iri }) as NamedNode

/** `graph` is `"default"`, or a term as N-Quads spells it. */
export const graphTerm = (graph: string): NamedNode | BlankNode | DefaultGraph => {
  if (graph === "default") return { termType: "DefaultGraph" } as DefaultGraph
  return graph[0] === "_"
    ? ({ termType: "BlankNode", value: graph.slice(2) } as BlankNode)
    : namedTerm(graph.slice(1, -1))
}

/** The literals of a document as they are written there, which a store does not keep. */
export function* literalsIn(content: Iterable<Uint8Array>, format: string, base_iri?: string): Generator<TypedLiteral> {
  // An array would be taken for bytes.
  for (const quad of parse(content[Symbol.iterator]() as IterableIterator<Uint8Array>, {
    format,
    base_iri,
    lenient: true
  })) {
    const [, value, datatype] = /(".*")\^\^<([^>]*)>(?: \)>>)*(?: \S+)?$/s.exec(quad.toString()) ?? []
    free(quad)
    if (datatype !== undefined) yield { value: value!.slice(1, -1), datatype }
  }
}
