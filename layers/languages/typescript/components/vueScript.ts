// What a Vue component's scripts declare for its template: by the Options API, or by `<script setup>` and its macros.
import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { isVariable } from "../../../code/parsing/variables.js"
import { bindingOf } from "../parsing/bindings.js"
import { defineVariable } from "../parsing/definitions.js"
import { assertedType } from "../parsing/functions.js"
import { members } from "../parsing/members.js"
import { callIndexes } from "../parsing/narrowing.js"
import type { Place } from "../parsing/Place.js"
import { argumentsOf, calledName, isFunction, isString, keyOf, unwrapped } from "../parsing/syntax.js"
import { pathOf } from "../parsing/types.js"
import type { Component } from "./Component.js"
import { camelCase, EVERY_INSTANCE, pascalCase } from "./names.js"
import { loadedComponent } from "./registrations.js"

const nameOf = (part: SyntaxNode): string => keyOf(part.child("key") ?? part.child("name") ?? part)
const valueIn = (part: SyntaxNode | undefined): SyntaxNode | undefined => unwrapped(part?.child("value"))
const partNamed = (object: SyntaxNode | undefined, name: string) => object?.named.find((part) => nameOf(part) === name)

/** The names that a pattern binds, and some of its keys. */
const namesIn = (pattern: SyntaxNode | undefined): ReadonlyArray<string> =>
  pattern?.type.includes("identifier") ? [pattern.text] : (pattern?.named.flatMap(namesIn) ?? [])

/** The object in `{…}`, `defineComponent({…})` or `Vue.extend({…})`. */
const optionsIn = (written: SyntaxNode | undefined): SyntaxNode | undefined => {
  const node = unwrapped(written)
  const object = node?.type === "call_expression" ? unwrapped(argumentsOf(node).at(-1)) : node
  return object?.type === "object" ? object : undefined
}

export class VueScript {
  /** By their names in Pascal case. */
  readonly components = new Map<string, Expression>()
  readonly directives = new Map<string, Expression>()
  /** The scope of `this`. */
  readonly self: number
  /** The scope of `this.$refs`. */
  readonly refs: number
  readonly #builder
  readonly #inside: Place

  constructor(private readonly component: Component) {
    this.#builder = component.top.file.builder
    this.self = component.instance
    this.#builder.glob(this.self, ["name", EVERY_INSTANCE, 0, 0])
    this.refs = this.#builder.scope()
    this.#builder.bind(this.self, { name: "$refs", value: ["record", this.refs] })
    this.#inside = { ...component.top, exports: undefined, parent: component.index }
  }

  get props(): Expression {
    return this.component.signature.parameters[0] ?? null
  }

  /** Reads a plain `<script>`, whose default export describes the component. */
  readModule(nodes: ReadonlyArray<SyntaxNode>): void {
    const { index, top } = this.component
    const { read } = top.file
    const exported = nodes.find((node) => node.type === "export_statement" && node.find("default"))
    const given = unwrapped(exported?.child("value"))
    const declares = ({ named, type }: SyntaxNode) =>
      type === "lexical_declaration" && named.length === 1 && named[0]!.child("name")?.text === given?.text
    const declaration = given?.type === "identifier" ? nodes.find(declares) : undefined
    const value = declaration ? valueIn(declaration.named[0]) : given
    const options = optionsIn(value)
    const isDescribing = (node: SyntaxNode) => node === exported || (options !== undefined && node === declaration)
    read.statements(
      nodes.filter((node) => !isDescribing(node)),
      top
    )
    if (options !== undefined) {
      if (declaration) this.#builder.bind(0, { name: given!.text, value: ["definition", index] })
      if (value !== options) this.component.callValue(value?.child("function"), top)
      this.#readOptions(options)
    } else if (exported !== undefined) {
      const exports = this.#builder.scope()
      read.statements([exported], { ...top, exports })
      this.inherit(memberOf(["record", exports], "default"))
    }
  }

  /** Gives the instance the members of a mixin, a base or a class. */
  inherit(base: Expression): void {
    const { self } = this
    const made = (name: string) => operationOn("get", memberOf(base, name))
    const parts = [memberOf(base, "computed"), memberOf(base, "methods"), made("data"), made("setup")]
    for (const part of [...parts, operationOn("instance", base)]) {
      if (part !== null) this.#builder.glob(self, part)
    }
  }

