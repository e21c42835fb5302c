import type { Problem } from "../../../../schemas/facts.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Component } from "./Component.js"

/** Offsets in the file. */
export interface Span {
  readonly start: number
  readonly end: number
}

export interface Script extends Span {
  readonly lang: string | undefined
  /** It runs for each instance of the component, and not once for the module. */
  readonly isInstance: boolean
  /** The attribute that holds the component's type parameters. */
  readonly generics?: Span | undefined
}

/** The top-level statements of a component's scripts. */
export interface Statements {
  readonly module: ReadonlyArray<SyntaxNode>
  readonly instance: ReadonlyArray<SyntaxNode>
}

/** A component's file as its framework's own parser sees it. The code in it is left for ours. */
export interface Markup {
  readonly scripts: ReadonlyArray<Script>
  readonly problems: ReadonlyArray<Problem>
  readonly read: (component: Component, statements: Statements) => void
}

export const unreadable = (line: number, block: string, lang: string): Problem => ({
  line,
  reason: `its ${block} is in ${lang}, which cannot be read, so what it uses is missing`
})
