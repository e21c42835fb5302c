import type { Expression } from "../../../../schemas/expression.js"

export interface Local {
  readonly name: string
  readonly value: Expression | undefined
}

/**
 * The local variables, or the type variables, that are in scope where the extractor stands. Java declares each before
 * its uses, so a use is replaced by the variable's type at once, and the resolver never looks one up.
 */
export class Locals {
  /** Each with the position of the one that it hides. */
  readonly #stack: Array<Local & { readonly hidden: number | undefined }> = []
  readonly #positions = new Map<string, number | undefined>()

  /** `undefined` if the name is not a local's. */
  get(name: string): Expression | undefined {
    const position = this.#positions.get(name)
    return position === undefined ? undefined : this.#stack[position]!.value
  }

  /** With `undefined`, hides a local, as a field of a local class does. */
  set(name: string, value: Expression | undefined): void {
    this.#positions.set(name, this.#stack.push({ name, value, hidden: this.#positions.get(name) }) - 1)
  }

  /** Whether a local was set before `mark`. */
  isOlder(name: string, mark: number): boolean {
    return this.#positions.get(name)! < mark
  }

  get mark(): number {
    return this.#stack.length
  }

  /** Forgets all that was set since `mark`. */
  release(mark: number): void {
    while (this.#stack.length > mark) {
      const { hidden, name } = this.#stack.pop()!
      this.#positions.set(name, hidden)
    }
  }

  /** Releases them, and gives them for `restore`. */
  take(mark: number): ReadonlyArray<Local> {
    const taken = this.#stack.slice(mark)
    this.release(mark)
    return taken
  }

  restore(locals: ReadonlyArray<Local>): void {
    for (const { name, value } of locals) this.set(name, value)
  }
}