  /** Reads `<script setup>`, all of whose names the template sees. */
  readSetup(nodes: ReadonlyArray<SyntaxNode>): void {
    const { index, top } = this.component
    top.file.read.statements(nodes, { ...top, caller: index })
    const visit = (node: SyntaxNode): void => {
      if (node.type === "call_expression") this.#readMacro(node)
      if (!isFunction(node) && node.type !== "statement_block") node.named.forEach(visit)
    }
    nodes.forEach(visit)
  }

  #readMacro(node: SyntaxNode): void {
    const call = this.#builder.facts.calls[callIndexes.get(node) ?? -1]
    const [first] = argumentsOf(node).map(unwrapped)
    if (call === undefined || node.child("function")?.type !== "identifier") return
    if (call.name === "defineProps") {
      const [type] = node.child("type_arguments")?.named ?? []
      const props = type ? (call.typeArguments?.[0] ?? null) : this.#declareProps(first)
      this.#defineFields(props, type?.type === "object_type" ? type : undefined)
      this.#setProps(props)
      call.typeArguments = [props]
    }
    if (call.name === "defineExpose" && call.arguments?.[0]) this.#builder.glob(this.self, call.arguments[0])
    if (call.name === "defineOptions") this.#takeName(valueIn(partNamed(first, "name")))
  }

  #setProps(props: Expression): void {
    this.component.signature.parameters = [props]
    if (props !== null) this.#builder.glob(this.self, props)
  }

  /** A component can render itself under the name that it declares. */
  #takeName(node: SyntaxNode | undefined): void {
    const name = pascalCase(keyOf(node))
    if (isString(node) && !this.components.has(name)) this.components.set(name, ["definition", this.component.index])
  }

  #field(node: SyntaxNode, name: string): number {
    return defineVariable(this.#inside, "field", name, node, { visibility: "public" })
  }

  /** Makes a Field of each key of an object or a type that has been read already. */
  #defineFields(record: Expression | undefined, node: SyntaxNode | undefined): void {
    const parts = new Map(node?.named.map((part) => [nameOf(part), part]))
    for (const binding of record?.[0] === "record" ? this.#builder.facts.scopes[record[1]]!.bindings : []) {
      const part = parts.get(binding.name)
      // A shorthand passes on what has a declaration of its own.
      const isOwn = part !== undefined && part.type !== "shorthand_property_identifier"
      if (isOwn && binding.value?.[0] !== "definition") binding.definition ??= this.#field(part, binding.name)
    }
  }

  /** The type of props that are declared by a list of names, or by an object that has been read already. */
  #declareProps(node: SyntaxNode | undefined): Expression {
    if (node?.type !== "object" && node?.type !== "array") return null
    const scope = this.#builder.scope()
    for (const part of node.named.filter((each) => each.type === "pair" || isString(each))) {
      const name = camelCase(nameOf(part))
      const written = part.child("value")
      const type = valueIn(part)?.type === "object" ? partNamed(valueIn(part), "type")?.child("value") : written
      // `PropType<T>` and `() => T` make a `T`, as a class does.
      const held = operationOn("instance", assertedType(type, this.#inside) ?? pathOf(type, this.#inside))
      this.#builder.bind(scope, { name, value: held, definition: this.#field(part, name) })
    }
    return ["record", scope]
  }

  /** Reads members whose `this` is the instance into a scope, a new one by default. */
  #members(parts: ReadonlyArray<SyntaxNode>, scope = this.#builder.scope(), parent?: number, expected?: Expression) {
    const methods = { this: ["record", this.self], owner: undefined } as const
    members(
      parts,
      { scope, isNamed: true, methods, expected },
      { ...this.#inside, parent: parent ?? this.component.index }
    )
    return { record: ["record", scope] as Expression, bindings: this.#builder.facts.scopes[scope]!.bindings }
  }

  #readComputed(part: SyntaxNode): void {
    const [name, accessors] = [nameOf(part), valueIn(part)]
    if (accessors?.type === "object") {
      const definition = this.#field(part, name)
      const getter = memberOf(this.#members(accessors.named, undefined, definition).record, "get")
      return this.#builder.bind(this.self, { name, value: operationOn("get", getter), definition })
    }
    for (const { name, value } of this.#members([part]).bindings) {
      const definition = value?.[0] === "definition" ? value[1] : undefined
      this.#builder.bind(this.self, { name, value: operationOn("get", value), definition })
    }
  }

  #readWatcher(part: SyntaxNode): void {
    const [self, given] = [["record", this.self] as const, valueIn(part)]
    const { definitions } = this.#builder.facts
    const first = definitions.length
    this.#builder.use(
      "read",
      nameOf(part)
        .split(".")
        .reduce<Expression>((path, step) => memberOf(path, step), self),
      part.start
    )
    this.#members(given?.type === "object" ? given.named : [part])
    // A watcher has the name of what it watches, which may be a function too.
    if (definitions[first] !== undefined) definitions[first].variant = "watch"
    const handler = given?.type === "object" ? valueIn(partNamed(given, "handler")) : given
    if (handler && isString(handler))
      this.component.call(memberOf(self, keyOf(handler)), keyOf(handler), handler.start, this.component.inside(0))
  }

  #register(into: Map<string, Expression>, parts: ReadonlyArray<SyntaxNode>): void {
    for (const part of parts) {
      const value = this.#inside.file.read.value(part.child("value") ?? part, this.#inside)
      into.set(pascalCase(nameOf(part)), into === this.components ? loadedComponent(valueIn(part), value) : value)
    }
  }

  /** `data`, `setup` and the like, whose result the instance takes in. */
  #readFactory(part: SyntaxNode, name: string): void {
    const { facts } = this.#builder
    const context = this.#builder.scope()
    const signature = this.#builder.callable({ parameters: [name === "setup" ? this.props : null], returns: null })
    this.#builder.bind(context, { name, value: ["function", signature] })
    const { bindings, record } = this.#members([part], undefined, undefined, ["record", context])
    this.#builder.glob(this.self, operationOn("await", operationOn("get", memberOf(record, name))))
    const value = bindings[0]?.value
    if (value?.[0] !== "definition") return
    const body = (valueIn(part) ?? part).child("body")
    const object = unwrapped(body?.type === "statement_block" ? body.find("return_statement")?.named[0] : body)
    const { returns } = facts.callables[facts.definitions[value[1]]!.callables![0]!]!
    if (name === "setup") this.#defineReturned(returns, object, body)
    this.#defineFields(returns, object)
  }

  /**
   * A variable that `setup` returns and the instance's member are one Field, so a use of either is a use of it. So is
   * each key of a state that it spreads with `toRefs`.
   */
  #defineReturned(record: Expression, object: SyntaxNode | undefined, body: SyntaxNode | undefined): void {
    const { facts } = this.#builder
    const declarators = new Map(
      (body?.named ?? [])
        .flatMap((statement) => (statement.type.endsWith("_declaration") ? statement.named : []))
        .flatMap((node) => namesIn(node.child("name")).map((name) => [name, node] as const))
    )
    for (const { name, value } of record?.[0] === "record" ? facts.scopes[record[1]]!.bindings : []) {
      const local = value?.[0] === "name" && value[1] === name ? bindingOf(facts, name, value[2]) : undefined
      const declared = declarators.get(name)
      if (local && declared && isVariable(local)) local.definition = this.#field(declared, name)
    }
    for (const spread of object?.named.filter(({ type }) => type === "spread_element") ?? []) {
      const state = valueIn(declarators.get(argumentsOf(spread.named[0])[0]?.text ?? ""))
      const given = state && facts.calls[callIndexes.get(state) ?? -1]?.arguments?.[0]
      if (calledName(spread.named[0]?.child("function")) === "toRefs") this.#defineFields(given, argumentsOf(state)[0])
    }
  }

  #readOption(part: SyntaxNode): void {
    const [name, given] = [nameOf(part), valueIn(part)]
    const { read } = this.#inside.file
    const parts = given?.type === "object" ? given.named : undefined
    if (name === "props") return (read.value(given ?? part, this.#inside), this.#setProps(this.#declareProps(given)))
    if (name === "data" || name === "setup" || name === "asyncData") return this.#readFactory(part, name)
    if (parts && (name === "methods" || name === "filters")) return void this.#members(parts, this.self)
    if (parts && name === "computed") return parts.forEach((each) => this.#readComputed(each))
    if (parts && name === "watch") return parts.forEach((each) => this.#readWatcher(each))
    if (parts && (name === "components" || name === "directives")) return this.#register(this[name], parts)
    if (given && (name === "mixins" || name === "extends"))
      return (given.type === "array" ? given.named : [given]).forEach((each) =>
        this.inherit(read.value(each, this.#inside))
      )
    if (name === "name") this.#takeName(given)
    this.#members([part])
  }

  #readOptions({ named }: SyntaxNode): void {
    // What is inherited comes first, since the last glob wins; then the props, which `setup` is given.
    const rank = (part: SyntaxNode) => ["props", "mixins", "extends"].indexOf(nameOf(part))
    for (const part of named.toSorted((a, b) => rank(b) - rank(a))) this.#readOption(part)
  }
}
