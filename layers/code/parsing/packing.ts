// JSON values as bytes, with each distinct string stored once. A value starts with a number in base 128, whose two lowest
// bits give its kind: a small whole number, one of the constants, an array of that length, or an object of that size.
const [NUMBER, CONSTANT, ARRAY, OBJECT] = [0, 1, 2, 3]
const MAX_NUMBER = 2 ** 28

/** Unpacking recurses, on a thread with a small stack. A flat list in the syntax, such as `a.b.c`, may nest in the facts. */
const MAX_DEPTH = 2000

export class TooDeep extends Error {
  override readonly message = `an expression is nested deeper than the limit of ${MAX_DEPTH} levels`
}

export type Constant = string | number | boolean | null

export class Packer {
  readonly #indexes = new Map<Constant, number>()
  #bytes = Buffer.allocUnsafe(2 ** 14)
  length = 0

  get constants(): Array<Constant> {
    return [...this.#indexes.keys()]
  }

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.length)
  }

  /** As in JSON, `undefined` is left out of an object, and is `null` in an array. */
  write(value: unknown, depth = 0): void {
    if (typeof value === "number" && value >>> 0 === value && value < MAX_NUMBER) return this.#head(NUMBER, value)
    if (typeof value !== "object" || value === null) return this.#constant((value ?? null) as Constant)
    if (depth > MAX_DEPTH) throw new TooDeep()
    if (Array.isArray(value)) {
      this.#head(ARRAY, value.length)
      for (let index = 0; index < value.length; index++) this.write(value[index], depth + 1)
      return
    }
    const fields = value as Record<string, unknown>
    let size = 0
    for (const key in fields) if (fields[key] !== undefined) size++
    this.#head(OBJECT, size)
    for (const key in fields) {
      const field = fields[key]
      if (field === undefined) continue
      this.#constant(key)
      this.write(field, depth + 1)
    }
  }

  #constant(value: Constant): void {
    let index = this.#indexes.get(value)
    if (index === undefined) this.#indexes.set(value, (index = this.#indexes.size))
    this.#head(CONSTANT, index)
  }

  #head(kind: number, number: number): void {
    if (this.length + 8 > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * this.#bytes.length)
    let rest = (number << 2) | kind
    for (; rest >= 0x80; rest >>>= 7) this.#bytes[this.length++] = rest | 0x80
    this.#bytes[this.length++] = rest
  }
}

export class Unpacker {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly constants: ReadonlyArray<Constant>,
    private at: number
  ) {}

  read(): unknown {
    const head = this.#head()
    const number = head >>> 2
    switch (head & 3) {
      case NUMBER:
        return number
      case CONSTANT:
        return this.constants[number]
      case ARRAY:
        return this.#array(number)
      default:
        return this.#object(number)
    }
  }

  #head(): number {
    let byte = this.bytes[this.at++]!
    let head = byte & 0x7f
    for (let shift = 7; byte >= 0x80; shift += 7) head |= ((byte = this.bytes[this.at++]!) & 0x7f) << shift
    return head
  }

  /** Most arrays are short expressions, and one that is pushed to keeps room for 17 items. */
  #array(length: number): Array<unknown> {
    if (length === 1) return [this.read()]
    if (length === 2) return [this.read(), this.read()]
    if (length === 3) return [this.read(), this.read(), this.read()]
    if (length === 4) return [this.read(), this.read(), this.read(), this.read()]
    const items: Array<unknown> = []
    while (items.length < length) items.push(this.read())
    return items.slice()
  }

  #object(size: number): object {
    const fields: Record<string, unknown> = {}
    for (let index = 0; index < size; index++) {
      const key = this.constants[this.#head() >>> 2] as string
      fields[key] = this.read()
    }
    return fields
  }
}
