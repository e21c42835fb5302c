import type { Expression } from "../../../../schemas/expression.js"
import type { Generated, UseKind } from "../../../../schemas/facts.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { conditionOf } from "../conditions.js"
import { Expansion } from "../macros/Expansion.js"
import type { Origin } from "../macros/tokens.js"
import type { Borrow, Locals } from "./Locals.js"
import type { Macros } from "./Macros.js"

export interface File {
  readonly source: SourceText
  readonly builder: FactsBuilder
  readonly macros: Macros
  /** Items, types and expressions each hold the others, so their readers reach each other through these. */
  readonly items: (nodes: ReadonlyArray<SyntaxNode>, place: Place) => void
  readonly valueOf: (node: SyntaxNode | undefined, place: Place, wanted?: Expression) => Expression
}

/** The context of a syntax node: its scope, and the definitions around it. */
export interface Place {
  readonly file: File
  readonly scope: number
  readonly locals: Locals
  /** The nearest inline module. */
  readonly module?: number | undefined
  readonly parent?: number | undefined
  readonly caller?: number | undefined
  /** The innermost definition, which unlike `parent` may be a field or a constant. */
  readonly user?: number | undefined
  /** The impl or trait that this is directly in. */
  readonly owner?: Owner | undefined
  /** The type that `Self` stands for in an impl. */
  readonly self?: Expression | undefined
  /** Whether the impl around it is for a reference. */
  readonly selfBorrow?: Borrow | undefined
  /** The type that `return` is to give. */
  readonly returns?: Expression | undefined
  /** The `#[cfg]` predicates around it, joined by commas. */
  readonly condition?: string | undefined
  /** How many macro invocations this is inside. */
  readonly macroDepth: number
  /** The invocation whose expansion this is, until a definition has taken it as the macro that writes it. */
  readonly writer?: Expression | undefined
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
export const nameOf = (node: SyntaxNode | undefined): string => {
  const text = node?.text ?? ""
  return text.startsWith("r#") ? text.slice(2) : text
}

/** The expansion whose macro's body holds a node's first token; none if the token is the file's own code. */
export const originOf = ({ source, start }: SyntaxNode): Origin | undefined =>
  source instanceof Expansion ? source.tokenAt(start)?.origin : undefined

/** Where the file has a node, and for one that a macro wrote, what its offset cannot tell. */
export const siteOf = (node: SyntaxNode, place: Place): { at: number; generated?: Generated } =>
  node.source instanceof Expansion
    ? {
        at: node.source.offsetInFile(node.start),
        generated: { user: place.user, isIndirect: originOf(node)?.path !== undefined || undefined }
      }
    : { at: node.start }

/** Records a use of `target`, whose name is `node`. */
export const use = (kind: UseKind, target: Expression, node: SyntaxNode, place: Place): Expression => {
  const { at, generated } = siteOf(node, place)
  place.file.builder.use(kind, target, at, generated)
  return target
}

/** The place under these attributes. */
export const under = (attributes: ReadonlyArray<string>, place: Place): Place => {
  const condition = conditionOf(attributes, place.condition)
  return condition === place.condition ? place : { ...place, condition }
}

/** The name of an item. It is looked up at offset 0, where no local variable holds. */
export const itemNamed = (name: string, place: Place): Expression => ["name", name, place.scope, 0]
