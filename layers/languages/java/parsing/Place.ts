import type { Expression } from "../../../../schemas/expression.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Locals } from "./Locals.js"

export interface File {
  readonly builder: FactsBuilder
  readonly variables: Locals
  readonly typeVariables: Locals
  /** Whether an import begins with a prefix, which tells whose annotations and conventions the file uses. */
  readonly imports: (prefix: string) => boolean
  /** Whether it names anything of Lombok's, with or without an import. */
  readonly hasLombok: boolean
  /** The readers that recurse, for the modules that they import and so cannot be imported by. */
  readonly statement: (node: SyntaxNode, place: Place) => void
  readonly expression: (node: SyntaxNode | undefined, place: Place, expected?: Expression) => Expression
  readonly classBody: (body: SyntaxNode, definition: number, place: Place) => void
}

/** Where `return` or `yield` sends its value. */
export interface Exit {
  /** The `switch` whose value it is. */
  readonly from?: SyntaxNode
  readonly expected: Expression
  /** What was sent, where that decides a type. */
  readonly values: Array<Expression> | undefined
}

/** The scope, definition and class that a node is in. */
export class Place {
  returns: Exit | undefined
  yields: Exit | undefined

  constructor(
    readonly file: File,
    /** Only classes have scopes, and blocks from their first local class on. */
    public scope: number,
    readonly parent: number | undefined,
    readonly caller: number | undefined,
    /** The nearest class around. */
    readonly owner: number | undefined,
    /** The mark of the local variables where that class begins. Those before it are captured. */
    readonly captured: number
  ) {}

  /** The place inside a member. */
  inside(definition: number, isFunction: boolean): Place {
    return new Place(
      this.file,
      this.scope,
      definition,
      isFunction ? definition : this.caller,
      this.owner,
      this.captured
    )
  }
}
