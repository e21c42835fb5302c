import type { Expression } from "../../../../schemas/expression.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/** Statements, values, types and classes nest in each other. Their readers meet here, to avoid circular imports. */
export interface Readers {
  readonly statements: (nodes: ReadonlyArray<SyntaxNode>, place: Place) => void
  /** `expected` is the type that the context asks for, which types a function's parameters. */
  readonly value: (node: SyntaxNode | undefined, place: Place, expected?: Expression) => Expression
  readonly type: (node: SyntaxNode | undefined, place: Place) => Expression
  readonly class: (node: SyntaxNode, place: Place, name?: string) => number
}

export interface File {
  readonly builder: FactsBuilder
  readonly read: Readers
  readonly isJavaScript: boolean
}

/** What surrounds a node: its scopes, the definitions that it is in, and what `this` and `return` mean there. */
export interface Place {
  readonly file: File
  readonly scope: number
  /** Where `var` binds. */
  readonly functionScope: number
  /** What `export` binds in; none below the top of a file or namespace. */
  readonly exports?: number | undefined
  /** Whether everything is exported without saying so, as in a `declare namespace`. */
  readonly isAmbient?: boolean | undefined
  readonly module?: number | undefined
  readonly parent?: number | undefined
  readonly caller?: number | undefined
  readonly this?: Expression | undefined
  /** The class, or the constructor function, that `this` belongs to. */
  readonly owner?:
    { readonly index: number; readonly side: "static" | "instance"; readonly isConstructor?: boolean } | undefined
  readonly returns?: { readonly values: Array<Expression>; readonly expected: Expression } | undefined
}
