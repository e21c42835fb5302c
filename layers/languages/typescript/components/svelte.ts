// A `.svelte` file's scripts and props, and what its template uses.
import { type AST, parse } from "svelte/compiler"
import { messageOf } from "../../../../schemas/errors.js"
import type { Expression } from "../../../../schemas/expression.js"
import type { Problem } from "../../../../schemas/facts.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import { blank, oneLine } from "../../../code/parsing/prose.js"
import type { SourceLines } from "../../../code/parsing/SourceLines.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { orMissing } from "../../../files/paths.js"
import { defineVariable } from "../parsing/definitions.js"
import { documentedType } from "../parsing/docTypes.js"
import { narrowedBy } from "../parsing/narrowing.js"
import { bindingOf } from "../parsing/bindings.js"
import { destructure } from "../parsing/patterns.js"
import type { Place } from "../parsing/Place.js"
import { keyOf, unwrapped } from "../parsing/syntax.js"
import { type Component, isPath } from "./Component.js"
import { type Markup, type Script, type Span, type Statements, unreadable } from "./Markup.js"

type Node = AST.Fragment["nodes"][number]

/** The parser gives every node of an expression its offsets, which ESTree's types do not mention. */
const spanOf = (node: object | null | undefined): Span | undefined => {
  const { end = 0, start = 0 } = (node ?? {}) as Partial<Span>
  return end > start ? { start, end } : undefined
}

/** The expressions in an attribute's value. */
const partsOf = (value: AST.Attribute["value"]): ReadonlyArray<Span | undefined> =>
  [value].flat().flatMap((part) => (part !== true && part.type === "ExpressionTag" ? [spanOf(part.expression)] : []))

class Template {
  constructor(
    private readonly component: Component,
    private readonly source: SourceLines
  ) {}

  /** `place` has a scope of its own, for the constants and snippets in the fragment. */
  nodes({ nodes }: AST.Fragment, place: Place): void {
    for (const node of nodes) {
      if (node.type !== "Text") this.component.descend(node.start, () => this.#node(node, place))
    }
  }

  #fragment(
    fragment: AST.Fragment | null | undefined,
    place: Place,
    pattern?: object | null,
    value?: Expression
  ): void {
    if (!fragment) return
    const inside = this.component.nested(place)
    this.component.bind(spanOf(pattern), value ?? null, inside)
    this.nodes(fragment, inside)
  }

