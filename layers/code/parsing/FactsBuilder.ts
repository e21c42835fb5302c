import type { Expression } from "../../../schemas/expression.js"
import type {
  Binding,
  Call,
  Callable,
  Definition,
  Extension,
  FileFacts,
  Import,
  TypeVariable
} from "../../../schemas/facts.js"

/** Fills a file's tables. Each addition gives its index, and an entry may still be changed through `facts`. */
export class FactsBuilder {
  readonly facts: FileFacts

  constructor(text: string) {
    let lineCount = text.endsWith("\n") ? 0 : 1
    for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) lineCount++
    this.facts = {
      lineCount,
      definitions: [],
      imports: [],
      scopes: [{ bindings: [] }],
      typeVariables: [],
      callables: [],
      calls: [],
      extensions: [],
      problems: []
    }
  }

  define(definition: Definition): number {
    return this.facts.definitions.push(definition) - 1
  }

  import(item: Import): number {
    return this.facts.imports.push(item) - 1
  }

  /** A scope with no `parent` sees nothing outside itself. */
  scope(parent?: number): number {
    return this.facts.scopes.push({ parent, bindings: [] }) - 1
  }

  bind(scope: number, binding: Binding): void {
    this.facts.scopes[scope]!.bindings.push(binding)
  }

  glob(scope: number, namespace: Expression): void {
    const target = this.facts.scopes[scope]!
    target.globs ??= []
    target.globs.push(namespace)
  }

  typeVariable(variable: TypeVariable): number {
    return this.facts.typeVariables.push(variable) - 1
  }

  callable(callable: Callable): number {
    return this.facts.callables.push(callable) - 1
  }

  call(call: Call): number {
    return this.facts.calls.push(call) - 1
  }

  /** Completes a call with its arguments, and gives its result. A call is added first, since they may refer to it. */
  result(call: number, values: Array<Expression>): Expression {
    const added = this.facts.calls[call]!
    if (added.callee === null) return null
    if (values.length > 0) added.arguments = values
    return ["result", call]
  }

  extension(extension: Extension): number {
    return this.facts.extensions.push(extension) - 1
  }
}
