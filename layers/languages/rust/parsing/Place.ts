import type { Expression } from "../../../../schemas/expression.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

export interface File {
  readonly source: SourceText
  readonly builder: FactsBuilder
  /** The `macro_rules!` items so far, by name. */
  readonly macros: Map<string, SyntaxNode>
  /** How many more characters of those may be read at their call sites. */
  expansionBudget: number
  /** Reads the items in a block. It is passed here because items hold expressions, and expressions items. */
  readonly items: (nodes: ReadonlyArray<SyntaxNode>, place: Place) => void
}

/** The context of a syntax node: its scope, and the definitions around it. */
export interface Place {
  readonly file: File
  readonly scope: number
  /** The nearest inline module. */
  readonly module?: number | undefined
  readonly parent?: number | undefined
  readonly caller?: number | undefined
  /** The impl or trait that this is directly in. */
  readonly owner?: Owner | undefined
  /** How many macro calls this is inside. */
  readonly macroDepth: number
  /** In the body of a macro that is read for its calls. What it defines is not written here, and makes no node. */
  readonly isExpanded?: boolean | undefined
}

export interface Owner {
  readonly members: number
  readonly self: Expression
  readonly typeVariables: ReadonlyArray<number>
  readonly extension?: number | undefined
  /** What tells an impl from others for a type of the same name. */
  readonly variant?: string | undefined
  /** Whether its members are public without saying so. */
  readonly isOpen: boolean
}

/** An identifier without its `r#`. */
export const nameOf = (node: SyntaxNode | undefined): string => node?.text.replace(/^r#/, "") ?? ""