  #node(node: Node, place: Place): void {
    const { component } = this
    const { builder, read } = place.file
    switch (node.type) {
      case "Text":
      case "Comment":
        return
      case "ExpressionTag":
      case "HtmlTag":
      case "RenderTag":
      case "AttachTag":
        return void component.value(spanOf(node.expression), place)
      case "DebugTag":
        return node.identifiers.forEach((name) => component.value(spanOf(name), place))
      case "ConstTag":
      case "DeclarationTag": {
        const start = spanOf(node.declaration.declarations[0]?.id)?.start ?? node.end
        return read.statements(component.parse({ start, end: node.end - 1 }, "let ").children, place)
      }
      case "IfBlock": {
        const test = component.expression(spanOf(node.test))
        read.value(test, place)
        this.#fragment(node.consequent, narrowedBy(place, test, true))
        return this.#fragment(node.alternate, narrowedBy(place, test, false))
      }
      case "EachBlock": {
        const inside = component.nested(place)
        component.bind(
          spanOf(node.context),
          operationOn("element", component.value(spanOf(node.expression), place)),
          inside
        )
        if (node.index) builder.bind(inside.scope, { name: node.index, value: null, space: "value" })
        component.value(spanOf(node.key), inside)
        this.#fragment(node.body, inside)
        return this.#fragment(node.fallback, place)
      }
      case "AwaitBlock": {
        const result = operationOn("await", component.value(spanOf(node.expression), place))
        this.#fragment(node.pending, place)
        this.#fragment(node.then, place, node.value, result)
        return this.#fragment(node.catch, place, node.error)
      }
      case "KeyBlock":
        component.value(spanOf(node.expression), place)
        return this.#fragment(node.fragment, place)
      case "SnippetBlock":
        return this.#snippet(node, place)
      default:
        return this.#element(node, place)
    }
  }

  #snippet({ body, end, expression: { name }, parameters, start }: AST.SnippetBlock, place: Place): void {
    const { builder } = place.file
    const [first, last] = [spanOf(parameters[0]), spanOf(parameters.at(-1))]
    const list = first && last && { start: first.start, end: last.end }
    const index = builder.define({
      kind: "function",
      name,
      start,
      end,
      startLine: this.source.lineAt(start),
      endLine: this.source.lineAt(end - 1),
      parent: place.parent,
      signature: `{#snippet ${name}(${list ? oneLine(this.source.text.slice(list.start, list.end)) : ""})}`
    })
    builder.bind(place.scope, { name, value: ["definition", index], space: "value" })
    const { inside, signature } = this.component.parameters(list, { ...place, parent: index, caller: index })
    builder.facts.definitions[index]!.callables = [signature ?? builder.callable({ parameters: [], returns: null })]
    this.#fragment(body, inside)
  }

  #callName(name: string, start: number, place: Place): Expression {
    return this.component.callValue(this.component.expression({ start, end: start + name.length }), place)
  }

  /** Records the component that an element renders, and gives the type of its props. */
  #tag(node: AST.ElementLike, place: Place): Expression {
    const { component } = this
    if (node.type === "SvelteElement") component.value(spanOf(node.tag), place)
    if (node.type === "SvelteComponent")
      return component.callValue(component.expression(spanOf(node.expression)), place)
    if (node.type === "SvelteSelf") return component.call(["definition", component.index], "", node.start, place)
    if (node.type !== "Component") return null
    const closing = component.closingName(node, node.name)
    if (closing !== undefined) this.#callName(node.name, closing, place)
    return this.#callName(node.name, node.start + 1, place)
  }

  #element(node: AST.ElementLike, outer: Place): void {
    const place = this.component.nested(outer)
    for (const { expression, name, start } of node.attributes.filter((each) => each.type === "LetDirective")) {
      const own = { start: start + "let:".length, end: start + "let:".length + name.length }
      this.component.bind(spanOf(expression) ?? own, null, place)
    }
    // What `let:` binds is for a component's children, unless the element itself fills a slot.
    const fillsSlot = node.attributes.some((each) => each.type === "Attribute" && each.name === "slot")
    const own = fillsSlot ? place : outer
    const props = this.#tag(node, own)
    for (const attribute of node.attributes) this.#attribute(attribute, props, own)
    this.nodes(node.fragment, place)
  }

  #attribute(node: AST.ElementLike["attributes"][number], props: Expression, place: Place): void {
    const { component } = this
    switch (node.type) {
      case "LetDirective":
        return
      case "Attribute": {
        if (props === null && /^on[a-z]+$/.test(node.name))
          return partsOf(node.value).forEach((part) => this.#handler(part, place))
        const expected = /^(?:--|slot$)/.test(node.name) ? null : component.setProp(props, node.name, node.start, place)
        return partsOf(node.value).forEach((part) => component.value(part, place, expected))
      }
      case "StyleDirective": {
        const own = { start: node.start + "style:".length, end: node.start + "style:".length + node.name.length }
        return (node.value === true ? [own] : partsOf(node.value)).forEach((part) => component.value(part, place))
      }
      case "OnDirective":
        return this.#handler(spanOf(node.expression), place)
      case "BindDirective":
        if (node.name !== "this") component.setProp(props, node.name, node.start, place)
        return component.assign(spanOf(node.expression), place)
      case "AttachTag":
        return this.#handler(spanOf(node.expression), place)
      case "UseDirective":
      case "TransitionDirective":
      case "AnimateDirective":
        this.#callName(node.name, this.source.text.indexOf(":", node.start) + 1, place)
        return void component.value(spanOf(node.expression), place)
      default:
        return void component.value(spanOf(node.expression), place, node.type === "SpreadAttribute" ? props : null)
    }
  }

  #handler(span: Span | undefined, place: Place): void {
    const node = this.component.expression(span)
    if (isPath(node)) this.component.callValue(node, place)
    else place.file.read.value(node, place)
  }
}

/** What `$: name = value` assigns. */
const reactiveTarget = (node: SyntaxNode): SyntaxNode | undefined => {
  const value = node.child("label")?.text === "$" ? unwrapped(node.child("body")?.named[0]) : undefined
  return value?.type === "assignment_expression" ? value.child("left") : undefined
}

/** `$: name = value` declares the name, if nothing else has. */
const readReactive = (node: SyntaxNode, place: Place): void => {
  const { builder, read } = place.file
  const target = reactiveTarget(node)!
  const isNew = ({ text, type }: SyntaxNode) =>
    type.includes("identifier") && !text.startsWith("$") && bindingOf(builder.facts, text, 0) === undefined
  if (target.type !== "identifier" && !target.type.endsWith("_pattern")) return read.statements([node], place)
  if (target.type === "identifier" && !isNew(target)) return read.statements([node], place)
  destructure(target, read.value(target.parent?.child("right"), place), place, (name, value) => {
    if (!isNew(name)) return builder.use("write", read.target(name, place), name.start)
    const index = defineVariable(place, "constant", name.text, target.parent!, { value })
    builder.bind(0, { name: name.text, value: ["definition", index], space: "value" })
  })
}

