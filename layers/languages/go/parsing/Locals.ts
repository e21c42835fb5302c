import type { Expression } from "../../../../schemas/expression.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"

export interface Local {
  readonly name: string
  readonly expression: Expression
  /** A `definition` is a function or a type with a node of its own, so its uses count. */
  readonly kind: "variable" | "typeVariable" | "definition"
  readonly depth: number
  readonly hidden: Local | undefined
}

/** The names that functions declare, as the walk passes through their blocks. */
export class Locals {
  readonly #visible = new Map<string, Local | undefined>()
  readonly #declared: Array<Local> = []
  #depth = 0

  constructor(private readonly builder: FactsBuilder) {}

  find(name: string): Local | undefined {
    return this.#visible.get(name)
  }

  /** Whether the innermost block has the name already, so that `:=` only assigns to it. */
  isInBlock(name: string): boolean {
    return this.#visible.get(name)?.depth === this.#depth
  }

  enter(): void {
    this.#depth++
  }

  leave(): void {
    while (this.#declared.at(-1)?.depth === this.#depth) {
      const { hidden, name } = this.#declared.pop()!
      this.#visible.set(name, hidden)
    }
    this.#depth--
  }

  /** Every mention of the name is looked up at `from`, which tells this binding from its namesakes in the scope. */
  declare(name: string, value: Expression, scope: number, from: number): void {
    if (name === "_") return
    // A number or a string leads nowhere, so it needs no binding.
    if (value === null || (value[0] === "operation" && value[1] === "standard"))
      return this.#add(name, value, "variable")
    this.builder.bind(scope, { name, value, from })
    this.#add(name, ["name", name, scope, from], value?.[0] === "definition" ? "definition" : "variable")
  }

  declareTypeVariable(name: string, variable: Expression): void {
    this.#add(name, variable, "typeVariable")
  }

  #add(name: string, expression: Expression, kind: Local["kind"]): void {
    const local = { name, expression, kind, depth: this.#depth, hidden: this.#visible.get(name) }
    this.#visible.set(name, local)
    this.#declared.push(local)
  }
}
