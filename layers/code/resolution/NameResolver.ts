import type { Expression, Operation, Space } from "../../../schemas/expression.js"
import type { Binding, Call, Callable, Definition, Import, Scope } from "../../../schemas/facts.js"
import { append } from "./append.js"
import { genericInstance, substitute, substitutionOf, typeVariablesOf } from "./generics.js"
import type { Memo } from "./Memo.js"
import { across, type Declared, firstOf, type InstanceValue, union, type Value } from "./Value.js"
import type { SourceFile, Workspace } from "./Workspace.js"

const NONE: ReadonlyArray<never> = []
const MAX_INDIRECTIONS = 32
const MAX_LINEAGE = 100
const MAX_UNINDEXED = 24

const bySpace = <A>(make: (space: Space) => A): Record<Space, A> => ({
  type: make("type"),
  value: make("value"),
  macro: make("macro"),
  method: make("method")
})

/** Names, scopes, members and inheritance: what the rest of `Resolver` is built on. */
export abstract class NameResolver {
  protected readonly memo: Memo
  readonly #indexes = bySpace(() => new WeakMap<Scope, Map<string, Array<Binding>>>())
  readonly #bound
  readonly #held
  readonly #lineage
  readonly #globs

  constructor(readonly workspace: Workspace) {
    const memo = (this.memo = workspace.memo)
    this.#bound = bySpace((space) =>
      memo.keyed((binding: Binding, file: SourceFile) => this.refer(file, binding.value, space))
    )
    this.#held = memo.keyed(({ value }: Definition, file: SourceFile) => this.evaluate(file, value))
    this.#lineage = memo.keyed((definition: Definition, file: SourceFile) =>
      this.linearise({ file, definition }).slice(0, MAX_LINEAGE)
    )
    this.#globs = memo.keyed(({ globs }: Scope, file: SourceFile) => globs?.map((glob) => this.evaluate(file, glob)))
  }

  abstract result(file: SourceFile, call: Call): Value | undefined
  abstract expected(file: SourceFile, call: Call, position: number): Value | undefined
  abstract parameter(file: SourceFile, callable: Callable, position: number): Value | undefined

  /** What an import names in the end. */
  imported(_file: SourceFile, _item: Import, _space: Space): Value | undefined {
    return undefined
  }

  /** A name that no scope of the file binds. */
  global(_file: SourceFile, _name: string, _space: Space): Value | undefined {
    return undefined
  }

  operation(_file: SourceFile, _operation: Operation, _space: Space): Value | undefined {
    return undefined
  }

  /** The static type of an expression. */
  evaluate(file: SourceFile, expression: Expression | undefined): Value | undefined {
    return this.through(this.refer(file, expression, "value"))
  }

  /** Like `evaluate`, but a constant stays itself, and the last step of a path is looked up in `space`. */
  refer(file: SourceFile, expression: Expression | undefined, space: Space): Value | undefined {
    if (expression === null || expression === undefined) return undefined
    const { facts } = file
    switch (expression[0]) {
      case "name":
        return this.lookUp(file, expression[1], expression[2], expression[3], space)
      case "member":
        return this.#member(this.qualifier(file, expression[1], space), expression[2], space)
      case "type":
        return this.#type(file, expression)

      case "variable":
        return { kind: "variable", file, variable: facts.typeVariables[expression[1]]! }
      case "definition":
        return this.valueOf({ file, definition: facts.definitions[expression[1]]! })
      case "import":
        return this.imported(file, facts.imports[expression[1]]!, space)
      case "function":
        return { kind: "function", file, callables: [facts.callables[expression[1]]!] }
      case "record":
        return { kind: "record", file, scope: expression[1] }
      case "result":
        return this.result(file, facts.calls[expression[1]]!)
      case "expected":
        return this.expected(file, facts.calls[expression[1]]!, expression[2])
      case "parameter":
        return this.parameter(file, facts.callables[expression[1]]!, expression[2])
      case "operation":
        return this.operation(file, expression, space)
      default: {
        const items = this.#operands(file, expression, 1)
        return expression[0] === "union" ? union(items) : { kind: expression[0], items }
      }
    }
  }

  #member(object: Value | undefined, name: string, space: Space): Value | undefined {
    if (object?.kind !== "union") return object && this.member(object, name, space)
    return across(object, (alternative) => this.member(alternative, name, space))
  }

  #type(file: SourceFile, expression: Extract<Expression, readonly ["type", ...unknown[]]>): Value | undefined {
    const given = this.#operands(file, expression, 2)
    return across(this.refer(file, expression[1], "type"), (type) => this.instantiate(type, given))
  }

  #operands(file: SourceFile, expression: ReadonlyArray<unknown>, first: number): Array<Value | undefined> {
    return expression.slice(first).map((operand) => this.evaluate(file, operand as Expression))
  }

  /** The left side of a member access whose right side is wanted in `space`. */
  qualifier(file: SourceFile, object: Expression, space: Space): Value | undefined {
    return this.through(this.refer(file, object, space === "type" ? "type" : "value"))
  }

  valueOf({ file, definition }: Declared): Value | undefined {
    if (definition.kind === "module") return { kind: "module", file, definition }
    if (definition.kind !== "function") return { kind: "definition", file, definition }
    const callables = definition.callables?.map((index) => file.facts.callables[index]!) ?? NONE
    return { kind: "function", file, definition, callables }
  }

  /** What a constant holds; any other value as it is. */
  through(value: Value | undefined): Value | undefined {
    if (value?.kind === "union") return across(value, (item) => this.through(item))
    return value?.kind === "definition" && value.definition.kind === "constant"
      ? this.#held(value.definition, value.file)
      : value
  }

  /** A value of `type`. An alias gives what it stands for, and arguments that are left out take their defaults. */
  instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    if (type.kind !== "definition") return type.kind === "function" || type.kind === "module" ? undefined : type
    const { file, definition } = type
    if (definition.kind === "constant") {
      return across(this.through(type), (held) =>
        held.kind === "instance" ? undefined : this.instantiate(held, given)
      )
    }
    const values = [...given]
    const instance: InstanceValue = { kind: "instance", file, definition, arguments: values }
    for (const { fallback } of typeVariablesOf(type).slice(given.length)) {
      values.push(substitute(this.evaluate(file, fallback), substitutionOf(instance)))
    }
    return definition.kind === "typeAlias"
      ? substitute(this.#held(definition, file), substitutionOf(instance))
      : instance
  }

  /** A name as seen from `scope` at the offset `at`. */
  lookUp(file: SourceFile, name: string, scope: number, at: number, space: Space): Value | undefined {
    for (let index: number | undefined = scope; index !== undefined; index = file.facts.scopes[index]!.parent) {
      const bindings = this.reaching(this.bindings(file, index, name, space), at)
      if (bindings.length > 0) return this.bound(file, bindings, space)
      const found = this.globbed(file, index, name, space)
      if (found !== undefined) return found
    }
    return this.global(file, name, space)
  }

  /** All of one scope's own bindings of a name. */
  bindings(file: SourceFile, scope: number, name: string, space: Space): ReadonlyArray<Binding> {
    const own = file.facts.scopes[scope]!
    if (own.bindings.length <= MAX_UNINDEXED) {
      let found: Array<Binding> | undefined
      for (const binding of own.bindings)
        if (binding.name === name && (binding.space ?? space) === space) found = append(found, binding)
      return found ?? NONE
    }
    let index = this.#indexes[space].get(own)
    if (index === undefined) {
      this.#indexes[space].set(own, (index = new Map()))
      for (const binding of own.bindings) {
        if ((binding.space ?? space) !== space) continue
        if (index.get(binding.name)?.push(binding) === undefined) index.set(binding.name, [binding])
      }
    }
    return index.get(name) ?? NONE
  }

  /** Those of a name's bindings that hold at an offset; `Infinity` for what is seen from outside. */
  reaching(bindings: ReadonlyArray<Binding>, at: number): ReadonlyArray<Binding> {
    if (bindings.every(({ from }) => from === undefined)) return bindings
    const latest = bindings.findLast(({ from, until }) => from !== undefined && from <= at && at <= (until ?? Infinity))
    return latest === undefined ? bindings.filter(({ from }) => from === undefined) : [latest]
  }

  bound(file: SourceFile, bindings: ReadonlyArray<Binding>, space: Space): Value | undefined {
    const bound = this.#bound[space]
    return bindings.length === 1 ? bound(bindings[0]!, file) : union(bindings.map((binding) => bound(binding, file)))
  }

  /** A member of a scope, by its bindings or else its globs. */
  inScope(file: SourceFile, scope: number, name: string, space: Space): Value | undefined {
    const bindings = this.reaching(this.bindings(file, scope, name, space), Infinity)
    return bindings.length > 0 ? this.bound(file, bindings, space) : this.globbed(file, scope, name, space)
  }

  /** The scopes whose globs are being searched, by name: globs may form a cycle. */
  readonly #searching = new Map<string, Set<Scope>>()

  globbed(file: SourceFile, scope: number, name: string, space: Space): Value | undefined {
    if (file.facts.scopes[scope]!.globs === undefined) return undefined
    return this.searchGlobs(file, scope, name, space, (namespaces) =>
      this.amongGlobs(namespaces, (namespace) => namespace && this.fromGlob(namespace, name, space, file))
    )
  }

  /** Runs `search` on what a scope's globs are over, unless a search of them for this name is already running. */
  protected searchGlobs<Found>(
    file: SourceFile,
    scope: number,
    name: string,
    space: Space,
    search: (namespaces: ReadonlyArray<Value | undefined>) => Found | undefined
  ): Found | undefined {
    const own = file.facts.scopes[scope]!
    if (own.globs === undefined) return undefined
    const namespaces = this.#globs(own, file)
    const key = `${this.memo.depth} ${space} ${name}`
    const outer = this.#searching.get(key)
    if (outer?.has(own)) return undefined
    this.#searching.set(key, (outer ?? new Set<Scope>()).add(own))
    try {
      return search(namespaces ?? NONE)
    } finally {
      if (outer === undefined) this.#searching.delete(key)
    }
  }

  /** Of several globs that give a name, the last wins. */
  amongGlobs(
    namespaces: ReadonlyArray<Value | undefined>,
    find: (namespace: Value | undefined) => Value | undefined
  ): Value | undefined {
    return firstOf(namespaces.toReversed(), find)
  }

  /** What a glob over `namespace` gives `importer` under a name. Nothing is assumed of code that is not loaded. */
  fromGlob(namespace: Value, name: string, space: Space, _importer: SourceFile): Value | undefined {
    return namespace.kind === "external" ? undefined : this.member(namespace, name, space)
  }

  /** `receiver` is what `Self` stands for in the member's type. */
  member(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    switch (object.kind) {
      case "module": {
        const scope = object.definition === undefined ? (object.file.facts.members ?? 0) : object.definition.members
        return scope === undefined ? undefined : this.inScope(object.file, scope, name, space)
      }
      case "record":
        return substitute(this.through(this.inScope(object.file, object.scope, name, space)), object.substitution)
      case "instance":
        return this.inherited(object, name, space, "instance", receiver)
      case "definition": {
        const self = object.definition.kind === "typeAlias" ? this.instantiate(object, []) : genericInstance(object)
        return self?.kind === "instance" ? this.inherited(self, name, space, "static", self) : undefined
      }
      case "variable":
        return firstOf(this.boundsOf(object), (bound) => this.member(bound, name, space, receiver))
      case "intersection":
        return firstOf(object.items, (part) => part && this.member(part, name, space, receiver))
      case "union":
        return across(object, (alternative) => this.member(alternative, name, space))
      case "external":
        return object
      default:
        return undefined
    }
  }

  /** A type variable's bounds, with those that are variables replaced by their own. */
  boundsOf(value: Value, depth = 0): ReadonlyArray<Value> {
    if (value.kind !== "variable") return [value]
    if (depth > MAX_INDIRECTIONS) return NONE
    return (value.variable.bounds ?? NONE).flatMap((expression) => {
      const bound = this.evaluate(value.file, expression)
      return bound === undefined ? NONE : this.boundsOf(bound, depth + 1)
    })
  }

  /** The member that the first of a type's lineage has, from the position `skip` on. */
  inherited(
    instance: InstanceValue,
    name: string,
    space: Space,
    side: "static" | "instance",
    receiver: Value,
    skip = 0
  ): Value | undefined {
    const lineage = this.lineage(instance)
    for (let position = skip; position < lineage.length; position++) {
      const ancestor = lineage[position]!
      if (ancestor.kind !== "instance") {
        const found = ancestor.kind === "external" ? undefined : this.member(ancestor, name, space, receiver)
        if (found !== undefined) return substitute(found, substitutionOf(instance))
        continue
      }
      const bindings = this.ownBindings(ancestor, name, space, side)
      if (bindings.length === 0) continue
      const declared = this.through(this.bound(ancestor.file, bindings, space))
      const inherited = position === 0 ? declared : substitute(declared, substitutionOf(ancestor))
      return substitute(inherited, substitutionOf(instance).set("self", receiver))
    }
    return undefined
  }

  /** A type's own bindings of a member. */
  ownBindings(
    { file, definition }: Declared,
    name: string,
    space: Space,
    side: Binding["side"]
  ): ReadonlyArray<Binding> {
    if (definition.members === undefined) return NONE
    const bindings = this.bindings(file, definition.members, name, space)
    return bindings.length === 0
      ? NONE
      : this.reaching(
          bindings.filter((binding) => (binding.side ?? side) === side),
          Infinity
        )
  }

  /** A type and then its ancestors, in the order that members are sought, in terms of its own type variables. */
  lineage(type: Declared): ReadonlyArray<Value> {
    return this.#lineage(type.definition, type.file) ?? [genericInstance(type)]
  }

  bases({ file, definition }: Declared): ReadonlyArray<Value> {
    return (definition.bases ?? NONE).flatMap((expression): ReadonlyArray<Value> => {
      const base = this.evaluate(file, expression)
      return (base?.kind === "intersection" ? base.items : [base]).filter((part) => part !== undefined)
    })
  }

  /** The lineage of a base, in terms of the arguments that it was given. */
  ancestry(base: Value): ReadonlyArray<Value> {
    if (base.kind !== "instance") return [base]
    const substitution = substitutionOf(base)
    return this.lineage(base).flatMap((ancestor) => substitute(ancestor, substitution) ?? NONE)
  }

  /** Depth first, each type once. */
  linearise(type: Declared): ReadonlyArray<Value> {
    const seen = new Set([type.definition])
    const isNew = (value: Value) => value.kind !== "instance" || seen.size < seen.add(value.definition).size
    return [
      genericInstance(type),
      ...this.bases(type)
        .flatMap((base) => this.ancestry(base))
        .filter(isNew)
    ]
  }
}
