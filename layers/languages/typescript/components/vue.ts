// A `.vue` file's blocks, and what its template uses.
import {
  type AttributeNode,
  baseParse,
  type DirectiveNode,
  type ElementNode,
  NodeTypes,
  type SourceLocation,
  type TemplateChildNode
} from "@vue/compiler-core"
import { isBuiltInDirective, isHTMLTag, isMathMLTag, isSVGTag, isVoidTag } from "@vue/shared"
import type { Expression } from "../../../../schemas/expression.js"
import type { Problem } from "../../../../schemas/facts.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SourceLines } from "../../../code/parsing/SourceLines.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { importOf } from "../parsing/imports.js"
import { narrowedBy } from "../parsing/narrowing.js"
import { bindingOf } from "../parsing/bindings.js"
import type { Place } from "../parsing/Place.js"
import { isString, keyOf } from "../parsing/syntax.js"
import { type Component, isPath } from "./Component.js"
import { type Markup, type Span, type Statements, unreadable } from "./Markup.js"
import { camelCase, globalTag, pascalCase } from "./names.js"
import { VueScript } from "./vueScript.js"

const MAX_PROBLEMS = 5
/** Each `v-else-if` is narrowed by the tests before it, up to this many. */
const MAX_BRANCHES = 16

const BUILT_IN_TAGS = /^(?:Template|Slot|Component|Transition|TransitionGroup|KeepAlive|Teleport|Suspense)$/
/** Attributes that any component takes. */
const RESERVED = /^(?:key|ref|class|style|slot|slot-scope)$/

const spanOf = (node: { readonly loc: SourceLocation } | undefined): Span | undefined =>
  node?.loc.source.trim() ? { start: node.loc.start.offset, end: node.loc.end.offset } : undefined

const attribute = ({ props }: ElementNode, name: string): AttributeNode | undefined =>
  props.find((each): each is AttributeNode => each.type === NodeTypes.ATTRIBUTE && each.name === name)

