import type { Expression } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Origin } from "../macros/tokens.js"

/** Types leave references out. This much is kept of them, to tell `impl Trait for &T` from `impl Trait for T`. */
export type Borrow = "&" | "&mut"

/** The reference that a type or an expression is written as. */
export const borrowIn = (node: SyntaxNode | undefined): Borrow | undefined =>
  node?.children[0]?.type !== "&" ? undefined : node.find("mutable_specifier") ? "&mut" : "&"

export interface Local {
  readonly binding: Binding
  readonly scope: number
  readonly origin: Origin | undefined
  /** Its value leaves part of its type open, as `Vec::new()` does, for a later use to tell. */
  isOpen?: boolean
  borrow?: Borrow | undefined
}

/**
 * The variables in scope at the point that the extractor has reached. It resolves them itself, since offsets cannot
 * order the code that macros write. A variable gets a binding only when it is used, which holds at a number of its own.
 */
export class Locals {
  readonly #byName = new Map<string, Array<Local>>()
  readonly #declared: Array<string> = []

  constructor(private readonly builder: FactsBuilder) {}

  declare(name: string, value: Expression, scope: number, origin: Origin | undefined): Local {
    const local: Local = { binding: { name, value, space: "value" }, scope, origin }
    if (this.#byName.get(name)?.push(local) === undefined) this.#byName.set(name, [local])
    this.#declared.push(name)
    return local
  }

  /** Runs `read`, and then forgets the variables that it declared. */
  within<Result>(read: () => Result): Result {
    const count = this.#declared.length
    const result = read()
    while (this.#declared.length > count) this.#byName.get(this.#declared.pop()!)!.pop()
    return result
  }

  /** A macro's body sees its own variables, and the code around it does not. */
  find(name: string, origin: Origin | undefined): Local | undefined {
    const namesakes = this.#byName.get(name)
    return (
      namesakes?.findLast((local) => local.origin === origin) ??
      (origin?.isLocal ? namesakes?.findLast((local) => local.origin === undefined) : undefined)
    )
  }

  expressionOf({ binding, scope }: Local): Expression {
    if (binding.from === undefined) {
      this.builder.bind(scope, binding)
      binding.from = binding.until = this.builder.facts.scopes[scope]!.bindings.length
    }
    return ["name", binding.name, scope, binding.from]
  }
}
