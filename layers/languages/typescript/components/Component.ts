// The facts of one `.vue` or `.svelte` file: the Function that stands for it, and the pieces of code in its template.
import type { Expression } from "../../../../schemas/expression.js"
import type { Callable, Definition, Problem } from "../../../../schemas/facts.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import { memberOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { callable, generics } from "../parsing/functions.js"
import { destructure, written } from "../parsing/patterns.js"
import type { Place } from "../parsing/Place.js"
import { lastStep, unwrapped } from "../parsing/syntax.js"
import type { Span } from "./Markup.js"
import { componentName } from "./names.js"

const MAX_PROBLEMS = 5
const MAX_NESTING = 300

/** Characters that an attribute may have to escape. Each keeps its length, and so the offsets after it. */
const unescaped = (text: string): string =>
  text.replace(/(?:&(?:amp|lt|gt|quot|apos|#39);)+=?/g, (run) =>
    run
      .replace(/&([^;]+);/g, (_, name: string) => ({ amp: "&", lt: "<", gt: ">", quot: '"' })[name] ?? "'")
      .padEnd(run.length)
  )

export const isPath = (node: SyntaxNode | undefined): boolean =>
  node?.type === "identifier" || node?.type === "member_expression" || node?.type === "subscript_expression"

export class Component {
  readonly index: number
  readonly definition: Definition
  /** Its one parameter is the props, and its result the instance. */
  readonly signature: Callable
  /** The scope of an instance's members. */
  readonly instance: number
  /** Every name that the template's code spells. */
  readonly names = new Set<string>()
  readonly problems: Array<Problem> = []
  #nesting = 0

  constructor(
    private readonly source: SourceText,
    /** The top of the file. */
    readonly top: Place
  ) {
    const { builder } = top.file
    const name = componentName(source.path)
    this.instance = builder.scope()
    this.signature = { parameters: [null], returns: ["record", this.instance] }
    this.definition = {
      kind: "function",
      name,
      startLine: 1,
      endLine: builder.facts.lineCount,
      start: 0,
      end: source.text.length,
      signature: `<${name}>`,
      callables: [builder.callable(this.signature)],
      members: builder.scope(),
      bases: [this.signature.returns]
    }
    this.index = builder.define(this.definition)
    builder.bind(top.exports!, { name: "default", value: ["definition", this.index] })
  }

  /** The place inside the component itself, which sees the names of `scope`. */
  inside(scope: number): Place {
    const { index, top } = this
    const returns = { values: [], expected: null }
    return { ...top, scope, functionScope: scope, exports: undefined, parent: index, caller: index, returns }
  }

  nested(place: Place): Place {
    return { ...place, scope: place.file.builder.scope(place.scope) }
  }

  /** Reads what is inside an element or a block that starts at `at`, unless that is too deep. */
  descend(at: number, read: () => void): void {
    if (this.#nesting >= MAX_NESTING) {
      const line = this.source.text.slice(0, at).split("\n").length
      return this.#report([{ line, reason: `nested deeper than the limit of ${MAX_NESTING} elements` }])
    }
    this.#nesting++
    read()
    this.#nesting--
  }

  #report(problems: ReadonlyArray<Problem>): void {
    this.problems.push(...problems.slice(0, MAX_PROBLEMS - this.problems.length))
  }

  /** Parses a piece of the file, between the text that makes it a statement. */
  parse({ end, start }: Span, before = "", after = ""): SyntaxNode {
    const text = this.source.text.slice(start, end)
    for (const [name] of text.matchAll(/[\p{ID_Start}_$][\p{ID_Continue}$]*/gu)) this.names.add(name)
    const root = this.source.parse(`${before}${unescaped(text)}\n${after}`, start - before.length)
    this.#report(syntaxProblems(root))
    return root
  }

  expression(span: Span | undefined): SyntaxNode | undefined {
    const statement = span && this.parse(span, "(", ")").named[0]
    return statement?.type === "expression_statement" ? statement.named[0]?.named[0] : statement
  }

  value(span: Span | undefined, place: Place, expected: Expression = null): Expression {
    return place.file.read.value(this.expression(span), place, expected)
  }

  /** What a two-way binding both reads and assigns. */
  assign(span: Span | undefined, place: Place): void {
    const node = this.expression(span)
    if (isPath(unwrapped(node))) written(unwrapped(node), place)
    else place.file.read.value(node, place)
  }

  /** Binds the names of a pattern, in the scope of `place`. */
  bind(span: Span | undefined, value: Expression, place: Place): void {
    const parameter = span && this.#arrow(span)?.child("parameters")?.named[0]
    const declared = place.file.read.type(parameter?.child("type"), place)
    destructure(parameter?.child("pattern"), declared ?? value, place, ({ text }, part) =>
      place.file.builder.bind(place.scope, { name: text, value: part, space: "value" })
    )
  }

  /** Reads a list of parameters. Gives its signature, and the place in which they are bound. */
  parameters(span: Span | undefined, place: Place): { readonly signature?: number; readonly inside: Place } {
    const [arrow, scope] = [span && this.#arrow(span), place.file.builder.facts.scopes.length]
    return arrow ? { signature: callable(arrow, place), inside: { ...place, scope } } : { inside: place }
  }

  #arrow(span: Span): SyntaxNode | undefined {
    return this.parse(span, "(", ")=>0").named[0]?.find("arrow_function")
  }

  declareGenerics(span: Span): void {
    const [node] = this.parse(span, "type T<", ">=0").named
    const { scopes } = this.top.file.builder.facts
    if (node !== undefined) scopes[0]!.bindings.push(...scopes[generics(node, this.top).place.scope]!.bindings)
  }

  /** Records a call that the framework makes, and gives the type of its first argument: a component's props. */
  call(callee: Expression, name: string, at: number, place: Place): Expression {
    return ["operation", "props", place.file.builder.call({ callee, name, caller: place.caller, at })]
  }

  /** The same for an expression's value: a handler, an action, or a component that is chosen at run time. */
  callValue(node: SyntaxNode | undefined, place: Place): Expression {
    if (node === undefined) return null
    if (!isPath(node)) return this.call(place.file.read.value(node, place), "", node.start, place)
    const callee = place.file.read.target(node, place)
    const name = callee?.[0] === "name" ? callee[1] : callee?.[0] === "member" ? callee[2] : ""
    return this.call(callee?.[0] === "member" ? callee[1] && callee : callee, name, lastStep(node).start, place)
  }

  /** Records that a tag sets a prop, and gives the prop's type. */
  setProp(props: Expression, name: string, at: number, { file }: Place): Expression {
    const prop = memberOf(props, name)
    file.builder.use("write", prop, at)
    return prop
  }

  /** Where the name is in an element's closing tag, if that is on another line: a rename must change it too. */
  closingName({ end, start }: Span, tag: string): number | undefined {
    const { text } = this.source
    const at = text[end - 2] === "/" ? -1 : text.lastIndexOf("</", end - 1) + 2
    const lineEnd = text.indexOf("\n", start)
    return lineEnd !== -1 && at > lineEnd && text.startsWith(tag, at) ? at : undefined
  }
}