/** An attribute's value, without its quotes. */
const valueSpan = (node: AttributeNode | undefined): Span | undefined => {
  const span = spanOf(node?.value)
  const isQuoted = /^["']/.test(node?.value?.loc.source ?? "")
  return span && isQuoted ? { start: span.start + 1, end: span.end - 1 } : span
}

const directive = ({ props }: ElementNode, name: string, argument?: string): DirectiveNode | undefined =>
  props.find(
    (each): each is DirectiveNode =>
      each.type === NodeTypes.DIRECTIVE && each.name === name && (!argument || argumentOf(each) === argument)
  )

const argumentOf = ({ arg }: DirectiveNode): string | undefined =>
  arg?.type === NodeTypes.SIMPLE_EXPRESSION && arg.isStatic ? arg.content : undefined

const isNative = (tag: string): boolean => isHTMLTag(tag) || isSVGTag(tag) || isMathMLTag(tag)

/** On any other component, `is` is a prop like the rest. */
const isChosenByIs = ({ tag }: ElementNode): boolean => /^[Cc]omponent$/.test(tag) || isNative(tag)

class Template {
  constructor(
    private readonly component: Component,
    private readonly script: VueScript,
    private readonly hasSetup: boolean
  ) {}

  children(nodes: ReadonlyArray<TemplateChildNode>, place: Place): void {
    let [otherwise, branches] = [place, 0]
    for (const node of nodes) {
      if (node.type === NodeTypes.INTERPOLATION) this.component.value(spanOf(node.content), place)
      if (node.type !== NodeTypes.ELEMENT) continue
      const isLater = directive(node, "else-if") ?? directive(node, "else")
      if (!isLater || branches++ > MAX_BRANCHES) [otherwise, branches] = [place, 0]
      const loop = directive(node, "for")
      // In Vue 2 the test of an element that is repeated sees the loop's names.
      const outer = loop ? this.#loop(loop, otherwise) : otherwise
      const test = this.component.expression(spanOf((directive(node, "if") ?? directive(node, "else-if"))?.exp))
      place.file.read.value(test, outer)
      this.component.descend(node.loc.start.offset, () => this.#element(node, narrowedBy(outer, test, true)))
      if (!loop) otherwise = narrowedBy(otherwise, test, false)
    }
  }

  #loop({ forParseResult: loop }: DirectiveNode, outer: Place): Place {
    const { component } = this
    const place = component.nested(outer)
    const items = operationOn("unref", component.value(spanOf(loop?.source), outer))
    const item = operationOn("first", operationOn("element", items), 0, operationOn("values", items))
    component.bind(spanOf(loop?.value), item, place)
    for (const name of [loop?.key, loop?.index]) component.bind(spanOf(name), null, place)
    return place
  }

  #element(node: ElementNode, outer: Place): void {
    const { component } = this
    // Vue 2's `slot-scope` holds for the element's own attributes too.
    const scoped = attribute(node, "slot-scope") ?? (node.tag === "template" ? attribute(node, "scope") : undefined)
    const place = component.parameters(valueSpan(scoped), outer).inside
    const props = this.#tag(node, place)
    for (const prop of node.props) {
      if (isChosenByIs(node) && (prop === attribute(node, "is") || prop === directive(node, "bind", "is"))) continue
      if (prop.type === NodeTypes.DIRECTIVE) this.#directive(prop, props, place)
      else if (prop.name === "ref") this.#ref(prop, props)
      else this.#setProp(props, prop.name, prop, place)
    }
    this.children(node.children, component.parameters(spanOf(directive(node, "slot")?.exp), place).inside)
  }

  /** A name of `<script setup>`, or one that a loop or a slot binds. */
  #declared(names: ReadonlyArray<string>, at: number, place: Place): Expression {
    const { facts } = place.file.builder
    const scopes = this.hasSetup ? [place.scope, 0] : []
    for (const name of names) {
      const scope = scopes.find((each) => bindingOf(facts, name, each) !== undefined)
      if (scope !== undefined) return ["name", name, scope, at]
    }
    return null
  }

  /** `ref="name"` assigns that variable of `<script setup>`, and puts the instance in `this.$refs`. */
  #ref({ loc: { start }, value }: AttributeNode, props: Expression): void {
    const { top } = this.component
    const name = value?.content ?? ""
    top.file.builder.use("write", this.#declared([name], start.offset, top), start.offset)
    if (props?.[0] === "operation")
      top.file.builder.bind(this.script.refs, { name, value: ["result", Number(props[2])] })
  }

  /** Records the component that an element renders, and gives the type of its props. */
  #tag(node: ElementNode, place: Place): Expression {
    const { component } = this
    const { loc, tag } = node
    const isDynamic = isChosenByIs(node)
    const chosen = isDynamic ? component.expression(spanOf(directive(node, "bind", "is")?.exp)) : undefined
    const fixed = isDynamic ? attribute(node, "is")?.value?.content.replace(/^vue:/, "") : undefined
    const named = isString(chosen) ? keyOf(chosen) : fixed
    if (named !== undefined) return this.#render(named, loc.start.offset + 1, place)
    if (chosen !== undefined) return component.callValue(chosen, place)
    const closing = component.closingName(spanOf(node)!, tag)
    if (closing !== undefined) this.#render(tag, closing, place)
    return this.#render(tag, loc.start.offset + 1, place, tag.includes("."))
  }

  #render(tag: string, at: number, place: Place, isMember = false): Expression {
    const { component, script } = this
    const name = pascalCase(tag)
    if (isNative(tag) || tag === "component") return null
    if (isMember) return component.callValue(component.expression({ start: at, end: at + tag.length }), place)
    // A variable such as `card` is more often data than the component of `<card>`.
    const own: Expression = name === component.definition.name ? ["definition", component.index] : null
    const known = this.#declared([name, camelCase(tag)], at, place) ?? script.components.get(name) ?? own
    if (!known && BUILT_IN_TAGS.test(name)) return null
    return component.call(known ?? ["name", globalTag(tag), 0, at], name, at, place)
  }

  #setProp(
    props: Expression,
    name: string | undefined,
    { loc }: AttributeNode | DirectiveNode,
    place: Place
  ): Expression {
    if (name === undefined || RESERVED.test(name)) return null
    return this.component.setProp(props, camelCase(name), loc.start.offset, place)
  }

  #directive(node: DirectiveNode, props: Expression, place: Place): void {
    const { component, script } = this
    const [argument, value, at] = [argumentOf(node), spanOf(node.exp), node.loc.start.offset]
    if (node.arg && argument === undefined) {
      const { end, start } = spanOf(node.arg)!
      component.value({ start: start + 1, end: end - 1 }, place)
    }
    if (/^(?:if|else-if|for|slot)$/.test(node.name)) return
    if (node.name === "on" && node.arg) return this.#handler(value, place)
    if (node.name === "model") this.#setProp(props, argument ?? "modelValue", node, place)
    const expected = node.name === "bind" ? (node.arg ? this.#setProp(props, argument, node, place) : props) : null
    if (node.name === "model" || node.modifiers.some(({ content }) => content === "sync"))
      return component.assign(value, place)
    if (node.name === "bind" && value === undefined && argument !== undefined) {
      component.names.add(camelCase(argument))
      return place.file.builder.use("read", ["name", camelCase(argument), place.scope, at], at)
    }
    if (!isBuiltInDirective(node.name)) {
      const name = pascalCase(node.name)
      place.file.builder.use("read", this.#declared([`v${name}`], at, place) ?? script.directives.get(name) ?? null, at)
    }
    component.value(value, place, expected)
  }

  /** A path is the function to call, and anything else is code to run. */
  #handler(span: Span | undefined, place: Place): void {
    const root = span && this.component.parse(span)
    const [only, more] = root?.named ?? []
    const value: SyntaxNode | undefined = only?.type === "expression_statement" && !more ? only.named[0] : undefined
    if (isPath(value)) this.component.callValue(value, place)
    else place.file.read.statements(root?.children ?? [], this.component.nested(place))
  }
}