/** The props of `let { a, b } = $props()`: those of its named type, or else the variables that take them. */
const runeProps = (nodes: ReadonlyArray<SyntaxNode>, place: Place): Expression => {
  const { builder, read } = place.file
  const node = nodes
    .flatMap((each) => (each.type === "lexical_declaration" ? each.named : []))
    .find((each) => each.child("value")?.child("function")?.text === "$props")
  if (node === undefined) return null
  const type = node.child("type") ? read.type(node.child("type"), place) : documentedType(node, place)
  if (type && type[0] !== "record") return type
  const scope = builder.scope()
  for (const part of node.child("name")?.named ?? []) {
    const local = part.child("value") ?? part
    const binding = bindingOf(builder.facts, (local.child("left") ?? local).text, 0)
    if (binding) builder.bind(scope, { ...binding, name: keyOf(part.child("key") ?? part.child("left") ?? part) })
  }
  return ["record", scope]
}

const readScripts = ({ index, instance, signature, top }: Component, statements: Statements): void => {
  const { read } = top.file
  // What the instance's script exports are its props and methods.
  const place = { ...top, exports: instance, caller: index }
  read.statements(statements.module, top)
  read.statements(
    statements.instance.filter((node) => !reactiveTarget(node)),
    place
  )
  for (const node of statements.instance.filter(reactiveTarget)) readReactive(node, place)
  signature.parameters = [runeProps(statements.instance, place) ?? ["record", instance]]
}

const BLOCK =
  /<!--[^]*?(?:-->|$)|<(script|style|template(?=[^>]{0,200}\blang=))(?=[\s>])((?:"[^"]{0,2000}"|'[^']{0,2000}'|[^<>"']){0,2000})(?<!\/)>([^]*?)(?:<\/\1\s*>|$)/dg

/** The blocks that Svelte would hand to a preprocessor. */
const blocksIn = (text: string) =>
  Array.from(text.matchAll(BLOCK))
    .filter(([, tag]) => tag !== undefined)
    .map(({ 1: tag, 2: attributes = "", index, indices }) => {
      const [[start, end], offset] = [indices![3]!, indices![2]![0]]
      const generics = /\bgenerics=(["'])([^]+?)\1/d.exec(attributes)?.indices?.[2]
      const script: Script = {
        start,
        end,
        lang: /\blang=["']?([\w-]+)/.exec(attributes)?.[1],
        isInstance: !/\scontext=["']?module|\smodule\b/.test(attributes),
        generics: generics && { start: offset + generics[0], end: offset + generics[1] }
      }
      return { tag, index, script }
    })
    .filter(({ script, tag }) => tag !== "template" || script.lang !== "html")

export const markupOf = (source: SourceLines): Markup => {
  const { text } = source
  const blocks = blocksIn(text)
  // Scripts are for our parser, which gets past errors, and styles may be in a language that Svelte does not know.
  let markup = ""
  for (const { end, start } of blocks.map(({ script }) => script))
    markup += text.slice(markup.length, start) + blank(text.slice(start, end))
  markup += text.slice(markup.length)

  const problems: Array<Problem> = blocks.flatMap(({ index, script, tag }) =>
    tag === "template" ? unreadable(source.lineAt(index), "template", script.lang ?? "") : []
  )
  let root: AST.Root | undefined
  try {
    root = parse(markup, { modern: true })
  } catch (thrown) {
    const line = (thrown as { start?: { line: number } }).start?.line ?? 1
    const reason = thrown instanceof RangeError ? "its markup is nested too deeply" : messageOf(thrown).split("\n")[0]
    problems.push({ line, reason: `syntax error: ${reason}` })
    root = orMissing(() => parse(markup, { modern: true, loose: true }))
  }
  // Any other script is part of the page, as in `<svelte:head>`.
  const isOwn = (at: number) =>
    root ? at === root.instance?.start || at === root.module?.start : /^\n?$/.test(text[at - 1] ?? "")
  return {
    scripts: blocks.filter(({ index, tag }) => tag === "script" && isOwn(index)).map(({ script }) => script),
    problems,
    read: (component, statements) => {
      readScripts(component, statements)
      if (root) new Template(component, source).nodes(root.fragment, component.inside(0))
    }
  }
}
