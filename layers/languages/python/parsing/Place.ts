import type { Expression } from "../../../../schemas/expression.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

export interface File {
  readonly source: SourceText
  readonly builder: FactsBuilder
  readonly isTest: boolean
  /** The definitions at the top of the file, by name. */
  readonly topLevel: Map<string, number>
  readonly typeVariables: Set<string>
  /** The readers of statements and expressions, for the modules that they import and so cannot be imported by. */
  readonly statement: (node: SyntaxNode, place: Place) => void
  readonly expression: (node: SyntaxNode | undefined, place: Place) => Expression
}

/** What is collected while a function's body is read. */
export interface Body {
  readonly returns: Array<Expression>
  readonly yields: Array<Expression>
  /** The annotation of each local that has one. */
  readonly declared: Map<string, Expression>
  /** The names that it declares `global` or `nonlocal`. */
  readonly outer: Map<string, "global" | "nonlocal">
}

/** The scope, function, class and branch that a node is in. */
export interface Place {
  readonly file: File
  readonly scope: number
  /** The scope that a function defined here would see: a class's own is hidden from its methods. */
  readonly closure: number
  /** The end of the branch that this is in, if it is in one. */
  readonly until?: number | undefined
  readonly parent?: number | undefined
  readonly caller?: number | undefined
  readonly body?: Body | undefined
  /** The nearest class around. */
  readonly owner?: number | undefined
  readonly isInClassBody?: boolean | undefined
  readonly self?: Expression | undefined
  /** What the method around calls its instance. */
  readonly selfName?: string | undefined
}

export const newBody = (): Body => ({ returns: [], yields: [], declared: new Map(), outer: new Map() })

/** Binds a name from the offset `from` on, and makes it a member if this is a class's body. */
export const bind = (place: Place, name: string, value: Expression, from: number, isDeclared?: boolean): void => {
  const { builder } = place.file
  const outer = place.body?.outer.get(name)
  // When a function assigns a global is unknown, so the value is one more that the name may have.
  if (outer === "global") builder.bind(0, { name, value, from, until: from })
  if (outer !== undefined) return
  const binding = { name, value, from, until: place.until, isDeclared }
  builder.bind(place.scope, binding)
  if (place.isInClassBody) builder.bind(builder.facts.definitions[place.owner!]!.members!, binding)
}

export const addField = ({ file, owner }: Place, name: string): void => {
  const type = file.builder.facts.definitions[owner!]!
  if (!/^__.+__$/.test(name)) (type.fields ??= []).push(name)
}
