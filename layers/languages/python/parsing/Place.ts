import type { Expression } from "../../../../schemas/expression.js"
import type { Binding, Definition, DefinitionKind } from "../../../../schemas/facts.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import { spanOf, unionOf } from "../../../code/parsing/expressions.js"
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { lastToken, signatureOf, visibilityOf } from "./syntax.js"

export interface File {
  readonly source: SourceText
  readonly builder: FactsBuilder
  readonly isTest: boolean
  /** The definitions at the top of the file, by name. */
  readonly topLevel: Map<string, number>
  readonly typeVariables: Set<string>
  readonly hasTypeComments: boolean
  /** What tests have proven of attributes such as `self.node`, by their text. */
  readonly narrowedAttributes: Map<string, ReadonlyArray<{ value: Expression; from: number; until: number }>>
  /** The readers of statements and expressions, for the modules that they import and so cannot be imported by. */
  readonly statement: (node: SyntaxNode, place: Place) => void
  readonly expression: (node: SyntaxNode | undefined, place: Place) => Expression
  readonly lambda: (node: SyntaxNode, place: Place, context: Expression) => number
}

/** What is collected while a function's body is read. */
export interface Body {
  readonly returns: Array<Expression>
  readonly yields: Array<Expression>
  /** The annotation of each local that has one. */
  readonly declared: Map<string, Expression>
  /** The names that it declares `global` or `nonlocal`. */
  readonly outer: Map<string, "global" | "nonlocal">
  /** The position of each such declaration among the file's uses. It is a read until the name is assigned. */
  readonly outerUses: Map<string, number>
  /** Its annotated result. */
  readonly returnType?: Expression | undefined
  /** In `__getattr__`, the parameter that holds the name sought. */
  readonly missingName?: string | undefined
}

/** What is collected while a class's body is read. */
export interface ClassBody {
  /** The definition of each member so far, by name. */
  readonly declared: Map<string, number>
  readonly slots: Array<SyntaxNode>
  /** The assignments to attributes of `self`. */
  readonly assigned: Array<readonly [target: SyntaxNode, binding: Binding]>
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
  readonly classBody?: ClassBody | undefined
  readonly isInClassBody?: boolean | undefined
  readonly self?: Expression | undefined
  /** What the method around calls its instance. */
  readonly selfName?: string | undefined
  /** That name holds the class, as in a class method. */
  readonly isOnClass?: boolean | undefined
  /** It is under `if TYPE_CHECKING:`, and never runs. */
  readonly isTypeOnly?: boolean | undefined
}

export const newBody = (): Body => ({
  returns: [],
  yields: [],
  declared: new Map(),
  outer: new Map(),
  outerUses: new Map()
})

const markWritten = (name: string, { body, file }: Place): void => {
  const [{ uses }, position] = [file.builder.facts, body?.outerUses.get(name)]
  if (uses === undefined || position === undefined) return
  const [, target, line, at] = uses[position]!
  uses[position] = ["write", target, line, at]
}

/** Binds a name from the offset `from` on, and makes it a member if this is a class's body. */
export const bind = (
  place: Place,
  name: string,
  value: Expression,
  from: number,
  isDeclared?: boolean,
  definition?: number
): void => {
  const { builder } = place.file
  const outer = place.body?.outer.get(name)
  // When a function assigns a global is unknown, so the value is one more that the name may have.
  if (outer === "global") builder.bind(0, { name, value, from, until: from })
  if (outer !== undefined) return markWritten(name, place)
  const binding = { name, value, from, until: place.until, isDeclared, definition }
  builder.bind(place.scope, binding)
  if (place.isInClassBody) builder.bind(builder.facts.definitions[place.owner!]!.members!, binding)
}

/** Records an assignment that no binding does, for the flow of values. */
export const store = ({ file }: Place, target: Expression, value: Expression): void => file.builder.store(target, value)

export const define = (
  place: Place,
  kind: DefinitionKind,
  name: string,
  node: SyntaxNode,
  details: Partial<Definition>
): number => {
  const { builder, topLevel } = place.file
  const last = lastToken(node)
  const whole = node.parent?.type === "decorated_definition" ? node.parent : node
  const span = { ...spanOf(node, whole), endLine: last.endLine, end: last.end }
  const index = builder.define({
    kind,
    name,
    ...span,
    parent: place.parent,
    visibility: visibilityOf(name),
    ...details
  })
  if (place.parent === undefined) topLevel.set(name, index)
  if (place.isInClassBody) place.classBody!.declared.set(name, index)
  return index
}

/** Binds a name at the top of the file. It is one Constant however often it is assigned. */
export const constant = (target: SyntaxNode, value: Expression, statement: SyntaxNode, place: Place): void => {
  const { builder, topLevel } = place.file
  const name = target.text
  const known = topLevel.get(name)
  const earlier = builder.facts.definitions[known ?? -1]
  if (earlier !== undefined && earlier.kind !== "constant") {
    builder.use("write", ["name", name, place.scope, target.start], target.start)
    return bind(place, name, value, statement.end, undefined, known)
  }
  if (earlier !== undefined) {
    const held =
      earlier.value?.[0] === "union" ? (earlier.value.slice(1) as Array<Expression>) : [earlier.value ?? null]
    earlier.value = unionOf([...held, value])
    builder.use("write", ["name", name, place.scope, statement.end], target.start)
  }
  const index = known ?? define(place, "constant", name, statement, { value, signature: signatureOf(statement) })
  bind(place, name, ["definition", index], statement.end)
}
