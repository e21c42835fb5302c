// Facts travel between threads, and are stored, as one text: a line of JSON, and then their large tables as packed bytes.
import type { Call, FileFacts, Use } from "../../../schemas/facts.js"
import { BLANK_FACTS, blankCall, BLANKS } from "./blankRows.js"
import { type Constant, Packer, Unpacker } from "./packing.js"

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

/**
 * Calls and uses are half of all facts, and most are read only while their own file is resolved. So they stay bytes,
 * outside the heap. Each read of `uses` unpacks them again, and `calls` lasts for as long as any of them is held.
 */
class PackedFacts {
  readonly #bytes: Uint8Array
  readonly #constants: ReadonlyArray<Constant>
  readonly #usesAt: number
  #calls: WeakRef<Array<Call>> | undefined
  readonly callCount: number

  constructor({ callCount, constants, tablesAt, usesAt }: Head, bytes: Uint8Array) {
    this.#bytes = new Uint8Array(bytes.subarray(0, tablesAt))
    this.#constants = constants
    this.#usesAt = usesAt
    this.callCount = callCount
  }

  get calls(): Array<Call> {
    let calls = this.#calls?.deref()
    if (calls !== undefined) return calls
    const table: { calls?: unknown } = {}
    table.calls = calls = this.#at(0).read(() => blankCall(table)) as Array<Call>
    this.#calls = new WeakRef(calls)
    return calls
  }

  get uses(): Array<Use> {
    return this.#at(this.#usesAt).read() as Array<Use>
  }

  #at(offset: number): Unpacker {
    return new Unpacker(this.#bytes, this.#constants, offset, BLANKS)
  }
}

/** It takes plain JSON too. */
export const unpackFacts = (text: string): FileFacts => {
  const end = text.indexOf("\n")
  if (end === -1) return JSON.parse(text)
  const head: Head = JSON.parse(text.slice(0, end))
  const bytes = Buffer.from(text.slice(end + 1), "latin1")
  const tables = new Unpacker(bytes, head.constants, head.tablesAt, BLANKS).read() as Tables
  return Object.assign(new PackedFacts(head, bytes), BLANK_FACTS as object, tables, head.rest)
}

/** Without unpacking them. */
export const countCalls = (facts: FileFacts): number =>
  facts instanceof PackedFacts ? facts.callCount : facts.calls.length
