// Facts travel between threads, and are stored, as one text: a line of JSON, and then their large tables as packed bytes.
import type { Call, FileFacts, Use } from "../../../schemas/facts.js"
import type { Extracted } from "./extract.js"
import { type Constant, Packer, TooDeep, Unpacker } from "./packing.js"

type Tables = Pick<FileFacts, "definitions" | "imports" | "scopes" | "typeVariables" | "callables">

interface Head {
  readonly rest: Omit<FileFacts, keyof Tables | "calls" | "uses">
  readonly constants: ReadonlyArray<Constant>
  readonly callCount: number
  /** The calls come first in the bytes. */
  readonly usesAt: number
  readonly tablesAt: number
}

export const packFacts = (facts: FileFacts): string => {
  const { callables, calls, definitions, imports, scopes, typeVariables, uses = [], ...rest } = facts
  const packer = new Packer()
  const after = (table: unknown) => (packer.write(table), packer.length)
  const [usesAt, tablesAt] = [after(calls), after(uses)]
  packer.write({ definitions, imports, scopes, typeVariables, callables } satisfies Tables)
  const head: Head = { rest, constants: packer.constants, callCount: calls.length, usesAt, tablesAt }
  return `${JSON.stringify(head)}\n${packer.bytes.toString("latin1")}`
}

/** A file's facts as the text that leaves the parser. */
export const encoded = (result: Extracted, isPacked: boolean): Extracted<string> => {
  if ("skipped" in result) return result
  try {
    return { ...result, facts: isPacked ? packFacts(result.facts) : JSON.stringify(result.facts) }
  } catch (thrown) {
    if (thrown instanceof TooDeep) return { skipped: thrown.message }
    throw thrown
  }
}

/** A call holds its table, which therefore lives as long as it does. */
const TABLE = Symbol()

/**
 * Calls and uses are half of all facts, and most are read only while their own file is resolved. So they stay bytes,
 * outside the heap. Each read of `uses` unpacks them again, and `calls` lasts for as long as any of them is held.
 */
class PackedFacts {
  /** They are properties of each object, not of its class, so that a copy of the facts or their JSON has them too. */
  static readonly #getters: PropertyDescriptorMap = {
    calls: {
      enumerable: true,
      get(this: PackedFacts) {
        return this.#calls?.deref() ?? this.#unpackCalls()
      }
    },
    uses: {
      enumerable: true,
      get(this: PackedFacts) {
        return this.#at(this.#usesAt).read()
      }
    }
  }

  declare readonly calls: Array<Call>
  declare readonly uses: Array<Use>
  readonly #bytes: Uint8Array
  readonly #constants: ReadonlyArray<Constant>
  readonly #usesAt: number
  readonly #callCount: number
  #calls: WeakRef<Array<Call>> | undefined

  constructor({ callCount, constants, tablesAt, usesAt }: Head, bytes: Uint8Array) {
    this.#bytes = new Uint8Array(bytes.subarray(0, tablesAt))
    this.#constants = constants
    this.#usesAt = usesAt
    this.#callCount = callCount
    Object.defineProperties(this, PackedFacts.#getters)
  }

  get callCount(): number {
    return this.#callCount
  }

  #unpackCalls(): Array<Call> {
    const calls = this.#at(0).read() as Array<Call & { [TABLE]?: object }>
    const table = { calls }
    for (const call of calls) call[TABLE] = table
    this.#calls = new WeakRef(calls)
    return calls
  }

  #at(offset: number): Unpacker {
    return new Unpacker(this.#bytes, this.#constants, offset)
  }
}

/** It takes plain JSON too, which a `CodeParser` of the user's own may give. */
export const unpackFacts = (text: string): FileFacts => {
  const end = text.indexOf("\n")
  if (end === -1) return JSON.parse(text)
  const head: Head = JSON.parse(text.slice(0, end))
  const bytes = Buffer.from(text.slice(end + 1), "latin1")
  const tables = new Unpacker(bytes, head.constants, head.tablesAt).read() as Tables
  return Object.assign(new PackedFacts(head, bytes), tables, head.rest)
}

/** Without unpacking them. */
export const countCalls = (facts: FileFacts): number =>
  facts instanceof PackedFacts ? facts.callCount : facts.calls.length