/** `v-bind(color)` in a style. */
const styleBindings = ({ innerLoc }: ElementNode): ReadonlyArray<Span> =>
  Array.from(
    innerLoc?.source.matchAll(/\/\*[^]*?(?:\*\/|$)|\bv-bind\(\s*(?:'([^'\n]+)'|"([^"\n]+)"|([\w$.]+)\s*\))/dg) ?? [],
    ({ indices }) => indices?.slice(1).find(Boolean)
  ).flatMap((found) =>
    found ? { start: innerLoc!.start.offset + found[0], end: innerLoc!.start.offset + found[1] } : []
  )

const read = (blocks: ReadonlyArray<ElementNode>, component: Component, statements: Statements): void => {
  const { builder } = component.top.file
  const [scripts, templates, styles] = ["script", "template", "style"].map((tag) =>
    blocks.filter((each) => each.tag === tag)
  )
  const script = new VueScript(component)
  const hasSetup = scripts!.some((each) => attribute(each, "setup"))
  for (const { loc, value } of scripts!.flatMap((each) => attribute(each, "src") ?? [])) {
    const lines = { startLine: loc.start.line, endLine: loc.end.line }
    script.inherit(importOf(component.top, lines, { from: value?.content ?? "", name: "default", item: "default" }))
  }
  script.readModule(statements.module)
  script.readSetup(statements.instance)

  // From the outside in: the instance, the names of `<script setup>`, and those names again with refs unwrapped.
  const declared = builder.scope(script.self)
  const unwrapped = builder.scope(declared)
  const place: Place = { ...component.inside(unwrapped), this: ["record", script.self] }
  for (const { children } of templates!) new Template(component, script, hasSetup).children(children, place)
  for (const span of styles!.flatMap(styleBindings)) component.value(span, place)
  for (const binding of builder.facts.scopes[0]!.bindings) {
    if (hasSetup && component.names.has(binding.name)) builder.bind(declared, binding)
  }
  for (const name of component.names) {
    const value = operationOn("unref", ["name", name, declared, 0])
    builder.bind(unwrapped, { name, value, space: "value", narrows: true })
  }
}

export const markupOf = (source: SourceLines): Markup => {
  const problems: Array<Problem> = []
  const { children } = baseParse(source.text, {
    parseMode: "sfc",
    isVoidTag,
    onError: ({ loc, message }) => problems.push({ line: loc?.start.line ?? 1, reason: `syntax error: ${message}` })
  })
  problems.splice(MAX_PROBLEMS)
  const blocks = children.filter((node) => node.type === NodeTypes.ELEMENT)
  for (const block of blocks.filter(({ tag }) => tag === "template")) {
    const [lang, file] = ["lang", "src"].map((name) => attribute(block, name)?.value?.content)
    if (file || (lang && lang !== "html")) problems.push(unreadable(block.loc.start.line, "template", file ?? lang!))
  }
  const scripts = blocks.flatMap((block) => {
    const span = block.tag === "script" && block.innerLoc ? spanOf({ loc: block.innerLoc }) : undefined
    const [lang, generics] = [attribute(block, "lang")?.value?.content, valueSpan(attribute(block, "generic"))]
    return span ? { ...span, lang, generics, isInstance: attribute(block, "setup") !== undefined } : []
  })
  return { scripts, problems, read: (component, statements) => read(blocks, component, statements) }
}
