import type { Expression } from "../../../../schemas/expression.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { DocComments } from "./docComments.js"

/** Statements, values, types and classes nest in each other. Their readers meet here, to avoid circular imports. */
export interface Readers {
  readonly statements: (nodes: ReadonlyArray<SyntaxNode>, place: Place) => void
  /** `expected` is the type that the context asks for, which types a function's parameters and an object's keys. */
  readonly value: (node: SyntaxNode | undefined, place: Place, expected?: Expression) => Expression
  /** Like `value`, for what is called or assigned: its last name is not recorded as read. */
  readonly target: (node: SyntaxNode | undefined, place: Place) => Expression
  /** `isNamed` says that the type has a name, so that its members are definitions. */
  readonly type: (node: SyntaxNode | undefined, place: Place, isNamed?: boolean) => Expression
  readonly class: (node: SyntaxNode, place: Place, name?: string) => number
}

/** The class, constructor function or object that `this` belongs to. */
export interface Owner {
  readonly index: number
  readonly side?: "static" | "instance" | undefined
  readonly isConstructor?: boolean
}

/** `this.name = value`, which may turn out to declare a field. */
export interface FieldAssignment {
  readonly node: SyntaxNode
  readonly name: SyntaxNode
  readonly place: Place & { readonly owner: Owner }
  readonly value: Expression
  readonly declared: Expression
}

export interface File {
  readonly builder: FactsBuilder
  readonly source: SourceText
  readonly read: Readers
  readonly isJavaScript: boolean
  /** Whether `exports` is CommonJS's, and no ordinary variable. */
  readonly usesExports: boolean
  /** None in TypeScript, where comments give no types. */
  readonly docs: DocComments | undefined
  /** The type that declares tags such as `div`, where the file names a JSX runtime. */
  readonly intrinsicElements: Expression
  readonly fieldAssignments: Array<FieldAssignment>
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
  readonly owner?: Owner | undefined
  readonly returns?: { readonly values: Array<Expression>; readonly expected: Expression } | undefined
  /** The paths, such as `node.left`, that a test has narrowed. Each is bound under its text. */
  readonly narrowedPaths?: ReadonlyArray<string> | undefined
  /** The title of the nearest `describe`. */
  readonly suite?: string | undefined
  /** The object literals that `module.exports` is being set to. */
  readonly exportedLiterals?: ReadonlyArray<SyntaxNode> | undefined
  /** The functions inside a wrapper's call, or a choice, that take the declaration's name, and how to read one. */
  readonly wrapped?:
    | {
        readonly nodes: ReadonlyArray<SyntaxNode>
        readonly read: (expected: Expression, node: SyntaxNode) => Expression
      }
    | undefined
}
