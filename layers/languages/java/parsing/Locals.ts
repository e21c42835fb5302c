import type { Expression } from "../../../../schemas/expression.js"

/**
 * The local variables, or the type variables, that are in scope where the extractor stands. Java declares each before
 * its uses, so a use is replaced by the variable's type at once, and the resolver never looks one up.
 */
export class Locals {
  readonly #values = new Map<string, Expression | undefined>()
  readonly #names: Array<string> = []
  readonly #hidden: Array<Expression | undefined> = []

  /** `undefined` if the name is not a local's. */
  get(name: string): Expression | undefined {
    return this.#values.get(name)
  }

  /** With `undefined`, hides a local, as a field of a local class does. */
  set(name: string, value: Expression | undefined): void {
    this.#names.push(name)
    this.#hidden.push(this.#values.get(name))
    this.#values.set(name, value)
  }

  /** Whether a local was set before `mark`. */
  isOlder(name: string, mark: number): boolean {
    return mark > 0 && this.#names.lastIndexOf(name) < mark
  }

  get mark(): number {
    return this.#names.length
  }

  /** Forgets all that was set since `mark`. */
  release(mark: number): void {
    while (this.#names.length > mark) this.#values.set(this.#names.pop()!, this.#hidden.pop())
  }
}
