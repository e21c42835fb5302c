import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { type DefaultGraph, initSync, type NamedNode, Store } from "oxigraph/web.js"

// The build for the web is the same engine, and unlike the one for Node it hands over its memory and allocator.
const wasm = initSync({ module: readFileSync(createRequire(import.meta.url).resolve("oxigraph/web_bg.wasm")) })

export type { Store }

/** A quad as `Store.add` takes it. Plain objects cross into the engine several times faster than its own classes. */
export type Quad = Parameters<Store["add"]>[0]

export const engineBytes = (): number => wasm.memory.buffer.byteLength

const HEADROOM = 32 * 2 ** 20

/**
 * Left alone, the allocator grows the memory 64 KiB at a time and V8 collects garbage each time, which is half the
 * cost of a load. Taking and freeing a large block grows it in one step; pages cost nothing until they are touched.
 */
export const makeRoom = (bytes = HEADROOM): void => wasm.__wbindgen_free(wasm.__wbindgen_malloc(bytes, 1), bytes, 1)

export const newStore = (): Store => new Store()

export const free = (store: Store): void => (store as Store & { free(): void }).free()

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

export const graphTerm = (name: string): NamedNode | DefaultGraph =>
  name === "default" ? ({ termType: "DefaultGraph" } as DefaultGraph) : namedTerm(name)
